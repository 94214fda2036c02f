"""The referee: a scan of ours, with its witnesses and the searches that it left unresolved."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..monitor.scan_results import Unresolved
from ..sources.lists.impactor_list import ImpactorList
from ..sources.lists.list_files import read_impactors
from ..sources.lists.scans import stored
from ..sources.store.csv_files import WITNESS_COLUMNS
from ..sources.store.folder import read_scan
from ..stats.samples import as_list

RUN_FILES = ("run.json", "run.json.gz")
STATE_COLUMNS = [name for name in WITNESS_COLUMNS if name not in ("designation", "mjd_utc")]
SAME_TIME_D = 1e-5  # both files print six decimals


@dataclass(frozen=True, eq=False)
class Referee:
    """A list to judge others by, and the scan's folder if it came from one."""

    listing: ImpactorList
    folder: Path | None = None

    def witnesses(self) -> pd.DataFrame:
        """For each row of the list, the orbit that hits, in STATE_COLUMNS; NaN if the folder keeps none."""
        table = self.listing.table
        path = self.folder and stored(self.folder, "witnesses.csv")
        if path is None:
            return pd.DataFrame(np.nan, index=table.index, columns=STATE_COLUMNS)
        cure = "run its scan again to rebuild it"
        try:
            # By way of text, since the last digit decides whether a witness hits.
            rows = pd.read_csv(path, usecols=["mjd_utc", *STATE_COLUMNS], dtype=object).astype(float)
        except (ValueError, OSError, EOFError) as error:
            raise InputError(f"{path} is damaged ({error}); {cure}") from None
        if len(rows) != len(table) or not np.allclose(rows["mjd_utc"], table["mjd_utc"], 0, SAME_TIME_D):
            raise InputError(f"the rows of {path} are not those of impactors.csv beside it; {cure}")
        return rows[STATE_COLUMNS]

    def unresolved(self, designation: str) -> tuple[Unresolved, ...] | None:
        """An object's unresolved searches, or None if the folder has no record of it."""
        scan = self.folder and read_scan(self.folder, designation)
        return scan.unresolved if scan else None


AnyReferee: TypeAlias = Referee | ImpactorList | pd.DataFrame | str | Path


def as_referee(referee: AnyReferee) -> Referee:
    """A scan's folder, read; or a list or a table, which is taken at its word."""
    if isinstance(referee, Referee):
        return referee
    listing = read_impactors(referee) if isinstance(referee, str | Path) else as_list(referee)
    runs = [file.path for file in listing.files if file.path.name in RUN_FILES]
    if isinstance(referee, str | Path) and len(runs) != 1:
        raise InputError(
            f"{referee} is not the folder of one scan, and only a scan can referee; "
            "make one with `impactbench scan FILE... --out DIR`"
        )
    return Referee(listing, runs[0].parent if len(runs) == 1 else None)
