"""The audit of many objects in a folder: the scans are batches, so a stopped audit resumes."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path

from ...common.cache import user_cache_folder
from ...common.progress import Progress, silent
from ...monitor.lov.straight import straight_line
from ...monitor.settings import Settings
from ...sources.store import read_scan
from ..batch import Failure, Step, scan_batch, survey
from .audit_file import AuditFile, NotAudited
from .auditing import denser_settings, independent_settings, judge

DENSER_FOLDER, RANDOM_FOLDER = "denser", "random"


def audit_batch(
    inputs: Sequence[str | Path],
    folder: Path,
    settings: Settings,
    *,
    source: str = "jpl",
    orbits: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress | None = None,
    on_warning: Callable[[str], None] = lambda warning: None,
) -> AuditFile:
    """Store a scan in `folder`, the two that judge it inside, and `audit.json`, which is also returned."""
    report = progress or silent
    failures: dict[str, Failure] = {}
    scans = [
        ("scan", folder, settings),
        ("denser scan", folder / DENSER_FOLDER, denser_settings(settings)),
        ("random search", folder / RANDOM_FOLDER, independent_settings(settings, seed)),
    ]
    targets, _ = survey(inputs, settings, source, on_warning=on_warning)
    for name, place, each in scans:
        batch = scan_batch(
            inputs,
            place,
            source=source,
            workers=workers,
            progress=_within(name, report),
            on_step=_counting(name, report),
            **asdict(each),
        )
        failures |= {failure.designation: failure for failure in batch.failures}

    entries = []
    for target in sorted(targets, key=lambda target: target.designation):
        if target.designation in failures:
            continue
        audited, dense, other = (read_scan(place, target.designation) for _, place, _ in scans)
        assert audited and dense and other
        orbit, line = target.load().orbit_and_line()
        result = judge(
            audited,
            dense,
            other,
            line or straight_line(orbit, settings.asteroids),
            orbits=orbits,
            seed=seed,
            workers=workers,
            progress=_within(target.designation, report),
            cache=user_cache_folder() / "counts",
        )
        entries.append(result.entry())
    audit = AuditFile.of(entries, [NotAudited(name, each.reason) for name, each in failures.items()])
    audit.write(folder)
    return audit


def _within(name: str, progress: Progress) -> Progress:
    return lambda stage, done, total: progress(f"{name}: {stage}", done, total)


def _counting(name: str, progress: Progress) -> Callable[[Step], None]:
    return lambda step: progress(f"{name}: objects", step.done, step.total)
