"""Jobs on a Dask cluster. Inputs and results travel through the scheduler, so no disk need be shared."""

import contextlib
import logging
import queue
from collections.abc import Callable, Generator, Iterator
from typing import Any

from ...common.errors import InputError, ServiceError
from ...sources.store.record import Record
from .jobs import Job, Mishap

CONNECT_TIMEOUT_S = 10
POLL_S = 2.0  # how soon workers that join are given jobs
JOBS_PER_THREAD = 2  # one under way and one waiting


def run_on_cluster(
    jobs: Iterator[Job], address: str, on_warning: Callable[[str], None]
) -> Generator[tuple[Job, Record | Mishap], None, None]:
    """Give each job with its outcome as it finishes. Dask itself repeats the jobs of a worker that dies."""
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[str, tuple[Job, Any]] = {}
    exhausted = warned = False
    with _without_tracebacks(), _connect(address) as client:
        while running or not exhausted:
            threads = _count_threads(client, address)
            if not threads and not warned:
                on_warning(f"the scheduler has no worker; waiting for one (dask worker {address})")
            warned = not threads
            while not exhausted and len(running) < JOBS_PER_THREAD * max(threads, 1):
                if job := next(jobs, None):
                    future = client.submit(_run, _Sealed(job), pure=False)
                    running[future.key] = job, future
                    future.add_done_callback(finished.put)
                exhausted = job is None
            if running:
                with contextlib.suppress(queue.Empty):
                    job, future = running.pop(finished.get(timeout=POLL_S).key)
                    outcome = _outcome(future, address)
                    future.release()
                    yield job, outcome


class _Sealed:
    """Keeps Dask from taking a job's dataclasses apart in search of tasks."""

    def __init__(self, job: Job) -> None:
        self.job = job


def _run(sealed: _Sealed) -> Record | Mishap:
    return sealed.job.run()


@contextlib.contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask's client logs a traceback for a lost connection, which is reported here in a sentence."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    with contextlib.ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed.client", "distributed.batched")):
            logger.addFilter(is_plain)
            stack.callback(logger.removeFilter, is_plain)
        yield


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '`scheduler` needs Dask; install it with: pip install ".[cluster]" in the impactbench folder'
        ) from None
    try:
        return Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, TimeoutError):
        raise ServiceError(
            f"no Dask scheduler answers at {address}; start one with `dask scheduler`, "
            "or leave out `scheduler` to use this machine's cores"
        ) from None
    except (ValueError, TypeError, AssertionError) as error:
        raise InputError(f"`scheduler={address}` is no address ({error}); write tcp://HOST:8786") from None


def _count_threads(client: Any, address: str) -> int:
    try:
        if client.status == "running":
            return sum(client.nthreads().values())
    except OSError:
        pass
    raise _lost(address)


def _outcome(future: Any, address: str) -> Record | Mishap:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return Mishap("its workers died, perhaps for lack of memory; give each Dask worker 2 GB or more")
    except (CancelledError, OSError):
        raise _lost(address) from None
    except Exception as error:  # a job catches its own, so this one arose on the way there or back
        return Mishap(f"the cluster cannot run it ({error!r}); install the same impactbench everywhere")


def _lost(address: str) -> ServiceError:
    return ServiceError(
        f"the Dask scheduler at {address} was lost; finished objects are kept, so run the command again"
    )
