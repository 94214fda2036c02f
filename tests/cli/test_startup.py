"""What a command loads decides how fast it starts; `make bench` has the times."""

import subprocess
import sys

import pytest

SLOW_TO_LOAD = {"pandas", "matplotlib", "statsmodels", "requests", "distributed", "rich", "jinja2"}


def packages_loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "impactbench.cli", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}


@pytest.mark.parametrize("command", [[], ["scan"]])
def test_help_loads_no_science(command):
    loaded = packages_loaded_by(*command, "--help")
    assert "typer" in loaded and not loaded & {*SLOW_TO_LOAD, "numpy", "numba", "scipy"}


def test_scanning_an_orbit_loads_only_the_engine(orbits, tmp_path):
    loaded = packages_loaded_by("scan", orbits / "1.json", "--out", tmp_path / "out", "--until", 2027)
    assert "numba" in loaded and not loaded & SLOW_TO_LOAD
