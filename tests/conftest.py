import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of the agencies' files, which may not be redistributed with the project."""
    folder = Path(os.environ.get("IMPACTBENCH_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        reason = f"the agencies' files are not in {folder}; set IMPACTBENCH_DATA"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return folder


@pytest.fixture(autouse=True)
def no_real_services(monkeypatch, tmp_path_factory):
    for service in ("JPL", "ESA", "NEODYS"):
        monkeypatch.setenv(f"IMPACTBENCH_{service}_URL", "http://127.0.0.1:9/")
    monkeypatch.setenv("IMPACTBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))
