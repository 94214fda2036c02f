"""Dates and time scales. The engine runs on TDB; people read UTC."""

import datetime as dt
import functools

import erfa
import numpy as np
from astropy_iers_data import IERS_LEAP_SECOND_FILE
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ..constants import DAY_S, MJD_ZERO_JD

MJD_ZERO = dt.datetime(1858, 11, 17)
TT_MINUS_TAI_S = 32.184


def mjd_of(date: dt.date) -> float:
    """The MJD of a date's midnight, or of a naive datetime."""
    moment = date if isinstance(date, dt.datetime) else dt.datetime.combine(date, dt.time())
    return (moment - MJD_ZERO) / dt.timedelta(days=1)


def datetime_of(mjd: float) -> dt.datetime:
    """The naive datetime of an MJD, on the MJD's own time scale."""
    return MJD_ZERO + dt.timedelta(days=float(mjd))


def tdb_from_utc(mjd_utc: ArrayLike) -> Floats:
    """UTC to TDB. No leap second is assumed beyond the last one announced."""
    return np.asarray(mjd_utc, dtype=float) + _tdb_minus_utc_d(mjd_utc)


def utc_from_tdb(mjd_tdb: ArrayLike) -> Floats:
    """The inverse of `tdb_from_utc`."""
    mjd = np.asarray(mjd_tdb, dtype=float)
    return mjd - _tdb_minus_utc_d(mjd - _tdb_minus_utc_d(mjd))


def _tdb_minus_utc_d(mjd_utc: ArrayLike) -> Floats:
    periodic_s = erfa.dtdb(MJD_ZERO_JD, mjd_utc, 0.0, 0.0, 0.0, 0.0)
    return (_tai_minus_utc_s(np.asarray(mjd_utc, dtype=float)) + TT_MINUS_TAI_S + periodic_s) / DAY_S


def _tai_minus_utc_s(mjd_utc: Floats) -> Floats:
    first_days_mjd, offsets_s = _leap_seconds()
    # Until 1972 UTC drifted, by rules that pyerfa has. Its bare function gives a status and never warns.
    drifting_s, _ = erfa.ufunc.dat(*erfa.jd2cal(MJD_ZERO_JD, np.minimum(mjd_utc, first_days_mjd[0])))
    latest = np.searchsorted(first_days_mjd, mjd_utc, side="right") - 1
    return np.where(latest < 0, drifting_s, offsets_s[latest])


@functools.cache
def _leap_seconds() -> tuple[Floats, Floats]:
    """The IERS's table: the first day of each value of TAI - UTC, and that value."""
    first_days_mjd, offsets_s = np.loadtxt(IERS_LEAP_SECOND_FILE, usecols=(0, -1), unpack=True)
    return first_days_mjd, offsets_s
