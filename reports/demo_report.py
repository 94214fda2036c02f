"""The demo's report: a live scan beside Sentry's list, then the stored scans of real asteroids."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .. import fixtures
from ..common.wording import probability
from ..monitor.constants import YEAR_D
from ..monitor.orbits.timescales import mjd_of
from ..stats import Options
from .composing import compose
from .document import Block, Paragraph, Table
from .references import object_link
from .report_folder import publish
from .subjects import MAX_OBJECTS, Request, Study, study
from .tables.comparison_tables import side_by_side
from .tables.law_tables import overview

# Each adds one step to the one before, and the last referees the others.
EXPERIMENT = {way: f"{way.capitalize()} scan" for way in ("uniform", "probability", "densified")}
# Five rows cannot show that Sentry looks a century ahead.
SENTRY_SPAN = (mjd_of(fixtures.SENTRY_DATE), mjd_of(fixtures.SENTRY_DATE) + 100 * YEAR_D)
VALUES = ("mjd_utc", "probability")

TITLE = "Two asteroids scanned live, and the paper's experiment"
PREFACE = (
    "2024 YR4 and 1979 XB were scanned for this report from JPL's orbits, and matched against Sentry. "
    "The other lists are precomputed scans of asteroids that were on Sentry in 2016: with uniform sampling, "
    "with the paper's sampling by probability, and densified, as by default. The last referees the others."
)


def write_demo_report(scan_folder: Path) -> tuple[Study, Path]:
    """Write the report beside the demo's scan. The first pair of the study is that scan and Sentry's list."""
    known = {"date": fixtures.SENTRY_DATE, "span_mjd_utc": SENTRY_SPAN}
    live = Request(scan_folder, remark="scanned live", apart=True)
    sentry = Request(fixtures.SENTRY, remark="NASA/JPL CNEOS", known=known, apart=True)
    stored = [Request(fixtures.SENTRY_2016 / way, name, "precomputed") for way, name in EXPERIMENT.items()]
    found = study([live, sentry, *stored], None, Options(), MAX_OBJECTS, stored[-1].path)
    links = {name: object_link(name) for name in found.subjects[0].listing.scans}
    return found, publish(found, compose(found, TITLE, Paragraph(PREFACE, links=links)), scan_folder)


def printout(found: Study, completeness: float) -> Iterator[Block]:
    """What `impactbench demo` prints: our impactors beside Sentry's, and the laws of the stored lists."""
    comparison = found.pairs[0].comparison
    alone = comparison.unmatched
    small = (alone["list"] == "A") & (alone["probability"] < completeness)
    parts = [
        alone[(alone["list"] == letter) & ~small].rename(columns={key: f"{key}_{side}" for key in VALUES})
        for letter, side in ("Aa", "Bb")
    ]
    rows = pd.concat([comparison.pairs, *parts]).sort_values(["designation", "mjd_utc_a", "mjd_utc_b"])
    yield Table(
        "Our virtual impactors beside Sentry's of February 2026",
        "Ratios are ours over Sentry's.",
        rows.assign(ratio=1 / rows["ratio"]),
        side_by_side("our scan", "Sentry"),
    )
    yield Paragraph(
        f"Under the completeness limit of {probability(completeness)} lists can differ widely. "
        f"There we list {small.sum()} more, in impactors.csv."
    )
    stored = {each.label: each.statistics for each in found.subjects if not each.request.apart}
    yield overview("Both laws on real asteroids, precomputed", stored)
