"""Samples that start late and stop early, against whole propagations from the epoch."""

import numpy as np
import pytest
from impactbench import fixtures
from impactbench.common.progress import silent
from impactbench.monitor.constants import AU_KM
from impactbench.monitor.dynamics.propagation import propagate
from impactbench.monitor.lov.straight import straight_line
from impactbench.monitor.search.propagator import Propagator
from impactbench.monitor.search.samples import sample, sample_between
from impactbench.monitor.threads import Threads
from impactbench.sources import read_orbit

YR4, XB = (straight_line(read_orbit(path)) for path in fixtures.ORBITS)


@pytest.fixture
def propagator_of():
    with Threads(1) as pool:
        yield lambda line, until: Propagator(line, until, False, pool, silent)


def between(propagator, sigmas, span, before=np.inf, most_timing_d=np.inf):
    """Samples at `sigmas` from neighbours `span` apart."""
    count = len(sigmas)
    ends = sample(propagator, np.concatenate([sigmas - 0.4 * span, sigmas + 0.6 * span]), "")
    pairs = np.arange(count), count + np.arange(count)
    return sample_between(
        propagator, ends, pairs, sigmas, np.full(count, before), np.full(count, most_timing_d)
    )


@pytest.mark.parametrize("until", 69100 + np.random.default_rng(0).uniform(0, 64, 8))
def test_legs_between_checkpoints_join_into_one_propagation(propagator_of, until):
    sigmas = np.array([0.2, 0.27])
    whole = propagate(YR4.at(sigmas), YR4.epoch_mjd_tdb, until).approaches
    in_legs = sample(propagator_of(YR4, until), sigmas, "").encounters
    assert len(whole) and in_legs["mjd_tdb"] == pytest.approx(whole["mjd_tdb"], abs=1e-6)


@pytest.mark.parametrize("line", [YR4, XB], ids=["2024 YR4", "1979 XB"])
def test_a_late_start_lies_on_the_line(propagator_of, line):
    propagator, span = propagator_of(line, 80000.0), 1e-3
    sigmas = np.random.default_rng(1).uniform(-2, 2, 24)
    late, true = between(propagator, sigmas, span), sample(propagator, sigmas, "")
    assert np.median(late.first) > 3
    for k, first in enumerate(late.first):
        (state, tangent), (true_state, true_tangent) = late.tracks[k][0], true.tracks[k][first]
        error, along = (state - true_state)[:3], true_tangent[:3] / np.linalg.norm(true_tangent[:3])
        assert abs(error @ along) < 3e-3 * span * np.linalg.norm(true_tangent[:3])
        assert np.linalg.norm(np.cross(error, along)) * AU_KM < 200  # a thirtieth of the Earth's radius
        assert np.linalg.norm(tangent - true_tangent) < 0.01 * np.linalg.norm(true_tangent)


def test_a_late_start_keeps_the_widths(propagator_of):
    propagator, sigmas = propagator_of(XB, 76000.0), np.linspace(-2, 2, 16)
    propagator.with_widths = True
    late, true = between(propagator, sigmas, 1e-3, before=70000.0), sample(propagator, sigmas, "")
    since = propagator.checkpoints_mjd_tdb[late.first][true.owners]
    widths = true.encounters["width"][true.encounters["mjd_tdb"] > since]
    assert np.median(late.first) > 3 and len(widths) > 3
    assert late.encounters["width"] == pytest.approx(widths, rel=0.05)


def test_no_start_is_later_than_the_encounter_that_asked_or_one_that_tears(propagator_of):
    propagator, passage_of_2032 = propagator_of(YR4, 80000.0), 63588.0
    asked = between(propagator, np.array([-2.0]), 1e-6, before=66000.0)
    torn = between(propagator, np.array([0.0]), 3.0)
    assert 66000 - 1100 < propagator.checkpoints_mjd_tdb[asked.first[0]] < 66000
    assert propagator.checkpoints_mjd_tdb[torn.first[0]] < passage_of_2032


def test_a_stretched_sample_stops_and_costs_less(propagator_of):
    works, timings_d = [], []
    for most_timing_d in np.inf, 20.0:
        propagator = propagator_of(YR4, 90000.0)
        timings_d.append(between(propagator, np.array([-2.0]), 1e-6, 0.0, most_timing_d).timing_d[0, -1])
        works.append(propagator.work)
    assert works[1] < 0.9 * works[0] and timings_d[1] * timings_d[0] > 0
