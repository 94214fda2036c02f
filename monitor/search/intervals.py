"""Whether the interval between two neighbouring samples must be cut, and where.

An interval is left alone when every trace that its ends see is simple or can hold no impactor,
and when no return that matters can pass between its ends unseen.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers, Records
from ..dynamics.compiling import compiled, entry_point, inlined
from ..dynamics.lanes import Vector
from ..dynamics.vectors import norm, read_vector

CUT = np.dtype([("share", "f8"), ("stake", "f8"), ("mjd_tdb", "f8")])  # no cut has a stake of 0

SAME_RETURN_D = 60.0
NEWTON_RANGE = 2.5  # in intervals: a trace may speed up this much on its way to the Earth
SIMPLE = 0.5  # a simple trace's tangents differ from its chord by less than this share of it

# The Earth is within the target plane's radius of a point on its orbit for 23 days.
UNSEEN_LAG_D = 20.0


class Ends(NamedTuple):
    """Samples, with what is known of each of their encounters."""

    sigmas: Floats
    starts: Integers
    encounters: Records
    lags_d: Floats
    reaches: Floats
    settled: Flags


class Stakes(NamedTuple):
    """What decides whether an unseen return could matter."""

    completeness: float
    disk_d: float  # the impact disk's diameter, as the delay that moves a trace across it
    checkpoints_mjd_tdb: Floats
    exposed: Flags  # the checkpoints near which the orbits come near enough the Earth's to hit
    last_exposed_mjd_tdb: float
    tune: Floats


@entry_point()
def choose_cuts(ends: Ends, stakes: Stakes, left: Integers, right: Integers, masses: Floats, cuts: Records) -> None:
    """For each interval, the cut with the most probability at stake, as a share of the way from its left."""
    for interval in range(len(left)):
        cut, mass = cuts[interval], masses[interval]
        _follow_traces(cut, ends, stakes, left[interval], right[interval], mass)
        _follow_traces(cut, ends, stakes, right[interval], left[interval], mass)
        _look_for_unseen_returns(cut, ends, stakes, left[interval], right[interval], mass)


@inlined
def _propose(cut: Records, share: float, stake: float, mjd_tdb: float) -> None:
    if stake > cut["stake"]:
        cut["share"], cut["stake"], cut["mjd_tdb"] = share, stake, mjd_tdb


@inlined
def _trace(encounter: Records, span: float) -> tuple[Vector, Vector]:
    """The point, and its tangent over the whole interval."""
    return read_vector(encounter["point"], 0), span * read_vector(encounter["tangent"], 0)


@compiled
def _follow_traces(cut: Records, ends: Ends, stakes: Stakes, near: int, far: int, mass: float) -> None:
    """Follow each encounter of the `near` sample into the interval."""
    span = ends.sigmas[far] - ends.sigmas[near]
    for row in range(ends.starts[near], ends.starts[near + 1]):
        encounter = ends.encounters[row]
        point, tangent = _trace(encounter, span)
        length = norm(tangent)
        stake = mass * min(1.0, 2 / length)
        share = np.nan
        if encounter["least"] < ends.reaches[row] and not ends.settled[row] and point @ tangent < 0:
            share = _towards_minimum(ends, row, far, span)
        if math.isnan(share) and encounter["mjd_tdb"] < stakes.last_exposed_mjd_tdb and stake * stakes.tune[0] > stakes.completeness:
            share = _across_deep_encounter(point, tangent, encounter["distance_au"], stakes)
        if not math.isnan(share):
            _propose(cut, share if span > 0 else 1 - share, stake, encounter["mjd_tdb"])


@inlined
def _towards_minimum(ends: Ends, row: int, far: int, span: float) -> float:
    """Where to look next for the least distance of a trace that runs towards the Earth, or NaN."""
    point, tangent = _trace(ends.encounters[row], span)
    partner = _partner(ends, row, far, span)
    if partner >= 0:
        far_point, far_tangent = _trace(ends.encounters[partner], span)
        chord = far_point - point
        straying = max(norm(tangent - chord), norm(far_tangent - chord))
        share = min(max(-(point @ chord) / (chord @ chord), 0.0), 1.0)
        if norm(point + share * chord) - straying / 2 > ends.reaches[row]:
            return np.nan
        if straying < SIMPLE * norm(chord):
            if ends.settled[partner] or far_point @ far_tangent < 0:
                return np.nan
            return _nearest_on_cubic(point, tangent, far_point, far_tangent)
    share = -(point @ tangent) / (tangent @ tangent)
    if share > NEWTON_RANGE:
        return np.nan
    return share if share < 0.8 else 0.5


@inlined
def _partner(ends: Ends, row: int, far: int, span: float) -> int:
    """The far sample's encounter that continues this one in time, or -1."""
    encounter = ends.encounters[row]
    partner, least_gap_d = -1, SAME_RETURN_D
    for other_row in range(ends.starts[far], ends.starts[far + 1]):
        other = ends.encounters[other_row]
        later_d = other["mjd_tdb"] - encounter["mjd_tdb"]
        gap_d = abs(later_d - span * (encounter["delay_d"] + other["delay_d"]) / 2)
        if abs(later_d) < SAME_RETURN_D and gap_d < least_gap_d:
            partner, least_gap_d = other_row, gap_d
    return partner


@inlined
def _nearest_on_cubic(point: Vector, tangent: Vector, far_point: Vector, far_tangent: Vector) -> float:
    """The least distance on the Hermite cubic through both ends, which bracket it."""
    chord = far_point - point
    square, cube = 3.0 * chord - 2.0 * tangent - far_tangent, tangent + far_tangent - 2.0 * chord
    low, high = 0.0, 1.0
    for _ in range(30):
        s = (low + high) / 2
        rate = (point + s * (tangent + s * (square + s * cube))) @ (tangent + s * (2.0 * square + 3.0 * s * cube))
        low, high = (s, high) if rate < 0 else (low, s)
    return (low + high) / 2


@inlined
def _across_deep_encounter(point: Vector, tangent: Vector, distance_au: float, stakes: Stakes) -> float:
    """Where to cut so that a deep encounter is resolved, or NaN.

    Its kick changes on the scale of its distance, and folds the line for all later returns.
    """
    distance, length = norm(point), norm(tangent)
    nearest = min(max(-(point @ tangent) / (length * length), 0.0), 1.0)
    miss = max(norm(point + nearest * tangent), 1.0)
    if distance_au * miss / max(distance, 1.0) > stakes.tune[1] or length < stakes.tune[2] * miss:
        return np.nan
    if nearest * length > miss:
        return min(nearest, 0.5) if nearest > 0.8 else nearest
    return min(0.5, math.sqrt(miss / length))


@inlined
def _look_for_unseen_returns(cut: Records, ends: Ends, stakes: Stakes, left: int, right: int, mass: float) -> None:
    """Halve an interval that has grown long enough to hide a return, if one could matter."""
    span = ends.sigmas[right] - ends.sigmas[left]
    # Spread over a longer lag than this, the interval's probability is too thin to reach the limit.
    limit_d = mass * stakes.disk_d / stakes.completeness
    for checkpoint in range(len(stakes.exposed)):
        one, other = span * ends.lags_d[left, checkpoint], span * ends.lags_d[right, checkpoint]
        if math.isnan(one) or math.isnan(other):  # one end has hit: the other speaks for the survivors
            one = other = other if math.isnan(one) else one
        shortest, longest = min(abs(one), abs(other)), max(abs(one), abs(other))
        if not (stakes.exposed[checkpoint] and longest > stakes.tune[5]):
            continue
        # Near the tip of a fold the stretching is under the limit, over a lag that shrinks as it sharpens.
        folded = one * other < 0 and limit_d * limit_d / longest > stakes.tune[4]
        if folded or shortest < stakes.tune[3] * limit_d:
            stake = stakes.completeness * limit_d / longest
            _propose(cut, 0.5, stake, stakes.checkpoints_mjd_tdb[checkpoint])
