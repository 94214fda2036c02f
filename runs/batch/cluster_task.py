"""A job as a Dask task: how it travels, and what the worker does with it."""

import pickle
import uuid
from typing import Any

from ...monitor.dynamics.ephemeris import load_ephemeris
from ...monitor.warming_up import warm_up
from ...sources.store.record import Record
from ...sources.store.versions import engine_digest
from .jobs import Job, Mishap


def submit(client: Any, job: Job, worker: str) -> Any:
    """Start a job on one worker, and give its future. That raises if the worker is unfit for the job.

    A Dask worker shuts down over a task that it cannot unpickle. So Dask sees only bytes and
    `pickle.loads`, which calls `_run` as it opens them. The scheduler thus needs no impactbench.
    """
    key = f"scan-{uuid.uuid4().hex}"
    return client.submit(pickle.loads, pickle.dumps(_Call(job, client.id)), key=key, workers=[worker])


class _Call:
    def __init__(self, job: Job, topic: str) -> None:
        self._arguments = job.engine, pickle.dumps(job), topic

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, self._arguments


def _run(engine: str, pickled_job: bytes, topic: str) -> Record | Mishap:
    from distributed import get_worker

    if engine_digest() != engine:
        raise RuntimeError(f"it has engine {engine_digest()}, and this run has {engine}")
    job, worker = pickle.loads(pickled_job), get_worker()
    load_ephemeris(job.settings.asteroids)  # a missing file is this worker's fault, and not the object's
    warm_up(lambda stage, done, total: worker.log_event(topic, stage))
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_cancelled(stage: str, done: int, total: int) -> None:
        if task.state == "cancelled":  # Dask only marks a task that is under way
            raise InterruptedError

    return job.run(progress=stop_if_cancelled)
