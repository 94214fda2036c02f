"""Densification: cut the line's intervals until each is simple or can hold no impactor that matters.

Every new sample is propagated to the end like the first ones. So a search never loses its target plane
(it only gains a shorter interval), and each trial also probes all the later returns.
"""

import numpy as np

from ...common.arrays import Integers
from ..lov.sampling import probability_between
from ..scan_results import Unresolved
from .crossings import measure_crossings
from .intervals import CUT, Ends, choose_cuts
from .propagator import Propagator, Samples
from .remainder import OUT_OF_BUDGET, unresolved_between, unresolved_by_capture
from .trace_filter import TraceFilter, at_minimum, minima_of
from .trials import Encounter

MOST_ROUNDS = 80  # 50 halvings exhaust a float's digits, and not every cut halves
ROUNDS_AHEAD = 5  # about what a search for a minimum takes; by trial
STILL_TANGLED = "still tangled"


def densify(
    propagator: Propagator, samples: Samples, trace_filter: TraceFilter, completeness: float, budget: int
) -> tuple[list[Encounter], list[Unresolved]]:
    """The impacts and near minima along the line, and the intervals that stayed unsettled."""
    max_distances = trace_filter.max_distances(samples)
    crossings = measure_crossings(samples, propagator.checkpoints_mjd_tdb, trace_filter, completeness)
    minima, unresolved = minima_of(samples, max_distances), []
    left = np.arange(len(samples.sigmas) - 1)
    right = left + 1
    for rounds in range(MOST_ROUNDS + 1):
        low, high = samples.sigmas[left], samples.sigmas[right]
        probabilities, cuts = probability_between(low, high), np.zeros(len(left), CUT)
        ends = Ends(
            samples.sigmas,
            samples.starts,
            samples.encounters,
            samples.timing_d,
            max_distances,
            at_minimum(samples.encounters),
        )
        choose_cuts(ends, crossings, completeness, left, right, probabilities, cuts)
        unresolved += unresolved_by_capture(samples, left, right)
        free = ~samples.captured
        wanted = np.flatnonzero(
            (cuts["priority"] > 0) & (probabilities > trace_filter.floor) & free[left] & free[right]
        )

        # A search takes several rounds, so no round may spend so much that those begun cannot end.
        affordable = budget // ROUNDS_AHEAD if rounds < MOST_ROUNDS else 0
        wanted = wanted[np.argsort(-cuts["priority"][wanted], kind="stable")]
        reason = STILL_TANGLED if rounds == MOST_ROUNDS else OUT_OF_BUDGET
        unresolved += [
            unresolved_between(low[k], high[k], cuts["mjd_tdb"][k], reason) for k in wanted[affordable:]
        ]
        chosen = np.sort(wanted[:affordable])
        if not len(chosen):
            break
        budget -= len(chosen)

        new = propagator.sample((low + cuts["share"] * (high - low))[chosen], "densifying")
        minima += minima_of(new, trace_filter.max_distances(new))
        samples, left, right = _halves(samples, left[chosen], right[chosen], new)
        max_distances = trace_filter.max_distances(samples)
    return minima, unresolved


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
