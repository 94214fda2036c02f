"""What changed in the lists since the last crosscheck in a folder."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from ...common.atomic import write_atomically
from ...common.errors import InputError
from ...common.json_codec import revive, to_json
from ...sources import ImpactorList

FORMAT, FORMAT_VERSION = "impactbench-crosscheck", 1


@dataclass(frozen=True)
class Listed:
    """An object on a list. `digest` is of its impactors' dates and probabilities."""

    list: str
    designation: str
    impactors: int
    probability: float
    digest: str


@dataclass(frozen=True)
class Change:
    """An object that joined a list, left it, or has other virtual impactors on it."""

    list: str
    designation: str
    kind: Literal["new", "removed", "changed"]
    impactors_before: int
    impactors: int
    probability_before: float
    probability: float


@dataclass(frozen=True)
class Memory:
    """`crosscheck.json`: what each of the `lists` held when a crosscheck last had it."""

    format: str = FORMAT
    format_version: int = FORMAT_VERSION
    lists: tuple[str, ...] = ()
    objects: tuple[Listed, ...] = ()

    @classmethod
    def read(cls, path: Path, on_warning: Callable[[str], None]) -> "Memory":
        """The memory in a file; an empty one if there is none, or it is damaged."""
        try:
            memory = revive(cls, json.loads(path.read_bytes()))
        except FileNotFoundError:
            return cls()
        except (ValueError, RecursionError):
            on_warning(f"{path} is damaged, so what changed in the lists cannot be told this time")
            return cls()
        if (memory.format, memory.format_version) != (FORMAT, FORMAT_VERSION):
            raise InputError(f"{path} is not of this release's format; upgrade, or pass another `folder`")
        return memory

    def write(self, path: Path) -> None:
        write_atomically(path, to_json(self) + "\n")

    def renewed(self, listings: Sequence[ImpactorList]) -> "Memory":
        """The memory of these lists. A list or an object that did not come keeps its earlier rows."""
        named = dict(zip(names_of(listings), listings, strict=True))
        unknown = {(name, each) for name, listing in named.items() for each in _unknown(listing)}
        kept = [
            row for row in self.objects if row.list not in named or (row.list, row.designation) in unknown
        ]
        new = [row for name, listing in named.items() for row in _listed(name, listing)]
        return Memory(lists=tuple(dict.fromkeys((*self.lists, *named))), objects=(*new, *kept))

    def changes_since(self, earlier: "Memory") -> list[Change]:
        """The changes in the lists that both know, the largest in probability first."""
        before, after = (
            {(row.list, row.designation): row for row in each.objects} for each in (earlier, self)
        )
        changes = []
        for key in before | after:
            old, new = (side.get(key, Listed(*key, 0, 0.0, "")) for side in (before, after))
            if key[0] in earlier.lists and old.digest != new.digest:
                kind: Literal["new", "removed", "changed"] = (
                    "new" if not old.impactors else "changed" if new.impactors else "removed"
                )
                changes.append(
                    Change(*key, kind, old.impactors, new.impactors, old.probability, new.probability)
                )
        return sorted(changes, key=lambda change: -abs(change.probability - change.probability_before))


def names_of(listings: Sequence[ImpactorList]) -> list[str]:
    """Each list's system, since next week's file may have another name; numbered where several share one."""
    seen: Counter[str] = Counter()
    names = []
    for listing in listings:
        system = "unnamed list" if listing.system == "unknown" else listing.system
        seen[system] += 1
        names.append(system if seen[system] == 1 else f"{system} ({seen[system]})")
    return names


def _unknown(listing: ImpactorList) -> list[str]:
    if listing.objects is None:
        return []
    objects = listing.objects.table
    return list(objects["designation"][objects["status"].isin(("missing", "failed"))])


def _listed(name: str, listing: ImpactorList) -> Iterator[Listed]:
    table = listing.table.sort_values(["mjd_utc", "probability"])
    values = table[["mjd_utc", "probability"]].to_numpy()
    for designation, rows in table.groupby("designation").indices.items():
        digest = hashlib.sha256(np.ascontiguousarray(values[rows], "<f8").tobytes()).hexdigest()[:16]
        yield Listed(name, str(designation), len(rows), float(values[rows, 1].sum()), digest)
