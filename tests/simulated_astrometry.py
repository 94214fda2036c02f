"""Observations of invented asteroids, whose true orbits are known."""

import erfa
import numpy as np
from impactbench.monitor.constants import EARTH_RADIUS_AU, KM_S_PER_AU_D
from impactbench.monitor.dynamics.ephemeris import EARTH, body_state
from impactbench.monitor.fit import Observations
from impactbench.monitor.fit.stations import station
from impactbench.monitor.orbits.timescales import datetime_of
from impactbench.monitor.population.astrometry import observe
from impactbench.monitor.population.flyby import Flyby

NAME = "2099 AA"
EPOCH_MJD = 60_800.0
STATIONS = ("G96", "F51", "L01", "474", "807")
EXPOSURES = 4


def passing(offset_au, velocity_km_s, a2=0.0):
    """An asteroid with this geocentric ICRF state at the epoch."""
    state = body_state(EARTH, EPOCH_MJD) + np.append(offset_au, np.divide(velocity_km_s, KM_S_PER_AU_D))
    return Flyby(np.array([*state, 0.0, a2, 0.0, 0.0]), EPOCH_MJD, 24.0)


def falling(random, lead_d):
    """An asteroid aimed at the Earth, about this long before it hits."""
    velocity_km_s = random.uniform(4, 22) * erfa.pn(random.normal(size=3))[1]
    aim_au = 0.3 * EARTH_RADIUS_AU * erfa.pn(random.normal(size=3))[1]
    return passing(aim_au - lead_d * velocity_km_s / KM_S_PER_AU_D, velocity_km_s)


NEIGHBOUR = passing([-0.03, -0.025, 0.005], [3.0, -5.0, 2.0])


def tracklets(flyby, days, seed=0, gap_d=0.01):
    """Four noisy exposures on each of these days after the epoch, from five stations in turn."""
    visits = [
        (round(EPOCH_MJD + day + k * gap_d, 6), station(STATIONS[night % len(STATIONS)]))
        for night, day in enumerate(days)
        for k in range(EXPOSURES)
    ]
    return Observations(NAME, observe(np.random.default_rng(seed), flyby, visits))


def chi_squared_from(orbit, parameters):
    """How far the engine's `parameters`, at the orbit's epoch, lie in the orbit's covariance."""
    return float(np.sum(np.linalg.solve(orbit.axes()[:, :6].T, (parameters - orbit.parameters())[:6]) ** 2))


def psv(rows, names=None):
    """The rows as an ADES file."""
    lines = ["# version=2022", "provID|stn|obsTime|ra|dec|rmsRA|rmsDec|mag|band"]
    for row, name in zip(rows, names or [NAME] * len(rows), strict=True):
        time = f"{datetime_of(row.mjd_utc):%Y-%m-%dT%H:%M:%S.%fZ}"
        position = f"{row.ra_deg:.8f}|{row.dec_deg:.8f}|{row.sigma_arcsec[0]}|{row.sigma_arcsec[1]}"
        lines.append(f"{name}|{row.site.code}|{time}|{position}|{row.magnitude:.1f}|V")
    return "\n".join(lines) + "\n"
