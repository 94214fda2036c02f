"""The forces on an asteroid, one function to a force. Each gives an acceleration at one node."""

from typing import NamedTuple

from ..constants import EARTH_J2, EARTH_RADIUS_AU, GM_EARTH, GM_SUN, LIGHT_AU_D
from .accuracy import Accuracy
from .bodies import EARTH, GM, MAJOR_BODIES
from .compiling import inlined
from .lanes import Lanes, Vector, any_lane, inverse_root, pick, spread, vector, where
from .perturbers import Perturbers
from .vectors import cross, rolled, zero

OBLATENESS = 1.5 * EARTH_J2 * GM_EARTH * EARTH_RADIUS_AU**2
OBLATENESS_REACH_AU = 0.1  # there J2 is 1e-13 of the Sun's pull
PER_LIGHT_SQUARED = 1 / LIGHT_AU_D**2


class GravityGradient(NamedTuple):
    """The gradient of gravity, a symmetric matrix."""

    diagonal: Vector  # xx, yy, zz
    mixed: Vector  # xy, yz, zx


@inlined
def times(gradient: GravityGradient, shift: Vector) -> Vector:
    """The change in acceleration that a small shift brings."""
    return gradient.diagonal * shift + gradient.mixed * rolled(shift) + rolled(rolled(gradient.mixed * shift))


@inlined
def _plus(gradient: GravityGradient, outer: Lanes, r: Vector, identity: Lanes) -> GravityGradient:
    """gradient + outer r r' + identity I"""
    scaled = outer * r
    return GravityGradient(gradient.diagonal + scaled * r + identity, gradient.mixed + scaled * rolled(r))


@inlined
def point_mass(gm: float, r: Vector) -> Vector:
    """Newton's law at a position `r` relative to the mass."""
    inverse = inverse_root(r @ r)
    return (-gm * inverse) * (inverse * inverse) * r


@inlined
def with_solar_gradient(gradient: GravityGradient, r: Vector) -> GravityGradient:
    inverse = inverse_root(r @ r)
    strength = GM_SUN * inverse * (inverse * inverse)
    return _plus(gradient, 3.0 * strength * (inverse * inverse), r, -1.0 * strength)


@inlined
def planets(
    perturbers: Perturbers, node: int, position: Vector, accuracy: Accuracy
) -> tuple[Vector, GravityGradient, Lanes]:
    """The pull of the planets, the Moon and Pluto, its gradient, and the size of its second derivative."""
    pull, diagonal, mixed, curvature = zero(), zero(), zero(), spread(0.0)
    for body in range(EARTH, accuracy.gradients_before):
        r = position - pick(perturbers.position, body, node)
        inverse = inverse_root(r @ r)
        strength = GM[body] * inverse * (inverse * inverse)
        scaled = strength * (inverse * inverse) * r
        pull -= strength * r
        diagonal += scaled * r
        mixed += scaled * rolled(r)
        curvature += strength * inverse
    for body in range(accuracy.gradients_before, MAJOR_BODIES):
        pull += point_mass(GM[body], position - pick(perturbers.position, body, node))
    trace = diagonal.x + diagonal.y + diagonal.z
    gradient = GravityGradient(3.0 * diagonal - trace, 3.0 * mixed)
    pull, gradient = _with_oblateness(pull, gradient, position - pick(perturbers.position, EARTH, node))
    return pull, gradient, 3.0 * curvature


@inlined
def _with_oblateness(pull: Vector, gradient: GravityGradient, r: Vector) -> tuple[Vector, GravityGradient]:
    """Add the Earth's J2, about the J2000 pole."""
    near = r @ r < OBLATENESS_REACH_AU**2
    if not any_lane(near):
        return pull, gradient
    inverse = inverse_root(r @ r)
    per_square = inverse * inverse
    strength = where(near, OBLATENESS * per_square * per_square * inverse, 0.0)
    latitude = 5.0 * r.z * r.z * per_square
    radial = strength * (latitude - 1.0)
    gradient = _plus(gradient, strength * per_square * (5.0 - 7.0 * latitude), r, radial)
    polar = 10.0 * strength * per_square * r.z * r
    gradient = GravityGradient(
        gradient.diagonal + vector(0.0, 0.0, 2.0 * (polar.z - strength)),
        gradient.mixed + vector(0.0, polar.y, polar.x),
    )
    return pull + radial * r - vector(0.0, 0.0, 2.0 * strength * r.z), gradient


@inlined
def solar_relativity(r: Vector, v: Vector) -> Vector:
    """The Schwarzschild term, for a heliocentric state (IERS Conventions 2010, eq. 10.12)."""
    inverse = inverse_root(r @ r)
    strength = GM_SUN * PER_LIGHT_SQUARED * inverse * (inverse * inverse)
    return strength * ((4 * GM_SUN * inverse - v @ v) * r + 4.0 * (r @ v) * v)


@inlined
def full_relativity(perturbers: Perturbers, node: int, position: Vector, velocity: Vector) -> Vector:
    """The Einstein-Infeld-Hoffmann terms of all major bodies, on a test particle."""
    potential, newtonian, total = spread(0.0), zero(), zero()
    for body in range(MAJOR_BODIES):
        r = position - pick(perturbers.position, body, node)
        v, a = pick(perturbers.velocity, body, node), pick(perturbers.acceleration, body, node)
        inverse = inverse_root(r @ r)
        strength = GM[body] * inverse * (inverse * inverse)
        radial = (r @ v) * inverse
        speeds = velocity @ velocity + 2.0 * (v @ v) - 4.0 * (velocity @ v) - 1.5 * radial * radial
        total -= strength * (speeds - pick(perturbers.potential, body, node) - 0.5 * (r @ a)) * r
        total += strength * (r @ (4.0 * velocity - 3.0 * v)) * (velocity - v) + 3.5 * GM[body] * inverse * a
        potential += GM[body] * inverse
        newtonian -= strength * r
    return PER_LIGHT_SQUARED * (total - 4.0 * potential * newtonian)


@inlined
def large_asteroids(perturbers: Perturbers, node: int, position: Vector) -> Vector:
    pull = zero()
    for body in range(MAJOR_BODIES, perturbers.bodies):
        pull += point_mass(GM[body], position - pick(perturbers.position, body, node))
    return pull


@inlined
def non_gravitational(non_grav: Vector, r: Vector, v: Vector) -> Vector:
    """A1, A2 and A3 (radial, transverse, normal), falling off as 1/r^2, for a heliocentric state."""
    inverse = inverse_root(r @ r)
    momentum = cross(r, v)
    radial, normal = inverse * r, inverse_root(momentum @ momentum) * momentum
    return (
        inverse * inverse * (non_grav.x * radial + non_grav.y * cross(normal, radial) + non_grav.z * normal)
    )
