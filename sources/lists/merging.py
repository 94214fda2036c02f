"""One list, or one table of objects, out of the parts of many files."""

import dataclasses
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.wording import the
from ...monitor.constants import DAY_S
from ...monitor.orbits.timescales import MJD_ZERO
from ..text.decoding import quoted
from .impactor_list import IMPACTOR_COLUMNS, OBJECT_COLUMNS, ImpactorList, ObjectTable, SourceFile, System
from .parts import Columns, Part

SYNTHETIC = "synthetic"  # how the names of `impactbench population` begin


def merged_list(parts: Sequence[Part], warnings: Iterable[str] = ()) -> ImpactorList:
    """The virtual impactors of all parts, each object's from one. Parts without any add facts on objects."""
    lists = [part for part in parts if part.impactors is not None]
    target = _target(lists)
    table = _stacked([part.impactors or {} for part in lists], IMPACTOR_COLUMNS)
    table, repeats = _without_repeats(table, lists)
    seconds = (table["mjd_utc"].to_numpy() * DAY_S).round().astype("timedelta64[s]")
    table["date_utc"] = np.datetime_as_string(np.datetime64(MJD_ZERO, "s") + seconds)

    objects = merged_objects(parts)
    rows = objects.table
    listed = rows["status"].notna()
    rows = rows[listed | rows["alias"].isin(rows["designation"][listed])]  # a catalogue has many more
    systems = {part.system for part in lists} - {"unknown"}
    mixed = [f"the files mix the lists of {' and '.join(sorted(systems))}"] if len(systems) > 1 else []
    spans = [part.span_mjd_utc for part in parts if part.span_mjd_utc]
    return ImpactorList(
        table,
        dataclasses.replace(objects, table=rows, warnings=()),
        system=_system(lists),
        date=_latest(lists) or _latest(parts),
        files=objects.files,
        span_mjd_utc=(min(start for start, _ in spans), max(end for _, end in spans)) if spans else None,
        completeness=max((part.completeness for part in parts if part.completeness), default=None),
        synthetic=bool(rows["designation"].str.lower().str.startswith(SYNTHETIC).any()),
        warnings=(*objects.warnings, *repeats, *mixed, *warnings),
        scans={name: entry for part in parts for name, entry in part.scans.items()},
        target=target,
    )


def merged_objects(parts: Sequence[Part], warnings: Iterable[str] = ()) -> ObjectTable:
    """A row for each object. Of each fact the first value counts, and parts with impactors come first."""
    ranked = sorted(parts, key=lambda part: part.impactors is None)
    rows = _stacked([part.objects for part in ranked], OBJECT_COLUMNS | {"epoch_mjd": float})
    # Only an orbit that was moved away from mid-arc has a whole-day epoch.
    rows["mid_arc_epoch_mjd"] = rows["epoch_mjd"].where(rows["epoch_mjd"] % 1 != 0)
    table = rows.groupby("designation", sort=False).first().reset_index()
    first, last = table["first_obs_mjd_utc"], table["last_obs_mjd_utc"]
    table["arc_d"] = table["arc_d"].fillna(last - first)
    for stand_in in ((first + last) / 2, table["mid_arc_epoch_mjd"], table["epoch_mjd"]):
        table["mid_arc_mjd"] = table["mid_arc_mjd"].fillna(stand_in)
    files: tuple[SourceFile, ...] = tuple(dict.fromkeys(part.file for part in parts))
    own = (warning for part in parts for warning in part.warnings)
    return ObjectTable(table, _system(parts), _latest(parts), files, (*own, *warnings))


def _stacked(tables: Sequence[Columns], columns: dict[str, type]) -> pd.DataFrame:
    """The tables one under another, with the number of its table in each row's `part`."""
    sizes = [len(table.get("designation", ())) for table in tables]
    stacked = {"part": np.repeat(np.arange(len(tables)), sizes)}
    for name, kind in columns.items():
        stacked[name] = np.full(sum(sizes), np.nan, dtype=float if kind is float else object)
        for table, size, end in zip(tables, sizes, np.cumsum(sizes), strict=True):
            if name in table:
                stacked[name][end - size : end] = table[name]
    return pd.DataFrame(stacked)


def _without_repeats(table: pd.DataFrame, lists: Sequence[Part]) -> tuple[pd.DataFrame, list[str]]:
    """Rows of one object from two files would count its probability twice."""
    holders = defaultdict(list)
    for index, part in enumerate(lists):
        for name in part.objects["designation"] if part.impactors else ():
            holders[name].append(index)
    if not (repeated := {name: held for name, held in holders.items() if len(held) > 1}):
        return table, []
    groups = table.groupby(["designation", "part"]).indices
    values, dropped = table[["mjd_utc", "probability"]].to_numpy(), []
    for name, held in repeated.items():
        best, *others = sorted(held, key=lambda index: lists[index].date or dt.date.min, reverse=True)
        for other in others:
            kept, rows = groups.get((name, best), []), groups.get((name, other), [])
            same = sorted(values[kept].tolist()) == sorted(values[rows].tolist())
            if not (same or _supersedes(lists[best], lists[other])):
                raise InputError(
                    f"{lists[best].file.path} and {lists[other].file.path} list different impactors "
                    f"for {quoted(name)}, and neither is a later list of the same system; keep one of them"
                )
            dropped.extend(rows)
    name, (first, second, *_) = next(iter(repeated.items()))
    warning = (
        f"{len(repeated)} objects are listed twice, such as {quoted(name)} in {lists[first].file.path} and "
        f"{lists[second].file.path}; each is read once, from its latest list"
    )
    return table.drop(index=dropped), [warning]


def _target(lists: Sequence[Part]) -> str:
    files = {part.target: part.file.path for part in lists if part.target}
    if len(files) > 1:
        each = ", and ".join(f"{path} lists impacts on {the(target)}" for target, path in files.items())
        raise InputError(f"{each}; they cannot be one list, so name one of them")
    return next(iter(files), "earth")


def _supersedes(later: Part, earlier: Part) -> bool:
    return later.system == earlier.system and bool(later.date and earlier.date and later.date > earlier.date)


def _system(parts: Sequence[Part]) -> System:
    systems = {part.system for part in parts} - {"unknown"}
    return systems.pop() if len(systems) == 1 else "unknown"


def _latest(parts: Sequence[Part]) -> dt.date | None:
    return max((part.date for part in parts if part.date), default=None)
