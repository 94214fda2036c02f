"""Chance, alignment and slow encounters, on synthetic lists whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from impactbench.compare import Reason, as_json, compare
from simulated_lines import YEAR_D, on_solution, true_impactors


def compared(a, b, **keywords):
    return compare(a, b, resamples=100, **keywords)


@pytest.fixture(scope="module")
def truth():
    return true_impactors(0, objects=12)


@pytest.mark.parametrize("shift, scale", [(1.2, 1.0), (-0.4, -1.5)])
def test_a_planted_shift_and_scale_come_back_and_explain_the_ratios(truth, shift, scale):
    result = compared(truth, on_solution(truth, shift, scale).sample(frac=0.8, random_state=1))
    lines = result.alignments
    assert len(lines) == 12 and set(lines["method"]) == {"places"}
    assert np.allclose(lines[["shift", "scale", "nominal_sigma"]], [shift, scale, -shift / scale], atol=0.02)
    assert lines["agree_aligned"].sum() >= 0.98 * len(result.identified) > 3 * lines["agree_as_listed"].sum()
    assert {"designation", "shift", "scale", "pairs"} <= set(as_json(result)["alignments"][0])


def test_a_list_without_sigmas_is_aligned_by_its_probabilities_from_either_side(truth):
    other = on_solution(truth, 0.9, 1.3).drop(columns="sigma")
    lines, swapped = compared(truth, other).alignments, compared(other, truth).alignments
    assert len(lines) == 12 and set(lines["method"]) == {"probabilities"}
    assert np.allclose(lines[["shift", "scale"]], [0.9, 1.3], atol=0.06)
    assert np.allclose(swapped["scale"], 1 / lines["scale"])
    assert np.allclose(swapped["shift"], lines["nominal_sigma"])


def test_lists_that_share_only_their_dates_are_seldom_aligned():
    truth = true_impactors(1, objects=40, each=8)
    unrelated = true_impactors(2, objects=40, each=8).assign(mjd_utc=truth["mjd_utc"])
    assert len(compared(truth, unrelated).alignments) <= 4


def test_chance_is_the_share_that_matches_a_year_off():
    years = pd.DataFrame(
        {"designation": "x", "mjd_utc": 70_000 + YEAR_D * np.arange(10), "probability": 1e-6}
    )
    assert compared(years, years).a_in_b[-1].by_chance == pytest.approx(0.9)
    assert compared(years[::2], years[::2]).a_in_b[-1].by_chance == 0
    assert compared(years, years).a_in_b[0].by_chance is None


@pytest.mark.parametrize(
    "told, reason",
    [
        ({"v_inf_km_s": 0.8}, Reason.SPLIT),
        ({"distance_re": 12.0, "sigma_imp": 0.0}, Reason.SPLIT),
        ({"v_inf_km_s": 12.0}, Reason.UNEXPLAINED),
        ({"distance_re": 12.0, "sigma_imp": 1.0}, Reason.UNEXPLAINED),  # a wide region, not a slow one
    ],
)
def test_a_slow_encounter_listed_a_day_apart_is_one_encounter_and_no_match(told, reason):
    a = pd.DataFrame({"designation": "x", "mjd_utc": [60_000, 70_000, 80_000], "probability": 1e-4})
    b = a.assign(mjd_utc=a["mjd_utc"] + [0, 1, 0])
    result = compared(a.assign(**told), b)
    assert result.unmatched["reason"].tolist() == [reason] * 2
    assert len(result.encounters) == (3 if reason == Reason.SPLIT else 4)
    assert result.a_in_b[-1].matched == 2


def test_what_is_small_on_the_other_solution_is_explained_without_a_referee(truth):
    other = on_solution(truth, 1.5, 1.0)
    result = compared(truth, other[other["probability"] > 5e-8])
    large = result.unmatched.query("probability > 1e-7 and reason != 'outside the span'")
    assert len(large) > 10 and set(large["reason"]) == {Reason.OTHER_SOLUTION}
    assert set(result.untested_reasons["A"]) == {Reason.OTHER_ARC}


def test_objects_that_a_list_lacks_are_ranked_by_probability(truth):
    absent = compared(truth[14:], truth[:-42]).absent
    assert absent["absent_from"].value_counts().to_dict() == {"B": 3, "A": 1}
    assert absent["probability"].is_monotonic_decreasing
    totals = truth.groupby("designation")["probability"].sum()
    assert np.allclose(absent["probability"], totals[absent["designation"]])
