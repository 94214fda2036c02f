"""The MOID, against the nearest pair of points on the asteroid's ellipse and on DE440's path of the Earth."""

import numpy as np
import pytest
from impactbench.monitor.constants import EARTH_RADIUS_AU, GM_SUN, YEAR_D
from impactbench.monitor.dynamics.ephemeris import EARTH, SUN, body_state
from impactbench.monitor.dynamics.moid import fill_moids
from scipy.spatial import KDTree

POINTS = 100_000  # a revolution; they lie one or two Earth radii apart


def ellipse(position, velocity):
    momentum, outward = np.cross(position, velocity), position / np.linalg.norm(position)
    onward = np.cross(momentum, outward) / np.linalg.norm(momentum)
    angles = np.linspace(0, 2 * np.pi, POINTS)[:, None]
    directions = np.cos(angles) * outward + np.sin(angles) * onward
    eccentricity = np.cross(velocity, momentum) / GM_SUN - outward
    return directions * (momentum @ momentum / GM_SUN / (1 + directions @ eccentricity))[:, None]


def moid_re(state, mjd):
    found = np.full((1, 1), np.nan, np.float32)
    fill_moids(state.reshape(1, 1, 1, 6), np.array([mjd]), found)
    return found[0, 0] / EARTH_RADIUS_AU


@pytest.mark.parametrize(
    ("mjd", "spread"),
    [(61_000, (0.2, 0.2, 0.2)), (95_000, (0.1, 0.1, 0.003)), (30_000, (0.01, 0.1, 0.003))],
    ids=["inclined", "two crossings", "nearly tangent"],
)
def test_it_is_within_three_earth_radii(mjd, spread):
    """The velocity differs from the Earth's by so much of it outwards, ahead and upwards."""
    dates = mjd + np.linspace(0, YEAR_D, POINTS)
    path = body_state(EARTH, dates) - body_state(SUN, dates)
    tree, random = KDTree(path[:, :3]), np.random.default_rng(0)
    for earth in path[random.integers(POINTS, size=8)]:
        axes = np.array([earth[:3], earth[3:], np.cross(earth[:3], earth[3:])])
        axes /= np.linalg.norm(axes, axis=1)[:, None]
        position = earth[:3] + random.normal(0, 30 * EARTH_RADIUS_AU, 3)
        velocity = earth[3:] + np.linalg.norm(earth[3:]) * random.uniform(-1, 1, 3) * spread @ axes
        true_au = tree.query(ellipse(position, velocity), distance_upper_bound=200 * EARTH_RADIUS_AU)[0].min()
        assert moid_re(np.append(position, velocity), mjd) == pytest.approx(true_au / EARTH_RADIUS_AU, abs=3)


def test_a_hyperbola_has_one_and_a_missing_state_none():
    state = body_state(EARTH, 61_000.0) - body_state(SUN, 61_000.0)
    assert moid_re(state * [1, 1, 1, 2, 2, 2.5], 61_000.0) < 3
    assert np.isnan(moid_re(np.full(6, np.nan), 61_000.0))
