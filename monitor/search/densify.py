"""Densification: cut the line's intervals until each is simple or can hold no impactor that matters.

Every new sample is flown to the end like the first ones. So a search never loses its target plane
(it only gains a shorter interval), and each trial also probes all the later returns.
"""

import numpy as np

from ...common.arrays import Integers
from ..lov.sampling import mass
from ..scan_results import Unresolved
from .exposure import measure_exposure
from .flights import Flights, Samples
from .intervals import CUT, Ends, choose_cuts
from .prospects import Prospects, finds, settled
from .remainder import OUT_OF_BUDGET, unresolved_between, unresolved_by_capture
from .trials import Encounter

MOST_ROUNDS = 80
ROUNDS_AHEAD = 5
STILL_TANGLED = "still tangled"


def densify(
    flights: Flights, samples: Samples, prospects: Prospects, completeness: float, budget: int
) -> tuple[list[Encounter], list[Unresolved]]:
    """The impacts and near minima along the line, and the intervals that stayed unsettled."""
    reaches = prospects.reaches(samples)
    exposure = measure_exposure(samples, flights.checkpoints_mjd_tdb, prospects, completeness)
    minima, unresolved = finds(samples, reaches), []
    left = np.arange(len(samples.sigmas) - 1)
    right = left + 1
    for rounds in range(MOST_ROUNDS + 1):
        low, high = samples.sigmas[left], samples.sigmas[right]
        masses, cuts = mass(low, high), np.zeros(len(left), CUT)
        ends = Ends(
            samples.sigmas,
            samples.starts,
            samples.encounters,
            samples.lags_d,
            reaches,
            settled(samples.encounters),
        )
        choose_cuts(ends, exposure, completeness, left, right, masses, cuts)
        unresolved += unresolved_by_capture(samples, left, right)
        free = ~samples.captured
        wanted = np.flatnonzero((cuts["stake"] > 0) & (masses > prospects.floor) & free[left] & free[right])

        # A search takes several rounds, so no round may spend so much that those begun cannot end.
        affordable = budget // ROUNDS_AHEAD if rounds < MOST_ROUNDS else 0
        wanted = wanted[np.argsort(-cuts["stake"][wanted], kind="stable")]
        reason = STILL_TANGLED if rounds == MOST_ROUNDS else OUT_OF_BUDGET
        unresolved += [
            unresolved_between(low[k], high[k], cuts["mjd_tdb"][k], reason) for k in wanted[affordable:]
        ]
        chosen = np.sort(wanted[:affordable])
        if not len(chosen):
            break
        budget -= len(chosen)

        new = flights.sample((low + cuts["share"] * (high - low))[chosen], "densifying")
        minima += finds(new, prospects.reaches(new))
        samples, left, right = _halves(samples, left[chosen], right[chosen], new)
        reaches = prospects.reaches(samples)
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
