"""The demo's report: a live scan beside Sentry's list, then the stored scans of the synthetic population."""

from pathlib import Path

from .. import fixtures
from ..stats import Options
from .composing import compose
from .subjects import MAX_OBJECTS, Request, Study, study
from .writing import publish

EXPERIMENT = ("uniform", "probability", "densified")  # each adds one step to the one before

TITLE = "Two real asteroids, and a synthetic population"
LIVE = "2024 YR4 and 1979 XB were scanned for this report from JPL's orbits, and matched against Sentry."
STORED = (
    " The synthetic lists were precomputed. They repeat the paper's experiment on invented asteroids: "
    "uniform sampling, sampling even in probability, and the same with densification, which is our default."
)


def write_demo_report(scan_folder: Path) -> tuple[Study, Path]:
    """Write the report beside the demo's scan. The first pair of the study is that scan and Sentry's list."""
    stored = [
        Request(fixtures.POPULATION / name, name, "precomputed")
        for name in EXPERIMENT
        if (fixtures.POPULATION / name).is_dir()
    ]
    live = [Request(scan_folder, remark="scanned live"), Request(fixtures.SENTRY, remark="NASA/JPL CNEOS")]
    found = study([*live, *stored], None, Options(), MAX_OBJECTS)
    return found, publish(found, compose(found, TITLE, LIVE + STORED * bool(stored)), scan_folder)
