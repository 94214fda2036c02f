"""The Gaussian over the disk, against scipy and closed forms."""

import math

import numpy as np
import pytest
from impactbench.monitor.search.ellipse import Ellipse, gaussian_in_disk
from impactbench.monitor.search.remainder import remainder, unresolved_between
from scipy import integrate, stats


@pytest.mark.parametrize(
    ("xi", "zeta", "spread"), [(0, 0, 1), (0.5, 0.7, 0.3), (1.4, 0.2, 0.1), (30, 80, 50), (0.1, 0, 1e-3)]
)
def test_a_round_gaussian_follows_the_noncentral_chi_square(xi, zeta, spread):
    expected = stats.ncx2.cdf(spread**-2, 2, (xi**2 + zeta**2) / spread**2)
    assert gaussian_in_disk(xi, zeta, spread, spread) == pytest.approx(expected, rel=1e-4, abs=0)


@pytest.mark.parametrize("width", [1e-12, 1e-7, 1e-3])
@pytest.mark.parametrize("stretch", [500, 1e9])
def test_a_thin_trace_gives_chord_times_density_over_stretching(width, stretch):
    expected = 2 * math.sqrt(1 - 0.6**2) * stats.norm.pdf(2.5) / stretch
    assert gaussian_in_disk(0.6, 2.5 * stretch, width, stretch) == pytest.approx(expected, rel=1e-4, abs=0)
    assert gaussian_in_disk(1.1, 2.5 * stretch, width, stretch) < 1e-20 * expected


def test_random_ellipses_against_adaptive_quadrature():
    random = np.random.default_rng(1)
    for _ in range(20):
        width, stretch = np.sort(10 ** random.uniform(-1.5, 4, 2))
        xi, zeta = random.uniform(0, 1 + 3 * width), random.normal() * stretch

        def strip(x, xi=xi, zeta=zeta, width=width, stretch=stretch):
            half = math.sqrt(1 - x * x)
            return stats.norm.pdf(x, xi, width) * np.diff(stats.norm.cdf([-half, half], zeta, stretch))[0]

        expected = integrate.quad(strip, -1, 1, epsabs=0, epsrel=1e-6)[0]
        assert gaussian_in_disk(xi, zeta, width, stretch) == pytest.approx(expected, rel=1e-4, abs=0)


def test_the_likeliest_step_ends_on_the_rim_with_the_fewest_sigmas():
    jacobian = np.array([[0.0, 2.0, 0.0], [1e6, 0.0, 10.0]])
    ellipse = Ellipse(np.array([1.5, 0.0, 0.0]), np.array([5.0, 0.0]), jacobian, np.eye(3)[:2])
    step = ellipse.step_into_disk(1.0, likeliest=True)
    assert np.linalg.norm(ellipse.point + jacobian @ step) == pytest.approx(1.0, abs=1e-4)
    assert ellipse.place + step == pytest.approx([1.5, -2.0, 0.0], abs=1e-4)


def test_the_remainder_counts_overlapping_intervals_once():
    failures = [
        unresolved_between(low, high, 60000.0, "") for low, high in [(0, 1), (0.5, 2), (0.6, 0.7), (-2, -1)]
    ]
    assert remainder(failures) == pytest.approx(
        stats.norm.cdf(2) - 0.5 + stats.norm.cdf(-1) - stats.norm.cdf(-2)
    )
