"""The share of virtual impactors that a list keeps, as a function of their probability."""

import itertools
import math

import numpy as np

from ..common.arrays import Floats

COMPLETE_SHARE = 0.9  # a list's limit is the probability under which it keeps less
DECADE = math.log(10)

# Far under its limit a list keeps a share in proportion to IP^slope: 1 is the paper's sampling by luck,
# and 8 is all but a cut. A sharpness of 1 rounds the knee over two decades, and 16 leaves a corner.
SLOPES = (0.4, 0.7, 1.0, 1.4, 2.0, 4.0, 8.0)
SHARPNESSES = (0.7, 1.0, 1.5, 2.5, 5.0, 16.0)
STEPS = [(64.0, 64.0, rest) for rest in (0.0, 0.1, 0.25, 0.5)]  # or it drops at once, and keeps a rest
# A row to a shape: slope, sharpness and rest.
SHAPES = np.array([*itertools.product(SLOPES, SHARPNESSES, [0.0]), *STEPS])


def log_share(logs: Floats, shape: Floats, at_limit: Floats | float = COMPLETE_SHARE) -> Floats:
    """The log of the share kept, where `logs` is the log of the probability over the limit.

    Above the rest, the share is (1 + (knee / IP)^sharpness)^(-slope / sharpness), which is Dagum's curve.
    It is logistic where the two are equal, and min(1, (IP / knee)^slope) where the sharpness is great.
    Rows of `shape` give rows of the result.
    """
    slope, sharpness, rest = shape.T[..., None]
    knee = np.log(np.expm1(-np.log((at_limit - rest) / (1 - rest)) * sharpness / slope))
    falling = np.exp(-slope / sharpness * np.logaddexp(0, knee - sharpness * logs))
    return np.log(np.maximum(rest + (1 - rest) * falling, 1e-100))
