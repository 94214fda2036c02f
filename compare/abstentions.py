"""Where the referee's search stayed unresolved, so that its silence says nothing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..monitor.scan_results import Unresolved
from .alignment import SAME_PLACE, SAME_PROBABILITY
from .referee import Referee
from .sides import Side

PASSAGE_D = 30.0  # a failed search is dated by an orbit that misses, up to weeks from the one that would hit


def left_unresolved(rows: pd.DataFrame, judge: Side, scan: Referee) -> pd.Series:
    """Of the rows that unresolved searches could hide, the probability that those may hold.

    `sigma` is on the referee's line, or NaN. Without an object's record, its whole remainder counts.
    """
    remainders = (
        rows["designation"].map({name: entry.remainder for name, entry in judge.scans.items()}).astype(float)
    )
    hidden: dict[int, float] = {}
    for name, own in rows[rows["probability"] <= SAME_PROBABILITY * remainders].groupby("designation"):
        entry = judge.scans[name]
        searches = scan.unresolved(entry.designation)
        bounds = entry.remainder if searches is None else np.minimum(_bounds(own, searches), entry.remainder)
        hidden |= pd.Series(bounds, own.index)[own["probability"] <= SAME_PROBABILITY * bounds].to_dict()
    return pd.Series(hidden, dtype=float)


def _bounds(rows: pd.DataFrame, searches: Sequence[Unresolved]) -> Floats:
    """For each row, the summed bounds of the searches at its place, in that passage or on the way to it."""
    low, high, mjd_utc, bound = (
        np.array([(*search.sigmas, search.mjd_utc, search.probability_bound) for search in searches])
        .reshape(-1, 4)
        .T
    )
    sums = []
    for row_mjd_utc, sigma in rows[["mjd_utc", "sigma"]].to_numpy():
        elsewhere = (sigma < low - SAME_PLACE) | (sigma > high + SAME_PLACE)
        in_time = (np.abs(mjd_utc - row_mjd_utc) <= PASSAGE_D) | ((low < high) & (mjd_utc < row_mjd_utc))
        sums.append(bound[in_time & ~elsewhere].sum())
    return np.array(sums)
