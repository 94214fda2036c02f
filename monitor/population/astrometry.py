"""Simulated astrometry, with Gaussian errors of exactly the size that it states."""

from collections.abc import Sequence
from dataclasses import replace

import erfa
import numpy as np

from ..fit.observations import Optical, Site
from ..fit.photometry import observed_dimming_mag
from ..fit.problem import Problem
from ..fit.table import tabulate
from .flyby import Flyby

MAGNITUDE_ERROR = 0.3
# The population's own, so that a seed gives the same asteroids when the weights of real stations change.
STATION_ARCSEC, OTHER_ARCSEC = {"F51": 0.2, "F52": 0.2, "T12": 0.2, "G96": 0.5, "703": 0.8}, 1.0


def observe(
    random: np.random.Generator, flyby: Flyby, visits: Sequence[tuple[float, Site]]
) -> tuple[Optical, ...]:
    """What each visit measures, with its station's usual error."""
    blanks = [Optical(mjd_utc=mjd, site=site, ra_deg=0.0, dec_deg=0.0) for mjd, site in visits]
    table = tabulate(blanks)
    sight = Problem(table, flyby.mjd_tdb).light(flyby.orbit[None]).sight[0]
    magnitudes = flyby.h_mag + observed_dimming_mag(sight, table)

    sigmas = np.array([STATION_ARCSEC.get(site.code, OTHER_ARCSEC) for _, site in visits])
    # An error in space, the same in all directions, is the same in both directions on the sky.
    errors = erfa.DAS2R * sigmas[:, None] * random.normal(size=sight.shape)
    ras, decs = np.degrees(erfa.c2s(erfa.pn(sight)[1] + errors))
    magnitudes = random.normal(magnitudes, MAGNITUDE_ERROR)
    return tuple(
        replace(
            blank, ra_deg=ra % 360, dec_deg=dec, sigma_arcsec=(sigma, sigma), magnitude=magnitude, band="V"
        )
        for blank, ra, dec, sigma, magnitude in zip(blanks, ras, decs, sigmas, magnitudes, strict=True)
    )
