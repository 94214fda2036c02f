"""What a scan's `run.json` says, as a table."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.json_codec import plain
from ..sources.lists.impactor_list import ImpactorList
from ..sources.store import run_file
from ..sources.store.entries import Entry

NAMES = ("run.json", "run.json.gz")
NUMBERS = ("impactor_count", "probability", "unresolved_count", "remainder", "samples", "orbits_flown")
OBJECTS = {
    "designation": str,
    "status": str,
    **dict.fromkeys(NUMBERS, float),
    "budget_spent": bool,
    "notes": str,
}


@dataclass(frozen=True, eq=False)
class Run:
    """A scan of ours. `objects` has the columns named above: failures first, then the likeliest to hit."""

    folder: Path
    settings: dict[str, Any]  # with the ephemeris, the version and the engine
    completeness: float
    pending: int
    objects: pd.DataFrame

    @property
    def done(self) -> pd.DataFrame:
        return self.objects[self.objects["status"] == "ok"]

    @property
    def has_views(self) -> bool:
        return (self.folder / "objects").is_dir()


def run_of(listing: ImpactorList) -> Run | None:
    """The run that made a list, if the list was read with exactly one `run.json`."""
    paths = [file.path for file in listing.files if file.path.name in NAMES]
    if len(paths) != 1:
        return None
    run = run_file.Run.read(paths[0])
    objects = pd.DataFrame(map(_row, run.objects), columns=list(OBJECTS)).astype(OBJECTS)
    return Run(
        folder=paths[0].parent,
        settings=plain(run.settings)
        | {"ephemeris": run.ephemeris, "version": run.version, "engine": run.engine},
        completeness=run.settings.completeness,
        pending=len(run.pending),
        objects=objects.sort_values("probability", ascending=False, na_position="first", kind="stable"),
    )


def _row(entry: Entry) -> dict[str, Any]:
    notes = entry.warnings if entry.status == "ok" else (entry.reason, *entry.warnings)
    return {"budget_spent": False} | vars(entry) | {"notes": "; ".join(notes)}
