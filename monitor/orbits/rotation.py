"""The Earth's rotation: the time that an observer's clock stands for, and where the observer then is."""

import functools
import math
from pathlib import Path

import erfa
import numpy as np
from astropy_iers_data import IERS_A_FILE

from ...common.arrays import Floats
from ..constants import AU_KM, DAY_S, J2000_MJD, MJD_ZERO_JD, YEAR_D
from .timescales import tdb_from_utc

SPIN_RAD_D = 2 * math.pi * 1.00273781191135448  # IERS Conventions 2010, eq. 5.15

# Before UTC, observations are dated in UT. TT - UT in seconds, by year, good to a second or two.
UTC_BEGINS_MJD = 36_934.0
DELTA_T_S = {1800: 13.7, 1820: 11.9, 1840: 5.7, 1860: 7.9, 1870: 1.6, 1880: -5.4, 1890: -5.9, 1900: -2.7}
DELTA_T_S |= {1910: 10.5, 1920: 21.2, 1930: 24.0, 1940: 24.3, 1950: 29.1, 1960: 33.2}

# As in NASA's eclipse canon: Huber's (2000) random walk of the day's length, and the tides' parabola.
DAY_WALK_MS2_YEAR, OBSERVED_YEARS = 0.058, 2500
TIDAL_LAG_S = 32.0  # after a century


def observed_tdb(mjd_utc: Floats) -> Floats:
    """The TDB of observations' dates."""
    years = 2000 + (mjd_utc - J2000_MJD) / YEAR_D
    from_ut = mjd_utc + np.interp(years, list(DELTA_T_S), list(DELTA_T_S.values())) / DAY_S
    return np.where(mjd_utc < UTC_BEGINS_MJD, from_ut, tdb_from_utc(mjd_utc))


def geocentric_state(terrestrial_km: Floats, mjd_utc: Floats, mjd_tdb: Floats) -> Floats:
    """The ICRF positions and velocities (au, au/day) of places on the Earth, each at its own time."""
    rotation = to_terrestrial(mjd_utc, mjd_tdb)
    position = erfa.trxp(rotation, terrestrial_km / AU_KM)
    return np.concatenate([position, SPIN_RAD_D * np.cross(rotation[..., 2, :], position)], axis=-1)


def to_terrestrial(mjd_utc: Floats, mjd_tdb: Floats) -> Floats:
    """The rotations from the ICRF to the Earth's own axes."""
    pole_x, pole_y, ut1_minus_utc_s = _orientation(mjd_utc)
    return erfa.c2t00b(MJD_ZERO_JD, mjd_tdb, MJD_ZERO_JD, mjd_utc + ut1_minus_utc_s / DAY_S, pole_x, pole_y)


def longitude_error_deg(mjd_utc: float) -> float:
    """One sigma of how far the Earth has turned by a date beyond the IERS's table.

    There the day is taken to keep its length. In truth the tides lengthen it, and it walks at random.
    """
    first_mjd, table = _iers_table()
    years = max(mjd_utc - first_mjd - len(table), 0.0) / YEAR_D
    walk_s = YEAR_D * years * math.sqrt(years * DAY_WALK_MS2_YEAR / 3 * (1 + years / OBSERVED_YEARS)) / 1e3
    return math.degrees(SPIN_RAD_D * math.hypot(walk_s, TIDAL_LAG_S * (years / 100) ** 2) / DAY_S)


def _orientation(mjd_utc: Floats) -> tuple[Floats, Floats, Floats]:
    """The pole (radians) and UT1 - UTC. Outside the table they are zero, which errs by 400 m while UTC leaps.

    The day's own row is taken: it is good to a metre, and does not blur a leap second.
    """
    first_mjd, table = _iers_table()
    row = np.floor(mjd_utc - first_mjd).astype(int)
    values = table[row.clip(0, len(table) - 1)] * ((row >= 0) & (row < len(table)))[..., None]
    return values[..., 0] * erfa.DAS2R, values[..., 1] * erfa.DAS2R, values[..., 2]


@functools.cache
def _iers_table() -> tuple[float, Floats]:
    """IERS Bulletin A, daily from 1973 to a year after the package's release."""
    lines = [line for line in Path(IERS_A_FILE).read_text().splitlines() if line[58:68].strip()]
    values = [(float(line[18:27]), float(line[37:46]), float(line[58:68])) for line in lines]
    return float(lines[0][7:15]), np.array(values)
