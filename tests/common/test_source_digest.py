"""A cache's key changes with anything that its code imports, and with nothing else."""

import shutil
from pathlib import Path

import pytest
from impactbench.common.source_digest import source_digest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def digest_after(tmp_path_factory):
    def run(module, edited, edit):
        copy = tmp_path_factory.mktemp("source")
        for folder in ("common", "monitor", "runs"):
            shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
        (copy / edited).write_bytes(edit((copy / edited).read_bytes()))
        return source_digest(copy / module)

    return run


@pytest.mark.parametrize(
    ("module", "edited", "matters"),
    [
        ("runs/audit/monte_carlo.py", "monitor/constants.py", True),
        ("monitor/search/intervals.py", "monitor/dynamics/vectors.py", True),
        ("monitor/search/intervals.py", "monitor/dynamics/target_plane.py", True),
        ("monitor/dynamics/kernel.py", "monitor/dynamics/forces.py", True),  # imported over several lines
        ("monitor/scanning.py", "monitor/hazard.py", True),  # imported as a package's member
        ("monitor/scanning.py", "monitor/population/synthetic.py", False),
    ],
)
def test_an_edit_changes_the_keys_of_what_imports_it(digest_after, module, edited, matters):
    changed = digest_after(module, edited, lambda source: source + b"X = 1\n")
    assert (changed != source_digest(ROOT / module)) == matters


def test_line_endings_change_nothing(digest_after):
    module = "monitor/scanning.py"
    as_on_windows = digest_after(module, module, lambda source: source.replace(b"\n", b"\r\n"))
    assert as_on_windows == source_digest(ROOT / module)
