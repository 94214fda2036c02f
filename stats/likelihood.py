"""The maximum-likelihood power law: counts in logarithmic bins fall as IP^-alpha."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from ..common.arrays import Floats
from ..common.wording import probability, stated_probability
from .bins import STEPS_PER_DECADE, edges_around
from .estimates import Estimate
from .options import Options
from .resampling import Resamples, estimate, p_value, quotient, shortage
from .samples import resampled

EXPONENT_BRACKET = (-20.0, 20.0)
# A list that stops this far above the fit's lower end was cut there: by chance, under 1 in 500 do.
EMPTY_START_FACTOR = 2.0


@dataclass(frozen=True, eq=False)
class PowerLaw:
    """A law fitted from `low` to `high`, in each draw. Where there is a `reason`, the draws are NaN."""

    low: float
    high: float
    rows: pd.DataFrame  # those in the range
    counts: Floats
    alphas: Floats
    reason: str | None

    @property
    def alpha(self) -> Estimate:
        return estimate(self.alphas, self.rows, self.reason)

    def expected_above(self, limits: Floats) -> Floats:
        """In each draw, the law's number of impactors from each of some probabilities up to 1."""
        alpha = self.alphas[:, None]
        tail = (limits.clip(max=1) / self.low) ** -alpha - self.low**alpha
        return self.counts[:, None] * quotient(tail, 1 - (self.low / self.high) ** alpha)


def fit_alpha(
    table: pd.DataFrame,
    min_probability: float = 1e-6,
    max_probability: float = 1.0,
    *,
    seed: int = 0,
    resamples: int = 1000,
) -> Estimate:
    """The maximum-likelihood alpha in a range, from a table with `designation` and `probability`."""
    options = Options(
        min_probability=min_probability, max_probability=max_probability, seed=seed, resamples=resamples
    )
    return fit_power_law(*resampled(table, options), min_probability, max_probability).alpha


def fit_power_law(table: pd.DataFrame, resamples: Resamples, low: float, high: float) -> PowerLaw:
    """Fit a Pareto law, cut off at both ends of the range, to each draw."""
    rows = table[table["probability"].between(low, high)]
    counts = resamples.total(rows)
    start, end = stated_probability(low), stated_probability(high)
    which = f"of {start} or more" if high == 1 else f"from {start} to {end}"
    reason = shortage(rows, which) or _misplaced(table, rows, low)
    if reason:
        return PowerLaw(low, high, rows, counts, np.full_like(counts, np.nan), reason)

    alphas = pareto_exponents(rows, np.log(rows["probability"] / low), np.log(high / low), resamples)
    return PowerLaw(low, high, rows, counts, alphas, estimate(alphas, rows).reason)


def pareto_exponents(rows: pd.DataFrame, logs: pd.Series, width: float, resamples: Resamples) -> Floats:
    """In each draw, the likeliest alpha if the rows' `logs` have the density exp(-alpha x) on [0, width]."""
    mean_log = quotient(resamples.total(rows, logs), resamples.total(rows))
    root = find_root(lambda alpha, mean: _mean_log(alpha, width) - mean, EXPONENT_BRACKET, args=(mean_log,))
    return np.where(root.success, root.x, np.nan)


def goodness_of_fit(law: PowerLaw, resamples: Resamples) -> tuple[float, float] | tuple[None, None]:
    """The Kolmogorov-Smirnov distance from the law, and how often chance alone gives as much.

    The usual tables assume independent points and a law known beforehand. Here the resamples, each
    refitted, show how far the misfit strays from the list's own (Babu and Rao's bootstrap).
    """
    if law.reason:
        return None, None
    limits = edges_around(law.rows["probability"], per_decade=STEPS_PER_DECADE).clip(law.low, law.high)
    expected = law.expected_above(limits) - law.expected_above(np.array([law.high]))
    misfit = quotient(resamples.count_above(law.rows, limits) - expected, law.counts[:, None])
    misfit[1:] -= misfit[0]
    distances = np.abs(misfit).max(axis=1)
    return float(distances[0]), p_value(distances)


def _mean_log(alpha: Floats, width: float) -> Floats:
    """The mean of that density. The likelihood is greatest where it equals the rows' mean."""
    slope = alpha * width
    with np.errstate(all="ignore"):
        return width * np.where(np.abs(slope) < 1e-4, 0.5 - slope / 12, 1 / slope - 1 / np.expm1(slope))


def _misplaced(table: pd.DataFrame, rows: pd.DataFrame, low: float) -> str | None:
    smallest = table["probability"].min()
    if smallest > EMPTY_START_FACTOR * low:
        return (
            f"the list stops at {probability(smallest, 3)}, above the fit's range; "
            "pass that as `min_probability`"
        )
    if rows["probability"].nunique() == 1:
        return "all virtual impactors in the fit's range have one probability"
    return None
