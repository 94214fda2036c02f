"""A fit of 500 simulated observations over four months, with no starting orbit, and its curved line."""

import numpy as np
import pytest
from impactbench.monitor.fit import curved_line, fit_orbit
from simulated_astrometry import NEIGHBOUR, tracklets


@pytest.fixture(scope="module")
def observations():
    return tracklets(NEIGHBOUR, np.arange(-20.0, 105.0))


def test_a_fit_of_500_observations_takes_under_5_s(benchmark, observations):
    fit = benchmark.pedantic(fit_orbit, [observations], rounds=3, warmup_rounds=1)
    assert len(fit.used) == 500 and fit.used.mean() > 0.97
    assert benchmark.stats["median"] < 5


def test_its_curved_line_takes_under_10_s(benchmark, observations):
    line = benchmark.pedantic(curved_line, [fit_orbit(observations)], rounds=3)
    assert line.sigmas[0] < -5 and line.sigmas[-1] > 5
    assert benchmark.stats["median"] < 10
