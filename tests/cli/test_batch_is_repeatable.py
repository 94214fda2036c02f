"""However a batch is run, broken and resumed, `impactors.csv` comes out the same, byte for byte."""

import os
import shutil
import signal

import psutil
import pytest
from batches import finish, lists, loopback_cluster, scanning, stored, wait_until
from impactbench.runs.batch import processes, scan_batch, scheduler
from impactbench.sources.store import read_run
from invented_impactors import write_impactors

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

OBJECTS = 8


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def orbits(tmp_path_factory):
    return write_impactors(tmp_path_factory.mktemp("orbits"), OBJECTS)


@pytest.fixture(scope="module")
def one_worker(orbits, tmp_path_factory):
    out = tmp_path_factory.mktemp("one_worker")
    with scanning(orbits, out, "--workers", 1) as run:
        assert finish(run).status == 0
    assert lists(out)[0].count(b"\n") > OBJECTS
    return lists(out)


@pytest.mark.validate
def test_two_workers_of_which_one_is_killed(orbits, one_worker, tmp_path):
    with scanning(orbits, tmp_path, "--workers", 2) as run:
        wait_until(lambda: stored(tmp_path))
        workers = psutil.Process(run.pid).children()
        workers[0].kill()
        assert len(workers) == 2 and stored(tmp_path) < OBJECTS - 2
        assert finish(run).status == 0
    assert lists(tmp_path) == one_worker


@pytest.mark.parametrize(
    ("name", "workers"),
    [
        ("SIGKILL", 2),
        pytest.param("SIGINT", 2, marks=pytest.mark.validate),
        pytest.param("SIGTERM", 1, marks=pytest.mark.validate),
    ],
)
def test_a_run_that_is_stopped_and_resumed(orbits, one_worker, tmp_path, name, workers):
    with scanning(orbits, tmp_path, "--workers", workers) as run:
        wait_until(lambda: stored(tmp_path) >= 2)
        children = psutil.Process(run.pid).children()
        send = os.killpg if name == "SIGINT" else os.kill  # a terminal sends Ctrl-C to the whole group
        send(run.pid, getattr(signal, name))
        stopped = finish(run)
    wait_until(lambda: all(map(is_gone, children)))
    kept = stored(tmp_path)
    assert kept < OBJECTS
    if name != "SIGKILL":
        assert stopped.status == 130 and "resume" in stopped.err
        assert len(read_run(tmp_path)["objects"]) == kept and read_run(tmp_path)["pending"]
    with scanning(orbits, tmp_path, "--workers", workers) as run:
        assert f"{OBJECTS - kept} scanned, {kept} unchanged, 0 failed" in finish(run).out
    assert lists(tmp_path) == one_worker
    assert read_run(tmp_path)["pending"] == []


def test_an_object_that_always_kills_its_worker_fails_with_that_reason(orbits, tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "WORKER", "raise SystemExit(9)")
    batch = scan_batch([orbits / "1.json", orbits / "2.json"], tmp_path, workers=2)
    assert ["died 3 times (exit status" in failure.reason for failure in batch.failures] == [True, True]


@pytest.fixture
def dask_cluster(tmp_path_factory):
    with loopback_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.workers = [cluster.add_worker() for _ in "ab"]
        yield cluster


def test_a_dask_cluster_that_loses_its_client_and_then_a_worker(orbits, one_worker, tmp_path, dask_cluster):
    from distributed import Client

    with Client(dask_cluster.address) as client:
        client.wait_for_workers(2, timeout=120)
    with scanning(orbits, tmp_path, "--scheduler", dask_cluster.address) as run:
        wait_until(lambda: stored(tmp_path))
    kept = stored(tmp_path)
    with scanning(orbits, tmp_path, "--scheduler", dask_cluster.address) as run:
        wait_until(lambda: stored(tmp_path) > kept)
        assert not psutil.Process(run.pid).children()
        dask_cluster.workers[0].kill()
        assert stored(tmp_path) < OBJECTS - 1
        assert f"{OBJECTS - kept} scanned, {kept} unchanged, 0 failed" in finish(run).out
    assert lists(tmp_path) == one_worker


@pytest.mark.validate
def test_real_orbits_and_astrometry_on_one_worker_two_and_dask(data, tmp_path, dask_cluster):
    inputs = tmp_path / "inputs"
    inputs.mkdir()
    for name in ("jpl/sbdb/2024_YR4_sol78.json", "derived/2000SG344.eq0", "esa/observations/1979XB.rwo"):
        shutil.copy(data / name, inputs)
    made = []
    for way in (["--workers", 1], ["--workers", 2], ["--scheduler", dask_cluster.address]):
        out = tmp_path / str(len(made))
        with scanning(inputs, out, *way, "--until", 2070, "--completeness", 1e-7) as run:
            assert finish(run).status == 0
        made.append(lists(out))
    assert made[0] == made[1] == made[2]
    assert all(name in made[0][0] for name in (b"2024 YR4", b"2000 SG344", b"1979 XB"))


@pytest.mark.validate  # the client tries to reconnect for some time
def test_a_lost_scheduler_gets_status_3_and_the_batch_resumes(orbits, one_worker, tmp_path, dask_cluster):
    with scanning(orbits, tmp_path, "--scheduler", dask_cluster.address) as run:
        wait_until(lambda: stored(tmp_path))
        dask_cluster.scheduler.kill()
        stopped = finish(run)
    assert stopped.status == 3 and "was lost" in stopped.err
    with scanning(orbits, tmp_path) as run:
        assert finish(run).status == 0
    assert lists(tmp_path) == one_worker


def test_an_absent_scheduler_gets_status_3(impactbench, orbits, deaf_port, monkeypatch):
    monkeypatch.setattr(scheduler, "CONNECT_TIMEOUT_S", 0.2)
    done = impactbench("scan", orbits, "--out", "out", "--scheduler", f"tcp://127.0.0.1:{deaf_port}")
    assert done.status == 3 and "no Dask scheduler answers" in done.err
