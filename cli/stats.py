"""`impactbench stats`: both power laws of one list, and its effective completeness."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import lists
from .console import counted, print_table, warn, with_flags
from .lists import print_prose

if TYPE_CHECKING:
    from ..stats import Statistics

# From this part of the generic completeness to this multiple of the fit's start.
GAP_TABLE_REACH = (0.3, 10.0)


def stats(
    listing: Annotated[Path, typer.Argument(metavar="LIST", help=f"The list: {lists.ANY_LIST}")],
    objects: lists.Objects = None,
    min_probability: lists.MinProbability = 1e-6,
    max_probability: lists.MaxProbability = 1.0,
    regression_max: lists.RegressionMax = 1e-3,
    completeness: lists.GenericCompleteness = None,
    time_min_probability: lists.TimeMinProbability = 2e-7,
    max_inclination: lists.MaxInclination = 5.0,
    min_years: lists.MinYears = 40.0,
    max_years: lists.MaxYears = 99.0,
    seed: lists.Seed = 0,
    resamples: lists.ResampleCount = 1000,
    csv: lists.CsvFolder = None,
    as_json: lists.AsJson = False,
) -> None:
    """Fit the probability law and the time law, and measure effective completeness.

    Intervals are 95%, from resampling objects. Where the data are too few there is a reason, and no number.
    """
    from .. import sources
    from .. import stats as api

    options = api.Options(
        min_probability=min_probability,
        max_probability=max_probability,
        regression_max=regression_max,
        completeness=completeness,
        time_min_probability=time_min_probability,
        max_inclination=max_inclination,
        min_years=min_years,
        max_years=max_years,
        seed=seed,
        resamples=resamples,
    )
    impactors = lists.read_list(listing)
    facts = sources.read_objects(objects) if objects else None
    result = api.analyse(impactors, facts, options)
    for warning in (*(() if facts is None else facts.warnings), *result.warnings):
        warn(warning)

    if csv:
        tables = {
            "probability_histogram": result.probability_law.histogram,
            "alpha_by_range": result.probability_law.by_range,
            "found_over_expected": result.completeness.bins,
            "completeness_by_range": result.completeness.by_range,
            "farey": result.farey.counts,
        }
        lists.write_tables(csv, tables)
    if as_json:
        lists.print_json(api.as_json(result) | {"system": impactors.system, "synthetic": impactors.synthetic})
        return
    print(lists.describe(impactors, listing))
    print("Intervals are 95%, from resampling objects.")
    _print_probability_law(result)
    _print_time_law(result)
    _print_completeness(result)
    _print_ranges(result)


def _print_probability_law(result: "Statistics") -> None:
    law, options = result.probability_law, result.options
    sample = f"{counted(law.impactors, 'VI')} of {counted(law.objects, 'object')}"
    print(f"\nProbability law, N ~ IP^-alpha, from {options.min_probability:g} up ({sample})")
    print(with_flags(f"  alpha by maximum likelihood:     {law.alpha:.3f}"))
    if law.alpha.value is None:
        return
    print(f"  alpha by the paper's regression: {law.regression_alpha:.3f}")
    print(f"  goodness of fit:                 distance {law.ks_distance:.3f}, p = {law.p_value:.3f}")
    print(f"  descending branch, alpha - 1:    {law.alpha.value - 1:.2f}")
    print(f"  descending branch, as measured:  {law.descending_alpha:.2f}")
    print(f"  one-point and two-point lines:   {law.one_point_limit:.3g} and {law.two_point_limit:.3g}")
    print_prose(f"Assumed: {law.assumption}", "  ")


def _print_time_law(result: "Statistics") -> None:
    options = result.options
    window = f"{options.min_years:g} to {options.max_years:g} years from mid-arc"
    print(f"\nTime law, N ~ t^beta, above {options.time_min_probability:g}, {window}")
    cuts = {
        f"i < {options.max_inclination:g} degrees": result.time_law,
        "all inclinations": result.time_law_all_inclinations,
    }
    for cut, law in cuts.items():
        line = f"  {f'beta, {cut}:':<32} {law.beta:.2f}"
        if law.beta.value is not None:
            line += f", {counted(law.impactors, 'VI')}; by likelihood {law.likelihood_beta:.2f}"
        print(with_flags(line))
    if result.farey.beta is not None:
        print(f"  Farey model over this window:    {result.farey.beta:.2f}; 3 in the limit")
    print_prose(f"Assumed: {result.time_law.assumption}", "  ")


def _print_completeness(result: "Statistics") -> None:
    gaps = result.completeness
    print("\nCompleteness against the probability law")
    print(f"  effective limit:                 {gaps.effective:.1e}")
    print(f"  generic limit:                   {gaps.generic:.1e}{' (assumed)' * gaps.generic_is_assumed}")
    if gaps.effective.value is None:
        return
    print(f"  VIs missing above the generic:   {gaps.missing:,.0f}")
    print_prose(f"Assumed: {gaps.assumption}", "  ")
    lowest, highest = GAP_TABLE_REACH[0] * gaps.generic, GAP_TABLE_REACH[1] * result.options.min_probability
    bins = gaps.bins[gaps.bins["centre"].between(lowest, highest)].iloc[::-1].to_dict("records")
    print()
    print_table(
        ["probability", "found", "expected", "found / expected"],
        (
            [
                f"{row['centre']:.1e}",
                f"{row['found']:,}",
                f"{row['expected']:,.0f}",
                _cell(row, "ratio", ".2f"),
            ]
            for row in bins
        ),
    )


def _print_ranges(result: "Statistics") -> None:
    ranges = result.probability_law.by_range.merge(result.completeness.by_range)
    if ranges.empty:
        return
    print("\nHow the fit's range moves the results\n")
    print_table(
        ["from", "VIs", "alpha", "regression", "effective limit"],
        (
            [
                f"{row['min_probability']:g}",
                f"{row['impactors']:,}",
                _cell(row, "alpha", ".3f"),
                _cell(row, "regression_alpha", ".3f"),
                _cell(row, "effective", ".1e"),
            ]
            for row in ranges.to_dict("records")
        ),
    )


def _cell(row: dict[str, float], name: str, style: str) -> str:
    value, low, high = row[name], row[f"{name}_low"], row[f"{name}_high"]
    return "-" if math.isnan(value) else f"{value:{style}} ({low:{style}} to {high:{style}})"
