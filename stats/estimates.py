"""What the statistics of one list come to. Every interval is 95%, from resampling objects."""

from dataclasses import dataclass

import pandas as pd

from ..common.arrays import Floats
from ..common.wording import with_interval
from .options import Options


@dataclass(frozen=True)
class Estimate:
    """A value with its interval, or no value and the reason why the data cannot support one."""

    value: float | None = None
    interval: tuple[float, float] | None = None
    reason: str | None = None

    def __format__(self, spec: str) -> str:
        """`f"{alpha:.2f}"` gives `0.66 (0.63 to 0.69)`, or `no estimate: ` and the reason."""
        if self.value is None:
            return f"no estimate: {self.reason}"
        return with_interval(self.value, self.interval, lambda number: format(number, spec))


@dataclass(frozen=True, eq=False)
class ProbabilityLaw:
    """The law N = c IP^-alpha, with N the virtual impactors in a logarithmic bin of probability.

    `histogram` has a row to a quarter-decade bin, ascending in probability: `low`, `high`, `centre`,
    `found`; the likelihood fit's `expected`; its `descending` branch, of exponent alpha - 1, under the
    generic completeness; the paper's `regression` line, and `in_regression` for the bins it was fitted to.
    Columns of a fit that could not be made are NaN.

    `by_range` has a row to a range: `min_probability`, `impactors`, `objects`, then `alpha` and
    `regression_alpha`, each with `_low` and `_high`.
    """

    alpha: Estimate  # by maximum likelihood
    regression_alpha: Estimate  # the paper's estimator
    correlation: float | None  # of the regression
    impactors: int  # in the likelihood fit's range
    objects: int
    ks_distance: float | None  # between the list and the fitted law, in the fit's range
    p_value: float | None  # small where the list is no power law
    descending_alpha: Estimate  # measured under the generic completeness; the paper expects alpha - 1
    one_point_limit: float  # the generic completeness
    two_point_limit: float
    histogram: pd.DataFrame
    by_range: pd.DataFrame
    assumption: str


@dataclass(frozen=True, eq=False)
class TimeLaw:
    """The law N = coefficient t^beta, with N the virtual impactors within t years of mid-arc."""

    beta: Estimate  # the paper's estimator
    coefficient: float | None
    correlation: float | None
    regression_error: float | None  # the paper's error, which takes the points to be independent
    likelihood_beta: Estimate  # from the times inside the window alone
    impactors: int  # that pass the cuts, at any time
    objects: int
    left_out: int  # impactors probable enough, whose object has no known arc or inclination
    years: Floats  # of those that pass, ascending: the cumulative count at years[k] is k + 1
    window_years: tuple[float, float]
    assumption: str


@dataclass(frozen=True, eq=False)
class FareyModel:
    """The count of resonant returns.

    `counts` has a row to an order: `n`, the exact `fractions` and their running sum `accumulated`,
    and the limits `fractions_limit` (3 n^2 / pi^2) and `accumulated_limit` (n^3 / pi^2).
    """

    counts: pd.DataFrame
    beta: float | None  # the slope of the exact accumulated count over the time law's window


@dataclass(frozen=True, eq=False)
class Completeness:
    """The list against the probability law, carried below the range it was fitted in.

    `bins` has a row to a bin, ascending: `low`, `high`, `centre`, `found`, `expected`, `ratio`,
    `ratio_low`, `ratio_high`. `by_range` has a row to a fit's range: `min_probability`, then
    `effective` and `missing`, each with `_low` and `_high`. Both are empty where there is no law.
    """

    effective: Estimate  # the probability below which found over law stays under 0.9
    generic: float
    generic_is_assumed: bool  # neither the list nor the caller stated it
    missing: Estimate  # expected less found, at the generic completeness or above
    bins: pd.DataFrame
    by_range: pd.DataFrame
    assumption: str


@dataclass(frozen=True, eq=False)
class Population:
    """The objects that have a virtual impactor, as far as they are known."""

    inclination_deg: Floats
    h_mag: Floats
    faint_share: float | None  # H > 22
    low_inclination_share: float | None  # i < 5 degrees


@dataclass(frozen=True, eq=False)
class Statistics:
    """Everything that `impactbench stats` says of one list."""

    impactors: int
    objects: int  # with a virtual impactor
    population: Population
    probability_law: ProbabilityLaw
    time_law: TimeLaw
    time_law_all_inclinations: TimeLaw
    farey: FareyModel
    completeness: Completeness
    options: Options
    warnings: tuple[str, ...]  # assumptions that this list is seen to break
