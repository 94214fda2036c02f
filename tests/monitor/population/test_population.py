"""The synthetic population: repeatable, plainly synthetic, and like the real risk list."""

import numpy as np
import pandas as pd
import pytest
from impactbench.monitor import InputError
from impactbench.monitor.constants import GM_SUN
from impactbench.monitor.population import synthetic_orbit
from impactbench.monitor.population.crossing import EARTH_E, EARTH_PERIHELION_RAD, moid_au
from impactbench.sources import Designation, read_orbit
from scipy import stats
from scipy.spatial import KDTree

EARTH_SPEED_KM_S = 29.78


def test_an_object_depends_only_on_the_seed_and_its_index(impactbench, tmp_path):
    def written(count, seed):
        folder = tmp_path / f"{count} of {seed}"
        assert impactbench("population", "--count", count, "--seed", seed, "--out", folder).status == 0
        return sorted(folder.iterdir())

    alone = synthetic_orbit(7, 2)
    three, one, other = written(3, 7), written(1, 7), written(1, 8)
    assert [path.name for path in three] == [f"synthetic-7-0000{k}.eq0" for k in range(3)]
    assert one[0].read_bytes() == three[0].read_bytes()
    orbits = [read_orbit(path) for path in (*three, *other)]
    assert (orbits[2].elements == alone.elements).all()
    assert len({orbit.elements[0] for orbit in orbits}) == 4
    for orbit in orbits:
        assert not Designation.parse(orbit.designation).official and orbit.designation.startswith("synthetic")
        assert orbit.warnings == () and orbit.h_mag is not None


@pytest.mark.parametrize("flags", [("--count", 0), ("--count", 1, "--seed", -1)])
def test_bad_flags(impactbench, tmp_path, flags):
    assert impactbench("population", *flags, "--out", "orbits").status == 2
    assert not (tmp_path / "orbits").exists()


def test_a_negative_index_is_refused():
    with pytest.raises(InputError, match="cannot be negative"):
        synthetic_orbit(1, -1)


@pytest.mark.parametrize("seed", range(5))
def test_the_moid_against_brute_force(seed):
    random = np.random.default_rng(seed)
    position, velocity = random.normal([1, 0, 0], 0.03), random.normal([0, 0.018, 0], 0.003)
    momentum = np.cross(position, velocity)
    eccentricity = np.cross(velocity, momentum) / GM_SUN - position / np.linalg.norm(position)
    angles = np.linspace(0, 2 * np.pi, 30_000)[:, None]

    def conic(latus, eccentricity, pole):
        e = np.linalg.norm(eccentricity)
        directions = (np.cos(angles) * eccentricity + np.sin(angles) * np.cross(pole, eccentricity)) / e
        return directions * latus / (1 + e * np.cos(angles))

    towards_perihelion = np.array([np.cos(EARTH_PERIHELION_RAD), np.sin(EARTH_PERIHELION_RAD), 0])
    earth = conic(1 - EARTH_E**2, EARTH_E * towards_perihelion, [0, 0, 1])
    asteroid = conic(momentum @ momentum / GM_SUN, eccentricity, momentum / np.linalg.norm(momentum))
    nearest = KDTree(earth).query(asteroid, distance_upper_bound=0.1)[0].min()
    assert moid_au(np.concatenate([position, velocity])[None])[0] == pytest.approx(nearest, abs=1e-4)


@pytest.mark.validate
def test_it_resembles_the_real_risk_list(data):
    real = pd.read_csv(data / "mpc/risk_list_objects_mpc_2026-02-12.csv")
    ours = pd.DataFrame(
        {
            "a": orbit.elements[0],
            "e": np.hypot(*orbit.elements[1:3]),
            "i": orbit.inclination_deg,
            "H": orbit.h_mag,
            "Arc_length": round(np.ptp(orbit.arc_mjd_utc)),  # the MPC counts whole days
            "Num_obs": int(orbit.source.split()[3]),
        }
        for orbit in (synthetic_orbit(1, index) for index in range(150))
    )
    for table in (real, ours):
        tisserand = 1 / table.a + 2 * np.sqrt(table.a * (1 - table.e**2)) * np.cos(np.radians(table.i))
        table["speed"] = EARTH_SPEED_KM_S * np.sqrt((3 - tisserand).clip(lower=0))
    for column in ours:
        distance = stats.ks_2samp(ours[column], real[column].dropna()).statistic
        quantiles = [table[column].quantile([0.1, 0.5, 0.9]).round(2).tolist() for table in (ours, real)]
        print(column, *quantiles, f"{distance:.2f}")
        assert distance < 0.2  # chance alone gives up to 0.11; the laws are likenesses, not fits
