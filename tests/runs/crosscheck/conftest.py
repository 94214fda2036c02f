import time
from types import SimpleNamespace

import pytest
from impactbench.sources.services import client
from loopback_services import serving


@pytest.fixture
def services(monkeypatch):
    """The services on loopback, with no page yet, and a client that does not wait between its tries."""
    clock = SimpleNamespace(sleep=lambda seconds: None, monotonic=time.monotonic, time=time.time)
    monkeypatch.setattr(client, "time", clock)
    with serving(monkeypatch) as server:
        yield server
