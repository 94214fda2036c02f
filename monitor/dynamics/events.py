"""What happens inside a step, for one orbit: closest approaches, impacts and states on demand."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Integers, Records
from ..constants import TARGET_PLANE_RADIUS_AU
from .bodies import EARTH, MOON, RADIUS_AU, SUN
from .collocation import INTEGRAL, NODES, SECOND_INTEGRAL, SLOPE, VALUE, over_lanes, over_nodes, weights_at
from .compiling import compiled, inlined
from .lanes import Lanes, Vector, pick
from .perturbers import Perturbers
from .step import Block
from .targets import THE_MOON
from .vectors import norm, write_vector

APPROACH = np.dtype(
    [
        ("orbit", "i8"),
        ("mjd_tdb", "f8"),
        ("hit", "?"),
        ("body", "i1"),  # whose distance is least here
        ("earth", "f8", 6),  # heliocentric state
        ("centre", "f8", 9),  # of the body: its geocentric position, velocity and acceleration
    ],
    align=True,
)
DELAY = 6  # after a tangent's six components comes the derivative of the approach's time

FRACTION_TOLERANCE = 1e-9

# From afar, the distance of a slow orbit to the Moon has a minimum every month. So beyond the Hill sphere
# the Earth's approach stands in for the Moon's. The two ranges overlap, so that every passage has one.
STAND_IN_BEYOND_AU = 0.01
MOON_WITHIN_AU = STAND_IN_BEYOND_AU + THE_MOON.apogee_au


class Log(NamedTuple):
    """The approaches to the `target` body so far. `used` runs on when the arrays are full."""

    approaches: Records
    geocentric: Floats  # approach, row, component
    used: Integers
    target: int


class Path(NamedTuple):
    """One orbit during one solved step."""

    block: Block
    lane: int
    perturbers: Perturbers
    start_mjd: float
    step_d: float


@inlined
def _state(path: Path, row: int, fraction: float, once: Lanes, twice: Lanes) -> tuple[Vector, Vector]:
    block, lane, step_d = path.block, path.lane, path.step_d
    velocity = pick(block.velocity, row, lane)
    bend = over_nodes(twice, block.acceleration, row * NODES, lane)
    position = pick(block.position, row, lane) + step_d * (fraction * velocity + step_d * bend)
    return position, velocity + step_d * over_nodes(once, block.acceleration, row * NODES, lane)


@compiled
def state_at(path: Path, row: int, fraction: float) -> tuple[Vector, Vector]:
    """The barycentric state, or one of its tangents, at a fraction of the step."""
    return _state(path, row, fraction, weights_at(INTEGRAL, fraction), weights_at(SECOND_INTEGRAL, fraction))


@compiled
def _relative_to(path: Path, body: int, fraction: float) -> tuple[Vector, Vector, Vector]:
    position, velocity = state_at(path, 0, fraction)
    value, slope = weights_at(VALUE, fraction), weights_at(SLOPE, fraction)
    acceleration = over_nodes(value, path.block.acceleration, 0, path.lane)
    return (
        position - over_lanes(value, path.perturbers.position, body),
        velocity - over_lanes(value, path.perturbers.velocity, body),
        acceleration - over_lanes(slope, path.perturbers.velocity, body) / path.step_d,
    )


@compiled
def _root(path: Path, body: int, high: float, entering: bool) -> float:
    """The fraction, up to `high`, of closest approach or of entry: Newton's method kept in a bracket."""
    low, fraction = 0.0, high / 2
    for _ in range(40):
        r, v, a = _relative_to(path, body, fraction)
        rate = path.step_d * (r @ v)
        if entering:
            value, slope = RADIUS_AU[body] ** 2 - r @ r, -2 * rate
        else:
            value, slope = rate, path.step_d**2 * (v @ v + r @ a)
        low, high = (fraction, high) if value < 0 else (low, fraction)
        change = -value / slope
        if slope > 0 and change * change < FRACTION_TOLERANCE:  # convergence is quadratic
            return min(max(fraction + change, low), high)
        fraction = fraction + change if low < fraction + change < high else (low + high) / 2
        if high - low < FRACTION_TOLERANCE:
            break
    return fraction


@compiled
def inspect(log: Log, path: Path, orbit: int, body: int, turned: bool) -> float:
    """Log the step's approach to the body if it is wanted, and give the fraction at which it is hit, or NaN.

    `turned` says that the distance to the body stopped falling during the step.
    """
    fraction = 1.0 if body == EARTH and not turned else _root(path, body, 1.0, False)
    distance_au = norm(_relative_to(path, body, fraction)[0])
    hit = distance_au < RADIUS_AU[body]
    if hit:
        fraction = _root(path, body, fraction, True)
    if (hit and body == log.target) or (turned and not hit and _in_range(log.target, body, distance_au)):
        if log.used[0] < len(log.approaches):
            _record(log, path, orbit, body, fraction, hit)
        log.used[0] += 1
    return fraction if hit else np.nan


@inlined
def _in_range(target: int, body: int, distance_au: float) -> bool:
    if body == MOON:
        return distance_au < MOON_WITHIN_AU
    return distance_au < TARGET_PLANE_RADIUS_AU and (target == EARTH or distance_au > STAND_IN_BEYOND_AU)


@inlined
def _record(log: Log, path: Path, orbit: int, body: int, fraction: float, hit: bool) -> None:
    approach, rows = log.approaches[log.used[0]], log.geocentric[log.used[0]]
    approach["orbit"], approach["body"], approach["hit"] = orbit, body, hit
    approach["mjd_tdb"] = path.start_mjd + fraction * path.step_d
    value, perturbers = weights_at(VALUE, fraction), path.perturbers
    for first, buffer in ((0, perturbers.position), (3, perturbers.velocity)):
        write_vector(
            approach["earth"], first, over_lanes(value, buffer, EARTH) - over_lanes(value, buffer, SUN)
        )
    r, v, a = _relative_to(path, body, fraction)
    position, velocity, acceleration = (r, v, a) if body == EARTH else _relative_to(path, EARTH, fraction)
    write_vector(approach["centre"], 0, position - r)
    write_vector(approach["centre"], 3, velocity - v)
    write_vector(approach["centre"], 6, acceleration - a)
    write_vector(rows[0], 0, position)
    write_vector(rows[0], 3, velocity)
    for row in range(1, path.block.rows):
        # A neighbouring orbit is compared at its own closest approach, not at the same instant.
        shift, drift = state_at(path, row, fraction)
        delay_d = -(shift @ v) / (v @ v) if hit else -(shift @ v + drift @ r) / (v @ v + r @ a)
        write_vector(rows[row], 0, shift + delay_d * velocity)
        write_vector(rows[row], 3, drift + delay_d * acceleration)
        rows[row, DELAY] = delay_d
