"""The paper's experiment on synthetic asteroids. Run it again to resume; `findings.py` reads the result."""

import argparse
import datetime as dt
import gzip
import json
from pathlib import Path
from typing import Any

from impactbench import fixtures
from impactbench.monitor import Settings
from impactbench.monitor.population import synthetic_orbit
from impactbench.runs.audit.auditing import denser_settings
from impactbench.runs.batch import Step, scan_batch
from impactbench.sources import write_oef
from impactbench.sources.store import read_run

SEED, OBJECTS, DENSER_OBJECTS = 1, 260, 50
SPAN: dict[str, Any] = {"as_of": dt.date(2026, 1, 1), "until": dt.date(2126, 1, 1)}
WAYS: dict[str, dict[str, Any]] = {
    "uniform": {"sampling": "uniform", "densify": False},
    "probability": {"densify": False},
    "densified": {},
}


def write_orbits(folder: Path, count: int) -> list[Path]:
    """The files that `impactbench population` writes."""
    folder.mkdir(parents=True, exist_ok=True)
    orbits = [synthetic_orbit(SEED, index) for index in range(count)]
    files = [folder / f"{orbit.designation}.eq0" for orbit in orbits]
    for file, orbit in zip(files, orbits, strict=True):
        write_oef(file, orbit)
    return files


def scan(files: list[Path], folder: Path, **settings: Any) -> None:
    def log(step: Step) -> None:
        print(f"{folder.name}: {step.done} of {step.total}", flush=True)

    if failures := scan_batch(files, folder, on_step=log, **SPAN, **settings).failures:
        raise SystemExit("\n".join(failure.reason for failure in failures))


def store(folder: Path) -> None:
    """Keep a list in the fixtures as the engine wrote it, gzipped and without its witnesses.

    Of the unresolved searches only each object's count and remainder are kept: they outweigh the list.
    """
    target = fixtures.POPULATION / folder.name
    target.mkdir(parents=True, exist_ok=True)
    run = json.dumps(read_run(folder), indent=1).encode()
    for name, content in ("impactors.csv", (folder / "impactors.csv").read_bytes()), ("run.json", run):
        (target / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--objects", type=int, default=OBJECTS)
    parser.add_argument("--denser", type=int, default=DENSER_OBJECTS, help="how many to scan at 1e-8 too")
    asked = parser.parse_args()

    files = write_orbits(asked.out / "orbits", asked.objects)
    for way, settings in WAYS.items():
        scan(files, asked.out / way, **settings)
        store(asked.out / way)
    entries = read_run(asked.out / "densified")["objects"]
    with_impactors = {entry["designation"] for entry in entries if entry["impactor_count"]}
    if chosen := [file for file in files if file.stem in with_impactors][: asked.denser]:
        denser = denser_settings(Settings(**SPAN))
        scan(chosen, asked.out / "denser", completeness=denser.completeness, budget=denser.budget)
        store(asked.out / "denser")


if __name__ == "__main__":
    main()
