"""What one file adds to a list. A folder has thousands, so their columns are kept plain until merged."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...common.arrays import Floats
from ..store.entries import Scanned
from .impactor_list import SourceFile, System

Columns = Mapping[str, Sequence[Any] | Floats]


@dataclass(frozen=True, eq=False)
class Part:
    """Some of the columns of both tables. `impactors` is None for a file that does not list them.

    Beside `OBJECT_COLUMNS`, `objects` may have `epoch_mjd`, to stand in for an unknown mid-arc.
    """

    file: SourceFile
    system: System = "unknown"
    date: dt.date | None = None
    impactors: Columns | None = None
    objects: Columns = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    span_mjd_utc: tuple[float, float] | None = None
    completeness: float | None = None
    scans: Mapping[str, Scanned] = field(default_factory=dict)
    target: str | None = None  # the body that its impactors hit, if it tells
