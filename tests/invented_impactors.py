"""Invented orbits that surely have a virtual impactor: each is flown back from a hit on the Earth."""

import datetime as dt
import functools

import numpy as np
from impactbench.monitor.constants import KM_S_PER_AU_D
from impactbench.monitor.dynamics.ephemeris import EARTH, SUN, body_state
from impactbench.monitor.dynamics.propagation import states_at
from impactbench.monitor.orbits.elements import ECLIPTIC_TO_ICRF
from impactbench.monitor.orbits.orbit import Orbit
from impactbench.monitor.orbits.timescales import mjd_of
from impactbench.sources.orbits.own import orbit_as_json

EPOCH_MJD = 61000.25


def impact_mjd(k):
    return mjd_of(dt.date(2030, 1, 10)) + 20.0 * k


@functools.cache
def invented_impactor(k):
    """Object `2099 AAk`, for k from 1, whose nominal orbit hits at `impact_mjd(k)`."""
    direction = np.array([np.cos(k), np.sin(k), 0.9]) / np.hypot(1, 0.9)
    velocity, lead_d = direction * 11 / KM_S_PER_AU_D, 0.1
    mjd = impact_mjd(k) - lead_d
    near = body_state(EARTH, mjd) + np.concatenate([-lead_d * velocity, velocity])
    state = states_at(np.concatenate([near, np.zeros(4)])[None], mjd, [EPOCH_MJD])[0, 0, 0]
    return Orbit(
        designation=f"2099 AA{k}",
        epoch_mjd_tdb=EPOCH_MJD,
        coordinates="cartesian",
        elements=ECLIPTIC_TO_ICRF.T @ (state - body_state(SUN, EPOCH_MJD)),
        covariance=np.diag([1e-7, 1e-7, 1e-7, 1e-9, 2e-6, 1e-9]) ** 2,
        h_mag=24.0,
        arc_mjd_utc=(EPOCH_MJD - 20, EPOCH_MJD + 20),
    )


def write_impactors(folder, count):
    """Write `1.json` and so on."""
    folder.mkdir(exist_ok=True)
    for k in range(1, count + 1):
        (folder / f"{k}.json").write_text(orbit_as_json(invented_impactor(k)))
    return folder
