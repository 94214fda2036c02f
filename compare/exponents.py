"""Whether a candidate list has shifted the exponent of either law."""

import math
from collections.abc import Iterator

import pandas as pd

from ..common.arrays import Floats
from ..stats import Options
from ..stats.accumulation import beta_draws, cut_for_time_law
from ..stats.likelihood import fit_power_law
from ..stats.resampling import Resamples, estimate, shortage
from .check_findings import Finding

OPTIONS = Options(max_inclination=math.inf, resamples=400)


def shifted_exponents(
    old: pd.DataFrame, new: pd.DataFrame, facts: pd.DataFrame, limits: dict[str, float]
) -> Iterator[Finding]:
    """A finding for each exponent that has moved past its limit, or could not be checked.

    In a short list a few harmless changes move an exponent far. So a shift fails only if it is also
    systematic: resampling the same objects in both lists, its interval leaves out zero.
    """
    resamples = Resamples(old["designation"].unique(), OPTIONS.resamples, OPTIONS.seed)
    old, new = resamples.label(old), resamples.label(new)
    before, after = _exponents(old, resamples, facts), _exponents(new, resamples, facts)
    for name, limit in limits.items():
        if name not in before or name not in after:
            lacking = "too few virtual impactors" + (" with a known arc" if name == "beta" else "")
            yield Finding("unchecked", None, f"{name}: {lacking}", fails=False)
            continue
        shift = estimate(after[name] - before[name], old)
        if shift.value is None:
            yield Finding("unchecked", None, f"{name}: {shift.reason}", fails=False)
        elif shift.interval and abs(shift.value) > limit:
            systematic = not shift.interval[0] <= 0 <= shift.interval[1]
            detail = f"{name} from {before[name][0]:.3f} to {after[name][0]:.3f}, by {shift:+.3f}"
            yield Finding(
                "shifted", None, detail + ("" if systematic else ": within chance"), fails=systematic
            )


def _exponents(rows: pd.DataFrame, resamples: Resamples, facts: pd.DataFrame) -> dict[str, Floats]:
    """The draws of each exponent that the rows support."""
    law = fit_power_law(rows, resamples, OPTIONS.min_probability, OPTIONS.max_probability)
    exponents = {} if law.reason else {"alpha": law.alphas}
    timed, _ = cut_for_time_law(rows, facts, OPTIONS)
    if not shortage(timed[timed["years"].between(OPTIONS.min_years, OPTIONS.max_years)], "in the window"):
        exponents["beta"] = beta_draws(timed, resamples, OPTIONS)
    return exponents
