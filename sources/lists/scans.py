"""A scan's own list: `impactors.csv`, and what `run.json` says of the objects and the search."""

import dataclasses
import datetime as dt
import math
from collections import Counter
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ..store.folder import provenance_of
from ..store.run_file import read_run
from ..text.designation import Designation
from ..text.formats import Format
from .file_parts import read_parts
from .impactor_list import SourceFile
from .parts import Part


def stored(folder: Path, name: str) -> Path | None:
    """A file of a folder, gzipped or not, if it is there."""
    return next((path for path in (folder / name, folder / f"{name}.gz") if path.is_file()), None)


def scan_parts(impactors: Path, run_path: Path) -> list[Part]:
    """The run's part, then the rows'."""
    run, rows = read_run(run_path), read_parts(impactors)
    file = SourceFile(run_path, Format.RUN.description, provenance_of(run_path).sha256 or "")
    try:
        part = _run_part(run, file)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{run_path} is damaged ({error!r}); run its scan again to rebuild it") from None
    listed = Counter(name for part in rows for name in (part.impactors or {}).get("designation", ()))
    stated = zip(part.objects["designation"], part.objects["impactors"], strict=True)
    if odd := sum(count != listed[name] for name, count in stated if not math.isnan(count)):
        warning = f"{impactors} was changed or cut: for {odd} objects, {run_path.name} counts other rows"
        part = dataclasses.replace(part, warnings=(*part.warnings, warning))
    return [part, *(dataclasses.replace(part, system="impactbench") for part in rows)]


def _run_part(run: dict[str, Any], file: SourceFile) -> Part:
    pending = [str(name) for name in run.get("pending", ())]
    named = {entry["designation"] for entry in run["objects"]}
    entries: list[dict[str, Any]] = [
        *run["objects"],
        *({"designation": n, "status": "missing"} for n in pending if n not in named),
    ]
    done = [entry for entry in entries if entry["status"] == "ok"]
    arcs = [entry.get("arc_mjd_utc") or (None, None) for entry in entries]
    spans = [entry["span_mjd_utc"] for entry in done]
    # A folder can hold scans made with different settings, and is as complete as the coarsest.
    limits = [_completeness(entry, entry.get("settings", run["settings"])) for entry in done]

    def numbers(key: str) -> list[float]:
        return [_number(entry.get(key)) for entry in entries]

    unfinished = (
        f"{file.path.parent}: the scan is unfinished, with {len(pending)} objects to go; run it again"
    )
    return Part(
        file,
        "impactbench",
        dt.date.fromisoformat(run["settings"]["as_of"]),
        impactors={},
        objects={
            "designation": [Designation.parse(entry["designation"]).name for entry in entries],
            "status": [str(entry["status"]) for entry in entries],
            "first_obs_mjd_utc": [_number(first) for first, _ in arcs],
            "last_obs_mjd_utc": [_number(last) for _, last in arcs],
            "epoch_mjd": numbers("epoch_mjd_tdb"),
            "impactors": numbers("impactor_count"),
            **{key: numbers(key) for key in ("inclination_deg", "h_mag", "probability")},
        },
        warnings=(unfinished,) if pending else (),
        span_mjd_utc=(min(float(a) for a, _ in spans), max(float(b) for _, b in spans)) if spans else None,
        completeness=max(limits, default=float(run["settings"]["completeness"])),
    )


def _completeness(entry: dict[str, Any], settings: dict[str, Any]) -> float:
    """Uniform sampling takes no heed of the completeness that was asked for."""
    uniform = settings.get("sampling") == "uniform"
    return float(entry["generic_completeness"] if uniform else settings["completeness"])


def _number(value: Any) -> float:
    return math.nan if value is None else float(value)
