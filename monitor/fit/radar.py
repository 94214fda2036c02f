"""Residuals of radar delay and Doppler, after Yeomans et al. (1992), Astronomical Journal 103, 303."""

import numpy as np

from ...common.arrays import Floats, Records
from ..constants import AU_KM, GM_SUN, LIGHT_AU_D
from ..dynamics.ephemeris import EARTH, body_state
from ..orbits.rotation import geocentric_state
from .light import Emission, dot, length
from .table import RANGE

ZENITH_AIR_AU = 2.2e-3 / AU_KM  # the troposphere lengthens a vertical path by about 2.2 m
LOWEST_SINE = 0.1  # of the elevation; no dish works lower, but a trial orbit may lie anywhere


def radar_residuals(light: Emission, table: Records) -> tuple[Floats, Floats]:
    """Observed minus computed range or rate (km, km/day), and the derivatives of the computed one."""
    receiver, sun = table["observer"], table["sun"]
    down, velocity = light.sight, light.velocity
    asteroid = receiver[:, :3] + down
    up = down
    for _ in range(3):
        # An orbit that has hit the Earth has NaN for a state, which the ephemeris would refuse.
        delay_d = np.nan_to_num((length(down) + length(up))[..., 0] / LIGHT_AU_D).clip(max=1.0)
        earth = body_state(EARTH, table["mjd_tdb"] - delay_d)
        dish = geocentric_state(
            table["transmitter_km"], table["mjd_utc"] - delay_d, table["mjd_tdb"] - delay_d
        )
        transmitter = earth + dish
        up = asteroid - transmitter[..., :3]

    path = _path(down, receiver - sun, receiver - table["earth"]) + _path(up, transmitter - sun, dish)
    path -= _clock_lead(receiver - table["earth"], table["earth"] - sun) - _clock_lead(dish, earth - sun)

    toward, outward = down / length(down), up / length(up)
    down_rate = dot(toward, velocity - receiver[:, 3:]) / (LIGHT_AU_D + dot(toward, velocity))
    up_rate = dot(outward, velocity - transmitter[..., 3:]) / (
        LIGHT_AU_D - dot(outward, transmitter[..., 3:])
    )
    path_rate = LIGHT_AU_D * (down_rate + (1 - down_rate) * up_rate)

    mean = (toward + outward) / 2
    relative = velocity - (receiver[:, 3:] + transmitter[..., 3:]) / 2
    turning = (relative - mean * dot(mean, relative)) / length(down)
    range_slopes = dot(light.shifts, mean[:, :, None])[..., 0]
    rate_slopes = (dot(light.kicks, mean[:, :, None]) + dot(light.shifts, turning[:, :, None]))[..., 0]

    is_range = (table["kind"] == RANGE)[:, None]
    computed = AU_KM * np.where(is_range, path, path_rate)[..., 0] / 2
    return table["measure"] - computed, AU_KM * np.where(is_range, range_slopes, rate_slopes)


def _path(leg: Floats, heliocentric: Floats, geocentric: Floats) -> Floats:
    """The light path from a station along one leg, with the Sun's Shapiro delay and the air's."""
    distance = length(leg)
    ends = length(heliocentric[..., :3]) + length(heliocentric[..., :3] + leg)
    shapiro = 2 * GM_SUN / LIGHT_AU_D**2 * np.log((ends + distance) / (ends - distance))
    sine = dot(leg, geocentric[..., :3]) / (distance * length(geocentric[..., :3]))
    return distance + shapiro + ZENITH_AIR_AU / np.maximum(sine, LOWEST_SINE)


def _clock_lead(geocentric: Floats, earth: Floats) -> Floats:
    """c (TDB - TT) at a station, in its annual and daily terms; `earth` is heliocentric."""
    return dot(2 * earth[..., :3] + geocentric[..., :3], earth[..., 3:]) / LIGHT_AU_D
