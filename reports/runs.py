"""What a scan's `run.json` says, as a table."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.errors import InputError
from ..monitor.settings import Settings
from ..sources.lists.impactor_list import ImpactorList
from ..sources.store import read_run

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
    run = read_run(paths[0])
    try:
        objects = pd.DataFrame(map(_row, run["objects"]), columns=list(OBJECTS)).astype(OBJECTS)
        return Run(
            folder=paths[0].parent,
            settings=run["settings"] | {key: run.get(key) for key in ("ephemeris", "version", "engine")},
            completeness=Settings(completeness=run["settings"]["completeness"]).completeness,
            pending=len(run.get("pending", [])),
            objects=objects.sort_values("probability", ascending=False, na_position="first", kind="stable"),
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{paths[0]} is damaged ({error!r}); run its scan again to rebuild it") from None


def _row(entry: dict[str, Any]) -> dict[str, Any]:
    notes = filter(None, [entry.get("reason"), *entry.get("warnings", [])])
    return {"budget_spent": False} | entry | {"notes": "; ".join(notes)}
