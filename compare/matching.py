"""Which virtual impactors of two lists are the same.

Object and date do not identify one, and systems split an encounter differently. So there are two ways
to match: by encounter, where any impactor of the other list near in time will do, and one to one.
The tables need `designation`, `mjd_utc` and `probability`; results are in the order of their rows.
"""

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from ..common.arrays import Flags, Floats, Integers

TOLERANCE_D = 0.5
LONGEST_TOLERANCE_D = 366.0
UNPAIRED = -1

# Times are compared as whole ticks, so that "half a day apart" means the same from both sides.
TICKS_PER_DAY = 1_000_000
TICKS_PER_OBJECT = 2**43  # 24,000 years
# Two systems' records of one impactor differ by about this much in time, and by about e in probability.
TYPICAL_OFFSET_D = 0.02
AGREEMENT_BONUS = 10.0  # more than any likeness, so that as many pairs as possible agree in probability


def probability_near(table: pd.DataFrame, other: pd.DataFrame, tolerance_d: float = TOLERANCE_D) -> Floats:
    """For each row, the summed probability of the other list's impactors that match it by encounter."""
    order, first, last = _neighbours(table, other, tolerance_d)
    # Summed window by window: a running sum over the whole list would round the smallest away.
    probabilities = np.append(other["probability"].to_numpy()[order], 0.0)
    by_start = np.argsort(first)  # keeps short the stretches between windows, which are summed too
    sums = np.zeros(len(table))
    sums[by_start] = np.add.reduceat(probabilities, np.column_stack([first, last])[by_start].ravel())[::2]
    return np.where(last > first, sums, 0.0)


def gap_to_nearest(table: pd.DataFrame, other: pd.DataFrame) -> Floats:
    """For each row, the days to its object's nearest impactor in the other list, or NaN if it has none."""
    ticks, other_ticks = _ticks(table, other)
    beyond = np.iinfo(np.int64).max // 2
    ordered = np.concatenate([[-beyond], np.sort(other_ticks), [beyond]])
    after = np.searchsorted(ordered, ticks)
    gaps = np.minimum(ordered[after] - ticks, ticks - ordered[after - 1])
    return np.where(gaps < TICKS_PER_OBJECT / 2, gaps / TICKS_PER_DAY, np.nan)


def within(gap_d: Floats, tolerance_d: float | Floats) -> Flags:
    """Whether each gap is short enough for a match by encounter."""
    return np.rint(gap_d * TICKS_PER_DAY) <= _as_ticks(tolerance_d)


def rows_near(
    table: pd.DataFrame, other: pd.DataFrame, window_d: float | Floats
) -> tuple[Integers, Integers]:
    """The positions of every two rows, one of each table, of one object and within the first's window."""
    order, first, last = _neighbours(table, other, window_d)
    counts = last - first
    own = np.repeat(np.arange(len(table)), counts)
    return own, order[np.arange(len(own)) + np.repeat(last - np.cumsum(counts), counts)]


def number_encounters(
    a: pd.DataFrame, b: pd.DataFrame, tolerance_d: float | Floats
) -> tuple[Integers, Integers]:
    """Each row's encounter: a run of one object's impactors, of either list, with no gap too long.

    `tolerance_d` is one for all, or one for each row of `a` and then of `b`.
    """
    ticks = np.concatenate(_ticks(a, b))
    order = np.argsort(ticks)
    longest = np.broadcast_to(_as_ticks(tolerance_d), ticks.shape)
    numbers = np.zeros(len(ticks), dtype=np.int64)
    numbers[order[1:]] = np.cumsum(np.diff(ticks[order]) > longest[order[1:]])
    return numbers[: len(a)], numbers[len(a) :]


def pair_up(
    a: pd.DataFrame, b: pd.DataFrame, tolerance_d: float, factor: float = 2.0
) -> tuple[Integers, Integers]:
    """For each row of each list, the position of its one partner in the other list, or UNPAIRED.

    Partners lie within the tolerance. In each encounter the assignment makes as many pairs as it can
    whose probabilities agree within `factor`, and then prefers likeness in time and probability.
    """
    numbers = number_encounters(a, b, tolerance_d)
    total = max(side.max(initial=-1) for side in numbers) + 1
    side_a, side_b = (_Points(*parts, total) for parts in zip((a, b), numbers, strict=True))
    partners_a, partners_b = np.full(len(a), UNPAIRED), np.full(len(b), UNPAIRED)

    alone = (side_a.sizes == 1) & (side_b.sizes == 1)
    partners_a[side_a.order[side_a.starts[alone]]] = side_b.order[side_b.starts[alone]]
    for number in np.flatnonzero((side_a.sizes > 0) & (side_b.sizes > 0) & ~alone).tolist():
        (rows_a, points_a), (rows_b, points_b) = side_a.encounter(number), side_b.encounter(number)
        # Ties fall the same way whichever list is called A, if the same one always comes first.
        if points_a.tobytes() <= points_b.tobytes():
            in_a, in_b = _assign(points_a, points_b, tolerance_d, factor)
        else:
            in_b, in_a = _assign(points_b, points_a, tolerance_d, factor)
        partners_a[rows_a[in_a]] = rows_b[in_b]

    paired = np.flatnonzero(partners_a != UNPAIRED)
    partners_b[partners_a[paired]] = paired
    return partners_a, partners_b


class _Points:
    """One list's impactors as points (ticks, log probability), grouped by encounter."""

    def __init__(self, table: pd.DataFrame, numbers: Integers, encounters: int) -> None:
        ticks = np.rint(table["mjd_utc"].to_numpy() * TICKS_PER_DAY)
        logs = np.log(table["probability"].to_numpy().clip(min=np.finfo(float).tiny))
        self.order = np.lexsort((logs, ticks, numbers))
        self.points = np.column_stack([ticks, logs])[self.order]
        self.sizes = np.bincount(numbers, minlength=encounters)
        self.starts = np.cumsum(self.sizes) - self.sizes

    def encounter(self, number: int) -> tuple[Integers, Floats]:
        rows = slice(self.starts[number], self.starts[number] + self.sizes[number])
        return self.order[rows], self.points[rows]


def _assign(first: Floats, second: Floats, tolerance_d: float, factor: float) -> tuple[Integers, Integers]:
    apart = np.abs(first[:, None] - second[None])
    ticks, logs = apart[..., 0], apart[..., 1]
    likeness = 1 / (1 + (ticks / (TYPICAL_OFFSET_D * TICKS_PER_DAY)) ** 2 + logs**2)
    gain = (likeness + AGREEMENT_BONUS * (logs <= np.log(factor))) * (
        ticks <= round(tolerance_d * TICKS_PER_DAY)
    )
    rows, columns = linear_sum_assignment(gain, maximize=True)
    allowed = gain[rows, columns] > 0
    return rows[allowed], columns[allowed]


def _neighbours(
    table: pd.DataFrame, other: pd.DataFrame, tolerance_d: float | Floats
) -> tuple[Integers, Integers, Integers]:
    """The other list's rows in order of object and time, and each row's window in that order."""
    ticks, other_ticks = _ticks(table, other)
    order = np.lexsort((other["probability"].to_numpy(), other_ticks))
    reach, ordered = _as_ticks(tolerance_d), other_ticks[order]
    return (
        order,
        np.searchsorted(ordered, ticks - reach),
        np.searchsorted(ordered, ticks + reach, side="right"),
    )


def _as_ticks(days: float | Floats) -> Integers:
    return np.rint(np.asarray(days) * TICKS_PER_DAY).astype(np.int64)


def _ticks(a: pd.DataFrame, b: pd.DataFrame) -> tuple[Integers, Integers]:
    """Object and time as one integer, so that one sort orders both."""
    objects, _ = pd.factorize(np.concatenate([a["designation"], b["designation"]]), sort=True)
    days = np.concatenate([a["mjd_utc"], b["mjd_utc"]]).astype(float)
    ticks = objects * TICKS_PER_OBJECT + np.rint(days * TICKS_PER_DAY).astype(np.int64)
    return ticks[: len(a)], ticks[len(a) :]
