"""Batches in processes of their own, and Dask clusters on loopback."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

SETTINGS = ["--until", "2031", "--completeness", "1e-5", "--as-of", "2026-02-01"]
LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
NO_IMPACTBENCH = "import sys; sys.modules['impactbench'] = None"


def wait_until(condition):
    deadline = time.monotonic() + 240  # the first worker may have the kernel to compile
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


@contextlib.contextmanager
def started(*arguments, **options):
    with subprocess.Popen(
        [sys.executable, "-P", "-m", *map(str, arguments)], text=True, **options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def scanning(orbits, out, *options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "start_new_session": True}
    # Tests that run in a shell's background inherit a deaf ear to Ctrl-C.
    pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    return started("impactbench.cli", "scan", orbits, "--out", out, *SETTINGS, *options, **pipes)


def finish(process, patience_s=240):
    out, err = process.communicate(timeout=patience_s)
    assert "Traceback" not in err, err
    return SimpleNamespace(status=process.returncode, out=out, err=err)


def stored(out):
    return len(list(out.glob("objects/*.zip")))


def lists(out):
    return [(out / name).read_bytes() for name in ("impactors.csv", "witnesses.csv")]


@contextlib.contextmanager
def loopback_cluster(home):
    """A scheduler that cannot import impactbench, in a folder from which no worker could find the inputs."""
    quiet = {"cwd": home, "stderr": subprocess.DEVNULL, "start_new_session": True}
    card = home / "scheduler.json"
    with contextlib.ExitStack() as stack:

        def start(*arguments, preload):
            options = [
                *LOOPBACK_ONLY,
                "--preload",
                f"# with a space, Dask takes this for a script\n{preload}",
            ]
            process = stack.enter_context(started("dask", *arguments, *options, **quiet))
            stack.callback(kill_group, process)  # a nanny's worker too
            return process

        def add_worker(preload="", threads=1, nanny=False):
            options = ["--nthreads", threads, "--nanny" if nanny else "--no-nanny", "--memory-limit", 0]
            return start("worker", address, *options, "--local-directory", home, preload=preload)

        scheduler = start("scheduler", "--port", 0, "--scheduler-file", card, preload=NO_IMPACTBENCH)
        address = json.loads(wait_until(lambda: card.exists() and card.read_text()))["address"]
        yield SimpleNamespace(address=address, scheduler=scheduler, add_worker=add_worker)


def kill_group(process):
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
