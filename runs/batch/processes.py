"""Jobs on the cores of this machine, a process to each, because the search often holds the GIL.

`ProcessPoolExecutor` will not do: one killed worker breaks its whole pool, its workers outlive a
killed parent, and it runs the caller's script again in each of them.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import IO

from ...sources.store.record import Record
from .jobs import Job, Mishap

ATTEMPTS = 3  # an object that is under way at this many deaths is taken for their cause

# Ctrl-C reaches the whole process group, and is the parent's to handle.
WORKER = f"import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); from {__name__} import serve; serve()"
ONE_BLAS_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


def run_on_processes(
    jobs: Iterator[Job], processes: int, threads: int
) -> Generator[tuple[Job, Record | Mishap], None, None]:
    """Give each job with its outcome as it finishes. Closing the generator ends the workers."""
    workers = [_Worker(threads) for _ in range(processes)]
    idle = workers.copy()
    running: dict[Future[Record | Mishap], tuple[_Worker, Job]] = {}

    def hand_out() -> None:
        while idle and (job := next(jobs, None)):
            worker = idle.pop()
            running[waiters.submit(worker.run, job)] = worker, job

    with ThreadPoolExecutor(processes) as waiters:
        try:
            hand_out()
            while running:
                future = wait(running, return_when=FIRST_COMPLETED).done.pop()
                worker, job = running.pop(future)
                idle.append(worker)
                hand_out()  # first, so that no core waits for the disk
                yield job, future.result()
        finally:
            for worker in workers:
                worker.dismiss()


class _Worker:
    """A process that takes jobs through a pipe, and is replaced if it dies."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissed = False
        self._lock = threading.Lock()

    def run(self, job: Job) -> Record | Mishap:
        for _ in range(ATTEMPTS):
            process = self._started()
            assert process.stdin and process.stdout
            try:
                _send((job, self._threads), process.stdin)
                return pickle.load(process.stdout)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                self._stop()
        return Mishap(
            f"its worker died {ATTEMPTS} times (exit status {process.returncode}), perhaps for lack of "
            "memory; pass fewer `workers` or a coarser `completeness`"
        )

    def dismiss(self) -> None:
        self._dismissed = True
        self._stop()

    def _started(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._dismissed:
                raise RuntimeError("the batch is over")
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-c", WORKER],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | ONE_BLAS_THREAD,
            )
            return self._process

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
            if process:
                with contextlib.suppress(OSError), process:  # closes the pipes, and waits
                    process.kill()


def serve() -> None:
    """Be a worker: run the jobs that arrive on standard input, and end the moment the parent does."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not enter the pipe
    requests: queue.SimpleQueue[tuple[Job, int]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        job, threads = requests.get()
        with contextlib.suppress(BrokenPipeError):
            _send(job.run(threads), replies)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
