"""The two samplings, against the figures in Del Vigna et al. (2019)."""

import numpy as np
import pytest
from impactbench.monitor.lov.sampling import (
    generic_completeness,
    probability_between,
    sample_by_probability,
    sample_uniformly,
)
from scipy import stats


def test_the_papers_recursion_gives_its_4719_nodes():
    sigmas = sample_by_probability(1e-7)
    assert len(sigmas) == 4719
    assert sigmas[-2] <= 5 < sigmas[-1]
    assert np.array_equal(sigmas, -sigmas[::-1])
    assert generic_completeness(sigmas) == pytest.approx(1e-7)


def test_the_old_sampling_has_2401_nodes_and_the_papers_limit():
    sigmas = sample_uniformly()
    assert (len(sigmas), sigmas[0], sigmas[-1]) == (2401, -3, 3)
    assert generic_completeness(sigmas) == pytest.approx(
        4.24e-7, rel=0.004
    )  # the paper rounds R_TP to 4700 R


@pytest.mark.parametrize("completeness", [1e-6, 1e-7, 1e-8])
def test_intervals_hold_equal_probability_until_the_step_is_capped(completeness):
    sigmas = sample_by_probability(completeness)
    masses = probability_between(sigmas[:-1], sigmas[1:])[np.diff(sigmas) < 0.00999]
    assert masses.min() / masses.max() > 0.98  # the recursion takes the density at the inner end
    assert np.diff(sigmas).max() == pytest.approx(0.01)


@pytest.mark.parametrize("side", [-1, 1])
def test_mass_keeps_its_digits_in_both_tails(side):
    assert probability_between(side * 7.0, side * 7.001) == pytest.approx(
        stats.norm.sf(7) - stats.norm.sf(7.001), rel=1e-9, abs=0
    )
