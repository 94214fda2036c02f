"""Two lists, held against each other object by object and impactor by impactor."""

import math
from typing import Any

import pandas as pd

from ..common.json_codec import fields_of, plain
from ..sources.lists.impactor_list import ImpactorList
from ..stats import Options
from ..stats.likelihood import fit_power_law
from ..stats.options import require_within
from ..stats.resampling import Resamples, estimate
from . import comparison_tables as tables
from . import measures
from .comparison_results import Comparison, Reason
from .matching import LONGEST_TOLERANCE_D, TOLERANCE_D, gap_to_nearest, pair_up, within
from .reasons import explain
from .sides import sides

LEVELS = (1e-4, 1e-5, 1e-6, 2e-7, 1e-7, 1e-8, 0.0)
HISTOGRAM_LEVELS = (1e-5, 1e-6, 2e-7, 1e-7, 1e-8)
MOST_UNMATCHED_IN_JSON = 100


def compare(
    a: ImpactorList | pd.DataFrame,
    b: ImpactorList | pd.DataFrame,
    *,
    tolerance_d: float = TOLERANCE_D,
    seed: int = 0,
    resamples: int = 1000,
) -> Comparison:
    """Match two lists, on the objects and the span that both cover.

    A plain table needs `designation`, `mjd_utc` and `probability`. Impactors of one object that lie
    within `tolerance_d` days belong to one encounter.
    """
    require_within("tolerance_d", tolerance_d, 0, LONGEST_TOLERANCE_D)
    options = Options(seed=seed, resamples=resamples)
    side_a, side_b = sides(a, b)
    shared = side_a.objects.intersection(side_b.objects)
    starts, ends = zip(side_a.span(tolerance_d), side_b.span(tolerance_d), strict=True)
    start, end = float(max(starts)), float(min(ends))

    # All rows are matched and only then counted, so that the span's edge parts no pair.
    marked = []
    partners = pair_up(side_a.table, side_b.table, tolerance_d)
    for own, other, partner in (side_a, side_b, partners[0]), (side_b, side_a, partners[1]):
        gap_d = gap_to_nearest(own.table, other.table)
        rows = own.table.assign(partner=partner, gap_d=gap_d, matched=within(gap_d, tolerance_d))
        rows["shared"] = rows["designation"].isin(shared)
        rows["counted"] = rows["shared"] & rows["mjd_utc"].between(start, end)
        marked.append(rows.assign(reason=explain(rows, own, other)))
    rows_a, rows_b = marked

    draws = Resamples(shared, options.resamples, options.seed)
    in_a, in_b = (draws.label(rows[rows["counted"]]) for rows in marked)
    encounters = tables.encounter_table(rows_a, rows_b, tolerance_d)
    labelled = draws.label(encounters)
    law_a, law_b = (fit_power_law(rows, draws, options.min_probability, 1.0) for rows in (in_a, in_b))
    fitted = pd.concat([law_a.rows, law_b.rows])
    return Comparison(
        shared_objects=len(shared),
        only_in_a=len(side_a.objects) - len(shared),
        only_in_b=len(side_b.objects) - len(shared),
        span_mjd_utc=(start, end) if -math.inf < start <= end else None,
        tolerance_d=tolerance_d,
        a_in_b=tuple(measures.matched_share(in_a, draws, level) for level in LEVELS),
        b_in_a=tuple(measures.matched_share(in_b, draws, level) for level in LEVELS),
        agreement=tuple(measures.agreement(encounters, level) for level in LEVELS),
        recapture=tuple(measures.recapture(labelled, draws, level) for level in LEVELS),
        histogram_tests=tuple(
            measures.histogram_test(in_a, in_b, draws, level) for level in HISTOGRAM_LEVELS
        ),
        alpha_a=law_a.alpha,
        alpha_b=law_b.alpha,
        alpha_difference=estimate(law_b.alphas - law_a.alphas, fitted, law_a.reason or law_b.reason),
        encounters=encounters,
        pairs=tables.pair_table(rows_a, rows_b),
        unmatched=tables.unmatched_table(rows_a, rows_b),
        objects=tables.object_table(rows_a, rows_b, side_a.objects.union(side_b.objects), shared),
        histogram=measures.histogram(in_a, in_b),
        recapture_assumption=measures.RECAPTURE_ASSUMPTION,
    )


def count_reasons(comparison: Comparison, min_probability: float = 0.0) -> pd.DataFrame:
    """How many unmatched impactors have each reason: a row to a reason, and the columns `A` and `B`."""
    rows = comparison.unmatched[comparison.unmatched["probability"] >= min_probability]
    counts = {name: rows.loc[rows["list"] == name, "reason"].value_counts() for name in "AB"}
    return pd.DataFrame(counts).reindex([str(reason) for reason in Reason]).fillna(0).astype(int)


def as_json(comparison: Comparison) -> dict[str, Any]:
    """What `impactbench compare --json` prints: all but the long tables, and the head of `unmatched`."""
    reasons = count_reasons(comparison)
    return fields_of(comparison, without=("encounters", "pairs", "unmatched")) | {
        "reasons_a": plain(reasons["A"].to_dict()),
        "reasons_b": plain(reasons["B"].to_dict()),
        "largest_unmatched": plain(comparison.unmatched.head(MOST_UNMATCHED_IN_JSON)),
    }
