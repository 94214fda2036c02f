"""Arguments that several commands share."""

import datetime as dt
import re
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..monitor.settings import Sampling, SearchName, TargetName


def parse_date(text: str) -> dt.date:
    """A year, meaning its 1 January, or an ISO date."""
    try:
        return dt.date(int(text), 1, 1) if re.fullmatch(r"\d{4}", text) else dt.date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date; write it as 2126 or 2126-07-01") from None


def flags_for(settings: Any, context: typer.Context) -> dict[str, Any]:
    """The values of the flags that are named like the fields of a dataclass."""
    return {field.name: context.params[field.name] for field in fields(settings)}


Inputs = Annotated[
    list[str],
    typer.Argument(
        metavar="INPUT...",
        show_default=False,
        help="Orbit files, astrometry files, folders of them, designations, or files of designations.",
    ),
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the results.")]
Until = Annotated[
    dt.date | None,
    typer.Option(
        parser=parse_date,
        metavar="DATE",
        help="The end of the search: 2126 or 2126-07-01.  [default: 100 years after --as-of]",
    ),
]
AsOf = Annotated[
    dt.date | None,
    typer.Option(
        parser=parse_date,
        metavar="DATE",
        help="The date that Palermo and Torino values refer to.  [default: today; kept on resuming]",
    ),
]
Completeness = Annotated[
    float, typer.Option(metavar="IP", help="The generic completeness, which sets the number of samples.")
]
SamplingRule = Annotated[
    Sampling, typer.Option(help="Steps of even probability, or the old 2401 even steps in sigma.")
]
Search = Annotated[
    SearchName, typer.Option(help="Along the line of variations, or from random orbits, after Sentry-II.")
]
Seed = Annotated[int, typer.Option(min=0, metavar="S", help="The seed of the random orbits.")]
Target = Annotated[TargetName, typer.Option(help="The body whose impactors are sought.")]
Densify = Annotated[
    bool, typer.Option(help="Add orbits where the samples leave doubt, or keep to the paper's search.")
]
Source = Annotated[
    Literal["jpl", "esa", "neodys", "mpc"],
    typer.Option(help="Where a designation is looked up: its orbit, or at the MPC its observations."),
]
Reweight = Annotated[
    bool, typer.Option("--reweight", help="Set aside the optical weights and rejections of astrometry files.")
]
Debias = Annotated[
    str | None,
    typer.Option(
        metavar="TABLE", help="Subtract star-catalogue biases: a bias.dat, or jpl for JPL's.  [default: none]"
    ),
]
Workers = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="The number of cores to use.  [default: all]")
]
Asteroids = Annotated[
    bool,
    typer.Option(
        "--asteroids", help="Add the 16 large asteroids and the planets' relativity (the asteroids extra)."
    ),
]
Budget = Annotated[
    float,
    typer.Option(metavar="X", help="The most work of the search, as a multiple of the samples."),
]
