"""One collocation step of a block of orbits, with their variational equations.

The implicit equations are solved by Gauss-Seidel sweeps over the nodes, each of which gains three
digits. Only the Sun is evaluated in every sweep. The planets are linearised about the current path,
and again only for orbits that then move too far from it; the same gradients drive the derivatives.
A lane stops changing when it has converged, so no orbit depends on its neighbours.
"""

from typing import NamedTuple

from ..constants import GM_SUN
from .accuracy import Accuracy
from .bodies import MAJOR_BODIES, SUN
from .collocation import NODES, POINT_FRACTIONS, POSITION_WEIGHTS, VELOCITY_WEIGHTS, weighted
from .compiling import compiled, inlined
from .forces import (
    GravityGradient,
    full_relativity,
    large_asteroids,
    non_gravitational,
    planets,
    point_mass,
    solar_relativity,
    times,
    with_solar_gradient,
)
from .lanes import (
    LANES,
    VECTOR_LANES,
    Buffer,
    Lanes,
    Mask,
    Vector,
    any_lane,
    inverse_root,
    pick,
    scratch,
    spread,
    where,
)
from .perturbers import Perturbers
from .vectors import zero

MOST_SWEEPS = 12
MOST_LINEARISATIONS = 6
TANGENT_SWEEPS = 2  # after a first one
NUDGE_AU = 1e-9


class Block(NamedTuple):
    """Buffers with a lane for each orbit. Entry 0 is the orbit, and the others are its tangents."""

    position: Buffer  # at the step's start
    velocity: Buffer
    non_grav: Buffer  # A1, A2, A3
    acceleration: Buffer  # NODES entries for each of the above
    rows: int
    has_non_grav: bool
    accuracy: Accuracy


class Field(NamedTuple):
    """At each node, all forces but the Sun's (their value at an anchor, and their gradient) and the path."""

    anchor: Buffer
    pull: Buffer
    diagonal: Buffer
    mixed: Buffer
    curvature: Buffer
    r: Buffer  # heliocentric
    v: Buffer


@inlined
def position_at(block: Block, row: int, point: int, step_d: float) -> Vector:
    """The position at a node, or at the END."""
    bend = weighted(POSITION_WEIGHTS, point, block.acceleration, row * NODES)
    return block.position[row] + step_d * (POINT_FRACTIONS[point] * block.velocity[row] + step_d * bend)


@inlined
def velocity_at(block: Block, row: int, point: int, step_d: float) -> Vector:
    return block.velocity[row] + step_d * weighted(VELOCITY_WEIGHTS, point, block.acceleration, row * NODES)


@compiled
def solve_step(block: Block, perturbers: Perturbers, step_d: float) -> None:
    """Find the block's accelerations at the nodes, which fix its whole path through the step."""
    field = Field(
        scratch(VECTOR_LANES, NODES),
        scratch(VECTOR_LANES, NODES),
        scratch(VECTOR_LANES, NODES),
        scratch(VECTOR_LANES, NODES),
        scratch(LANES, NODES),
        scratch(VECTOR_LANES, NODES),
        scratch(VECTOR_LANES, NODES),
    )
    _guess_with_sun_alone(block, perturbers, step_d)
    stale = spread(1.0) > 0.0
    for _ in range(MOST_LINEARISATIONS):
        _linearise_planets(block, perturbers, field, step_d, stale)
        moving = stale
        for sweep in range(MOST_SWEEPS):
            changed = _sweep(block, perturbers, field, step_d, moving)
            if sweep == 0:
                _add_small_forces(block, perturbers, field, step_d, stale)  # now that the path is good enough
                continue
            moving = moving & changed
            if not any_lane(moving):
                break
        stale = stale & _has_left_anchor(block, perturbers, field)
        if not any_lane(stale):
            break
    if block.rows > 1:
        _solve_tangents(block, field, step_d)


@inlined
def _guess_with_sun_alone(block: Block, perturbers: Perturbers, step_d: float) -> None:
    r, v = block.position[0] - pick(perturbers.position, SUN, 0), block.velocity[0]
    start = point_mass(GM_SUN, r)
    per_square = 1.0 / (r @ r)
    jerk = per_square * ((start @ r) * v - 3.0 * (r @ v) * start)
    for node in range(NODES):
        block.acceleration[node] = start + (POINT_FRACTIONS[node] * step_d) * jerk
    for node in range(NODES):
        r = position_at(block, 0, node, step_d) - pick(perturbers.position, SUN, node)
        block.acceleration[node] = point_mass(GM_SUN, r)


@inlined
def _linearise_planets(
    block: Block, perturbers: Perturbers, field: Field, step_d: float, lanes: Mask
) -> None:
    for node in range(NODES):
        field.anchor[node] = anchor = position_at(block, 0, node, step_d)
        field.pull[node], gradient, field.curvature[node] = planets(perturbers, node, anchor, block.accuracy)
        field.diagonal[node] = where(lanes, gradient.diagonal, field.diagonal[node])
        field.mixed[node] = where(lanes, gradient.mixed, field.mixed[node])


@inlined
def _sweep(block: Block, perturbers: Perturbers, field: Field, step_d: float, lanes: Mask) -> Mask:
    """Update each node in turn, and tell which lanes have yet to converge."""
    before = block.acceleration[NODES - 1]
    for node in range(NODES):
        position = position_at(block, 0, node, step_d)
        others = field.pull[node] + times(_gradient(field, node), position - field.anchor[node])
        r = position - pick(perturbers.position, SUN, node)
        field.r[node] = where(lanes, r, field.r[node])
        total = others + point_mass(GM_SUN, r)
        block.acceleration[node] = where(lanes, total, block.acceleration[node])
    change = block.acceleration[NODES - 1] - before
    return change @ change > block.accuracy.sweep_tolerance**2 * (before @ before)


@inlined
def _add_small_forces(block: Block, perturbers: Perturbers, field: Field, step_d: float, lanes: Mask) -> None:
    for node in range(NODES):
        r, velocity = field.r[node], velocity_at(block, 0, node, step_d)
        v = velocity - pick(perturbers.velocity, SUN, node)
        small = _weak_forces(block, block.non_grav[0], r, v)
        field.v[node] = where(lanes, v, field.v[node])
        if perturbers.bodies > MAJOR_BODIES:
            position = r + pick(perturbers.position, SUN, node)
            small += full_relativity(perturbers, node, position, velocity) - solar_relativity(r, v)
            small += large_asteroids(perturbers, node, position)
        field.pull[node] += small


@inlined
def _has_left_anchor(block: Block, perturbers: Perturbers, field: Field) -> Mask:
    """The lanes in which the second-order term of the planets' pull matters."""
    error: Lanes = spread(0.0)
    for node in range(NODES // 2, NODES, 2):  # the drift grows as the square of time
        drift = field.r[node] + pick(perturbers.position, SUN, node) - field.anchor[node]
        error += field.curvature[node] * (drift @ drift)
    acceleration = block.acceleration[NODES // 2]
    return error * error > block.accuracy.linear_tolerance**2 * (acceleration @ acceleration)


@inlined
def _solve_tangents(block: Block, field: Field, step_d: float) -> None:
    """The variational equations.

    Even relativity's gradient is needed: a missing part e of the gradient spoils a derivative by
    e (n t)^2, which is 1% in a century. The weak forces are differenced, as three digits will do.
    """
    r, v = field.r, field.v
    weak = scratch(VECTOR_LANES, NODES)
    pulls, shifts = field.pull, field.anchor  # the orbit is done with these
    for node in range(NODES):
        weak[node] = _weak_forces(block, block.non_grav[0], r[node], v[node])
        field.diagonal[node], field.mixed[node] = with_solar_gradient(_gradient(field, node), r[node])
    for row in range(1, block.rows):
        shift, drift = block.position[row], block.velocity[row]
        for node in range(NODES):
            pulls[node] = zero()
            coasted = shift + (POINT_FRACTIONS[node] * step_d) * drift
            block.acceleration[row * NODES + node] = times(_gradient(field, node), coasted)
        _sweep_tangent(block, field, pulls, shifts, row, step_d)
        non_grav_squared = block.non_grav[row] @ block.non_grav[row]
        size = shift @ shift + (drift @ drift + non_grav_squared * (1 / GM_SUN)) * (1 / GM_SUN)  # in au^2
        nudge = NUDGE_AU * inverse_root(size + 1e-100)
        per_nudge, non_grav = 1.0 / nudge, block.non_grav[0] + nudge * block.non_grav[row]
        for node in range(NODES):
            there = r[node] + nudge * shifts[node]
            moving = v[node] + nudge * velocity_at(block, row, node, step_d)
            pulls[node] = per_nudge * (_weak_forces(block, non_grav, there, moving) - weak[node])
        for _ in range(TANGENT_SWEEPS):
            _sweep_tangent(block, field, pulls, shifts, row, step_d)


@inlined
def _weak_forces(block: Block, non_grav: Vector, r: Vector, v: Vector) -> Vector:
    relativity = solar_relativity(r, v)
    return relativity + non_gravitational(non_grav, r, v) if block.has_non_grav else relativity


@inlined
def _sweep_tangent(
    block: Block, field: Field, pulls: Buffer, shifts: Buffer, row: int, step_d: float
) -> None:
    for node in range(NODES):
        shifts[node] = shift = position_at(block, row, node, step_d)
        block.acceleration[row * NODES + node] = pulls[node] + times(_gradient(field, node), shift)


@inlined
def _gradient(field: Field, node: int) -> GravityGradient:
    return GravityGradient(field.diagonal[node], field.mixed[node])
