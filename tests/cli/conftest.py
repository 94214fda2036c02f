import socket

import pytest
from invented_impactors import write_impactors


@pytest.fixture
def orbits(tmp_path):
    return write_impactors(tmp_path / "orbits", 3)


@pytest.fixture
def deaf_port():
    """A loopback port that is ours, and refuses connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]
