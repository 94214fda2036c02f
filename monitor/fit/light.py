"""Light time: where the asteroid was when the light that an observer received left it."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Records
from ..constants import GM_EARTH, GM_SUN, LIGHT_AU_D


class Emission(NamedTuple):
    """Arrays by orbit and observation. `shifts` and `kicks` have a further axis, for the tangents."""

    sight: Floats  # from the observer at reception to the asteroid at emission
    velocity: Floats  # barycentric
    shifts: Floats  # the derivatives of `sight`
    kicks: Floats  # the derivatives of `velocity`


def length(vectors: Floats) -> Floats:
    """Lengths along the last axis, which is kept."""
    return np.sqrt(dot(vectors, vectors))


def dot(first: Floats, second: Floats) -> Floats:
    """Scalar products along the last axis, which is kept."""
    return np.einsum("...i,...i->...", first, second)[..., None]


def emission(states: Floats, table: Records) -> Emission:
    """Step back from the `states_at` the times of reception.

    A parabola does it: at 0.2 au, where radar ends, the next term is under a millimetre.
    """
    position, velocity = states[:, :, 0, :3], states[:, :, 0, 3:]
    from_sun, from_earth = position - table["sun"][:, :3], position - table["earth"][:, :3]
    pull = -GM_SUN * from_sun / length(from_sun) ** 3 - GM_EARTH * from_earth / length(from_earth) ** 3
    sight = instant = position - table["observer"][:, :3]
    for _ in range(3):  # each pass gains the factor c/v
        delay_d = length(sight) / LIGHT_AU_D
        sight = instant - delay_d * (velocity - 0.5 * delay_d * pull)
    velocity = velocity - delay_d * pull

    kicks = states[:, :, 1:, 3:]
    shifts = states[:, :, 1:, :3] - delay_d[:, :, None] * kicks
    toward = sight / length(sight)
    lateness = dot(shifts, (toward / (LIGHT_AU_D + dot(toward, velocity)))[:, :, None])
    return Emission(sight, velocity, shifts - lateness * velocity[:, :, None], kicks)
