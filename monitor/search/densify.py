"""Densification: cut the line's intervals until each is simple or can hold no impactor that matters.

Every new sample is propagated past the return that asked for it. So a search never loses its target plane
(it only gains a shorter interval), and each trial also probes the later returns.
"""

import numpy as np

from ...common.arrays import Flags, Floats, Integers, Records
from ..lov.sampling import density, probability_between
from ..scan_results import Unresolved
from .crossings import Crossings, measure_crossings
from .intervals import CUT, Ends, choose_cuts
from .propagator import Propagator
from .remainder import OUT_OF_BUDGET, unresolved_between, unresolved_by_capture
from .same import SAME_SHOWER_D
from .samples import Samples, sample_between
from .trace_filter import TraceFilter, at_minimum, minima_of
from .trials import Encounter
from .unsampled import UNSEEN_SPREAD_D

FIRST_SAMPLES = 500  # enough to measure the widths and the crossings
LONGEST_STRIDE = 8  # steps of the sampling; a longer one saves little more
MOST_ROUNDS = 80  # 50 halvings exhaust a float's digits, and not every cut halves
ROUNDS_AHEAD = 5  # about what a search for a minimum takes; by trial
# A new sample stops where its returns hold this many times less than IP*. By trial: 30 to 300 do alike.
OVERSTRETCHED = 100.0
STILL_TANGLED = "still tangled"


def first_sigmas(sigmas: Floats) -> Floats:
    """Those of the sampling's sigmas that start the search: both ends, the nominal, and every few between."""
    stride = min(LONGEST_STRIDE, 2 ** int(np.log2(max(len(sigmas) / FIRST_SAMPLES, 1))))
    chosen = (np.arange(len(sigmas)) - abs(sigmas).argmin()) % stride == 0
    chosen[[0, -1]] = True
    return sigmas[chosen]


def densify(
    propagator: Propagator,
    samples: Samples,
    sigmas: Floats,
    trace_filter: TraceFilter,
    completeness: float,
    budget: float,
) -> tuple[list[Encounter], list[Unresolved]]:
    """The impacts and near minima along the line, and the intervals that stayed unsettled.

    `samples` are at some of the sampling's `sigmas`. The others are added wherever they could see more.
    """
    crossings = measure_crossings(propagator, samples, trace_filter, completeness)
    minima, unresolved = minima_of(samples, trace_filter.max_distances(samples)), []
    left = np.arange(len(samples.sigmas) - 1)
    right, orbit_cost = left + 1, 1.0
    for rounds in range(MOST_ROUNDS + 1):
        low, high = samples.sigmas[left], samples.sigmas[right]
        cuts = _cuts(samples, left, right, crossings, trace_filter, completeness)
        places = low + cuts["share"] * (high - low)

        # The sampling's own sigmas come first, and are not charged to the budget.
        lowest, beyond = np.searchsorted(sigmas, low, "right"), np.searchsorted(sigmas, high)
        captured = samples.captured[left] | samples.captured[right]
        owed = (lowest < beyond) & (captured | _may_miss_a_return(samples, left, right))
        places[owed] = sigmas[(lowest + beyond)[owed] // 2]
        unresolved += unresolved_by_capture(samples, left[~owed], right[~owed])

        # A search takes several rounds, so no round may spend so much that those begun cannot end.
        wanted = np.flatnonzero((cuts["priority"] > 0) & ~captured & ~owed)
        wanted = wanted[np.argsort(-cuts["priority"][wanted], kind="stable")]
        affordable = int(max(budget, 0) / orbit_cost / ROUNDS_AHEAD) if rounds < MOST_ROUNDS else 0
        reason = STILL_TANGLED if rounds == MOST_ROUNDS else OUT_OF_BUDGET
        unresolved += [
            unresolved_between(low[k], high[k], cuts["mjd_tdb"][k], reason) for k in wanted[affordable:]
        ]
        chosen = np.union1d(np.flatnonzero(owed), wanted[:affordable])
        if not len(chosen):
            break

        ends, places, before = (left[chosen], right[chosen]), places[chosen], propagator.work
        at_limit_d = crossings.limit_d * np.maximum(density(places), trace_filter.least_density)
        asked_mjd_tdb = cuts["earliest_mjd_tdb"][chosen] - SAME_SHOWER_D
        new = sample_between(propagator, samples, ends, places, asked_mjd_tdb, OVERSTRETCHED * at_limit_d)
        orbit_cost = max((propagator.work - before) / len(chosen), orbit_cost / 2)
        budget -= orbit_cost * len(wanted[:affordable])
        minima += minima_of(new, trace_filter.max_distances(new))
        samples, left, right = _halves(samples, *ends, new)
    return minima, unresolved


def _cuts(
    samples: Samples,
    left: Integers,
    right: Integers,
    crossings: Crossings,
    trace_filter: TraceFilter,
    completeness: float,
) -> Records:
    """The cut that each interval asks for. One that holds less than the floor asks for none."""
    probabilities = probability_between(samples.sigmas[left], samples.sigmas[right])
    ends = Ends(
        samples.sigmas,
        samples.first,
        samples.starts,
        samples.encounters,
        samples.timing_d,
        trace_filter.max_distances(samples),
        at_minimum(samples.encounters),
    )
    cuts = np.zeros(len(left), CUT)
    cuts["earliest_mjd_tdb"] = np.inf
    choose_cuts(ends, crossings, completeness, left, right, probabilities, cuts)
    cuts["priority"][probabilities <= trace_filter.floor] = 0.0
    return cuts


def _may_miss_a_return(samples: Samples, left: Integers, right: Integers) -> Flags:
    """Whether the ends ever lie so far apart that the Earth can pass between them unseen."""
    timing_d = np.fmax.reduce(abs(samples.timing_d), axis=1)
    span = samples.sigmas[right] - samples.sigmas[left]
    return span * np.fmax(timing_d[left], timing_d[right]) > UNSEEN_SPREAD_D


def _halves(
    samples: Samples, left: Integers, right: Integers, new: Samples
) -> tuple[Samples, Integers, Integers]:
    """The two parts of each interval that was cut, in order. Samples that bound none are let go."""
    kept, renumbered = np.unique(np.stack([left, right]), return_inverse=True)
    middle = len(kept) + np.arange(len(left))
    return (
        Samples.join([samples.take(kept), new]),
        np.column_stack([renumbered[0], middle]).ravel(),
        np.column_stack([middle, renumbered[1]]).ravel(),
    )
