"""Residuals of positions on the sky.

Astrometry is measured against stars, which share its aberration and, to a few milliarcseconds,
its deflection by the Sun. So light time is the only correction.
"""

import erfa
import numpy as np

from ...common.arrays import Floats, Records
from .light import Emission, dot, length
from .table import TOWARD


def optical_residuals(light: Emission, table: Records) -> tuple[Floats, Floats]:
    """Observed minus computed (arcsec, east and north), and the derivatives of the computed place.

    The projection is stereographic, so that a poor first orbit's residual grows all the way round the sky.
    """
    across, toward = table["sky_axes"][:, :TOWARD], table["sky_axes"][:, TOWARD]
    distance = length(light.sight)
    depth = (distance + dot(light.sight, toward)) / 2
    place = dot(across, light.sight[:, :, None])[..., 0] / depth
    deepening = (light.sight / distance + toward) / 2
    gradient = (across - place[..., None] * deepening[:, :, None]) / depth[..., None]
    return -erfa.DR2AS * place, erfa.DR2AS * gradient @ np.swapaxes(light.shifts, -1, -2)
