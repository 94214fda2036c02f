"""The demo's report: a live scan beside Sentry's list, then the stored scans of the synthetic population."""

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

EXPERIMENT = ("uniform", "probability", "densified")  # each adds one step to the one before
# Five rows cannot show that Sentry looks a century ahead.
SENTRY_SPAN = (mjd_of(fixtures.SENTRY_DATE), mjd_of(fixtures.SENTRY_DATE) + 100 * YEAR_D)
VALUES = ("mjd_utc", "probability")

TITLE = "Two real asteroids"
LIVE = (
    "2024 YR4 and 1979 XB were scanned for this report from JPL's orbits, and matched against Sentry. "
    "Each object's view draws its line of variations where it crosses the Earth."
)
STORED = (
    " The synthetic lists were precomputed. They repeat the paper's experiment on invented asteroids: "
    "uniform sampling, sampling even in probability, and the same with densification, which is our default."
)


def write_demo_report(scan_folder: Path) -> tuple[Study, Path]:
    """Write the report beside the demo's scan. The first pair of the study is that scan and Sentry's list."""
    stored = [
        Request(fixtures.POPULATION / name, f"{name.capitalize()} scan", "precomputed")
        for name in EXPERIMENT
        if (fixtures.POPULATION / name).is_dir()
    ]
    known = {"date": fixtures.SENTRY_DATE, "span_mjd_utc": SENTRY_SPAN}
    sentry = Request(fixtures.SENTRY, remark="NASA/JPL CNEOS", known=known)
    found = study(
        [Request(scan_folder, remark="scanned live"), sentry, *stored], None, Options(), MAX_OBJECTS
    )
    title, preface = (f"{TITLE}, and a synthetic population", LIVE + STORED) if stored else (TITLE, LIVE)
    links = {name: object_link(name) for name in found.subjects[0].listing.scans}
    return found, publish(found, compose(found, title, Paragraph(preface, links=links)), scan_folder)


def printout(found: Study, completeness: float) -> Iterator[Block]:
    """What `impactbench demo` prints: our impactors beside Sentry's, and the laws of the synthetic lists."""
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
    synthetic = {s.request.path.name: s.statistics for s in found.subjects if s.listing.synthetic}
    yield overview("Both laws on a synthetic population, precomputed", synthetic)
