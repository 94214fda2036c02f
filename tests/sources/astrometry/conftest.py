from pathlib import Path

import pytest
from impactbench.sources import read_observations

SAMPLES = Path(__file__).parents[3] / "fixtures" / "astrometry"


@pytest.fixture
def sample():
    """The text of the invented observations in the format with this suffix."""
    return lambda suffix: (SAMPLES / f"2099AA.{suffix}").read_text("utf-8")


@pytest.fixture
def read(tmp_path):
    """Read text or bytes from a file whose name says nothing of its format."""

    def read(content):
        (tmp_path / "saved").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_observations(tmp_path / "saved")

    return read


@pytest.fixture(params=["rwo", "txt", "psv", "xml"])
def text(request, sample):
    """The sample in each format in turn."""
    return sample(request.param)
