"""`impactbench demo`: two real asteroids scanned and matched against Sentry, and a whole report."""

import datetime as dt
import time
from pathlib import Path
from typing import TYPE_CHECKING

from .. import fixtures
from ..monitor.settings import Settings
from . import options
from .console import counted, duration, note, print_table, printable, progress_bar
from .lists import cell

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..compare import Comparison
    from ..monitor.scan_results import Scan
    from ..reports.subjects import Subject

# As of Sentry's list, so that Palermo values can be compared.
SETTINGS = Settings(as_of=fixtures.SENTRY_DATE, until=dt.date(2122, 1, 1))

VALUES = ("mjd_utc", "probability")

TODAY = """The same report from today's lists:

  impactbench fetch sentry --out sentry
  impactbench fetch esa --out esa
  impactbench report sentry esa --out report"""


def demo(out: options.Out = Path("out/demo")) -> None:
    """Scan 2024 YR4 and 1979 XB, match them against Sentry, and write a report. Needs no network."""
    from ..sources.store import write_scans
    from ..sources.store.folder import ScanFolder

    ScanFolder(out).require_usable()
    note(f"Scanning JPL's orbits to {SETTINGS.end}. The first run also compiles the propagator.")
    write_scans(out, [_scan(path) for path in fixtures.ORBITS], fixtures.ORBITS)

    note("Writing the report.")
    from ..reports.demo import write_demo_report

    study, page = write_demo_report(out)
    _print_beside_sentry(study.pairs[0].comparison)
    _print_laws([subject for subject in study.subjects if subject.listing.synthetic])
    print(printable(f"\nThe report is {page}\n\n{TODAY}"))


def _scan(path: Path) -> "Scan":
    from ..monitor import scan
    from ..sources import read_orbit

    orbit, start = read_orbit(path), time.monotonic()
    with progress_bar() as progress:
        result = scan(orbit, SETTINGS, progress=progress)
    note(
        f"{orbit.designation}: {counted(len(result.impactors), 'VI')} from {result.orbits_flown:,} orbits "
        f"in {duration(time.monotonic() - start)}; {counted(len(result.unresolved), 'search', 'searches')} "
        "unresolved"
    )
    return result


def _print_beside_sentry(comparison: "Comparison") -> None:
    import pandas as pd

    from ..reports.document import Column, Table
    from ..reports.wording import exact_probability, fractional_date, probability, ratio

    alone = comparison.unmatched
    small = (alone["list"] == "A") & (alone["probability"] < SETTINGS.completeness)
    parts = [comparison.pairs] + [
        alone[(alone["list"] == letter) & ~small].rename(columns={name: f"{name}_{side}" for name in VALUES})
        for letter, side in ("Aa", "Bb")
    ]
    rows = pd.concat(parts).sort_values(["designation", "mjd_utc_a", "mjd_utc_b"])
    columns = [
        Column("designation", "object"),
        Column("mjd_utc_a", "our date", fractional_date),
        Column("mjd_utc_b", "Sentry's date", fractional_date),
        Column("probability_a", "our probability", exact_probability),
        Column("probability_b", "Sentry's", exact_probability),
        Column("ratio", "ours / Sentry's", lambda theirs_over_ours: ratio(1 / theirs_over_ours)),
    ]
    print("\nOur virtual impactors beside Sentry's of February 2026\n")
    print_table([column.heading for column in columns], Table("", "", rows, columns).rows(len(rows)), left=3)
    print(
        f"Under the completeness limit of {probability(SETTINGS.completeness)} lists can differ widely. "
        f"There we list {small.sum()} more, in impactors.csv."
    )


def _print_laws(subjects: "Sequence[Subject]") -> None:
    if not subjects:
        return
    print("\nBoth laws on a synthetic population, precomputed (95% intervals)\n")
    print_table(
        ["sampling", "VIs", "alpha", "beta", "effective completeness"],
        (
            [
                subject.request.path.name,
                f"{subject.statistics.impactors:,}",
                cell(subject.statistics.probability_law.alpha, ".2f"),
                cell(subject.statistics.time_law.beta, ".2f"),
                cell(subject.statistics.completeness.effective, ".1e"),
            ]
            for subject in subjects
        ),
    )
