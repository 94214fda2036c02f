"""Dates and time scales. The engine runs on TDB; people read UTC."""

import datetime as dt
import warnings

import erfa
import numpy as np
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
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", erfa.ErfaWarning)  # "dubious year": all of the future is
        leap_s = erfa.dat(*erfa.jd2cal(MJD_ZERO_JD, mjd_utc))
    periodic_s = erfa.dtdb(MJD_ZERO_JD, mjd_utc, 0.0, 0.0, 0.0, 0.0)
    return (leap_s + TT_MINUS_TAI_S + periodic_s) / DAY_S
