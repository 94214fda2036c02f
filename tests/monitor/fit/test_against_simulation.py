"""Fits of simulated observations, whose true orbit and noise are known."""

from dataclasses import replace

import numpy as np
import pytest
from impactbench.monitor import InputError
from impactbench.monitor.dynamics.propagation import states_at
from impactbench.monitor.fit import fit_orbit
from impactbench.monitor.fit.problem import Problem
from impactbench.monitor.fit.table import tabulate
from impactbench.monitor.fit.weights import sky_covariances
from impactbench.monitor.population.synthetic import true_orbit
from impactbench.sources import read_observations
from scipy import stats
from simulated_astrometry import NEIGHBOUR, chi_squared_from, falling, passing, tracklets

FORTNIGHT = (-6.7, -3.6, 0.9, 3.5, 7.2)
FAR_CHI_SQUARED = stats.chi2(6).isf(1e-4)


def truth_at(flyby, epoch_mjd_tdb):
    return np.concatenate(
        [states_at(flyby.orbit[None], flyby.mjd_tdb, [epoch_mjd_tdb])[0, 0, 0], flyby.orbit[6:]]
    )


def error_chi_squared(fit, flyby):
    return chi_squared_from(fit.orbit, truth_at(flyby, fit.orbit.epoch_mjd_tdb))


def displaced(observations, index, arcsec):
    rows = list(observations.rows)
    rows[index] = replace(rows[index], dec_deg=rows[index].dec_deg + arcsec / 3600)
    return replace(observations, rows=tuple(rows))


@pytest.mark.parametrize(
    "start", [true_orbit, pytest.param(lambda _: None, marks=pytest.mark.validate, id="none")]
)
def test_the_covariance_passes_kolmogorov_smirnov(start):
    distances = []
    for seed in range(200):
        random = np.random.default_rng([1, seed])
        flyby = passing(random.normal(scale=0.04, size=3), random.normal(scale=5, size=3))
        fit = fit_orbit(tracklets(flyby, FORTNIGHT, seed), start(flyby))
        distances.append(error_chi_squared(fit, flyby))
    p_value = stats.kstest(distances, stats.chi2(6).cdf).pvalue
    print(f"mean {np.mean(distances):.2f}, p = {p_value:.2f}")
    assert p_value > 0.05
    assert (
        stats.kstest(np.multiply(distances, 1.15**2), stats.chi2(6).cdf).pvalue < 0.05
    )  # the test has teeth


@pytest.mark.parametrize("seed", range(12))
def test_a_falling_asteroid_is_found_from_hours_of_arc(seed):
    random = np.random.default_rng([2, seed])
    lead_d = random.uniform(0.15, 1.0)
    flyby = falling(random, lead_d)
    observations = tracklets(flyby, lead_d * np.array([0.0, 0.2, 0.5]), seed, gap_d=0.004)
    fit = fit_orbit(displaced(observations, seed, 60.0) if seed % 2 else observations)
    assert error_chi_squared(fit, flyby) < FAR_CHI_SQUARED


@pytest.mark.parametrize(
    ("offset_au", "velocity_km_s", "days"),
    [
        ([-1.2, -1.0, -0.3], [-8.0, 5.0, 3.0], (0, 3, 20, 45)),
        ([-0.2, -0.1, 0.1], [4.0, 9.0, -5.0], (0, 1, 5, 30, 700, 702)),
        ([-0.002, 0.0, 0.0003], [0.0, 7.0, 1.0], (-3, -1, 0, 0.5, 4)),
    ],
    ids=["main belt", "two apparitions", "through a deep encounter"],
)
def test_other_arcs_need_no_start(offset_au, velocity_km_s, days):
    flyby = passing(offset_au, velocity_km_s)
    assert error_chi_squared(fit_orbit(tracklets(flyby, days)), flyby) < FAR_CHI_SQUARED


@pytest.mark.parametrize("index", [0, 9, 19])
@pytest.mark.parametrize("arcsec", [10.0, 3600.0])
def test_an_outlier_is_rejected_alone(index, arcsec):
    fit = fit_orbit(displaced(tracklets(NEIGHBOUR, FORTNIGHT), index, arcsec))
    assert list(np.flatnonzero(~fit.used)) == [index]
    assert fit.residuals[index, 1] == pytest.approx(arcsec, abs=4 * fit.sigmas[index, 1])


def test_a2_and_h_are_recovered():
    flyby = passing([-0.03, -0.025, 0.005], [0.5, -0.8, 2.0], a2=-3e-11)
    orbit = fit_orbit(tracklets(flyby, np.arange(-600, 600, 40)), forces=["a2"]).orbit
    sigma = np.sqrt(orbit.covariance[6, 6])
    assert abs(orbit.forces["a2"] + 3e-11) < 3 * sigma < 1e-11
    assert orbit.h_mag == pytest.approx(flyby.h_mag, abs=0.1)


def test_the_order_of_the_rows_does_not_matter():
    observations = tracklets(NEIGHBOUR, FORTNIGHT)
    fit, backwards = fit_orbit(observations), fit_orbit(replace(observations, rows=observations.rows[::-1]))
    assert (fit.orbit.elements == backwards.orbit.elements).all() and (fit.chi == backwards.chi[::-1]).all()


def test_three_positions_are_not_trusted_to_give_the_distance():
    flyby = falling(np.random.default_rng(4), 0.8)
    observations = tracklets(flyby, [0.0])
    warnings = fit_orbit(replace(observations, rows=observations.rows[:3])).orbit.warnings
    assert any("au away fit about as well" in warning for warning in warnings)
    assert fit_orbit(tracklets(flyby, [0.0, 0.2, 0.4])).orbit.warnings == ()


def test_one_tracklet_of_a_distant_asteroid_gives_no_orbit():
    with pytest.raises(InputError, match="leave the distance uncertain"):
        fit_orbit(tracklets(passing([-0.5, -0.4, 0.0], [3.0, -5.0, 2.0]), [0.3]))


def test_the_slopes_are_those_of_the_residuals(request):
    rows = read_observations(request.config.rootpath / "fixtures/astrometry/2099AA.psv").rows
    problem = Problem(tabulate(rows), NEIGHBOUR.mjd_tdb, ("a2",))
    sizes = np.array([1e-6] * 3 + [1e-7] * 3 + [1e-8])
    steps = sizes[:, None] * problem.free
    differences = problem.whitened(NEIGHBOUR.orbit - steps)[0] - problem.whitened(NEIGHBOUR.orbit + steps)[0]
    slopes = problem.whitened(NEIGHBOUR.orbit[None], derivatives=True)[1][0] * sizes
    error = abs(np.moveaxis(differences, 0, -1) / 2 - slopes)
    assert (error.max(axis=(1, 2)) < 1e-3 * abs(slopes).max(axis=(1, 2))).all()  # radar's omit terms in v/c


def test_a_crowded_night_weighs_as_four_observations():
    row = replace(tracklets(NEIGHBOUR, [0.3]).rows[0], sigma_arcsec=None)

    def weight(rows):
        return (1 / sky_covariances(rows)[:, 0, 0]).sum() * 0.5**2  # Mount Lemmon's sigma

    night = [replace(row, mjd_utc=row.mjd_utc + k / 200) for k in range(40)]
    assert [weight(night[:3]), weight(night[:4]), weight(night)] == pytest.approx([3, 4, 4])
    assert weight([replace(row, mjd_utc=row.mjd_utc + k) for k in range(40)]) == pytest.approx(40)
    assert weight([replace(row, sigma_arcsec=(0.5, 0.5)) for row in night]) == pytest.approx(40)
