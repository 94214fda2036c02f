"""How many impactors above the completeness limit an interval may hide from both its ends.

Orbits that spread over a year of lag meet the Earth once a year. A return is above the limit where
the line is stretched less than `limit_d`, so the count is that part of the lag, in years, summed
over the exposed years. These are estimates of the order of magnitude: they rank, and the audit judges.
"""

import math

from ...common.arrays import Floats
from ..constants import EARTH_RADIUS_AU, EARTH_SPEED_KM_S, TARGET_PLANE_RADIUS_AU, YEAR_D
from ..dynamics.compiling import inlined
from ..dynamics.target_plane import ESCAPE_KM_S
from .exposure import Exposure
from .flights import CHECKPOINT_D

RETURNS_PER_LAG_D = CHECKPOINT_D / YEAR_D**2  # between two checkpoints
UNSEEN_LAG_D = 20.0  # the Earth is within the target plane's radius of a point on its orbit for 23 days
CHANCE_OF_A_FOLD = 0.05  # from encounters that neither end records: with other planets, or far from the Earth
SLOWEST_KM_S = 0.5  # stands in for the excess speed of a bound encounter
ALONG_TRACK = 0.5  # the share of a kick that changes the period, on average


@inlined
def hidden_by_stretching(
    exposure: Exposure, shares: Floats, lags_d: Floats, far_lags_d: Floats, span: float, mass: float
) -> tuple[float, float]:
    """The count for an interval that has grown too long for its ends to see a return, and its worst date."""
    limit_d = mass * exposure.limit_d
    total, most, mjd_tdb = 0.0, 0.0, 0.0
    for checkpoint in range(len(shares)):
        one, other = span * lags_d[checkpoint], span * far_lags_d[checkpoint]
        if math.isnan(one) or math.isnan(other):  # one end has hit: the other speaks for the survivors
            one = other = other if math.isnan(one) else one
        shortest, longest = min(abs(one), abs(other)), max(abs(one), abs(other))
        if not longest > UNSEEN_LAG_D:
            continue
        if shortest < limit_d or one * other < 0:
            # At a fold's tip the stretching is under the limit, over a lag that shrinks as it sharpens.
            lag_d = min(longest, limit_d * limit_d / longest)
        else:
            lag_d = CHANCE_OF_A_FOLD * limit_d * (limit_d / shortest) ** 2
        count = shares[checkpoint] * lag_d * RETURNS_PER_LAG_D
        total += count
        if count > most:
            most, mjd_tdb = count, exposure.checkpoints_mjd_tdb[checkpoint]
    return total, mjd_tdb


@inlined
def hidden_by_kick(
    exposure: Exposure,
    shares: Floats,
    mjd_tdb: float,
    v_impact_km_s: float,
    miss: float,
    length: float,
    mass: float,
) -> float:
    """The count for a trace `length` disk radii long that passes the Earth at `miss`.

    The kick changes on the scale of its distance, and so folds the line for all later returns.
    """
    u_km_s = math.sqrt(max(v_impact_km_s**2 - ESCAPE_KM_S**2, SLOWEST_KM_S**2))
    radius_re = v_impact_km_s / u_km_s
    scale = min(max(miss, length / 4), TARGET_PLANE_RADIUS_AU / (EARTH_RADIUS_AU * radius_re))
    kick_km_s = min(ESCAPE_KM_S**2 / (scale * radius_re * u_km_s), u_km_s)
    drift = 3 * ALONG_TRACK * kick_km_s / EARTH_SPEED_KM_S
    limit_d = mass * scale / length * exposure.limit_d
    total = 0.0
    for checkpoint in range(len(shares)):
        lag_d = drift * (exposure.checkpoints_mjd_tdb[checkpoint] - mjd_tdb)
        if lag_d > 0:
            total += shares[checkpoint] * min(lag_d, limit_d * limit_d / (4 * lag_d)) * RETURNS_PER_LAG_D
    return total
