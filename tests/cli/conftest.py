import signal
import socket
import sys
from types import SimpleNamespace

import pytest
from impactbench.cli.main import main
from invented_impactors import write_impactors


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
        return SimpleNamespace(status=stop.value.code, out=out, err=err)

    yield run
    signal.signal(signal.SIGTERM, on_termination)


@pytest.fixture
def orbits(tmp_path):
    return write_impactors(tmp_path / "orbits", 3)


@pytest.fixture
def deaf_port():
    """A loopback port that is ours, and refuses connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]
