"""Logarithmic bins of probability."""

import math

import numpy as np
import pandas as pd

from ..common.arrays import Floats

BINS_PER_DECADE = 4
STEPS_PER_DECADE = 100  # for cumulative counts, which need no wide bins
SMALLEST_PROBABILITY = 1e-16  # less than this is in no bin


def edges_around(*probabilities: Floats | pd.Series, per_decade: int = BINS_PER_DECADE) -> Floats:
    """Edges on whole fractions of a decade, such that some bin `low <= p < high` holds each probability."""
    values = np.concatenate(probabilities).clip(min=SMALLEST_PROBABILITY)
    if not len(values):
        return np.empty(0)
    first, last = (math.floor(math.log10(p) * per_decade) for p in (values.min(), values.max()))
    # Rounded through text, so that the edge at 1e-6 is the very number that a list means by 1e-6.
    edges = np.array([float(f"{10 ** (k / per_decade):.12g}") for k in range(first - 1, last + 3)])
    start, stop = np.searchsorted(edges, [values.min(), values.max()], side="right")
    return edges[start - 1 : stop + 1]


def bin_table(edges: Floats) -> pd.DataFrame:
    """A row to a bin, with its `low` and `high` edges and its geometric `centre`."""
    low, high = edges[:-1], edges[1:]
    return pd.DataFrame({"low": low, "high": high, "centre": np.sqrt(low * high)})


def per_bin(count_above: Floats) -> Floats:
    """Counts in bins, from the counts at or above their edges."""
    return count_above[..., :-1] - count_above[..., 1:]
