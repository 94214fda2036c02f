"""Whether an orbit comes to cross the Earth's, as that of every asteroid on a risk list does."""

import numpy as np

from ...common.arrays import Floats
from ..constants import GM_SUN, YEAR_D
from ..dynamics.ephemeris import SUN, body_state
from ..dynamics.propagation import states_at
from ..fit.light import dot, length
from ..orbits.elements import ECLIPTIC_TO_ICRF
from .flyby import Flyby

# The mean orbit of the Earth-Moon barycentre at J2000 (Standish 1992), in the ecliptic.
EARTH_E = 0.016711
EARTH_PERIHELION_RAD = np.radians(102.94)

ANOMALIES = np.linspace(-np.pi, np.pi, 361)
WATCHED_YEARS = np.arange(10.0, 100.0, 0.7)  # in the first years the orbit is known too well to hit by chance
CROSSING_AU = 1e-4


def comes_to_cross(flyby: Flyby) -> bool:
    """Whether the true orbit's MOID falls to a few Earth radii within the century."""
    times = flyby.mjd_tdb + YEAR_D * WATCHED_YEARS
    states = states_at(flyby.orbit[None], flyby.mjd_tdb, times)[0, :, 0] - body_state(SUN, times)
    return bool((moid_au(states @ ECLIPTIC_TO_ICRF) < CROSSING_AU).any())


def moid_au(states: Floats) -> Floats:
    """The distance from the Earth's orbit of each heliocentric ecliptic state's, to about 1e-4 au."""
    position, velocity = states[:, None, :3], states[:, None, 3:]
    momentum, outward = np.cross(position, velocity), position / length(position)
    onward = np.cross(momentum, outward) / length(momentum)
    directions = np.cos(ANOMALIES)[:, None] * outward + np.sin(ANOMALIES)[:, None] * onward
    eccentricity = np.cross(velocity, momentum) / GM_SUN - outward
    points = directions * dot(momentum, momentum) / GM_SUN / (1 + dot(eccentricity, directions))

    # In a plane that turns with the asteroid's longitude, the Earth's orbit is the origin.
    x, y, z = np.moveaxis(points, -1, 0)
    earth_au = (1 - EARTH_E**2) / (1 + EARTH_E * np.cos(np.arctan2(y, x) - EARTH_PERIHELION_RAD))
    curve = np.stack([np.hypot(x, y) - earth_au, z], axis=-1)
    start, chord = curve[:, :-1], np.diff(curve, axis=1)
    nearest = start + chord * (-dot(start, chord) / dot(chord, chord)).clip(0, 1)
    return length(nearest).min(axis=(1, 2))
