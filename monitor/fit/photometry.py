"""Absolute magnitude in the H, G system (Bowell et al. 1989)."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats, Records
from .light import dot, length
from .observations import Observation, Optical

SLOPE_G = 0.15
CLIPPED_MAG = 1.5  # from the median; further than any light curve of a tumbling rock

# V minus the magnitude in each band, for a typical asteroid. No band means B, as for the MPC and OrbFit.
COLOURS = {"": -0.8, "V": 0.0, "v": 0.0, "U": -1.3, "B": -0.8, "R": 0.4, "I": 0.8, "C": 0.4, "W": 0.4}
COLOURS |= {"g": -0.35, "r": 0.14, "i": 0.32, "z": 0.26, "y": 0.32, "w": -0.13, "c": -0.05, "o": 0.33}
COLOURS |= {"G": 0.28, "Y": 0.7, "J": 1.2, "H": 1.4, "K": 1.7}


def dimming_mag(sight: Floats, from_sun: Floats) -> Floats:
    """V - H, for an asteroid at these places relative to the observer and to the Sun (au)."""
    distances = (length(sight) * length(from_sun))[..., 0]
    half_phase = np.tan(np.arccos((dot(sight, from_sun)[..., 0] / distances).clip(-0.99, 1)) / 2)
    lit = (1 - SLOPE_G) * np.exp(-3.33 * half_phase**0.63) + SLOPE_G * np.exp(-1.87 * half_phase**1.22)
    return 5 * np.log10(distances) - 2.5 * np.log10(lit)


def observed_dimming_mag(sight: Floats, table: Records) -> Floats:
    """`dimming_mag` along the lines of sight of a table's observations."""
    return dimming_mag(sight, sight + (table["observer"] - table["sun"])[:, :3])


def absolute_magnitude(rows: Sequence[Observation], dimming: Floats) -> float | None:
    """The clipped mean of the H that each row implies, or None where there is no photometry."""
    implied = np.array(
        [
            row.magnitude + COLOURS[row.band] - dimmed
            for row, dimmed in zip(rows, dimming, strict=True)
            if isinstance(row, Optical) and row.magnitude is not None and row.band in COLOURS
        ]
    )
    if not len(implied):
        return None
    middle = np.sort(implied)[len(implied) // 2]
    return round(float(implied[abs(implied - middle) <= CLIPPED_MAG].mean()), 3)
