"""A least-squares solution as an orbit to publish: heliocentric elements and their covariance."""

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ..constants import GM_SUN
from ..dynamics.ephemeris import SUN, body_state
from ..dynamics.propagation import states_at
from ..orbits.elements import ECLIPTIC_TO_ICRF, Coordinates, cartesian_jacobian, to_equinoctial
from ..orbits.orbit import FORCES, Orbit
from .outliers import Solution

NEARLY_PARABOLIC = 0.99


def as_orbit(designation: str, solution: Solution, epoch_mjd_tdb: float | None = None) -> Orbit:
    """The orbit in equinoctial elements or, where those are singular, as a Cartesian state."""
    problem = solution.problem
    epoch = problem.epoch_mjd_tdb if epoch_mjd_tdb is None else epoch_mjd_tdb
    propagated = states_at(
        solution.orbit[None], problem.epoch_mjd_tdb, [epoch], solution.axes[None], problem.asteroids
    )
    if not np.isfinite(propagated).all():
        raise InputError(
            f"the orbit ends in an impact before MJD {epoch:g}; pass an `epoch_mjd_tdb` within the arc"
        )
    state = (propagated[0, 0, 0] - body_state(SUN, epoch)) @ ECLIPTIC_TO_ICRF
    coordinates: Coordinates = "equinoctial" if _eccentricity(state) < NEARLY_PARABOLIC else "cartesian"
    elements = to_equinoctial(state) if coordinates == "equinoctial" else state
    root = np.linalg.solve(
        cartesian_jacobian(coordinates, elements), (propagated[0, 0, 1:] @ ECLIPTIC_TO_ICRF).T
    )
    root = np.vstack([root, problem.free[6:] @ solution.axes.T])
    values = dict(zip(FORCES, solution.orbit[6:].tolist(), strict=True))
    forces = {name: value for name, value in values.items() if value or name in problem.fitted}
    return Orbit(designation, epoch, coordinates, elements, root @ root.T, forces, problem.fitted)


def _eccentricity(state: Floats) -> float:
    position, velocity = state[:3], state[3:]
    towards_perihelion = np.cross(velocity, np.cross(position, velocity)) / GM_SUN
    return float(np.linalg.norm(towards_perihelion - position / np.linalg.norm(position)))
