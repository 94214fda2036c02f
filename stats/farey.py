"""The paper's model of the time law: a resonant return for each irreducible fraction h / k."""

import math

import numpy as np
import pandas as pd

from ..common.arrays import Integers
from .estimates import FareyModel
from .log_log import fit_line


def farey_model(min_years: float = 40.0, max_years: float = 99.0) -> FareyModel:
    """The exact size of each Farey sequence up to order `max_years`, beside its limit for large orders."""
    n = np.arange(1, math.floor(max_years) + 1)
    fractions = 1 + np.cumsum(_totients(len(n)))
    accumulated = np.cumsum(fractions)
    counts = pd.DataFrame(
        {
            "n": n,
            "fractions": fractions,
            "fractions_limit": 3 * n**2 / math.pi**2,
            "accumulated": accumulated,
            "accumulated_limit": n**3 / math.pi**2,
        }
    )
    window = n >= min_years
    line = fit_line(n[window].astype(float), accumulated[window].astype(float)) if window.sum() > 2 else None
    return FareyModel(counts, line.slope if line else None)


def _totients(last: int) -> Integers:
    """Euler's function of 1 to `last`, by a sieve."""
    totients = np.arange(last + 1)
    for k in range(2, last + 1):
        if totients[k] == k:  # no smaller prime divides k
            totients[k::k] -= totients[k::k] // k
    return totients[1:]
