"""The time law: how virtual impactors accumulate with the years since their object was observed."""

import math

import numpy as np
import pandas as pd
from scipy.special import gammaln

from ..common.arrays import Floats
from ..common.wording import stated_probability
from ..monitor.constants import YEAR_D
from .estimates import Estimate, TimeLaw
from .likelihood import pareto_exponents
from .log_log import fit_line, slopes
from .options import Options
from .resampling import Resamples, estimate, shortage
from .samples import object_facts, resampled

DRAWS_AT_ONCE = 50  # keeps the arrays of draws by impactors in the cache


def time_law(table: pd.DataFrame, objects: pd.DataFrame | None, options: Options | None = None) -> TimeLaw:
    """Fit N = c t^beta to a table with `designation`, `probability` and `mjd_utc`.

    `objects` has `designation`, `inclination_deg` and `mid_arc_mjd`, the origin of an object's time.
    """
    options = options or Options()
    return fit_time_law(*resampled(table, options, timed=True), object_facts(objects), options)


def fit_time_law(table: pd.DataFrame, resamples: Resamples, facts: pd.DataFrame, options: Options) -> TimeLaw:
    rows, left_out = cut_for_time_law(table, facts, options)
    inside = rows["years"].between(options.min_years, options.max_years).to_numpy()
    years = rows["years"].to_numpy()

    reason = shortage(
        rows[inside], f"pass the cuts from {options.min_years:g} to {options.max_years:g} years"
    )
    if reason and left_out:
        reason += f"; the arc or inclination is unknown for {left_out} more, so pass `objects`"
    beta = Estimate(reason=reason) if reason else estimate(beta_draws(rows, resamples, options), rows)
    line = None if beta.value is None else fit_line(years[inside], 1 + np.flatnonzero(inside).astype(float))

    return TimeLaw(
        beta=beta,
        coefficient=line.coefficient if line else None,
        correlation=line.correlation if line else None,
        regression_error=line.error if line else None,
        likelihood_beta=_likelihood_beta(rows[inside], resamples, options) if line else beta,
        impactors=len(rows),
        objects=rows["object"].nunique(),
        left_out=left_out,
        years=years,
        window_years=(options.min_years, options.max_years),
        assumption=(
            f"The list is complete above {stated_probability(options.time_min_probability)}, and covers "
            f"each object from the middle of its arc to {options.max_years:g} years later."
        ),
    )


def cut_for_time_law(table: pd.DataFrame, facts: pd.DataFrame, options: Options) -> tuple[pd.DataFrame, int]:
    """The rows that pass the cuts, ascending in `years`, and how many could not be judged."""
    rows = table[table["probability"] > options.time_min_probability]
    facts = facts.reindex(rows["designation"])
    years = (rows["mjd_utc"].to_numpy() - facts["mid_arc_mjd"].to_numpy()) / YEAR_D
    inclination = facts["inclination_deg"].to_numpy()
    if options.max_inclination == math.inf:
        inclination = np.zeros(len(rows))  # it need not be known
    known = np.isfinite(years) & np.isfinite(inclination)
    passed = rows.assign(years=years)[known & (inclination < options.max_inclination)]
    return passed.sort_values("years", kind="stable"), int((~known).sum())


def beta_draws(rows: pd.DataFrame, resamples: Resamples, options: Options) -> Floats:
    """In each draw, the slope of log rank on log time inside the window, one point to an impactor."""
    earlier = resamples.total(rows[rows["years"] < options.min_years])
    inside = rows[rows["years"].between(options.min_years, options.max_years)]
    log_years, objects = np.log(inside["years"].to_numpy()), inside["object"].to_numpy()
    log_factorial = gammaln(1 + np.arange(resamples.total(rows).max() + 1))

    betas = []
    for start in range(0, len(earlier), DRAWS_AT_ONCE):
        some = slice(start, start + DRAWS_AT_ONCE)
        copies = resamples.weights[some].take(objects, axis=1)
        # An impactor drawn w times takes w ranks in a row, whose logarithms sum to a ratio of factorials.
        last_rank = np.column_stack([earlier[some], copies]).cumsum(axis=1).astype(np.intp)
        betas.append(slopes(log_years, copies, np.diff(log_factorial[last_rank])))
    return np.concatenate(betas)


def _likelihood_beta(inside: pd.DataFrame, resamples: Resamples, options: Options) -> Estimate:
    logs = np.log(inside["years"] / options.min_years)
    width = math.log(options.max_years / options.min_years)
    return estimate(-pareto_exponents(inside, logs, width, resamples), inside)
