"""Straight lines through log-log plots, as the paper fits them."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats
from .resampling import quotient


@dataclass(frozen=True)
class Line:
    """y = coefficient x^slope. The slope's `error` takes the points to be independent."""

    coefficient: float
    slope: float
    error: float
    correlation: float  # without its sign, as the paper gives it


def fit_line(x: Floats, y: Floats) -> Line:
    """Ordinary least squares of log y on log x."""
    # Imported here because it takes a second, which `compare` and `check` need not spend.
    from statsmodels.regression.linear_model import OLS

    with np.errstate(all="ignore"):  # a level line has no correlation
        fit = OLS(np.log(y), np.column_stack([np.ones(len(x)), np.log(x)])).fit()
        intercept, slope = fit.params
        return Line(float(np.exp(intercept)), float(slope), float(fit.bse[1]), float(np.sqrt(fit.rsquared)))


def slopes(x: Floats, weights: Floats, weighted_y: Floats) -> Floats:
    """The least-squares slope of each row, where `weights` points at each x have the sum `weighted_y`."""
    x = x - x.mean()
    points, sum_x = weights.sum(axis=-1), weights @ x
    spread = points * (weights @ x**2) - sum_x**2
    covariance = points * (weighted_y @ x) - sum_x * weighted_y.sum(axis=-1)
    return quotient(covariance, np.where(spread > 1e-12 * points**2, spread, np.nan))
