"""What all benchmarks share. They read the agencies' files as the tests do."""

import pytest
from conftest import data

__all__ = ["data"]


@pytest.fixture(autouse=True)
def _cached_bytecode(monkeypatch):
    """Commands are timed with a warm cache, and an install has Python's own too."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
