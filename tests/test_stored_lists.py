"""The engine still gives the lists that are stored in `fixtures`."""

import pytest
from impactbench import fixtures
from impactbench.sources import read_impactors
from impactbench.sources.store import read_run
from run import WAYS, scan


@pytest.mark.parametrize(
    "way", [way if way == "densified" else pytest.param(way, marks=pytest.mark.validate) for way in WAYS]
)
def test_rescanned_objects_pass_the_check_against_the_stored_list(impactbench, real_set, tmp_path, way):
    """The three quickest that have five impactors. Processors differ in the last bit, so `check` judges."""
    entries = [
        each for each in read_run(fixtures.SENTRY_2016 / way)["objects"] if each["impactor_count"] >= 5
    ]
    names = [
        each["designation"].replace(" ", "") for each in sorted(entries, key=lambda e: e["orbits_flown"])
    ]
    scan(way, [real_set.path(name) for name in names[:3]], tmp_path / way)
    status, out, _ = impactbench("check", fixtures.SENTRY_2016 / way, way, "--allow-missing", "--fail-on-new")
    assert status == 0 and "guarded: 0;" not in out, out


def test_the_real_lists_are_whole():
    for way in WAYS:
        listing = read_impactors(fixtures.SENTRY_2016 / way)
        assert len(listing) and not (listing.synthetic or listing.warnings)
        assert set(listing.objects.table["status"]) == {"ok"}


def test_a_synthetic_object_keeps_the_impactors_of_the_first_release(impactbench):
    impactbench("population", "--count", 2, "--out", "orbits")
    impactbench("scan", "orbits/synthetic-1-00001.eq0", "--out", "scan", "--as-of", 2026, "--until", 2126)
    status, out, _ = impactbench("check", fixtures.POPULATION / "densified", "scan", "--allow-missing")
    assert status == 0 and "guarded: 0;" not in out, out
