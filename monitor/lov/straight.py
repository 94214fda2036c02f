"""The straight line of variations of an orbit that comes with a covariance and no observations.

It is straight in Cartesian coordinates at the observed arc. There the confidence region of a short
arc is a needle along the line of sight; in elements, or at another epoch, it is a banana.
"""

import functools

import numpy as np

from ...common.arrays import Floats
from ..constants import GM_SUN, YEAR_D
from ..dynamics.ephemeris import FIRST_MJD, LAST_MJD, SUN, body_state
from ..dynamics.propagation import propagate, states_at
from ..dynamics.target_plane import project
from ..dynamics.targets import TARGETS
from ..orbits.orbit import Orbit
from .line import LineOfVariations

REACH = 6.0  # sigmas, beyond the last sample
HORIZON_YEARS = 30  # by trial: the error along the track then outweighs all others

CURVED_BEYOND_AU = 1e-5  # a one-sigma error in position under this is linear at any epoch
ARC_SEARCH_YEARS = 80
CARRY_GAIN = 5.0  # how much smaller the error in position must be at the arc, to move there


def straight_line(orbit: Orbit, asteroids: bool = False) -> LineOfVariations:
    """The line along which the later position changes fastest, with sigma growing with semimajor axis."""
    epoch, nominal, axes = region_at_arc(orbit, asteroids)
    weak = _weak_direction(epoch, nominal, axes, asteroids)
    tangent = weak @ axes * (1.0 if weak @ axes[:, :6] @ energy_gradient(nominal, epoch) >= 0 else -1.0)
    across = np.linalg.svd(weak[None])[2][1:] @ axes
    sigmas = np.array([-REACH, 0.0, REACH])
    return LineOfVariations(
        epoch, sigmas, nominal + sigmas[:, None] * tangent, np.array([tangent] * 3), np.array([across] * 3)
    )


def energy_gradient(parameters: Floats, epoch_mjd_tdb: float) -> Floats:
    """The derivative of the heliocentric energy by the state."""
    position, velocity = np.split(parameters[:6] - body_state(SUN, epoch_mjd_tdb), 2)
    return np.concatenate([GM_SUN * position / np.linalg.norm(position) ** 3, velocity])


def region_at_arc(orbit: Orbit, asteroids: bool = False) -> tuple[float, Floats, Floats]:
    """The epoch, nominal parameters and one-sigma axes at which the orbit is nearest to Gaussian.

    That is the orbit's own epoch, unless its covariance was carried there from a distant arc.
    The carrying was linear, so it can be undone.
    """
    epoch, nominal, axes = orbit.epoch_mjd_tdb, orbit.parameters(), orbit.axes()
    error_au = np.linalg.norm(axes[:, :3])
    arc = orbit.arc_mjd_utc
    if error_au < CURVED_BEYOND_AU or (arc is not None and arc[0] - 1 <= epoch <= arc[1] + 1):
        return epoch, nominal, axes

    def carried(times: Floats) -> Floats:
        return states_at(
            nominal[None], epoch, times.clip(FIRST_MJD + 1, LAST_MJD - 1), axes[None], asteroids
        )[0]

    def sharpest(times: Floats) -> float:
        """Observations fix two coordinates at once, so the error ellipsoid is smallest at the arc."""
        positions = np.nan_to_num(carried(times)[:, 1:, :3])
        semi_axes = np.linalg.svd(positions, compute_uv=False)
        volume = semi_axes[:, 0] * semi_axes[:, 1] * np.maximum(semi_axes[:, 2], 0.1 * semi_axes[:, 1])
        return float(times[np.where(volume > 0, volume, np.inf).argmin()])

    if arc is None:
        mid_arc = sharpest(epoch + np.arange(-ARC_SEARCH_YEARS * YEAR_D, YEAR_D, 4.0))
        mid_arc = sharpest(mid_arc + np.arange(-4.0, 4.0, 0.05))
    else:
        mid_arc = orbit.mid_arc_mjd
    rows = carried(np.array([mid_arc]))[0]
    gain = error_au / np.linalg.norm(rows[1:, :3])
    if (
        not (gain > CARRY_GAIN or (arc is not None and gain > 0))
        or not FIRST_MJD + 1 <= mid_arc <= LAST_MJD - 1
    ):
        return epoch, nominal, axes
    return mid_arc, np.concatenate([rows[0], nominal[6:]]), np.hstack([rows[1:], axes[:, 6:]])


def _weak_direction(epoch: float, nominal: Floats, axes: Floats, asteroids: bool) -> Floats:
    """The unit mix of axes that moves the orbit farthest along its track in 30 years.

    This depends on no choice of coordinates, and takes in any deep encounter on the way.
    For an orbit that hits the Earth or the Moon before then, it is the major axis on that target plane.
    """
    times = np.minimum(epoch + YEAR_D * np.arange(HORIZON_YEARS + 1), LAST_MJD - 1)
    run = functools.partial(propagate, nominal[None], epoch, times[-1], axes[None], asteroids=asteroids)
    propagation = run(snapshots_mjd_tdb=times)
    for target in TARGETS.values():
        if propagation.impacted_body[0] == target.body:
            derivatives = project(propagation if target == propagation.target else run(target=target))[1]
            return np.linalg.svd(derivatives[-1])[0][:, 0]
    rows = propagation.snapshots[0][np.isfinite(propagation.snapshots[0, :, 0, 0])][-1]
    gradient = rows[1:, :3] @ rows[0, 3:]
    return gradient / np.linalg.norm(gradient)
