"""How far apart in time two records of one thing may lie, and what such a window matches by chance.

Systems date an impact differently (at entry, or at the closest approach of the point mass), and on different
orbits of one impacting set. That is a distance along the path, so the windows grow as the approach slows.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from .matching import TOLERANCE_D, gap_to_nearest, within

SIDEREAL_YEAR_D = 365.256363  # after it the Earth is back at the same place on the asteroid's orbit
ESCAPE_KM_S = 11.18

# Between the agencies' lists of February 2026, 94% of the fast VIs of 1e-6 or more lie within the first of
# these, and 98% within the second. Under FAST_KM_S the offsets grow about as 1 / speed.
ALIGNING_D = 0.03
SAME_IMPACTOR_D = 0.1
FAST_KM_S = 10.0
SLOW_KM_S = 4.0  # under this, some offsets pass half a day
SLOWEST_KM_S = 0.5  # the Earth's pull sets the pace of anything slower


@dataclass(frozen=True, eq=False)
class Windows:
    """The windows of each object, in days. One whose speed nobody gives counts as fast."""

    speeds_km_s: pd.Series  # by designation

    @classmethod
    def of(cls, *tables: pd.DataFrame) -> "Windows":
        """From the slowest speed that a table states, or else from the Earth's focusing."""
        rows = pd.concat(tables, ignore_index=True)
        medians = pd.concat(table.groupby("designation")["v_inf_km_s"].median() for table in tables)
        stated = medians.groupby(level=0).min()
        # A line that hits at b Earth radii shows that b^2 <= 1 + (escape speed / speed)^2.
        focused = rows[(rows["sigma_imp"] == 0) & (rows["distance_re"] > 1)]
        fastest = ESCAPE_KM_S / np.sqrt(focused.groupby("designation")["distance_re"].max() ** 2 - 1)
        return cls(stated.fillna(fastest))

    def aligning(self, rows: pd.DataFrame) -> Floats:
        """For the pairs that an alignment rests on."""
        return ALIGNING_D * self._slowness(rows, FAST_KM_S)

    def same_impactor(self, rows: pd.DataFrame) -> Floats:
        """For two records of one virtual impactor."""
        return SAME_IMPACTOR_D * self._slowness(rows, FAST_KM_S)

    def same_encounter(self, rows: pd.DataFrame, tolerance_d: float = TOLERANCE_D) -> Floats:
        """For two virtual impactors of one encounter."""
        return tolerance_d * self._slowness(rows, SLOW_KM_S)

    def _slowness(self, rows: pd.DataFrame, from_km_s: float) -> Floats:
        speeds_km_s = self.speeds_km_s.reindex(rows["designation"]).to_numpy(float)
        return np.fmax(1.0, from_km_s / np.maximum(speeds_km_s, SLOWEST_KM_S))


def moved_by_a_year(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """The rows a year earlier, and a year later. Whatever these match, they match by chance."""
    return [rows.assign(mjd_utc=rows["mjd_utc"] + years * SIDEREAL_YEAR_D) for years in (-1, 1)]


def chance_of_a_match(rows: pd.DataFrame, other: pd.DataFrame, window_d: float | Floats) -> Floats:
    """For each row, the share of its two moved copies that the other list has within the window."""
    return np.mean(
        [within(gap_to_nearest(moved, other), window_d) for moved in moved_by_a_year(rows)], axis=0
    )
