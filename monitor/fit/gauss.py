"""Gauss's method: the orbits through three lines of sight."""

import numpy as np

from ...common.arrays import Floats, Records
from ..constants import GM_SUN, LIGHT_AU_D
from .table import TOWARD


def gauss_states(three: Records) -> Floats:
    """Up to three barycentric states at the middle observation's time, one for each root in front.

    The f and g series stop at the Sun's first term, so these are starts for corrections, no more.
    """
    before, _, after = three["mjd_tdb"] - three["mjd_tdb"][1]
    sights, observers = three["sky_axes"][:, TOWARD], (three["observer"] - three["sun"])[:, :3]
    if not before < 0 < after or abs(np.linalg.det(sights)) < 1e-14:
        return np.empty((0, 6))

    # The positions lie in a plane: the sum of (weights + bending / r^3) times them is zero.
    span = after - before
    weights = np.array([after / span, -1.0, -before / span])
    bending = GM_SUN / 6 * weights * np.array([span**2 - after**2, 0.0, span**2 - before**2])
    resolved = np.linalg.solve(sights.T, observers.T)
    straight, bent = resolved[1] @ weights, resolved[1] @ bending  # the range is straight + bent / r^3
    along = sights[1] @ observers[1]
    sixth = straight**2 + 2 * straight * along + observers[1] @ observers[1]
    roots = np.roots([1, 0, -sixth, 0, 0, -2 * bent * (straight + along), 0, 0, -(bent**2)])

    states = []
    for r in roots.real[(abs(roots.imag) < 1e-9) & (roots.real > 0)]:
        shares = weights + bending / r**3
        ranges = -(resolved @ shares) / shares
        if (ranges > 0).all():
            positions, times = observers + ranges[:, None] * sights, np.array([before, after])
            f, g = 1 - GM_SUN * times**2 / (2 * r**3), times - GM_SUN * times**3 / (6 * r**3)
            velocity = (f[0] * positions[2] - f[1] * positions[0]) / (f[0] * g[1] - f[1] * g[0])
            states.append([*(positions[1] + velocity * ranges[1] / LIGHT_AU_D), *velocity] + three["sun"][1])
    return np.reshape(states, (-1, 6))
