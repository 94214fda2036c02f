"""From a closest approach to a point on the target plane, with its derivatives and its local MOID.

The point is the angular momentum about the target, in units of that of an orbit that just grazes
it. For a hyperbola this is the paper's target-plane point in radii of the impact disk, turned by
a right angle about the incoming asymptote. Unlike it, it stays smooth when an encounter becomes
bound, so slow and captured encounters need no second kind of plane. An orbit hits if |point| < 1.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Records
from ..constants import EARTH_RADIUS_AU, GM_SUN, KM_S_PER_AU_D
from .compiling import entry_point, inlined
from .events import DELAY
from .lanes import Vector
from .moid import EARTH_A_AU, STEPS, moid_au
from .propagation import Propagation
from .targets import THE_EARTH, Target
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
        ("least_stretch", "f4"),  # the tangent's length, or what it may shrink to near the centre
        ("width", "f4"),  # of the confidence ellipse; NaN unless every derivative was propagated
        ("hit", "?"),
        # The same orbit on the Earth's own plane: whatever the target, it is the Earth that deflects.
        ("earth_point", "f4", 3),
        ("earth_tangent", "f4", 3),
        ("earth_v_impact_km_s", "f4"),
    ],
    align=True,
)

ESCAPE_KM_S = THE_EARTH.escape_km_s

# How much the local MOID can differ for the neighbour that arrives on time: by short-period
# perturbations, by a share of the way still to go, and by the Earth's pull during the approach.
# The sizes were found by trial.
MOID_SLACK_AU = 8 * EARTH_RADIUS_AU
MOID_SLACK_PER_DISTANCE = 0.004
MOID_SLACK_PER_PULL = 4.0  # times GM / U^2
BENDING = 0.4  # a trace is taken to stray from its tangent by at most this share of the way; by trial
STRETCH_MARGIN = 1.3  # on Opik's stretching, so that it decides only where the tangent is plainly longer
LEAST_SINE = 0.1  # of Opik's theta, by trial: between more nearly tangent orbits, their curvature decides

MOID_STEPS = STEPS // 4  # to either side: the neighbour that arrives on time is within a quarter orbit


def project(propagation: Propagation) -> tuple[Records, Floats, Floats]:
    """The encounters, their points' derivatives along every tangent, and their planes' normals."""
    count, rows = propagation.geocentric.shape[:2]
    encounters, derivatives, normals = (
        np.zeros(count, ENCOUNTER),
        np.empty((count, rows - 1, 3)),
        np.empty((count, 3)),
    )
    approaches, geocentric = propagation.approaches, propagation.geocentric
    _project(propagation.target, THE_EARTH, approaches, geocentric, encounters, derivatives, normals)
    return encounters, derivatives, normals


def focusing(v_impact_km_s: Floats | float, target: Target = THE_EARTH) -> Floats:
    """The impact disk's radius in the target's radii; 1 for a bound encounter, which has no asymptote."""
    excess = 1 - (target.escape_km_s / np.asarray(v_impact_km_s, dtype=float)) ** 2
    return 1 / np.sqrt(np.where(excess > 0, excess, 1.0))


class Passage(NamedTuple):
    """An orbit's osculating conic about a body."""

    gm: float
    r: Vector
    v: Vector
    u_squared: float
    impact_squared: float  # the speed at the surface
    scale: float  # from angular momentum to disk radii
    point: Vector


@entry_point
def _project(
    target: Target,
    earth: Target,
    approaches: Records,
    geocentric: Floats,
    encounters: Records,
    derivatives: Floats,
    normals: Floats,
) -> None:
    for index in range(len(approaches)):
        approach, rows, encounter = approaches[index], geocentric[index], encounters[index]
        r, v, centre = read_vector(rows[0], 0), read_vector(rows[0], 3), approach["centre"]
        passage = _passage(target, r - read_vector(centre, 0), v - read_vector(centre, 3))
        for row in range(1, len(rows)):
            dr = read_vector(rows[row], 0) - rows[row, DELAY] * read_vector(centre, 3)
            dv = read_vector(rows[row], 3) - rows[row, DELAY] * read_vector(centre, 6)
            write_vector(derivatives[index, row - 1], 0, _shift(passage, dr, dv))
        write_vector(normals[index], 0, _incoming(passage))
        write_vector(encounter["point"], 0, passage.point)
        encounter["width"] = _width(derivatives[index], read_vector(normals[index], 0))
        encounter["mjd_tdb"], encounter["hit"] = approach["mjd_tdb"], approach["hit"]
        encounter["distance_au"] = norm(passage.r)
        encounter["v_impact_km_s"] = math.sqrt(passage.impact_squared) * KM_S_PER_AU_D

        by_earth = _passage(earth, r, v)
        write_vector(encounter["earth_point"], 0, by_earth.point)
        encounter["earth_v_impact_km_s"] = math.sqrt(by_earth.impact_squared) * KM_S_PER_AU_D
        if len(rows) > 1:
            tangent = read_vector(derivatives[index, 0], 0)
            write_vector(encounter["tangent"], 0, tangent)
            earth_tangent = _shift(by_earth, read_vector(rows[1], 0), read_vector(rows[1], 3))
            write_vector(encounter["earth_tangent"], 0, earth_tangent)
            encounter["delay_d"] = rows[1, DELAY]
            point = passage.point
            bound = (norm(cross(point, tangent)) - BENDING * abs(point @ tangent)) / norm(tangent)
            if approach["body"] != target.body:  # the Moon may be anywhere on its orbit
                bound -= target.apogee_au / target.radius_au
            encounter["least_stretch"] = norm(tangent)
            if by_earth.u_squared > 0:
                _foresee_crossing(encounter, approach, rows[1], by_earth, target, passage.scale)
            encounter["distance_bound"] = (
                bound if bound > encounter["moid_bound"] else encounter["moid_bound"]
            )


@inlined
def _passage(body: Target, r: Vector, v: Vector) -> Passage:
    u_squared, escape_squared = v @ v - 2 * body.gm / norm(r), 2 * body.gm / body.radius_au
    impact_squared = max(u_squared + escape_squared, 1e-6 * escape_squared)  # it may start underground
    scale = 1 / (body.radius_au * math.sqrt(impact_squared))
    return Passage(body.gm, r, v, u_squared, impact_squared, scale, scale * cross(r, v))


@inlined
def _shift(passage: Passage, dr: Vector, dv: Vector) -> Vector:
    """The change of the point for a small change of the state."""
    r, v = passage.r, passage.v
    faster = (v @ dv + passage.gm * (r @ dr) / norm(r) ** 3) / passage.impact_squared
    return passage.scale * (cross(dr, v) + cross(r, dv)) - faster * passage.point


@inlined
def _foresee_crossing(
    encounter: Records, approach: Records, row: Floats, by_earth: Passage, target: Target, scale: float
) -> None:
    """How near the neighbour that arrives on time can pass, and how stretched the trace is there.

    Far from the Earth the point also moves because the date of closest approach does. Between nearly tangent
    orbits that makes the tangent several times longer than where the trace passes the Earth.
    """
    r, v = read_vector(approach["earth"], 0) + by_earth.r, read_vector(approach["earth"], 3) + by_earth.v
    moid, angle = moid_au(r, v, approach["mjd_tdb"], MOID_STEPS)
    u = math.sqrt(by_earth.u_squared)
    slack = (
        MOID_SLACK_AU + MOID_SLACK_PER_DISTANCE * norm(by_earth.r) + MOID_SLACK_PER_PULL * by_earth.gm / u**2
    )
    encounter["moid_bound"] = max(0.0, (moid - slack - target.apogee_au) * u * scale)

    # A delay of a day moves the angular momentum about the Earth by the cross product of the two velocities.
    timing_d = (read_vector(row, 0) - row[DELAY] * by_earth.v) @ v / (v @ v)
    per_day = math.sqrt(GM_SUN / EARTH_A_AU) * max(norm(v) * math.sin(angle), LEAST_SINE * u) * scale
    encounter["least_stretch"] = min(encounter["least_stretch"], STRETCH_MARGIN * abs(timing_d) * per_day)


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
def _incoming(passage: Passage) -> Vector:
    """The incoming asymptote; for a bound orbit its limit, the line of apsides."""
    gm, momentum = passage.gm, cross(passage.r, passage.v)
    eccentricity = cross(passage.v, momentum) / gm - passage.r / norm(passage.r)
    direction = eccentricity + math.sqrt(max(passage.u_squared, 0.0)) / gm * cross(momentum, eccentricity)
    return direction / norm(direction)
