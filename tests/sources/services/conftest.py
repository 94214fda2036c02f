import time
from types import SimpleNamespace

import pytest
from impactbench.sources.services import client
from invented_replies import BODIES, CLEAR, all_pages
from loopback_services import serving


@pytest.fixture(autouse=True)
def sleeps_s(monkeypatch):
    """What the client would have slept."""
    asked = []
    clock = SimpleNamespace(sleep=asked.append, monotonic=time.monotonic, time=time.time)
    monkeypatch.setattr(client, "time", clock)
    return asked


@pytest.fixture
def services(monkeypatch):
    with serving(monkeypatch) as server:
        server.pages = all_pages([*BODIES, CLEAR])
        yield server
