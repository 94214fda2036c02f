"""The likeliest reason why a virtual impactor has no partner in the other list."""

import numpy as np
import pandas as pd

from ..stats.options import PAPER_COMPLETENESS
from .comparison_results import Reason
from .sides import Side

# Sources round an arc's ends, or its length, to whole days.
ARC_TOLERANCE_D = 1.5
# A list this long that has nothing small was cut there, as a download with a least probability is.
FEWEST_TO_SHOW_A_CUT = 100


def explain(rows: pd.DataFrame, own: Side, other: Side) -> pd.Series:
    """The first reason that applies to each row, given its columns `shared`, `counted` and `matched`."""
    reasons = {
        Reason.OBJECT_ABSENT: ~rows["shared"],
        Reason.OUTSIDE_SPAN: ~rows["counted"],
        Reason.SPLIT: rows["matched"],
        Reason.OTHER_ARC: rows["designation"].isin(_observed_differently(own, other)),
        Reason.UNDER_LIMIT: rows["probability"] < _limit(other),
    }
    chosen = np.select(list(reasons.values()), [str(reason) for reason in reasons], str(Reason.UNEXPLAINED))
    return pd.Series(chosen, index=rows.index, dtype=str)


def _observed_differently(own: Side, other: Side) -> pd.Index:
    """The objects whose arc both lists give, and give differently."""
    arc = ["first_obs_mjd_utc", "last_obs_mjd_utc", "arc_d"]
    differs = ((own.facts[arc] - other.facts[arc]).abs() > ARC_TOLERANCE_D).any(axis=1)
    return differs.index[differs]


def _limit(side: Side) -> float:
    """The probability under which a list does not promise to hold a virtual impactor."""
    cut = side.table["probability"].min() if len(side.table) >= FEWEST_TO_SHOW_A_CUT else 0.0
    return max(side.listing.completeness or PAPER_COMPLETENESS, cut)
