"""Effective completeness: what a list holds, against what its own power law expects."""

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.wording import stated_probability
from .bins import STEPS_PER_DECADE, bin_table, edges_around, per_bin
from .estimates import Completeness, Estimate
from .likelihood import PowerLaw
from .options import Options
from .probability import fits_by_range
from .resampling import Resamples, columns, estimate, quotient
from .samples import resampled

COMPLETE_SHARE = 0.9


def completeness(table: pd.DataFrame, options: Options | None = None) -> Completeness:
    """Measure the gap under the power law, in a table with `designation` and `probability`."""
    options = options or Options()
    return measure_completeness(*resampled(table, options), options)


def measure_completeness(table: pd.DataFrame, resamples: Resamples, options: Options) -> Completeness:
    generic = options.generic_completeness
    fits = fits_by_range(table, resamples, options)
    law = next(fit for fit in fits if fit.low == options.min_probability)

    steps = edges_around(table["probability"], per_decade=STEPS_PER_DECADE)
    found_above = resamples.count_above(table, steps)
    effective = {fit.low: _effective_limit(fit, steps, found_above) for fit in fits}
    missing = {fit.low: _missing(fit, table, resamples, generic) for fit in fits}
    rows = [
        {"min_probability": low, **columns("effective", effective[low]), **columns("missing", missing[low])}
        for low in effective
    ]
    return Completeness(
        effective=effective[law.low],
        generic=generic,
        generic_is_assumed=options.completeness is None,
        missing=missing[law.low],
        bins=_found_over_expected(law, table, resamples),
        by_range=pd.DataFrame(rows).dropna(subset="effective", ignore_index=True),
        assumption=(
            f"The power law fitted from {stated_probability(law.low)} up holds below that too. "
            "If the law bends instead, the gap is not made of missed impactors."
        ),
    )


def _effective_limit(law: PowerLaw, steps: Floats, found_above: Floats) -> Estimate:
    """The probability below which found over law stays under 0.9, summed to any depth.

    Going down in probability, found less 0.9 of expected grows while the list keeps up with the law,
    and falls once it does not. Its peak is the limit: no bins enter, and one noisy bin cannot move it.
    """
    if law.reason:
        return Estimate(reason=law.reason)
    if law.alphas[0] <= 0:
        return Estimate(reason="the counts do not grow toward small probabilities, so no law sets a limit")
    surplus = found_above - COMPLETE_SHARE * law.expected_above(steps)
    peak = np.argmax(surplus[:, steps <= law.high], axis=1)
    return estimate(np.where(np.isfinite(law.alphas), steps[peak], np.nan), law.rows)


def _missing(law: PowerLaw, table: pd.DataFrame, resamples: Resamples, generic: float) -> Estimate:
    if law.reason:
        return Estimate(reason=law.reason)
    if generic >= law.low:
        return Estimate(
            reason=f"the fit takes the list to be complete at {stated_probability(generic)}; "
            "raise `min_probability`"
        )
    limits = np.array([generic, law.low])
    missing = per_bin(law.expected_above(limits) - resamples.count_above(table, limits))
    return estimate(missing[:, 0], law.rows)


def _found_over_expected(law: PowerLaw, table: pd.DataFrame, resamples: Resamples) -> pd.DataFrame:
    edges = edges_around(table["probability"])
    found, expected = per_bin(resamples.count_above(table, edges)), per_bin(law.expected_above(edges))
    ratios = [columns("ratio", estimate(draws, law.rows)) for draws in quotient(found, expected).T]
    bins = bin_table(edges).assign(found=found[0].astype(int), expected=expected[0])
    bins = bins.join(pd.DataFrame(ratios, columns=["ratio", "ratio_low", "ratio_high"], dtype=float))
    return bins[bins["expected"] > 0].reset_index(drop=True)
