"""The covariance of optical observations.

A file's weights are used as they are. Otherwise an observation has its usual sigma (`vfcc17`), or its
observer's rms above a floor, and an error of the clock, which rules when an asteroid is close.
"""

from collections import defaultdict
from collections.abc import Sequence

import erfa
import numpy as np

from ...common.arrays import Floats
from ..constants import DAY_S
from .observations import ORIGIN, Optical
from .vfcc17 import usual_sigma_arcsec

CLOCK_ERROR_S = 1.0
INDEPENDENT_IN_A_NIGHT = 4  # more than these share their errors, and together weigh as much as these
NIGHT_GAP_D = 1 / 3  # Veres et al. end a batch at a gap of 8 hours
# No number of exposures takes a night below half the usual sigma, so that much of it is systematic.
SYSTEMATIC_SHARE = INDEPENDENT_IN_A_NIGHT**-0.5


def sky_covariances(rows: Sequence[Optical]) -> Floats:
    """The covariance of each observation (arcsec^2, east then north)."""
    covariances = np.empty((len(rows), 2, 2))
    for night in _nights(rows):
        in_space = rows[night[0]].site.celestial_km != ORIGIN  # the agencies discount no spacecraft
        discount = 1.0 if in_space else max(1.0, len(night) / INDEPENDENT_IN_A_NIGHT)
        for index, motion in zip(night, _motions_arcsec_s([rows[index] for index in night]), strict=True):
            covariances[index] = _covariance(rows[index], np.outer(motion, motion), discount)
    return covariances


def _covariance(row: Optical, along_track: Floats, discount: float) -> Floats:
    if row.sigma_arcsec is None:
        position = max(usual_sigma_arcsec(row), row.last_digit_arcsec) ** 2 * np.eye(2)
    else:
        correlation = np.array([[1, row.correlation], [row.correlation, 1]])
        position = np.outer(row.sigma_arcsec, row.sigma_arcsec) * correlation
        if not row.sigma_is_random:
            return position + row.sigma_time_s**2 * along_track
        position += (SYSTEMATIC_SHARE * usual_sigma_arcsec(row)) ** 2 * np.eye(2)
    return discount * (position + (row.sigma_time_s or CLOCK_ERROR_S) ** 2 * along_track)


def _nights(rows: Sequence[Optical]) -> list[list[int]]:
    """The indices of each observer's nights, which last a day at most. Rovers share a code, not a place."""
    by_observer: dict[object, list[list[int]]] = defaultdict(list)
    for index in sorted(range(len(rows)), key=lambda index: rows[index].mjd_utc):
        site, mjd = rows[index].site, rows[index].mjd_utc
        nights = by_observer[site.code, site.terrestrial_km]
        if (
            not nights
            or mjd - rows[nights[-1][-1]].mjd_utc > NIGHT_GAP_D
            or mjd - rows[nights[-1][0]].mjd_utc > 1
        ):
            nights.append([])
        nights[-1].append(index)
    return [night for nights in by_observer.values() for night in nights]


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
