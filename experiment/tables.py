"""What the findings' tables have in common. Intervals are 95%, from resampling objects."""

import dataclasses
from collections.abc import Iterable, Sequence

import pandas as pd
from impactbench.common.wording import probability, whole_percent, with_interval
from impactbench.sources import ImpactorList, ObjectTable
from impactbench.stats import Estimate, Options
from impactbench.stats.resampling import Resamples, estimate, quotient

GOAL = 1e-7  # the completeness that every list aims at
Lists = dict[str, ImpactorList]


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (header, ["---", *["--:"] * (len(header) - 1)], *rows)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def shown(found: Estimate, style: str = ".2f") -> str:
    """A value and its interval as a `percent`, a `probability`, or in a format; a dash if there is none."""
    word = {"percent": whole_percent, "probability": probability}.get(style, lambda x: format(x, style))
    return "-" if found.value is None else with_interval(found.value, found.interval, word)


def ratio(above: pd.DataFrame, below: pd.DataFrame) -> Estimate:
    """The number of rows in one table over that in another, with the same objects drawn in both."""
    options = Options()
    resamples = Resamples([*above["designation"], *below["designation"]], options.resamples, options.seed)
    above, below = resamples.label(above), resamples.label(below)
    return estimate(quotient(resamples.total(above), resamples.total(below)), below)


def names_in(*lists: ImpactorList) -> set[str]:
    """The objects that all of them answer for."""
    return set.intersection(*(set(each.scans or each.table["designation"]) for each in lists))


def only(listing: ImpactorList, names: set[str]) -> ImpactorList:
    """The list, cut to these objects."""
    objects = listing.objects and ObjectTable(listing.objects.table.query("designation in @names"))
    return dataclasses.replace(
        listing,
        table=listing.table.query("designation in @names"),
        objects=objects,
        scans={name: entry for name, entry in listing.scans.items() if name in names},
    )
