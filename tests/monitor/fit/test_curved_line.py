"""The curved line of variations, against the true residuals of simulated observations."""

import numpy as np
import pytest
from impactbench.monitor.fit import curved_line, fit_orbit
from impactbench.sources import read_observations
from simulated_astrometry import NEIGHBOUR, chi_squared_from, passing, tracklets


@pytest.fixture(scope="module")
def fit():
    """Two nights, which leave a long and bent region."""
    return fit_orbit(tracklets(passing([-0.1, -0.08, 0.02], [3.0, -5.0, 2.0]), [0.3, 1.35]))


@pytest.fixture(scope="module")
def line(fit):
    return curved_line(fit)


def test_it_passes_through_the_fit_and_ends_at_five_sigma_or_chi_five(fit, line):
    assert line.kind == "curved" and chi_squared_from(fit.orbit, line.at(np.zeros(1))[0]) < 1e-4
    for sigma, chi in zip(line.sigmas[[0, -1]], np.sqrt(line.chi_squared(line.points[[0, -1]])), strict=True):
        assert chi < 5.1 and (abs(sigma) > 5 or chi > 5)


def test_it_keeps_to_the_floor_of_the_valley_which_its_tangent_leaves(line):
    sigmas = np.linspace(line.sigmas[0], line.sigmas[-1], 41)
    floor = line.chi_squared(line.at(sigmas))
    for offset in np.vstack([np.eye(5), -np.eye(5)]):
        rise = line.chi_squared(line.at(sigmas, np.tile(offset, (len(sigmas), 1)))) - floor
        assert rise == pytest.approx(1, abs=0.2)
    straight = line.at(np.zeros(1)) + sigmas[:, None] * line.tangent(np.zeros(1))
    assert (line.chi_squared(straight) - floor).max() > 2**2


def test_on_a_long_arc_chi_is_sigma():
    line = curved_line(fit_orbit(tracklets(NEIGHBOUR, (-6.7, -3.6, 0.9, 3.5, 7.2))))
    sigmas = np.linspace(-5, 5, 21)
    assert line.chi_squared(line.at(sigmas)) == pytest.approx(sigmas**2, abs=0.05)


def test_the_posterior_is_the_normal_law_on_the_line_and_sums_to_one(data):
    """2014 HD198's six observations make the density beside the line differ from it severalfold."""
    line = curved_line(
        fit_orbit(read_observations(data.parent / "astrometry/sentry_2016_listed/2014HD198.txt"))
    )
    places = np.random.default_rng(0).standard_normal((2000, 6))
    ratios = line.posterior_ratio(places)
    assert ratios.max() > 2 and ratios.mean() == pytest.approx(1, abs=0.04)
    assert line.posterior_ratio(places[:20] * np.eye(6)[0]) == pytest.approx(1, abs=0.1)
    assert line.place_of(line.at(places[:1, 0], places[:1, 1:])[0], 0.0) == pytest.approx(places[0], abs=1e-6)
