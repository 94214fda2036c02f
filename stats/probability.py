"""The probability law: the paper's histogram of virtual impactors, with both its branches."""

import numpy as np
import pandas as pd

from ..common.arrays import Flags, Floats
from ..common.wording import stated_probability
from .bins import bin_table, edges_around, per_bin
from .estimates import Estimate, ProbabilityLaw
from .likelihood import PowerLaw, fit_power_law, goodness_of_fit
from .log_log import fit_line, slopes
from .options import Options
from .resampling import Resamples, columns, estimate, is_bound, shortage
from .samples import resampled

RANGE_STARTS = (1e-7, 2e-7, 5e-7, 1e-6, 2e-6, 5e-6, 1e-5, 3e-5, 1e-4)
FEWEST_BINS = 4
DESCENDING_DECADES = 2  # further down, the agencies' lists are ruled by their own cut-offs


def probability_law(table: pd.DataFrame, options: Options | None = None) -> ProbabilityLaw:
    """Fit N = c IP^-alpha to a table with `designation` and `probability`."""
    options = options or Options()
    return fit_probability_law(*resampled(table, options), options)


def fit_probability_law(table: pd.DataFrame, resamples: Resamples, options: Options) -> ProbabilityLaw:
    law = fit_power_law(table, resamples, options.min_probability, options.max_probability)
    ks_distance, p_value = goodness_of_fit(law, resamples)

    histogram = _Histogram(table, resamples)
    generic = options.generic_completeness
    top = min(options.regression_max, options.max_probability)
    regression = histogram.alpha(options.min_probability, top)
    used = histogram.filled(options.min_probability, top) & (regression.value is not None)
    centres, found = histogram.bins["centre"].to_numpy(), histogram.counts[0]
    line = fit_line(centres[used], found[used]) if used.any() else None
    expected = per_bin(law.expected_above(histogram.edges)[0])

    return ProbabilityLaw(
        alpha=law.alpha,
        regression_alpha=regression,
        correlation=line.correlation if line else None,
        impactors=len(law.rows),
        objects=law.rows["object"].nunique(),
        ks_distance=ks_distance,
        p_value=p_value,
        p_value_is_bound=is_bound(p_value, resamples),
        descending_alpha=histogram.alpha(generic / 10**DESCENDING_DECADES, generic),
        one_point_limit=generic,
        two_point_limit=2 * generic,
        histogram=histogram.bins.assign(
            found=found.astype(int),
            expected=expected,
            # Under IP* a sample lands in an impactor with the chance IP / IP*.
            descending=np.where(centres < generic, expected * centres / generic, np.nan),
            regression=line.coefficient * centres**line.slope if line else np.nan,
            in_regression=used,
        ),
        by_range=pd.DataFrame(
            {
                "min_probability": fit.low,
                "impactors": len(fit.rows),
                "objects": fit.rows["object"].nunique(),
                **columns("alpha", fit.alpha),
                **columns("regression_alpha", histogram.alpha(fit.low, top)),
            }
            for fit in fits_by_range(table, resamples, options)
        ),
        assumption=(
            f"The list is complete from {stated_probability(options.min_probability)} up, "
            "where one power law holds."
        ),
    )


def fits_by_range(table: pd.DataFrame, resamples: Resamples, options: Options) -> list[PowerLaw]:
    """The likelihood fit from each of several lower ends, the chosen one among them."""
    return [
        fit_power_law(table, resamples, start, options.max_probability) for start in range_starts(options)
    ]


def range_starts(options: Options) -> list[float]:
    return [
        start for start in sorted({*RANGE_STARTS, options.min_probability}) if start < options.max_probability
    ]


class _Histogram:
    """The counts of each draw in quarter-decade bins, and the paper's regression on their tips."""

    def __init__(self, table: pd.DataFrame, resamples: Resamples) -> None:
        self.table = table
        self.edges = edges_around(table["probability"])
        self.bins = bin_table(self.edges)
        self.counts: Floats = per_bin(resamples.count_above(table, self.edges))

    def filled(self, low: float, high: float) -> Flags:
        """The bins that lie wholly in a range. An empty one has no logarithm, and is left out."""
        return (self.edges[:-1] >= low) & (self.edges[1:] <= high) & (self.counts[0] > 0)

    def alpha(self, low: float, high: float) -> Estimate:
        which = f"from {stated_probability(low)} to {stated_probability(high)}"
        used = self.filled(low, high)
        rows = self.table[self.table["probability"].between(low, high)]
        if reason := shortage(rows, which):
            return Estimate(reason=reason)
        if used.sum() < FEWEST_BINS:
            return Estimate(reason=f"fewer than {FEWEST_BINS} bins {which} hold a virtual impactor")
        counts = self.counts[:, used]
        log_centres = np.log(self.bins["centre"].to_numpy()[used])
        return estimate(-slopes(log_centres, (counts > 0).astype(float), np.log(counts.clip(min=1))), rows)
