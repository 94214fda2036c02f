"""The propagator, against an independent integration, finite differences and itself."""

import os
import subprocess
import sys

import numpy as np
import pytest
from assist_peer import CENTURY_LATER_MJD, EPOCH_MJD, SHAPES, family
from impactbench.monitor import InputError
from impactbench.monitor.constants import AU_KM, EARTH_RADIUS_AU, GM_SUN, KM_S_PER_AU_D, LIGHT_AU_D
from impactbench.monitor.dynamics import bodies
from impactbench.monitor.dynamics.ephemeris import EARTH, MOON, SUN, body_state
from impactbench.monitor.dynamics.propagation import propagate, states_at
from impactbench.monitor.dynamics.target_plane import focusing, project
from impactbench.monitor.dynamics.targets import THE_EARTH, THE_MOON
from scipy.integrate import solve_ivp


def aimed_at(body, miss_radii, speed_km_s=12.0, from_radii=300.0):
    """An orbit that heads for a body, to pass its centre at `miss_radii` if it were not attracted."""
    offset = bodies.RADIUS_AU[body] * (from_radii * np.array([0.6, 0.0, 0.8]) + [0.0, miss_radii, 0.0])
    velocity = speed_km_s / KM_S_PER_AU_D * np.array([-0.6, 0.0, -0.8])
    return np.concatenate([body_state(body, EPOCH_MJD) + np.concatenate([offset, velocity]), np.zeros(4)])[
        None
    ]


def test_a_year_agrees_with_scipy_on_jplephems_planets():
    def motion(days, state):
        pull, sun = np.zeros(3), body_state(SUN, EPOCH_MJD + days)
        for body in range(bodies.MAJOR_BODIES):
            r = state[:3] - body_state(body, EPOCH_MJD + days)[:3]
            pull -= bodies.GM[body] * r / np.linalg.norm(r) ** 3
        r, v = (state - sun).reshape(2, 3)
        size, normal = np.linalg.norm(r), np.cross(r, v) / np.linalg.norm(np.cross(r, v))
        pull += GM_SUN / (LIGHT_AU_D**2 * size**3) * ((4 * GM_SUN / size - v @ v) * r + 4 * (r @ v) * v)
        sunlight = 1361 / 299_792_458 * 1e-3 * 86400**2 / (AU_KM * 1e3)
        pull += (
            (3e-11 + sunlight) * r / size - 2e-11 * np.cross(normal, r / size) + 1e-11 * normal
        ) / size**2
        return [*state[3:], *pull]

    orbit = family("near", 1)
    orbit[0, 6:] = 3e-11, -2e-11, 1e-11, 1e-3
    expected = solve_ivp(motion, (0, 365), orbit[0, :6], "DOP853", rtol=1e-12, atol=1e-15).y[:3, -1]
    found = states_at(orbit, EPOCH_MJD, [EPOCH_MJD + 365])[0, 0, 0, :3]
    assert np.linalg.norm(found - expected) * AU_KM < 0.02  # relativity alone is 60 km, and A3 5 km


@pytest.mark.parametrize("shape", SHAPES)
def test_a_century_of_derivatives_agrees_with_finite_differences(shape):
    orbit = family(shape, 1)
    orbit[0, 7] = 1e-13
    rates = states_at(orbit, EPOCH_MJD, [CENTURY_LATER_MJD], np.eye(10)[None])[0, 0, 1:, :3]
    # Each step moves the end by 1e-4 au: more is not linear after an encounter, and less is rounding.
    largest = np.array([1e-7] * 3 + [1e-9] * 3 + [1e-9, 1e-13, 1e-8, 1e-2])
    steps = np.diag(np.minimum(1e-4 / np.linalg.norm(rates, axis=1), largest))
    tangents = steps @ rates
    plus, minus = (
        states_at(orbit + side * steps, EPOCH_MJD, [CENTURY_LATER_MJD])[:, 0, 0, :3] for side in (1, -1)
    )
    errors = np.linalg.norm(tangents - (plus - minus) / 2, axis=1) / np.linalg.norm(tangents, axis=1)
    assert errors.max() < 1e-3  # without relativity's gradient they are 1e-2


@pytest.mark.parametrize("target", [THE_EARTH, THE_MOON], ids=["earth", "moon"])
@pytest.mark.parametrize(("miss_radii", "speed_km_s"), [(0.5, 12.0), (3.0, 12.0), (40.0, 3.0), (25.0, 0.5)])
def test_target_plane_derivatives_agree_with_finite_differences(target, miss_radii, speed_km_s):
    def plane(orbit, tangents=None):
        return project(propagate(orbit, EPOCH_MJD, EPOCH_MJD + 30, tangents, target=target))

    orbit = aimed_at(target.body, miss_radii, speed_km_s, from_radii=100.0)
    step = 1e-10 * np.array([[1, -2, 3, 0.1, 0.2, -0.1, 0, 0, 0, 0]])
    encounter = plane(orbit, step[None])[0][0]
    ahead, behind = (plane(orbit + side * 100 * step)[0][0] for side in (1, -1))
    pairs = [("point", "tangent"), ("earth_point", "earth_tangent")]
    for point, tangent in pairs[:1] if encounter["hit"] else pairs:  # an entry has no smooth time
        difference = (ahead[point].astype(float) - behind[point]) / 200
        assert np.linalg.norm(encounter[tangent] - difference) < 0.01 * np.linalg.norm(difference)


@pytest.mark.parametrize(
    ("target", "escape_km_s"), [(THE_EARTH, 11.18), (THE_MOON, 2.38)], ids=["earth", "moon"]
)
def test_the_disk_is_the_focused_cross_section(target, escape_km_s):
    orbits = np.concatenate(
        [aimed_at(target.body, miss, from_radii=30.0) for miss in np.linspace(0.8, 1.5, 64)]
    )
    propagation = propagate(orbits, EPOCH_MJD, EPOCH_MJD + 5, target=target)
    encounters = project(propagation)[0]
    distances = np.linalg.norm(encounters["point"], axis=1)
    assert 0 < encounters["hit"].sum() < 64
    assert np.array_equal(encounters["hit"], distances < 1)
    assert np.array_equal(encounters["hit"], propagation.impacted_body == target.body)
    assert encounters["distance_au"][encounters["hit"]] == pytest.approx(target.radius_au, rel=1e-6)
    assert focusing(encounters["v_impact_km_s"], target) == pytest.approx(
        np.hypot(1, escape_km_s / 12), rel=0.01
    )


def test_an_impact_on_one_target_is_none_on_the_other():
    orbits = np.concatenate([aimed_at(body, 0.3, from_radii=30.0) for body in (EARTH, MOON)])
    for number, target in enumerate((THE_EARTH, THE_MOON)):
        approaches = propagate(orbits, EPOCH_MJD, EPOCH_MJD + 5, target=target).approaches
        assert approaches["orbit"][approaches["hit"]].tolist() == [number]


def test_every_passage_of_the_earth_is_one_of_the_moon_and_none_is_monthly():
    misses = np.geomspace(100, 3000, 40)  # Earth radii: from the Moon's orbit to 0.13 au
    orbits = np.concatenate([aimed_at(EARTH, miss, 3.0, from_radii=400.0) for miss in misses])
    by_earth, by_moon = (
        np.bincount(
            propagate(orbits, EPOCH_MJD, EPOCH_MJD + 90, target=target).approaches["orbit"], minlength=40
        )
        for target in (THE_EARTH, THE_MOON)
    )
    assert by_earth.sum() >= 30 and (by_moon >= by_earth).all()
    assert np.array_equal(by_moon[misses > 500], by_earth[misses > 500])


@pytest.mark.parametrize("body", range(bodies.MAJOR_BODIES), ids=bodies.NAMES)
def test_an_orbit_stops_at_the_body_that_it_hits(body):
    orbit = aimed_at(body, 0.3, speed_km_s=60.0, from_radii=30.0)
    propagation = propagate(orbit, EPOCH_MJD, EPOCH_MJD + 30, snapshots_mjd_tdb=[EPOCH_MJD + 29])
    assert propagation.impacted_body[0] == body
    assert np.isnan(propagation.snapshots).all()
    before = propagation.impact_mjd_tdb[0] - 1e-8
    height = np.linalg.norm(states_at(orbit, EPOCH_MJD, [before])[0, 0, 0, :3] - body_state(body, before)[:3])
    assert height == pytest.approx(bodies.RADIUS_AU[body], rel=1e-3)


def test_an_orbit_depends_neither_on_its_neighbours_nor_on_its_tangents():
    crowd = np.concatenate(
        [*(family(shape, 7) for shape in SHAPES), aimed_at(EARTH, 2.0), aimed_at(EARTH, 0.0)]
    )
    tangents = np.random.default_rng(3).normal(size=(len(crowd), 2, 10)) * ([1] * 6 + [0] * 4)
    times = [EPOCH_MJD + 7000]
    together = states_at(crowd, EPOCH_MJD, times, tangents)
    assert np.array_equal(
        states_at(crowd[::-1], EPOCH_MJD, times, tangents[::-1])[::-1], together, equal_nan=True
    )
    assert np.array_equal(states_at(crowd, EPOCH_MJD, times)[:, :, 0], together[:, :, 0], equal_nan=True)
    for k in (0, 10, 20, 21):
        assert np.array_equal(
            states_at(crowd[k : k + 1], EPOCH_MJD, times, tangents[k : k + 1])[0], together[k]
        )


def test_flying_back_returns_to_the_start():
    orbit = aimed_at(EARTH, 20.0)
    there = states_at(orbit, EPOCH_MJD, [EPOCH_MJD + 3000])[0, :, 0]
    back = states_at(np.hstack([there, orbit[:, 6:]]), EPOCH_MJD + 3000, [EPOCH_MJD])[0, 0, 0]
    assert np.linalg.norm(back[:3] - orbit[0, :3]) * AU_KM < 0.1


def test_a_captured_orbit_logs_every_perigee():
    radius_au = 20 * EARTH_RADIUS_AU
    speed = 0.8 * np.sqrt(bodies.GM[EARTH] / radius_au)
    orbit = np.concatenate(
        [body_state(EARTH, EPOCH_MJD) + np.array([radius_au, 0, 0, 0, speed, 0]), np.zeros(4)]
    )
    period_d = 2 * np.pi * np.sqrt((radius_au / (2 - 0.8**2)) ** 3 / bodies.GM[EARTH])
    approaches = propagate(orbit[None], EPOCH_MJD, EPOCH_MJD + 100 * period_d).approaches
    assert len(approaches) == 100  # more than the log first has room for
    assert np.diff(approaches["mjd_tdb"]) == pytest.approx(period_d, rel=0.01)


def test_a_date_outside_the_ephemeris_is_refused():
    with pytest.raises(InputError, match="1550 to 2650"):
        propagate(family("near", 1), EPOCH_MJD, 300_000.0)


@pytest.mark.validate
def test_a_processor_without_vector_extensions_agrees(tmp_path):
    script = (
        "import sys, numpy as np; from impactbench.monitor.dynamics.propagation import states_at;"
        f"np.save(sys.argv[1], states_at(np.load(sys.argv[1]), {EPOCH_MJD}, [{CENTURY_LATER_MJD}]))"
    )
    np.save(path := tmp_path / "orbits.npy", orbits := family("near", 16))
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script, path], env=os.environ | generic, check=True)
    assert abs(np.load(path) - states_at(orbits, EPOCH_MJD, [CENTURY_LATER_MJD])).max() * AU_KM < 0.05
