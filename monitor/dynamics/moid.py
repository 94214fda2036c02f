"""The minimum orbit intersection distance (MOID) between an osculating orbit and the Earth's mean one.

The Earth's orbit is nearly a circle, so a point's distance from it is its height above the plane and its
excess of radius. Those two trace a curve as the point goes round the asteroid's orbit, and the MOID is that
curve's least distance from the origin. It is found in small steps, so tangent orbits need no care.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ..constants import GM_SUN, J2000_MJD, YEAR_D
from ..orbits.elements import ECLIPTIC_TO_ICRF
from .compiling import compiled, entry_point, inlined
from .lanes import Vector, vector
from .vectors import cross, norm, read_vector

# The Earth-Moon barycentre at J2000, and rates per century (Standish and Williams, Explanatory Supplement
# to the Astronomical Almanac, 2013, section 8.10). The Earth keeps within two of its radii of this orbit.
EARTH_A_AU = 1.00000018
EARTH_E, EARTH_E_RATE = 0.01671123, -4.392e-5
PERIHELION_RAD, PERIHELION_RATE = math.radians(102.93768193), math.radians(0.32327364)
NODE_RAD, INCLINATION_RATE = math.radians(-5.11260389), math.radians(-0.01294668)

STEPS = 64  # in a revolution; the two minima of a nearly tangent orbit that one step joins differ little
COSINES, SINES = (part(2 * math.pi * np.arange(STEPS) / STEPS) for part in (np.cos, np.sin))
REFINEMENTS = 3  # each halves the chord, and so quarters its error
FARTHEST_AU = 100.0  # stands in for the directions that a hyperbola never takes


class Pair(NamedTuple):
    """Both conics, in axes along the asteroid's present direction, ahead of it, and out of its plane."""

    latus: float
    eccentricity: Vector
    earth_latus: float
    earth_eccentricity: Vector
    earth_pole: Vector


@compiled
def moid_au(r: Vector, v: Vector, mjd: float, steps: int) -> tuple[float, float]:
    """The MOID of a heliocentric state, over so many STEPS ahead and behind; and the orbits' angle there."""
    pair = _pair(r, v, mjd)
    radial, height = _apart(pair, COSINES[-steps], SINES[-steps])
    least, last, last_share, falling = (np.inf, 0.0), np.inf, 0.0, True
    for step in range(1 - steps, steps + 2):
        square, share = np.inf, 0.0
        if step <= steps:
            next_radial, next_height = _apart(pair, COSINES[step], SINES[step])
            square, share = _nearest_on_chord(radial, height, next_radial, next_height)
            radial, height = next_radial, next_height
        if falling and square > last:
            found = _refined(pair, (step - 2 + last_share) * 2 * math.pi / STEPS)
            least = found if found[0] < least[0] else least
        falling, last, last_share = square <= last, square, share
    return least


@entry_point
def fill_moids(tracks: Floats, dates_mjd: Floats, moids_au: Floats) -> None:
    """The MOIDs of whole orbits, wherever `tracks[orbit, date, 0]` is a heliocentric state and not NaN."""
    for orbit in range(len(tracks)):
        for date, mjd in enumerate(dates_mjd):
            r, v = read_vector(tracks[orbit, date, 0], 0), read_vector(tracks[orbit, date, 0], 3)
            if not math.isnan(r.x):
                moids_au[orbit, date] = moid_au(r, v, mjd, STEPS // 2)[0]


@inlined
def _pair(r: Vector, v: Vector, mjd: float) -> Pair:
    centuries = (mjd - J2000_MJD) / (100 * YEAR_D)
    e, perihelion = EARTH_E + EARTH_E_RATE * centuries, PERIHELION_RAD + PERIHELION_RATE * centuries
    tilt = INCLINATION_RATE * centuries
    pole = _in_icrf(tilt * math.sin(NODE_RAD), -tilt * math.cos(NODE_RAD), 1.0)
    towards_perihelion = _in_icrf(e * math.cos(perihelion), e * math.sin(perihelion), 0.0)

    momentum = cross(r, v)
    here, normal = r / norm(r), momentum / norm(momentum)
    axes = here, cross(normal, here), normal
    return Pair(
        (momentum @ momentum) / GM_SUN,
        _along(axes, cross(v, momentum) / GM_SUN - here),
        EARTH_A_AU * (1 - e * e),
        _along(axes, towards_perihelion),
        _along(axes, pole),
    )


@inlined
def _in_icrf(x: float, y: float, z: float) -> Vector:
    return _along(
        (
            read_vector(ECLIPTIC_TO_ICRF[0], 0),
            read_vector(ECLIPTIC_TO_ICRF[1], 0),
            read_vector(ECLIPTIC_TO_ICRF[2], 0),
        ),
        vector(x, y, z),
    )


@inlined
def _along(axes: tuple[Vector, Vector, Vector], v: Vector) -> Vector:
    return vector(axes[0] @ v, axes[1] @ v, axes[2] @ v)


@inlined
def _apart(pair: Pair, cosine: float, sine: float) -> tuple[float, float]:
    """How far outside the Earth's orbit, and above it, the asteroid's is in this direction."""
    direction = vector(cosine, sine, 0.0)
    distance = pair.latus / max(1 + pair.eccentricity @ direction, pair.latus / FARTHEST_AU)
    up = pair.earth_pole @ direction
    level = math.sqrt(max(1 - up * up, 1e-12))
    earth = pair.earth_latus * level / (level + pair.earth_eccentricity @ direction)
    return distance * level - earth, distance * up


@inlined
def _nearest_on_chord(x: float, y: float, far_x: float, far_y: float) -> tuple[float, float]:
    """The chord's least squared distance from the origin, and the share of it at which that lies."""
    dx, dy = far_x - x, far_y - y
    share = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (x + share * dx) ** 2 + (y + share * dy) ** 2, share


@compiled
def _refined(pair: Pair, angle: float) -> tuple[float, float]:
    """The least distance near an angle, found on ever shorter chords, and the orbits' angle there."""
    half, square, slope = math.pi / STEPS, np.inf, 0.0
    for _ in range(REFINEMENTS):
        half /= 2
        x, y = _apart(pair, math.cos(angle - half), math.sin(angle - half))
        far_x, far_y = _apart(pair, math.cos(angle + half), math.sin(angle + half))
        square, share = _nearest_on_chord(x, y, far_x, far_y)
        angle, slope = angle + (2 * share - 1) * half, math.hypot(far_x - x, far_y - y) / (2 * half)
    return math.sqrt(square), math.atan(slope / EARTH_A_AU)
