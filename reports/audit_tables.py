"""What a scan's `audit.json` says, as tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..runs.audit.audit_file import NAME, AuditedObject, AuditFile, CountedEncounter, MonteCarlo
from ..sources.lists.impactor_list import SourceFile
from ..sources.store.folder import provenance_of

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
    if (audit := AuditFile.read(folder)) is None:
        return None
    counts = [(each, each.monte_carlo) for each in audit.objects if each.monte_carlo]
    return AuditTables(
        file=SourceFile(folder / NAME, "impactbench audit", provenance_of(folder / NAME).sha256 or ""),
        recall=_table(map(vars, audit.recall), RECALL),
        objects=_table(map(_object_row, audit.objects), OBJECTS),
        missed=_table((vars(each) | vars(row) for each in audit.objects for row in each.missed), MISSED),
        encounters=_table(
            (vars(each) | _counted(row) for each, count in counts for row in count.encounters), ENCOUNTERS
        ),
    )


def _object_row(each: AuditedObject) -> dict[str, Any]:
    return (_counted(each.monte_carlo) if each.monte_carlo else {}) | vars(each) | vars(each.recall_at_limit)


def _counted(row: MonteCarlo | CountedEncounter) -> dict[str, Any]:
    low, high = row.interval
    return vars(row) | {"counted": row.probability, "counted_low": low, "counted_high": high}


def _table(rows: Iterable[Mapping[str, Any]], columns: Mapping[str, type]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(columns)).astype(columns)
