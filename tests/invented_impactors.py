"""Invented orbits that surely have a virtual impactor: each is propagated back from a hit."""

import datetime as dt
import functools
from dataclasses import replace

import numpy as np
from impactbench.monitor.constants import AU_KM, GM_EARTH, GM_MOON, KM_S_PER_AU_D
from impactbench.monitor.dynamics.ephemeris import EARTH, MOON, SUN, body_state
from impactbench.monitor.dynamics.propagation import propagate, states_at
from impactbench.monitor.orbits.elements import ECLIPTIC_TO_ICRF
from impactbench.monitor.orbits.orbit import Orbit
from impactbench.monitor.orbits.timescales import mjd_of
from impactbench.sources.orbits.own import orbit_as_json

EPOCH_MJD = 61000.25
LUNAR_IMPACT_MJD = 62151.0  # 2029-01-15


def impact_mjd(k):
    return mjd_of(dt.date(2030, 1, 10)) + 20.0 * k


@functools.cache
def invented_impactor(k):
    """Object `2099 AAk`, for k from 1, whose nominal orbit hits at `impact_mjd(k)`."""
    direction = np.array([np.cos(k), np.sin(k), 0.9]) / np.hypot(1, 0.9)
    velocity, lead_d = direction * 11 / KM_S_PER_AU_D, 0.1
    mjd = impact_mjd(k) - lead_d
    near = body_state(EARTH, mjd) + np.concatenate([-lead_d * velocity, velocity])
    return _orbit_through(near, mjd, f"2099 AA{k}", [1e-7, 1e-7, 1e-7, 1e-9, 2e-6, 1e-9])


@functools.cache
def invented_lunar_return(spread):
    """An orbit that passes the Earth at 60,000 km in January 2027, and hits the Moon two years later."""
    lead_d, mjd = 0.01, LUNAR_IMPACT_MJD - 0.01
    earth, sun, moon = (body_state(body, mjd) for body in (EARTH, SUN, MOON))
    forward, outward = ((earth - sun)[part] / np.linalg.norm((earth - sun)[part]) for part in np.s_[3:, :3])

    def states(angles):
        directions = np.outer(np.cos(angles), forward) + np.outer(np.sin(angles), outward)
        velocities = earth[3:] + 8 / KM_S_PER_AU_D * directions
        return np.hstack(
            [moon[:3] - lead_d * (velocities - moon[3:]), velocities, np.zeros((len(angles), 4))]
        )

    angle, reach = np.pi / 2, np.pi / 2  # the direction sets the period, and so the earlier passage
    for _ in range(4):
        angles = angle + np.linspace(-reach, reach, 128)
        back = propagate(states(angles), mjd, mjd - 750)
        earlier = back.approaches["mjd_tdb"] < mjd - 710
        distances_km = AU_KM * np.linalg.norm(back.geocentric[earlier, 0, :3], axis=1)
        angle, reach = (
            angles[back.approaches["orbit"][earlier][abs(distances_km - 60_000).argmin()]],
            reach / 32,
        )
    sigmas = np.array([1e-7, 1e-7, 1e-7, 1e-10, 5e-8 * spread, 1e-10])
    return _orbit_through(states(np.array([angle]))[0, :6], mjd, "2099 AM1", sigmas)


def invented_slow_lunar_impactor():
    """An orbit that swings round the Earth at 1.5 km/s into the Moon, in a cloud that covers both."""
    mjd, angle, height_au = 61307.85, -0.2545, 2000 / AU_KM
    earth, moon = body_state(EARTH, mjd), body_state(MOON, mjd)
    r, v = (moon - earth).reshape(2, 3)
    outward, pole = (axis / np.linalg.norm(axis) for axis in (r, np.cross(r, v)))
    heading = np.cos(angle) * outward + np.sin(angle) * np.cross(pole, outward) + 1e-3 * pole
    relative = heading * np.sqrt((1.5 / KM_S_PER_AU_D) ** 2 + 2 * GM_EARTH / np.linalg.norm(r)) - v
    falling = np.sqrt(relative @ relative + 2 * GM_MOON / height_au)
    near = moon + np.outer([-height_au, falling], relative / np.linalg.norm(relative)).ravel()
    orbit = _orbit_through(near, mjd, "2099 AM2", [1e-7] * 3 + [1e-10] * 3)
    faster = np.concatenate([np.zeros(3), 2e-6 * orbit.elements[3:] / np.linalg.norm(orbit.elements[3:])])
    return replace(orbit, covariance=orbit.covariance + np.outer(faster, faster))


def _orbit_through(near, mjd, designation, sigmas):
    state = states_at(np.concatenate([near, np.zeros(4)])[None], mjd, [EPOCH_MJD])[0, 0, 0]
    return Orbit(
        designation=designation,
        epoch_mjd_tdb=EPOCH_MJD,
        coordinates="cartesian",
        elements=ECLIPTIC_TO_ICRF.T @ (state - body_state(SUN, EPOCH_MJD)),
        covariance=np.diag(sigmas) ** 2,
        h_mag=24.0,
        arc_mjd_utc=(EPOCH_MJD - 20, EPOCH_MJD + 20),
    )


def write_impactors(folder, count):
    """Write `1.json` and so on."""
    folder.mkdir(exist_ok=True)
    for k in range(1, count + 1):
        (folder / f"{k}.json").write_text(orbit_as_json(invented_impactor(k)))
    return folder
