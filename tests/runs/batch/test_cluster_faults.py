"""On a real Dask cluster one bad part fails alone, and every good object ends with the same bytes."""

import datetime as dt
import os
import signal

import pytest
from batches import NO_IMPACTBENCH, finish, lists, loopback_cluster, scanning, stored, wait_until
from distributed import Client, LocalCluster, Status
from impactbench.common.progress import COMPILING
from impactbench.runs.batch import cluster as dispatch
from impactbench.runs.batch import scan_batch, scheduler
from impactbench.sources import ServiceError
from invented_impactors import write_impactors

pytestmark = [pytest.mark.validate, pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")]

OBJECTS = 6
TINY = {"as_of": dt.date(2026, 2, 1), "until": dt.date(2031, 1, 1), "completeness": 1e-3}

# What a worker runs as it starts, to have a fault.
ANOTHER_ENGINE = "from impactbench.sources.store import versions; versions.engine_digest = lambda: 'another'"
DIES_OF_ANY_JOB = """
import os, sys
class Finder:
    def find_spec(name, *_):
        name == "impactbench" and os._exit(9)
sys.meta_path.insert(0, Finder)
"""
DIES_OF_ONE_OBJECT = """
import os
from impactbench import monitor
from impactbench.monitor.scanning import scan as real
monitor.scan = lambda orbit, *a, **k: os._exit(9) if orbit.designation == "2099 AA7" else real(orbit, *a, **k)
"""


@pytest.fixture(scope="module")
def orbits(tmp_path_factory):
    """The good objects' files, and then one more."""
    return sorted(write_impactors(tmp_path_factory.mktemp("orbits"), OBJECTS + 1).iterdir())


@pytest.fixture(scope="module")
def expected(orbits, tmp_path_factory):
    out = tmp_path_factory.mktemp("here")
    scan_batch(orbits[:OBJECTS], out, workers=1, **TINY)
    assert lists(out)[0].count(b"\n") > OBJECTS
    return lists(out)


@pytest.fixture
def cluster(tmp_path_factory):
    with loopback_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


def wait_for_workers(cluster, count):
    with Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(count, timeout=240)


@pytest.mark.parametrize("threads", [1, 2])
def test_an_object_that_kills_its_worker_takes_no_other_along(orbits, expected, cluster, tmp_path, threads):
    cluster.add_worker(DIES_OF_ONE_OBJECT, threads, nanny=True)
    batch = scan_batch(orbits[::-1], tmp_path, scheduler=cluster.address, **TINY)
    assert [(each.designation, "died 3 times" in each.reason) for each in batch.failures] == [
        ("2099 AA7", True)
    ]
    assert lists(tmp_path) == expected


def test_a_worker_that_dies_of_every_object_fails_none(orbits, expected, cluster, tmp_path):
    cluster.add_worker(DIES_OF_ANY_JOB, nanny=True)
    cluster.add_worker()
    wait_for_workers(cluster, 2)
    assert scan_batch(orbits[:OBJECTS], tmp_path, scheduler=cluster.address, **TINY).failures == []
    assert lists(tmp_path) == expected


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        (NO_IMPACTBENCH, "impactbench"),
        (ANOTHER_ENGINE, "engine another"),
    ],
    ids=["no impactbench", "another engine"],
)
def test_a_worker_with_other_software_is_left_out(orbits, expected, cluster, tmp_path, fault, said):
    unfit, _ = cluster.add_worker(fault), cluster.add_worker()
    wait_for_workers(cluster, 2)
    warnings = []
    scan_batch(orbits[:OBJECTS], tmp_path, scheduler=cluster.address, on_warning=warnings.append, **TINY)
    assert lists(tmp_path) == expected and unfit.poll() is None
    assert len(warnings) == 1 and said in warnings[0].partition(";")[0]


def test_with_no_fit_worker_the_scan_ends_and_blames_no_object(orbits, cluster, tmp_path, monkeypatch):
    cluster.add_worker(NO_IMPACTBENCH)
    monkeypatch.setattr(dispatch, "PATIENCE_S", 3)
    with pytest.raises(ServiceError, match="install the same impactbench"):
        scan_batch(orbits, tmp_path, scheduler=cluster.address, **TINY)
    assert not list(tmp_path.glob("objects/*"))


def test_a_frozen_scheduler_gets_status_3_and_the_batch_resumes(orbits, expected, cluster, tmp_path):
    def scan():
        return scanning(inputs, out, "--completeness", TINY["completeness"], "--scheduler", cluster.address)

    inputs, out = write_impactors(tmp_path / "orbits", OBJECTS), tmp_path / "out"
    cluster.add_worker(f"""
import os, signal
from impactbench import monitor
from impactbench.monitor.scanning import scan as real
def scan(orbit, *arguments, **keywords):
    if orbit.designation == "2099 AA3":
        monitor.scan = real
        os.kill({cluster.scheduler.pid}, signal.SIGSTOP)
    return real(orbit, *arguments, **keywords)
monitor.scan = scan
""")
    with scan() as run:
        stopped = finish(run)
    assert stopped.status == 3 and "is silent" in stopped.err and stored(out) == 2
    cluster.scheduler.send_signal(signal.SIGCONT)
    with scan() as run:
        assert finish(run).status == 0
    assert lists(out) == expected


def test_a_scheduler_that_is_frozen_from_the_start_does_not_answer(orbits, cluster, tmp_path, monkeypatch):
    cluster.scheduler.send_signal(signal.SIGSTOP)
    monkeypatch.setattr(scheduler, "CONNECT_TIMEOUT_S", 1)
    with pytest.raises(ServiceError, match="no Dask scheduler answers"):
        scan_batch(orbits, tmp_path, scheduler=cluster.address, **TINY)


def test_ctrl_c_stops_the_scan_that_a_worker_has_begun(orbits, expected, cluster, tmp_path):
    marker = tmp_path / "ended"
    cluster.add_worker(f"""
import pathlib
from impactbench import monitor
from impactbench.monitor.scanning import scan as real
marker = pathlib.Path({str(marker)!r})
def scan(*arguments, **keywords):
    marker.touch()
    try:
        return real(*arguments, **keywords)
    except BaseException as error:
        marker.write_text(type(error).__name__)
        raise
monitor.scan = scan
""")
    long_scan = "--completeness", 1e-9, "--until", 2126
    with scanning(orbits[0], tmp_path / "long", *long_scan, "--scheduler", cluster.address) as run:
        wait_until(marker.exists)
        run.send_signal(signal.SIGINT)
        assert finish(run).status == 130
    assert wait_until(marker.read_text) == "InterruptedError"
    scan_batch(orbits[:OBJECTS], tmp_path / "out", scheduler=cluster.address, **TINY)
    assert lists(tmp_path / "out") == expected


def test_the_command_hears_that_a_worker_is_compiling(orbits, cluster, tmp_path):
    cluster.add_worker("""
import numba
from impactbench.monitor import warming_up
warming_up.scan = lambda *_, **__: numba.njit(lambda: 1)()
""")
    stages = []
    scan_batch(
        orbits, tmp_path, scheduler=cluster.address, progress=lambda *step: stages.append(step[0]), **TINY
    )
    assert stages.count(COMPILING) == 1


def in_this_process(workers):
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=workers, threads_per_worker=1, processes=False, memory_limit=0, **loopback)


def test_an_adaptive_cluster_is_asked_for_its_first_worker(orbits, expected, tmp_path):
    with in_this_process(0) as cluster:
        cluster.adapt(minimum=0, maximum=1)
        scan_batch(orbits[:OBJECTS], tmp_path, scheduler=cluster.scheduler_address, **TINY)
    assert lists(tmp_path) == expected


def test_a_worker_that_stays_paused_gives_up_its_object(orbits, expected, tmp_path, monkeypatch):
    def pause_one(step):
        if step.done == 1:
            cluster.loop.add_callback(setattr, cluster.workers[0], "status", Status.paused)

    monkeypatch.setattr(dispatch, "PATIENCE_S", 3)
    monkeypatch.setattr(dispatch, "POLL_S", 3)  # so that it is given an object before the pause is noticed
    with in_this_process(2) as cluster:
        scan_batch(orbits[:OBJECTS], tmp_path, scheduler=cluster.scheduler_address, on_step=pause_one, **TINY)
    assert lists(tmp_path) == expected
