"""Scans as tables for the terminal."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .console import counted, print_table, printable

if TYPE_CHECKING:
    from ..monitor.scan_results import Scan
    from ..sources.store.entries import Scanned

MOST_ROWS = 40


def print_scan(scan: "Scan") -> None:
    """Print an object's virtual impactors by date, and what the search left unresolved."""
    from ..monitor.orbits.timescales import datetime_of

    span = f"{datetime_of(scan.epoch_mjd_tdb):%Y-%m-%d} to {scan.settings.end}"
    found = counted(len(scan.impactors), "virtual impactor") if scan.impactors else "no virtual impactor"
    total = f", total probability {scan.probability:.2e}" if scan.impactors else ""
    print(printable(f"{scan.designation}: {found} from {span}{total}"))
    if scan.impactors:
        likeliest = sorted(scan.impactors, key=lambda vi: -vi.probability)[:MOST_ROWS]
        print()
        print_table(
            [
                "date (UTC)",
                "probability",
                "sigma",
                "distance/R",
                "stretch/R",
                "energy/Mt",
                "Palermo",
                "Torino",
            ],
            (
                [
                    f"{datetime_of(vi.mjd_utc):%Y-%m-%d %H:%M}",
                    f"{vi.probability:.2e}",
                    _cell(vi.sigma, ".3f"),
                    _cell(vi.distance_re, ".2f"),
                    _cell(vi.stretch_re, ".2e"),
                    _cell(vi.energy_mt, ".3g"),
                    _cell(vi.palermo, ".2f"),
                    _cell(vi.torino, "d"),
                ]
                for vi in sorted(likeliest, key=lambda vi: vi.mjd_utc)
            ),
        )
        if len(scan.impactors) > MOST_ROWS:
            print(f"These are the {MOST_ROWS} likeliest; impactors.csv has them all.")
        print()
    print(
        f"{scan.samples:,} samples on a {scan.line} line of variations, {scan.orbits_flown:,} orbits flown, "
        f"generic completeness {scan.generic_completeness:.3g}."
    )
    _print_unresolved(scan)


def print_objects(entries: Sequence["Scanned"]) -> None:
    """Print a row for each object of `run.json`, the likeliest to hit first."""
    likeliest = sorted(entries, key=lambda entry: -entry.probability)[:MOST_ROWS]
    print_table(
        ["object", "VIs", "probability", "unresolved", "could hide"],
        (
            [
                entry.designation,
                f"{entry.impactor_count:,}",
                _cell(entry.probability or None, ".2e"),
                f"{entry.unresolved_count:,}",
                _cell(entry.remainder or None, ".1e"),
            ]
            for entry in likeliest
        ),
    )
    if len(entries) > MOST_ROWS:
        print(f"These are the {MOST_ROWS} likeliest to hit; run.json has them all.")
    impactors = counted(sum(entry.impactor_count for entry in entries), "virtual impactor")
    unresolved = _searches(sum(entry.unresolved_count for entry in entries))
    print(f"\n{counted(len(entries), 'object')}, {impactors}, {unresolved}.")


def _print_unresolved(scan: "Scan") -> None:
    if not scan.unresolved:
        print(f"{_searches(0)}.")
        return
    print(f"{_searches(len(scan.unresolved))}, hiding a probability of {scan.remainder:.1e} at most:")
    for reason, count in Counter(search.reason for search in scan.unresolved).most_common():
        print(printable(f"{count:>8,}  {reason}"))
    if scan.budget_spent:
        print("The search spent its budget of trial orbits; a larger --budget takes it further.")


def _searches(count: int) -> str:
    return counted(count, "unresolved search", "unresolved searches")


def _cell(value: float | None, style: str) -> str:
    return "-" if value is None else format(value, style)
