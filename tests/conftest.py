import csv
import datetime as dt
import os
import signal
import sys
from collections import namedtuple
from pathlib import Path

import pytest
from impactbench.cli.main import main

ROOT = Path(__file__).parent.parent

Outcome = namedtuple("Outcome", "status out err")

REAL_SETTINGS = {"as_of": dt.date(2026, 2, 17), "until": dt.date(2122, 1, 1)}  # as the agencies' lists


@pytest.fixture(scope="session")
def data():
    """The folder of the agencies' files, which may not be redistributed with the project."""
    folder = Path(os.environ.get("IMPACTBENCH_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        reason = f"the agencies' files are not in {folder}; set IMPACTBENCH_DATA"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return folder


@pytest.fixture(scope="session")
def real_astrometry(data):
    """The files of the asteroids on Sentry in 2016 that were never seen again, the quickest to scan first."""
    folder = data.parent / "astrometry"
    with (folder / "sentry_2016_release.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    costs = sorted(rows, key=lambda row: float(row["cpu_s"].removeprefix("over ")))
    return [folder / "sentry_2016_listed" / f"{row['name']}.txt" for row in costs]


@pytest.fixture(scope="session")
def real_scan(real_astrometry):
    """A scan of the 200 quickest: the folder in IMPACTBENCH_REAL_SCAN, or else one that is kept in out/."""
    if given := os.environ.get("IMPACTBENCH_REAL_SCAN"):
        return Path(given)
    from impactbench.runs.batch import scan_batch

    folder = ROOT / "out" / "real_scan"
    scan_batch(real_astrometry[:200], folder, **REAL_SETTINGS)
    return folder


@pytest.fixture(scope="session")
def control_scan(real_astrometry):
    """25 of those objects under another error model: IMPACTBENCH_CONTROL_SCAN, or else kept in out/."""
    if given := os.environ.get("IMPACTBENCH_CONTROL_SCAN"):
        return Path(given)
    from error_models import scan_control
    from impactbench.monitor import Settings

    with (real_astrometry[0].parent.parent / "sentry_2016_release.tsv").open() as file:
        impactors = {row["name"]: row["impactors"] for row in csv.DictReader(file, delimiter="\t")}
    richest = sorted(real_astrometry[:80], key=lambda path: -int(impactors[path.stem]))[:25]
    folder = ROOT / "out" / "control_scan"
    scan_control(richest, folder, Settings(**REAL_SETTINGS))
    return folder


@pytest.fixture(autouse=True)
def no_real_services(monkeypatch, tmp_path_factory):
    for service in ("JPL", "ESA", "NEODYS", "MPC"):
        monkeypatch.setenv(f"IMPACTBENCH_{service}_URL", "http://127.0.0.1:9/")
    monkeypatch.setenv("IMPACTBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def impactbench(monkeypatch, capsys, tmp_path):
    """Run a command in this process, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    on_termination = signal.getsignal(signal.SIGTERM)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["impactbench", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return Outcome(stop.value.code, out, err)

    yield run
    signal.signal(signal.SIGTERM, on_termination)
