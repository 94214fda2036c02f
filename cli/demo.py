"""`impactbench demo`: two real asteroids scanned and matched against Sentry, and a whole report."""

import datetime as dt
import time
from pathlib import Path
from typing import TYPE_CHECKING

from .. import fixtures
from ..common.wording import counted
from ..monitor.settings import Settings
from . import options
from .console import duration, note, progress_bar, say, show

if TYPE_CHECKING:
    from ..monitor.scan_results import Scan

# As of Sentry's list, so that Palermo values can be compared.
SETTINGS = Settings(as_of=fixtures.SENTRY_DATE, until=dt.date(2122, 1, 1))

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
    from ..reports.demo_report import printout, write_demo_report

    study, page = write_demo_report(out)
    show(printout(study, SETTINGS.completeness))
    say(f"\nThe report is {page}\n\n{TODAY}")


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
