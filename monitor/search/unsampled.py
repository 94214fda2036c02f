"""How many impactors above the completeness limit an interval may hold that neither end sees.

docs/method.md derives these counts, under "The cutting rules". They are right in order of magnitude:
they rank the intervals, and the audit judges the result.
"""

import math
from typing import NamedTuple

from ...common.arrays import Floats
from ..constants import EARTH_RADIUS_AU, EARTH_SPEED_KM_S, TARGET_PLANE_RADIUS_AU, YEAR_D
from ..dynamics.compiling import inlined
from ..dynamics.target_plane import ESCAPE_KM_S
from .crossings import EARTH_RADIUS_D, Crossings, crossing_share, moids_between
from .propagator import CHECKPOINT_D

RETURNS_PER_SPREAD_D = CHECKPOINT_D / YEAR_D**2  # between two checkpoints: each year, one to a year of spread
UNSEEN_SPREAD_D = 20.0  # the Earth is within the target plane's radius of a point on its orbit for 23 days
LEAST_SHARE = 0.001  # by trial: where fewer returns cross the disk, the counts alone decide
CHANCE_OF_A_FOLD = 0.05  # from encounters that neither end records, as with other planets; by trial
SLOWEST_KM_S = 0.5  # stands in for the excess speed of a bound encounter: that of a circular orbit at L1
FOLD_MARGIN = 2.0  # for an impulse wholly along the track, and a stretching that is already falling
ALONG_TRACK = 0.5  # the mean |cosine| between a random direction and the orbit
OTHER_CROSSING_AU = 0.25  # a deflection keeps its own crossing, and moves the other by about this per radian


class Between(NamedTuple):
    """An interval: its length in sigma, its probability, and its ends' timing and MOID at each checkpoint."""

    span: float
    probability: float
    since: int  # the first checkpoint that both ends have
    timings_d: tuple[Floats, Floats]
    moids_au: tuple[Floats, Floats]


@inlined
def may_miss_a_return(crossings: Crossings, between: Between) -> bool:
    """Whether the ends ever lie so far apart that the Earth can pass between them unseen, and be hit."""
    for checkpoint in range(between.since, len(crossings.checkpoints_mjd_tdb)):
        for timing_d in between.timings_d:
            if between.span * abs(timing_d[checkpoint]) > UNSEEN_SPREAD_D:
                least_au, range_au = moids_between(between.moids_au, checkpoint)
                if crossing_share(crossings, least_au, range_au) > LEAST_SHARE:
                    return True
    return False


@inlined
def expected_by_stretching(crossings: Crossings, between: Between) -> tuple[float, float]:
    """The count for an interval that has grown too long for its ends to see a return, and its worst date."""
    limit_d, (timing_d, far_timing_d) = between.probability * crossings.limit_d, between.timings_d
    total, most, mjd_tdb = 0.0, 0.0, 0.0
    for checkpoint in range(between.since + 1, len(timing_d)):
        one, other = between.span * timing_d[checkpoint], between.span * far_timing_d[checkpoint]
        if math.isnan(one) or math.isnan(other):  # one end has hit: the other speaks for the survivors
            one = other = other if math.isnan(one) else one
        shortest, longest = min(abs(one), abs(other)), max(abs(one), abs(other))
        if not longest > UNSEEN_SPREAD_D:
            continue
        if shortest < limit_d or one * other < 0:
            # At a fold's tip the stretching is under the limit, over a spread that shrinks as it sharpens.
            spread_d = min(longest - UNSEEN_SPREAD_D, limit_d * limit_d / longest)
        else:
            spread_d = CHANCE_OF_A_FOLD * limit_d * (limit_d / shortest) ** 2
        least_au, range_au = moids_between(between.moids_au, checkpoint)
        count = crossing_share(crossings, least_au, range_au) * spread_d * RETURNS_PER_SPREAD_D
        total += count
        if count > most:
            most, mjd_tdb = count, crossings.checkpoints_mjd_tdb[checkpoint]
    return total, mjd_tdb


@inlined
def expected_by_deflection(
    crossings: Crossings, between: Between, mjd_tdb: float, v_impact_km_s: float, miss: float, length: float
) -> float:
    """The count for a trace `length` disk radii long that passes the Earth at `miss`.

    The deflection changes on the scale of its distance, and so folds the line for all later returns.
    """
    u_km_s = math.sqrt(max(v_impact_km_s**2 - ESCAPE_KM_S**2, SLOWEST_KM_S**2))
    radius_re = v_impact_km_s / u_km_s
    impulse_km_s = ESCAPE_KM_S**2 / (radius_re * u_km_s)  # at one disk radius
    drift_per_km_s = 3 * ALONG_TRACK / EARTH_SPEED_KM_S  # dP / P = 3 dv / v, by Kepler's third law
    longest = min(length / 4, TARGET_PLANE_RADIUS_AU / (EARTH_RADIUS_AU * radius_re))
    total = 0.0
    for checkpoint in range(len(crossings.checkpoints_mjd_tdb)):
        later_d = max(crossings.checkpoints_mjd_tdb[checkpoint] - mjd_tdb, 0.0)
        # Farther out than this, the drift changes too slowly to undo the stretching that the trace has.
        folding = math.sqrt(drift_per_km_s * impulse_km_s * later_d / (radius_re * EARTH_RADIUS_D))
        if miss < FOLD_MARGIN * folding:
            scale = max(miss, min(longest, folding))
            spread_d = drift_per_km_s * min(impulse_km_s / scale, u_km_s) * later_d
            turned_au = OTHER_CROSSING_AU * min(impulse_km_s / scale, u_km_s) / EARTH_SPEED_KM_S
            limit_d = between.probability * scale / length * crossings.limit_d
            least_au, range_au = moids_between(between.moids_au, checkpoint)
            share = max(
                crossing_share(crossings, least_au, range_au),
                crossing_share(crossings, least_au, range_au + turned_au),
            )
            total += share * min(spread_d, limit_d * limit_d / (4 * spread_d))
    return total * RETURNS_PER_SPREAD_D
