"""`impactbench fetch`: a risk list, or named objects, from JPL, ESA, NEODyS or the MPC into a folder."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..common.wording import counted
from . import options
from .console import SOME_FAILED, note, resumable, say, warn

if TYPE_CHECKING:
    from ..sources.services.downloading import Download

WORDS = {"impactors": "virtual impactors", "orbit": "orbit", "astrometry": "astrometry"}
COSTS = {
    "catalogue": "the catalogue could not be fetched, so inclinations are lacking",
    "special_list": "the special risk list could not be fetched, so its objects, such as Bennu, are lacking",
}


def fetch(
    service: Annotated[
        Literal["sentry", "esa", "neodys", "mpc"],
        typer.Argument(
            metavar="sentry|esa|neodys|mpc", case_sensitive=False, help="Whose results to download."
        ),
    ],
    out: options.Out,
    designations: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DESIGNATION...]", help="Only these objects, with their orbits."),
    ] = None,
    orbits: Annotated[
        bool, typer.Option("--orbits", help="With the whole list, also take every object's orbit.")
    ] = False,
    astrometry: Annotated[
        bool, typer.Option("--astrometry", help="Also take each object's observations (esa and neodys).")
    ] = False,
) -> None:
    """Download a whole risk list with its virtual impactors, or named objects with their orbits.

    The MPC gives observations, by designation or by name on its confirmation page.
    The folder keeps the raw replies and a manifest, and every other command takes it as it is.
    Run the same command again to resume a stopped download, or to refresh a finished one.
    """
    from .. import sources
    from ..runs.batch.files import rejoined

    names = [str(name) for name in rejoined(designations or [])]
    with resumable() as progress:
        download = sources.fetch(
            service, out, names, orbits=orbits, astrometry=astrometry, progress=progress, on_warning=warn
        )
    _print_result(download, out)
    if not download.stored or any(gap.designation for gap in download.missing):
        raise typer.Exit(SOME_FAILED)


def _print_result(download: "Download", out: Path) -> None:
    from ..sources import read_impactors
    from ..sources.store.snapshot import Snapshot

    for gap in download.missing:
        if gap.designation:
            note(f"missing: the {WORDS[gap.role]} of {gap.designation}: {gap.reason}")
        else:
            warn(f"{COSTS[gap.role]}: {gap.reason}")
    if not download.stored:
        note(
            f"the earlier snapshot in {out} is unchanged, because it has some of what is missing now; "
            "run the command again to ask only for that, or pass another --out"
        )
        return
    if download.system == "MPC":
        held = Snapshot.read(out)
        say(
            f"MPC: the observations of {counted(len(held.objects), 'object')}, {len(held.missing):,} missing."
        )
        say(f"The snapshot is {out}")
        return
    listing = read_impactors(out)
    assert listing.objects is not None
    statuses = Counter(listing.objects.table["status"])
    at_risk = listing.table["designation"].nunique()
    tally = f"{counted(len(listing), 'virtual impactor')} of {counted(at_risk, 'object')}"
    if clear := statuses["ok"] + statuses["removed"] - at_risk:
        tally += f", {clear:,} with none"
    say(f"{download.system}, {listing.date}: {tally}, {statuses['missing']:,} missing.")
    say(f"The snapshot is {out}")
