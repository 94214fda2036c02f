"""`impactbench compare`: two lists, object by object and impactor by impactor."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import lists
from .console import counted, print_table
from .lists import cell, print_prose

if TYPE_CHECKING:
    from ..compare import Comparison, MatchedShare

MOST_ROWS = 10
GUARDED = 1e-7  # under this no system promises to find a virtual impactor


def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help=f"One list: {lists.ANY_LIST}")],
    b: Annotated[Path, typer.Argument(metavar="B", help="The other list.")],
    days: lists.Days = 0.5,
    seed: lists.Seed = 0,
    resamples: lists.ResampleCount = 1000,
    csv: lists.CsvFolder = None,
    as_json: lists.AsJson = False,
) -> None:
    """Match two lists of virtual impactors, and explain what is left over.

    Only shared objects count, in the time span that both lists cover. Intervals are 95%, from
    resampling objects.
    """
    from .. import compare as api

    list_a, list_b = lists.read_list(a), lists.read_list(b)
    result = api.compare(list_a, list_b, tolerance_d=days, seed=seed, resamples=resamples)
    if csv:
        names = ("encounters", "pairs", "unmatched", "objects", "histogram")
        lists.write_tables(csv, {name: getattr(result, name) for name in names})
    if as_json:
        origins = {"system_a": list_a.system, "system_b": list_b.system}
        lists.print_json(api.as_json(result) | origins | {"synthetic": list_a.synthetic or list_b.synthetic})
        return
    print(f"A is {lists.describe(list_a, a)}\nB is {lists.describe(list_b, b)}")
    _print_scope(result)
    if len(result.encounters):
        _print_matches(result)
        _print_statistics(result)
        _print_objects(result)
    _print_unmatched(result)


def _print_scope(result: "Comparison") -> None:
    from ..monitor.orbits.timescales import datetime_of

    span = "no time in common"
    if result.span_mjd_utc:
        span = "both cover {:%Y-%m-%d} to {:%Y-%m-%d}".format(*map(datetime_of, result.span_mjd_utc))
    alone = f"{result.only_in_a:,} only in A, {result.only_in_b:,} only in B"
    print(f"{counted(result.shared_objects, 'shared object')} ({alone}); {span}.")


def _print_matches(result: "Comparison") -> None:
    from ..stats import Estimate

    print(f"\nVirtual impactors that the other list has, within {result.tolerance_d:g} days\n")
    print_table(
        ["at least", "A's, in B", "share", "one to one", "B's, in A", "share", "one to one"],
        (
            [_level(a.min_probability), *_share(a), *_share(b)]
            for a, b in zip(result.a_in_b, result.b_in_a, strict=True)
        ),
    )
    rows = [
        [
            _level(row.min_probability),
            f"{row.encounters:,}",
            f"{Estimate(row.median_ratio, row.ratio_range):.2f}",
            f"{row.within_factor_2:.1%}",
            f"{Estimate(row.median_offset_d, row.offset_range_d):+.3f}",
        ]
        for row in result.agreement
        if row.encounters
    ]
    if rows:
        print("\nEncounters of both lists: the median, and the middle 90%\n")
        print_table(["at least", "encounters", "probability, B / A", "within 2x", "days, B - A"], rows)


def _print_statistics(result: "Comparison") -> None:
    print("\nHistograms of probability")
    if tests := [test for test in result.histogram_tests if test.reason is None]:
        print()
        print_table(
            ["at least", "VIs, B / A", "distance in shape", "p"],
            (
                [
                    _level(t.min_probability),
                    cell(t.count_ratio, ".2f"),
                    f"{t.ks_distance:.3f}",
                    f"{t.p_value:.3f}",
                ]
                for t in tests
            ),
        )
        alphas = {"A": result.alpha_a, "B": result.alpha_b, "B - A": result.alpha_difference}
        print("alpha: " + ", ".join(f"{name} {cell(alpha, '.3f')}" for name, alpha in alphas.items()))
    else:
        print(f"no test: {result.histogram_tests[-1].reason}")

    print("\nCompleteness by capture-recapture, in encounters")
    rows = [
        [
            _level(r.min_probability),
            cell(r.completeness_a, ".1%"),
            cell(r.missing_a, ",.0f"),
            cell(r.completeness_b, ".1%"),
            cell(r.missing_b, ",.0f"),
        ]
        for r in result.recapture
        if r.completeness_a.value is not None or r.completeness_b.value is not None
    ]
    if rows:
        print()
        print_table(["at least", "A", "A misses", "B", "B misses"], rows)
        print_prose(f"Assumed: {result.recapture_assumption}")
    else:
        print(f"{result.recapture[-1].completeness_a}")


def _print_objects(result: "Comparison") -> None:
    print("\nThe shared objects likeliest to hit\n")
    print_table(
        ["object", "VIs in A", "VIs in B", "total in A", "total in B"],
        (
            [
                row.designation,
                f"{row.impactors_a:,}",
                f"{row.impactors_b:,}",
                f"{row.probability_a:.2e}",
                f"{row.probability_b:.2e}",
            ]
            for row in result.objects[result.objects["shared"]].head(MOST_ROWS).itertuples()
        ),
    )


def _print_unmatched(result: "Comparison") -> None:
    from ..compare import Reason, count_reasons

    if result.unmatched.empty:
        print("\nNo virtual impactor is left without a partner.")
        return
    every, large = count_reasons(result), count_reasons(result, GUARDED)
    print("\nVirtual impactors without a partner of their own\n")
    print_table(
        ["likeliest reason", "A's", f"of {GUARDED:g} or more", "B's", f"of {GUARDED:g} or more"],
        (
            [reason, *(f"{counts.at[reason, side]:,}" for side in "AB" for counts in (every, large))]
            for reason in every.index
        ),
    )
    unexplained = result.unmatched[result.unmatched["reason"] == Reason.UNEXPLAINED]
    if len(unexplained):
        print("\nThe largest unexplained\n")
        print_table(
            ["object", "only in", "date (UTC)", "probability", "days to the other's nearest"],
            (
                [
                    row.designation,
                    row.list,
                    row.date_utc[:16].replace("T", " "),
                    f"{row.probability:.2e}",
                    "-" if math.isnan(row.gap_d) else f"{row.gap_d:,.1f}",
                ]
                for row in unexplained.head(MOST_ROWS).itertuples()
            ),
            left=3,
        )


def _level(min_probability: float) -> str:
    return f"{min_probability:.0e}" if min_probability else "any"


def _share(row: "MatchedShare") -> list[str]:
    share = f"{row.matched / row.impactors:.1%}" if row.impactors else "-"
    return [f"{row.matched:,} of {row.impactors:,}", share, f"{row.one_to_one:,}"]
