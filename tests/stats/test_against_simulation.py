"""The estimators on synthetic lists, whose exponents and losses are known."""

import numpy as np
import pandas as pd
import pytest
from impactbench import stats
from simulated_lists import Truth

TRUTHS = {
    "paper": Truth(),
    "shallow, lost slowly": Truth(alpha=0.45, beta=2.2, knee=2e-7, steepness=0.5),
    "steep, lost abruptly": Truth(alpha=0.9, beta=3.8, knee=8e-7, steepness=2.0, floor=1e-7),
}
each_truth = pytest.mark.parametrize("truth", TRUTHS.values(), ids=TRUTHS)


def estimates_and_truths(truth, seed, resamples):
    impactors, objects = truth.simulate(seed)
    found = impactors[impactors["found"]]
    options = stats.Options(seed=seed, resamples=resamples)
    gaps = stats.completeness(found, options)
    lost = (~impactors["found"] & (impactors["probability"] >= gaps.generic)).sum()
    return {
        "alpha": (stats.fit_alpha(found, seed=seed, resamples=resamples), truth.alpha),
        "beta": (stats.time_law(found, objects, options).beta, truth.beta),
        "effective completeness": (gaps.effective, truth.effective_completeness),
        "missing": (gaps.missing, lost),
    }


@each_truth
def test_the_estimators_recover_the_truth(truth):
    trials = [estimates_and_truths(truth, seed, resamples=100) for seed in range(10)]
    # About three standard errors of a mean of ten trials.
    for name, tolerance in {"alpha": 0.04, "beta": 0.05}.items():
        found, true = np.mean([(trial[name][0].value, trial[name][1]) for trial in trials], axis=0)
        assert found == pytest.approx(true, rel=tolerance), name
    for name in "effective completeness", "missing":
        assert 1 / 2 < np.median([trial[name][0].value / trial[name][1] for trial in trials]) < 2, name


@pytest.mark.validate
@each_truth
def test_the_intervals_cover_the_truth_in_nine_trials_of_ten(truth):
    covered = pd.DataFrame(
        {name: found.interval[0] <= true <= found.interval[1] for name, (found, true) in trial.items()}
        for trial in (estimates_and_truths(truth, seed, resamples=500) for seed in range(200))
    ).mean()
    print(covered.to_dict())
    assert (covered >= 0.9).all(), covered


@pytest.mark.validate
def test_intervals_that_ignored_the_objects_would_miss():
    truth = Truth(floor=1e-6)

    def coverage(label):
        lists = (label(truth.found(seed)[0]) for seed in range(200))
        intervals = (stats.fit_alpha(table).interval for table in lists)
        return np.mean([low <= truth.alpha <= high for low, high in intervals])

    assert coverage(lambda table: table) >= 0.9
    assert coverage(lambda table: table.assign(designation=table.index)) < 0.8


@pytest.mark.validate
def test_the_interval_of_alpha_holds_with_few_objects():
    truth = Truth(objects=20, large_per_object=15, floor=1e-6)
    intervals = [stats.fit_alpha(truth.found(seed)[0], seed=seed).interval for seed in range(300)]
    coverage = np.mean([low <= truth.alpha <= high for low, high in intervals])
    print(coverage)
    assert coverage >= 0.9


def test_the_regression_and_both_branches_follow_the_papers_model():
    # Found with the chance IP / IP*: the paper's own account of the descending branch.
    table, _ = Truth(knee=1e-7, floor=1e-9, objects=1500, clustering=0.05).found(1)
    law = stats.probability_law(table, stats.Options(resamples=200))
    assert law.regression_alpha.value == pytest.approx(2 / 3, abs=0.04)
    assert law.correlation > 0.99
    assert law.descending_alpha.value == pytest.approx(2 / 3 - 1, abs=0.03)
    low = law.histogram[law.histogram["high"] <= 1e-7]
    assert np.allclose(low["found"], low["descending"], rtol=0.2)
    assert (law.one_point_limit, law.two_point_limit) == (1e-7, 2e-7)


@pytest.mark.validate
def test_goodness_of_fit_tells_a_bent_law_from_a_straight_one():
    def rejected(truth):
        options = stats.Options(resamples=200)
        return np.mean(
            [stats.probability_law(truth.found(seed)[0], options).p_value < 0.05 for seed in range(20)]
        )

    assert rejected(Truth(floor=1e-6)) <= 0.15
    assert rejected(Truth(floor=1e-6, knee=3e-6)) >= 0.9


def test_a_fit_that_starts_among_the_losses_is_warned_of():
    table, _ = Truth(knee=5e-6, floor=1e-7, large_per_object=20).found(3)
    result = stats.analyse(table, options=stats.Options(resamples=200))
    assert any("one power law does not describe" in warning for warning in result.warnings)
    assert result.completeness.effective.interval[0] <= 4.5e-6 <= result.completeness.effective.interval[1]


def test_alpha_in_a_closed_range_allows_for_its_upper_end():
    table, _ = Truth(alpha=0.5, knee=1e-9, floor=1e-8, clustering=0).found(4)
    assert stats.fit_alpha(table, 1e-8, 1e-7, resamples=100).value == pytest.approx(0.5, abs=0.04)


def test_a_p_value_that_no_resample_reaches_is_given_as_a_bound():
    table, _ = Truth(knee=5e-6, floor=1e-7, large_per_object=20).found(3)
    result = stats.analyse(table, options=stats.Options(resamples=999))
    assert result.probability_law.p_value_is_bound and "(p < 0.001)" in result.warnings[0]
    assert not stats.probability_law(Truth().found(0)[0], stats.Options(resamples=100)).p_value_is_bound


def test_beta_allows_for_a_list_that_starts_long_after_the_arcs():
    options = stats.Options(resamples=100, max_inclination=90, time_min_probability=0)
    table, objects = Truth().found(5)
    late = table[table["mjd_utc"] > 70_000]  # 25 to 33 years after mid-arc
    whole, found = (stats.time_law(rows, objects, options) for rows in (table, late))
    assert found.beta_as_listed > whole.beta.value + 0.3
    assert found.beta.value == pytest.approx(whole.beta.value, abs=0.1)
    assert found.before_the_list == pytest.approx(len(table) - len(late), rel=0.3)
