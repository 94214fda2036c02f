"""The lists in `fixtures/population` are what `make experiment` gives today."""

import sys
from pathlib import Path

import pytest
from impactbench import fixtures
from impactbench.sources import read_impactors
from impactbench.sources.store import read_run

sys.path.insert(0, str(Path(__file__).parents[3] / "experiment"))
from run import WAYS, scan, write_orbits

REMADE = (1, 2, 9)  # quick to scan, and each has impactors of 1e-7 or more


@pytest.mark.parametrize(
    "way",
    ["densified", *(pytest.param(way, marks=pytest.mark.validate) for way in ("uniform", "probability"))],
)
def test_remade_objects_pass_the_check_against_the_stored_list(impactbench, tmp_path, way):
    files = write_orbits(tmp_path / "orbits", max(REMADE) + 1)
    scan([files[index] for index in REMADE], tmp_path / way, **WAYS[way])
    status, out, _ = impactbench("check", fixtures.POPULATION / way, way, "--allow-missing")
    assert status == 0 and "guarded: 0;" not in out, out


def test_the_three_lists_are_of_the_same_synthetic_objects():
    runs = [read_run(fixtures.POPULATION / way)["objects"] for way in WAYS]
    assert len({tuple(entry["designation"] for entry in run) for run in runs}) == 1
    assert {entry["status"] for run in runs for entry in run} == {"ok"}
    listing = read_impactors(fixtures.POPULATION / "densified")
    assert listing.synthetic and listing.table["designation"].nunique() >= max(150, len(runs[-1]) / 3)


def test_the_fixtures_stay_under_3_mb():
    files = [path for path in fixtures.FOLDER.rglob("*") if path.is_file() and path.suffix != ".pyc"]
    assert sum(path.stat().st_size for path in files) < 3e6
