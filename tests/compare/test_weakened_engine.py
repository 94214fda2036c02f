"""`check` holds the engine to its stored baseline, and sees it when the engine is really weakened.

The baseline is the demo's scan of 2024 YR4 and 1979 XB; `make baseline` remakes it.
"""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import pytest
from impactbench import fixtures
from impactbench.cli.demo import SETTINGS
from impactbench.monitor import scan
from impactbench.monitor.search import refine
from impactbench.sources import read_orbit
from impactbench.sources.store import write_scans

BASELINE = Path(__file__).parent.parent / "baseline"
YR4, XB = fixtures.ORBITS


@pytest.fixture
def checked(impactbench, tmp_path_factory):
    """Scan one of the two orbits up to a year, and check that much of the baseline."""

    def run(orbit, year, **changes):
        out = tmp_path_factory.mktemp("candidate")
        write_scans(out, [scan(read_orbit(orbit), replace(SETTINGS, until=dt.date(year, 1, 1), **changes))])
        return impactbench("check", BASELINE, out, "--until", year, "--allow-missing")

    return run


def test_an_unchanged_engine_passes(checked):
    status, out, _ = checked(YR4, 2048)
    assert status == 0 and "guarded: 0;" not in out


def test_coarser_sampling_fails(checked):
    status, out, _ = checked(YR4, 2048, completeness=1e-3)
    assert status == 1 and "lost      2024 YR4  2047-12-22" in out


def test_a_search_without_newtons_method_fails(checked, monkeypatch):
    def give_up(*_):
        yield from ()
        return refine.Outcome()

    # At this step the return of 2056 has a single sample, so no bracket leads to its impactor.
    the_papers_search = {"completeness": 6e-7, "densify": False}
    status, out, _ = checked(XB, 2057, **the_papers_search)
    assert status == 0 and "guarded: 1;" in out
    monkeypatch.setattr(refine, "bounded_newton", give_up)
    status, out, _ = checked(XB, 2057, **the_papers_search)
    assert status == 1 and "lost      1979 XB  2056-12-12" in out


def test_the_baseline_itself_holds_what_sentry_lists(impactbench):
    status, out, _ = impactbench("check", fixtures.SENTRY, BASELINE, "--factor", 1.05, "--days", 0.02)
    assert status == 0 and "guarded: 4;" in out
