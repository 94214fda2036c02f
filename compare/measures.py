"""The figures of a comparison. Rows are labelled by the resamples of the shared objects."""

import numpy as np
import pandas as pd

from ..common.wording import stated_probability
from ..stats import Estimate
from ..stats.bins import STEPS_PER_DECADE, bin_table, edges_around
from ..stats.resampling import Resamples, estimate, is_bound, p_value, quotient, shortage
from .comparison_results import Agreement, HistogramTest, MatchedShare, Recapture
from .matching import UNPAIRED

RECAPTURE_ASSUMPTION = (
    "The two systems miss encounters independently, and start from the same orbits. Both miss the same hard "
    "cases, and some dates match by chance, which makes the shares too high; an encounter that only one "
    "orbit has makes them too low."
)


def matched_share(rows: pd.DataFrame, resamples: Resamples, level: float) -> MatchedShare:
    rows = rows[rows["probability"] >= level]
    share = quotient(resamples.total(rows, rows["matched"]), resamples.total(rows))
    return MatchedShare(
        min_probability=level,
        impactors=len(rows),
        matched=int(rows["matched"].sum()),
        one_to_one=int((rows["partner"] != UNPAIRED).sum()),
        share=estimate(share, rows, _too_few(rows, level)),
        by_chance=float(rows["by_chance"].mean()) if len(rows) else None,
    )


def agreement(encounters: pd.DataFrame, level: float) -> Agreement:
    mean = np.sqrt(encounters["probability_a"] * encounters["probability_b"])
    rows = encounters[(mean >= level) & (mean > 0)]
    if rows.empty:
        return Agreement(level, 0, None, None, None, None, None)
    low, middle, high = np.exp(np.quantile(np.log(rows["ratio"]), [0.05, 0.5, 0.95])).tolist()
    early, typical, late = np.quantile(rows["offset_d"], [0.05, 0.5, 0.95]).tolist()
    within = float(rows["ratio"].between(0.5, 2).mean())
    return Agreement(level, len(rows), middle, (low, high), within, typical, (early, late))


def recapture(encounters: pd.DataFrame, resamples: Resamples, level: float) -> Recapture:
    """Lincoln and Petersen's estimate: those in neither list are A's own times B's own, over the shared.

    An encounter has one probability, the geometric mean where both lists have it. So both are held against
    one population, and two lists that value an encounter on either side of the level do not miss it.
    """
    mean = np.sqrt(encounters["probability_a"] * encounters["probability_b"])
    rows = encounters[mean.fillna(encounters[["probability_a", "probability_b"]].max(axis=1)) >= level]
    in_a, in_b = rows["impactors_a"] > 0, rows["impactors_b"] > 0
    both, only_a, only_b = (resamples.total(rows, each) for each in (in_a & in_b, ~in_b, ~in_a))
    neither = quotient(only_a * only_b, both)
    reason = _too_few(rows[in_a], level) or _too_few(rows[in_b], level)
    unbounded = reason or (None if both[0] else "the lists have no encounter in common")
    return Recapture(
        min_probability=level,
        completeness_a=estimate(quotient(both, both + only_b), rows, reason),
        completeness_b=estimate(quotient(both, both + only_a), rows, reason),
        missing_a=estimate(only_b + neither, rows, unbounded),
        missing_b=estimate(only_a + neither, rows, unbounded),
        only_in_a=int(only_a[0]),
        only_in_b=int(only_b[0]),
        total=estimate(both + only_a + only_b + neither, rows, unbounded),
    )


def histogram_test(a: pd.DataFrame, b: pd.DataFrame, resamples: Resamples, level: float) -> HistogramTest:
    """A two-sample Kolmogorov-Smirnov test of the histograms' shapes, and the ratio of their heights.

    If the systems are alike, either could have made either list of an object. So the distance is compared
    with those of lists in which objects, whole, have changed sides at random.
    """
    a, b = a[a["probability"] >= level], b[b["probability"] >= level]
    if reason := _too_few(a, level) or _too_few(b, level):
        return HistogramTest(level, len(a), len(b), Estimate(reason=reason), None, None, reason)
    steps = edges_around(a["probability"], b["probability"], per_decade=STEPS_PER_DECADE)
    kept_a, kept_b = (resamples.count_above(rows, steps, resamples.coin_tosses) for rows in (a, b))
    first, second = kept_a + (kept_b[0] - kept_b), kept_b + (kept_a[0] - kept_a)  # draw 0 keeps all
    distances = np.abs(quotient(first, first[:, :1]) - quotient(second, second[:, :1])).max(axis=1)
    ratio = estimate(quotient(resamples.total(b), resamples.total(a)), pd.concat([a, b]))
    p = p_value(distances)
    return HistogramTest(level, len(a), len(b), ratio, float(distances[0]), p, None, is_bound(p, resamples))


def histogram(a: pd.DataFrame, b: pd.DataFrame) -> pd.DataFrame:
    edges = edges_around(a["probability"], b["probability"])
    found_a, found_b = (np.diff(np.searchsorted(np.sort(rows["probability"]), edges)) for rows in (a, b))
    return bin_table(edges).assign(found_a=found_a, found_b=found_b)


def _too_few(rows: pd.DataFrame, level: float) -> str | None:
    return shortage(rows, f"of {stated_probability(level)} or more" if level else "in common")
