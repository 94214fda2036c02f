"""The likeliest reason why a virtual impactor has no partner in the other list, from the two lists alone."""

import numpy as np
import pandas as pd

from .comparison_results import Reason
from .sides import Side


def explain(rows: pd.DataFrame, own: Side, other: Side) -> pd.Series:
    """The first reason that applies to each row, as `comparison` has marked it."""
    differ = own.arcs_differ(other)
    reasons = {
        Reason.OBJECT_ABSENT: ~rows["shared"],
        Reason.OUTSIDE_SPAN: ~rows["counted"],
        Reason.SPLIT: rows["met"],
        Reason.OTHER_ARC: rows["designation"].isin(differ.index[differ]),
        Reason.UNDER_LIMIT: rows["probability"] < other.limit,
        Reason.OTHER_SOLUTION: rows["probability_on_other"] < other.limit,
    }
    chosen = np.select(list(reasons.values()), [str(reason) for reason in reasons], str(Reason.UNEXPLAINED))
    return pd.Series(chosen, index=rows.index, dtype=str)


def untested(own: Side, other: Side, rows: pd.DataFrame) -> dict[str, str]:
    """The reasons that could be tested on none of a list's rows, each with why not."""
    found = {}
    if own.arcs_differ(other).empty:
        found[str(Reason.OTHER_ARC)] = "for no object do both lists give the arc"
    if rows["sigma"].isna().all():
        found[str(Reason.OTHER_SOLUTION)] = "the list gives no places along the line"
    elif not rows["aligned"].any():
        found[str(Reason.OTHER_SOLUTION)] = "no object could be aligned"
    return found
