"""The figures of a comparison. Rows are labelled by the resamples of the shared objects."""

import numpy as np
import pandas as pd

from ..common.wording import stated_probability
from ..stats import Estimate
from ..stats.bins import STEPS_PER_DECADE, bin_table, edges_around
from ..stats.resampling import Resamples, estimate, p_value, quotient, shortage
from .comparison_results import Agreement, HistogramTest, MatchedShare, Recapture
from .matching import UNPAIRED

RECAPTURE_ASSUMPTION = (
    "The two systems miss encounters independently, and start from the same orbits. Both miss the same hard "
    "cases, which makes these figures too high; an encounter that only one orbit has makes them too low."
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
    """Lincoln and Petersen's estimate: the other list's encounters are the marked sample.

    The marked ones are chosen by the other list's probability alone, so two lists that value an encounter
    on either side of the level do not count as missing it.
    """

    def measure(own: str, other: str) -> tuple[Estimate, Estimate]:
        marked = encounters[encounters[f"probability_{other}"] >= level]
        share = quotient(resamples.total(marked, marked[f"impactors_{own}"] > 0), resamples.total(marked))
        found = resamples.total(encounters, encounters[f"probability_{own}"] >= level)
        missing = quotient(found, share) - found
        reason = _too_few(marked, level)
        unbounded = None if share[0] > 0 else "the lists have no encounter in common"
        return estimate(share, marked, reason), estimate(missing, marked, reason or unbounded)

    (share_a, missing_a), (share_b, missing_b) = measure("a", "b"), measure("b", "a")
    return Recapture(level, share_a, share_b, missing_a, missing_b)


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
    return HistogramTest(level, len(a), len(b), ratio, float(distances[0]), p_value(distances), None)


def histogram(a: pd.DataFrame, b: pd.DataFrame) -> pd.DataFrame:
    edges = edges_around(a["probability"], b["probability"])
    found_a, found_b = (np.diff(np.searchsorted(np.sort(rows["probability"]), edges)) for rows in (a, b))
    return bin_table(edges).assign(found_a=found_a, found_b=found_b)


def _too_few(rows: pd.DataFrame, level: float) -> str | None:
    return shortage(rows, f"of {stated_probability(level)} or more" if level else "in common")
