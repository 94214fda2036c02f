"""What all benchmarks share. They read the agencies' files as the tests do."""

import io
import os
import resource
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from conftest import data, real_astrometry, real_scan

__all__ = ["data", "real_astrometry", "real_scan"]

ROOT = Path(__file__).parent.parent
RELEASE = "43f68f8"


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """A folder with the last release's package, from this checkout's history."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"this checkout's history lacks the release, {RELEASE}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "impactbench", filter="data")
    return folder


@pytest.fixture
def cpu_seconds(tmp_path):
    """The processor time of a command, of this checkout or of the package in `source`."""

    def run(*arguments, source=None):
        paths = [source and str(source), os.environ.get("PYTHONPATH")]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
        command = [sys.executable, "-m", "impactbench.cli", *map(str, arguments)]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    return run


@pytest.fixture(autouse=True)
def _cached_bytecode(monkeypatch):
    """Commands are timed with a warm cache, and an install has Python's own too."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
