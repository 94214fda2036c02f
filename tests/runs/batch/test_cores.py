"""A batch on one machine: idle cores, the order of objects, memory, and the first compilation."""

import datetime as dt
import platform
import threading

import numba
import psutil
import pytest
from batches import finish, lists, scanning
from impactbench import fixtures, monitor
from impactbench.common.progress import COMPILING, silent
from impactbench.monitor import warming_up
from impactbench.runs.batch import processes, scan_batch
from invented_impactors import write_impactors

TINY = {"as_of": dt.date(2026, 2, 1), "until": dt.date(2031, 1, 1), "completeness": 1e-3}

# The first object is still under way when the others are done, and goes on only with both cores.
SLOW_FIRST = """
import time
from impactbench import monitor
real = monitor.scan
def scan(orbit, settings, workers, **keywords):
    deadline = time.monotonic() + 120
    while orbit.designation == "2099 AA1" and workers() < 2:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    assert workers() == 1 or orbit.designation != "2099 AA2"
    return real(orbit, settings, workers=workers, **keywords)
monitor.scan = scan
"""


@pytest.fixture
def orbits(tmp_path):
    return write_impactors(tmp_path / "orbits", 3)


def test_the_last_scan_gets_the_idle_core(orbits, tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "WORKER", SLOW_FIRST + processes.WORKER)
    assert scan_batch(orbits, tmp_path / "two", workers=2, **TINY).scanned[-1] == "2099 AA1"
    scan_batch(orbits, tmp_path / "one", workers=1, **TINY)
    assert lists(tmp_path / "two") == lists(tmp_path / "one")


def test_objects_start_in_the_order_of_the_inputs(orbits, tmp_path):
    batch = scan_batch([orbits / f"{k}.json" for k in (3, 1, 2)], tmp_path / "out", workers=1, **TINY)
    assert batch.scanned == ["2099 AA3", "2099 AA1", "2099 AA2"]


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="other C libraries need no prompting")
def test_the_memory_of_a_large_scan_goes_back_to_the_system(orbits, tmp_path, monkeypatch):
    real, kept, resident = monitor.scan, [], []

    def scan(*arguments, **keywords):
        resident.append(psutil.Process().memory_info().rss)
        blocks = [b"x" * (100_000 + k) for k in range(2000)]  # too small for a mapping each
        kept.append(blocks[::100] + blocks[-1:])  # these pin the heap
        return real(*arguments, **keywords)

    monkeypatch.setattr(monitor, "scan", scan)
    scan_batch(orbits, tmp_path / "out", workers=1, **TINY)
    assert resident[-1] - resident[0] < 50e6  # of 200 MB


def test_a_log_is_told_of_compiling_and_only_then(impactbench, orbits, monkeypatch):
    def said(out):
        monkeypatch.setattr(warming_up, "_warm", threading.Event())
        return COMPILING in impactbench("scan", orbits / "1.json", "--out", out, "--until", 2027).err

    warming_up.warm_up(silent)
    assert not said("warm")
    monkeypatch.setattr(warming_up, "scan", lambda *_, **__: numba.njit(lambda: 1)())
    assert said("cold")


@pytest.mark.validate
def test_a_first_batch_says_that_it_compiles_and_no_worker_does_it_again(orbits, tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_LOCATOR_CLASSES", raising=False)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    monkeypatch.setenv("NUMBA_DEBUG_CACHE", "1")
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    with scanning(orbits, tmp_path / "out", "--workers", 2, fixtures.ORBITS[0], "--until", 2050) as run:
        done = finish(run, patience_s=900)
    assert done.status == 0 and done.err.count(COMPILING) == 1
    # A worker's prints go to standard error.
    assert "data saved" in done.out and "data loaded" in done.err and "data saved" not in done.err
