"""The uncertainty of optical observations whose file states none.

After Veres, Farnocchia, Chesley and Chamberlin (2017), without their dependence on the star
catalogue, and with an error of the clock, which rules when an asteroid is close.
"""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Sequence

import erfa
import numpy as np

from ...common.arrays import Floats
from ..constants import DAY_S
from ..orbits.timescales import mjd_of
from .observations import Optical

OTHER_STATIONS_ARCSEC = 1.0
STATION_ARCSEC = {
    code: sigma
    for sigma, codes in {
        0.2: "F51 F52 T09 T12 T14",
        0.3: "309 568 645 673 H01",
        0.4: "644 J04 K91 K92 K93 Q63 Q64 V37 W85 W86 W87 E10 F65",
        0.5: "691 G96 950 W84",
        0.6: "608 G45",
        0.75: "D29 E12",
        0.8: "699 703",
    }.items()
    for code in codes.split()
}
EARLY_STATION_ARCSEC = {
    "703": (mjd_of(dt.date(2014, 1, 1)), 1.0),
    "691": (mjd_of(dt.date(2003, 1, 1)), 0.6),
    "644": (mjd_of(dt.date(2003, 9, 1)), 0.6),
}
PLATE_ARCSEC = ((mjd_of(dt.date(1890, 1, 1)), 10.0), (mjd_of(dt.date(1950, 1, 1)), 5.0), (math.inf, 2.5))

CLOCK_ERROR_S = 1.0
INDEPENDENT_IN_A_NIGHT = 4  # more than these share their errors, and together weigh as much as these
NIGHT_GAP_D = 1 / 3


def station_sigma_arcsec(row: Optical) -> float:
    """The uncertainty of one observation in each coordinate, by its station and date."""
    if row.photographic:
        sigma = next(sigma for until, sigma in PLATE_ARCSEC if row.mjd_utc < until)
    else:
        until, early = EARLY_STATION_ARCSEC.get(row.site.code, (-math.inf, 0.0))
        sigma = early if row.mjd_utc < until else STATION_ARCSEC.get(row.site.code, OTHER_STATIONS_ARCSEC)
    return max(sigma, row.last_digit_arcsec)


def sky_covariances(rows: Sequence[Optical]) -> Floats:
    """The covariance of each observation (arcsec^2, east then north). A stated one is kept as it is."""
    covariances = np.empty((len(rows), 2, 2))
    for night in _nights(rows):
        discount = max(1.0, len(night) / INDEPENDENT_IN_A_NIGHT)
        for index, motion in zip(night, _motions_arcsec_s([rows[index] for index in night]), strict=True):
            row, along_track = rows[index], np.outer(motion, motion)
            if row.sigma_arcsec is None:
                clock_s = row.sigma_time_s or CLOCK_ERROR_S
                covariance = discount * (
                    station_sigma_arcsec(row) ** 2 * np.eye(2) + clock_s**2 * along_track
                )
            else:
                correlation = np.array([[1, row.correlation], [row.correlation, 1]])
                stated = np.outer(row.sigma_arcsec, row.sigma_arcsec) * correlation
                covariance = stated + row.sigma_time_s**2 * along_track
            covariances[index] = covariance
    return covariances


def _nights(rows: Sequence[Optical]) -> list[list[int]]:
    """The indices of each station's nights. A spacecraft has no night, so its runs end after a day."""
    by_station: dict[str, list[list[int]]] = defaultdict(list)
    for index in sorted(range(len(rows)), key=lambda index: rows[index].mjd_utc):
        nights, mjd = by_station[rows[index].site.code], rows[index].mjd_utc
        if (
            not nights
            or mjd - rows[nights[-1][-1]].mjd_utc > NIGHT_GAP_D
            or mjd - rows[nights[-1][0]].mjd_utc > 1
        ):
            nights.append([])
        nights[-1].append(index)
    return [night for nights in by_station.values() for night in nights]


def _motions_arcsec_s(night: Sequence[Optical]) -> Floats:
    """The motion on the sky at each observation: the slower of those to its two neighbours."""
    mjd, ra, dec = np.array([(row.mjd_utc, row.ra_deg, row.dec_deg) for row in night]).T
    ra, dec = np.radians(ra), np.radians(dec)
    moves = np.column_stack([erfa.anpm(np.diff(ra)) * np.cos(dec[1:]), np.diff(dec)]) * erfa.DR2AS
    motions = moves / np.maximum(np.diff(mjd) * DAY_S, 1.0)[:, None]
    if not len(motions):
        return np.zeros((1, 2))
    before, after = np.vstack([motions[:1], motions]), np.vstack([motions, motions[-1:]])
    return np.where((np.hypot(*before.T) < np.hypot(*after.T))[:, None], before, after)
