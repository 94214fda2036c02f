"""From a closest approach to a point on the target plane, with its derivatives and its local MOID.

The point is the geocentric angular momentum, in units of that of an orbit that just grazes the
Earth. For a hyperbola this is the paper's target-plane point in radii of the impact disk, turned by
a right angle about the incoming asymptote. Unlike it, it stays smooth when an encounter becomes
bound, so slow and captured encounters need no second kind of plane. An orbit hits if |point| < 1.
"""

import math

import numpy as np

from ...common.arrays import Floats, Records
from ..constants import EARTH_RADIUS_AU, GM_EARTH, GM_SUN, KM_S_PER_AU_D
from .compiling import compiled, entry_point, inlined
from .events import DELAY
from .lanes import Vector
from .propagation import Propagation
from .vectors import cross, norm, read_vector, write_vector

ENCOUNTER = np.dtype(
    [
        ("mjd_tdb", "f8"),
        ("point", "f4", 3),
        ("tangent", "f4", 3),  # d(point)/dsigma
        ("delay_d", "f4"),  # d(time)/dsigma
        ("distance_au", "f4"),
        ("v_impact_km_s", "f4"),
        ("moid_bound", "f4"),  # no neighbour is taken to come nearer the centre, whatever its timing
        ("distance_bound", "f4"),  # nor, if it keeps roughly to its tangent, is the trace through this point
        ("width", "f4"),  # of the confidence ellipse; NaN unless every derivative was propagated
        ("hit", "?"),
    ],
    align=True,
)

ESCAPE_SQUARED = 2 * GM_EARTH / EARTH_RADIUS_AU
ESCAPE_KM_S = math.sqrt(ESCAPE_SQUARED) * KM_S_PER_AU_D

# How much the local MOID can differ for the neighbour that arrives on time: by short-period
# perturbations, by a share of the way still to go, and by the Earth's pull during the approach.
# The sizes were found by trial.
MOID_SLACK_AU = 12 * EARTH_RADIUS_AU
MOID_SLACK_PER_DISTANCE = 0.004
MOID_SLACK_PER_PULL = 1.5  # times GM / U^2
BENDING = 0.4  # a trace is taken to stray from its tangent by at most this share of the way; by trial

MOID_ROUNDS = 6  # convergence is quadratic
MOID_RANGE_D = 40.0  # a ninth of the Earth's orbit: farther along, its tangent says nothing
MOID_CONVERGED_D = 0.02  # over this time the Earth's orbit leaves its tangent by 9 km
TANGENT_ORBITS_RAD = 0.15  # by trial


def project(propagation: Propagation) -> tuple[Records, Floats, Floats]:
    """The encounters, their points' derivatives along every tangent, and their planes' normals."""
    count, rows = propagation.geocentric.shape[:2]
    encounters, derivatives, normals = (
        np.zeros(count, ENCOUNTER),
        np.empty((count, rows - 1, 3)),
        np.empty((count, 3)),
    )
    _project(propagation.approaches, propagation.geocentric, encounters, derivatives, normals)
    return encounters, derivatives, normals


def focusing(v_impact_km_s: Floats | float) -> Floats:
    """The impact disk's radius in Earth radii; 1 for a bound encounter, which has no asymptote."""
    excess = 1 - (ESCAPE_KM_S / np.asarray(v_impact_km_s, dtype=float)) ** 2
    return 1 / np.sqrt(np.where(excess > 0, excess, 1.0))


@entry_point
def _project(
    approaches: Records, geocentric: Floats, encounters: Records, derivatives: Floats, normals: Floats
) -> None:
    for index in range(len(approaches)):
        approach, rows, encounter = approaches[index], geocentric[index], encounters[index]
        r, v = read_vector(rows[0], 0), read_vector(rows[0], 3)
        distance = norm(r)
        u_squared = v @ v - 2 * GM_EARTH / distance
        impact_squared = max(u_squared + ESCAPE_SQUARED, 1e-6 * ESCAPE_SQUARED)  # it may start underground
        scale = 1 / (EARTH_RADIUS_AU * math.sqrt(impact_squared))
        point = scale * cross(r, v)
        for row in range(1, len(rows)):
            dr, dv = read_vector(rows[row], 0), read_vector(rows[row], 3)
            faster = (v @ dv + GM_EARTH * (r @ dr) / distance**3) / impact_squared
            write_vector(
                derivatives[index, row - 1], 0, scale * (cross(dr, v) + cross(r, dv)) - faster * point
            )
        write_vector(normals[index], 0, _incoming(r, v, u_squared))
        write_vector(encounter["point"], 0, point)
        encounter["width"] = _width(derivatives[index], read_vector(normals[index], 0))
        encounter["mjd_tdb"], encounter["hit"], encounter["distance_au"] = (
            approach["mjd_tdb"],
            approach["hit"],
            distance,
        )
        encounter["v_impact_km_s"] = math.sqrt(impact_squared) * KM_S_PER_AU_D
        if len(rows) > 1:
            tangent = read_vector(derivatives[index, 0], 0)
            write_vector(encounter["tangent"], 0, tangent)
            encounter["delay_d"] = rows[1, DELAY]
            bound = (norm(cross(point, tangent)) - BENDING * abs(point @ tangent)) / norm(tangent)
            if u_squared > 0:
                slack = (
                    MOID_SLACK_AU
                    + MOID_SLACK_PER_DISTANCE * distance
                    + MOID_SLACK_PER_PULL * GM_EARTH / u_squared
                )
                moid = _local_moid(read_vector(approach["earth"], 0), read_vector(approach["earth"], 3), r, v)
                encounter["moid_bound"] = max(0.0, (moid - slack) * math.sqrt(u_squared) * scale)
            encounter["distance_bound"] = (
                bound if bound > encounter["moid_bound"] else encounter["moid_bound"]
            )


@inlined
def _width(derivatives: Floats, normal: Vector) -> float:
    """The ellipse's area over its length, which is its width if it is thin."""
    if len(derivatives) < 2:
        return np.nan
    area_squared = length_squared = 0.0
    for row in range(len(derivatives)):
        one = cross(normal, read_vector(derivatives[row], 0))
        length_squared += one @ one
        for earlier in range(row):
            area_squared += (one @ read_vector(derivatives[earlier], 0)) ** 2
    return math.sqrt(area_squared / length_squared)


@inlined
def _incoming(r: Vector, v: Vector, u_squared: float) -> Vector:
    """The incoming asymptote; for a bound orbit its limit, the line of apsides."""
    momentum = cross(r, v)
    eccentricity = cross(v, momentum) / GM_EARTH - r / norm(r)
    direction = eccentricity + math.sqrt(max(u_squared, 0.0)) / GM_EARTH * cross(momentum, eccentricity)
    return direction / norm(direction)


@compiled
def _local_moid(earth: Vector, earth_velocity: Vector, r: Vector, v: Vector) -> float:
    """The least distance between the two osculating orbits near this approach, or 0 if it is unclear.

    Each round slides both bodies to where their tangent lines pass nearest.
    """
    one, one_velocity, other, other_velocity = earth, earth_velocity, earth + r, earth_velocity + v
    for _ in range(MOID_ROUNDS):
        normal, apart = cross(one_velocity, other_velocity), other - one
        one_d = (cross(apart, other_velocity) @ normal) / (normal @ normal)
        other_d = (cross(apart, one_velocity) @ normal) / (normal @ normal)
        if not max(abs(one_d), abs(other_d)) < MOID_RANGE_D:
            return 0.0
        if max(abs(one_d), abs(other_d)) < MOID_CONVERGED_D:
            # Nearly tangent orbits can have a second, smaller minimum close by.
            angle = norm(normal) / (norm(one_velocity) * norm(other_velocity))
            moid = abs(apart @ normal) / norm(normal)
            return moid if angle > TANGENT_ORBITS_RAD or moid < angle * angle / 4 else 0.0
        one, one_velocity = _slide(one, one_velocity, one_d)
        other, other_velocity = _slide(other, other_velocity, other_d)
    return 0.0


@inlined
def _slide(r: Vector, v: Vector, days: float) -> tuple[Vector, Vector]:
    """The state on the same heliocentric conic, in the direction of r + v days."""
    momentum = cross(r, v)
    eccentricity = cross(v, momentum) / GM_SUN - r / norm(r)
    direction = (r + days * v) / norm(r + days * v)
    latus = (momentum @ momentum) / GM_SUN
    return latus / (1 + eccentricity @ direction) * direction, cross(
        momentum, eccentricity + direction
    ) / latus
