"""The `audit.json` that `impactbench audit` leaves beside its scan, as tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ...sources.lists.impactor_list import SourceFile
from ...sources.store.record import require_known_version
from ...sources.text.decoding import Document

RECALL = {"min_probability": float, "impactors": int, "found": int}
COUNT = {"impacts": float, "counted": float, "counted_low": float, "counted_high": float}
OBJECTS = {"designation": str, "completeness": float, "probability": float, "dense_probability": float}
OBJECTS |= {"impactors": int, "found": int, "orbits": float, "traced": float, "agrees": float} | COUNT
MISSED = {"designation": str, "mjd_utc": float, "probability": float, "sigma": float, "reason": str}
ENCOUNTERS = {"designation": str, "mjd_utc": float, "listed_probability": float} | COUNT


@dataclass(frozen=True, eq=False)
class AuditTables:
    """An audit's tables, whose columns are named above. `counted` is a probability by Monte Carlo.

    An object's `impactors` and `found` are those at its completeness limit or above.
    """

    file: SourceFile
    recall: pd.DataFrame
    objects: pd.DataFrame
    missed: pd.DataFrame
    encounters: pd.DataFrame


def read_audit(folder: Path) -> AuditTables | None:
    """The audit in a scan's folder, if there is one."""
    path = folder / "audit.json"
    if not path.is_file():
        return None
    document = Document.read(path)
    audit = document.json
    if not isinstance(audit, dict) or audit.get("format") != "impactbench-audit":
        raise document.error("it was not written by impactbench audit; move it out of the scan's folder")
    require_known_version(audit.get("format_version"), path)
    try:
        entries = audit["objects"]
        return AuditTables(
            file=SourceFile(path, "impactbench audit", document.sha256),
            recall=_table(audit["recall"], RECALL),
            objects=_table(map(_object_row, entries), OBJECTS),
            missed=_table((entry | row for entry in entries for row in entry["missed"]), MISSED),
            encounters=_table(
                (
                    entry | row | _counted(row)
                    for entry in entries
                    if entry["monte_carlo"]
                    for row in entry["monte_carlo"]["encounters"]
                ),
                ENCOUNTERS,
            ),
        )
    except (KeyError, TypeError, ValueError) as error:
        raise document.error(f"it is damaged ({error!r}); run impactbench audit again") from None


def _object_row(entry: dict[str, Any]) -> dict[str, Any]:
    at_limit = min(entry["recall"], key=lambda row: abs(row["min_probability"] - entry["completeness"]))
    count = entry["monte_carlo"]
    return (count | _counted(count) if count else {}) | entry | at_limit


def _counted(row: dict[str, Any]) -> dict[str, Any]:
    low, high = row["interval"]
    return {"counted": row["probability"], "counted_low": low, "counted_high": high}


def _table(rows: Iterable[Mapping[str, Any]], columns: Mapping[str, type]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(columns)).astype(columns)
