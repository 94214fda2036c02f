"""Where the virtual asteroids lie on the line of variations (Del Vigna et al. 2019, sections 2.5 and 3)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ..constants import EARTH_RADIUS_AU, TARGET_PLANE_RADIUS_AU

# The paper's values.
SIGMA_MAX = 5.0
LONGEST_STEP = 0.01
UNIFORM_SIGMA_MAX = 3.0
UNIFORM_NODES = 2401

# The paper's typical impact disk, of two Earth radii, as a share of the target plane's radius.
DISK_PER_PLANE = 2 * EARTH_RADIUS_AU / TARGET_PLANE_RADIUS_AU

_erfc = np.vectorize(math.erfc, otypes=[float])


def density(sigma: ArrayLike) -> Floats:
    """The Gaussian probability density along the line."""
    return np.exp(-np.square(sigma) / 2) / math.sqrt(2 * math.pi)


def probability_between(low: ArrayLike, high: ArrayLike) -> Floats:
    """The probability between two sigmas, accurate far into both tails."""
    low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    side = np.where(low > -high, 1.0, -1.0) / math.sqrt(2)
    return np.abs(_erfc(side * low) - _erfc(side * high)) / 2


def sample_by_probability(completeness: float = 1e-7) -> Floats:
    """Sigmas with equal probability between neighbours, out to the first beyond 5."""
    side = [0.0]
    while side[-1] <= SIGMA_MAX:
        step = completeness / DISK_PER_PLANE * math.sqrt(2 * math.pi) * math.exp(side[-1] ** 2 / 2)
        side.append(side[-1] + min(step, LONGEST_STEP))
    return np.concatenate([-np.array(side[:0:-1]), side])


def sample_uniformly() -> Floats:
    """The old sampling: 2401 sigmas, evenly spaced from -3 to 3."""
    return np.linspace(-UNIFORM_SIGMA_MAX, UNIFORM_SIGMA_MAX, UNIFORM_NODES)


def generic_completeness(sigmas: Floats) -> float:
    """The paper's IP*: the likeliest impactor that a linear return could hide between two samples."""
    inner = np.minimum(abs(sigmas[:-1]), abs(sigmas[1:]))
    return float((DISK_PER_PLANE * np.diff(sigmas) * density(inner)).max())
