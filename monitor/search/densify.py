"""Densification: cut the line's intervals until each is simple or can hold no impactor that matters.

Every new sample is flown to the end like the first ones. So a search never loses its target plane
(it only gains a shorter interval), and each trial also probes all the later returns.
"""

import os
import numpy as np

from ..arrays import Floats, Integers
from ..constants import EARTH_RADIUS_KM, DAY_S
from ..dynamics.target_plane import focusing
from ..lov.sampling import mass
from ..results import Unresolved
from .flights import CHECKPOINT_D, Flights, Samples
from .intervals import CUT, Ends, Stakes, choose_cuts
from .prospects import Prospects, finds, settled
from .remainder import OUT_OF_BUDGET, unresolved_between
from .trials import Encounter

MOST_ROUNDS = 80
STILL_TANGLED = "still tangled"
EARTH_RADIUS_D = EARTH_RADIUS_KM / 29.8 / DAY_S  # the Earth moves its own radius in this time
TUNE = np.array(eval(os.environ.get("TUNE", "[3, 0.03, 2, 1.5, 0.6, 20]")), dtype=float)


def densify(
    flights: Flights, samples: Samples, prospects: Prospects, completeness: float, budget: int
) -> tuple[list[Encounter], list[Unresolved]]:
    """The impacts and near minima along the line, and the intervals that stayed unsettled."""
    reaches = prospects.reaches(samples)
    stakes = _stakes(flights, samples, prospects, completeness)
    minima, unresolved = finds(samples, reaches), []
    left = np.arange(len(samples.sigmas) - 1)
    right = left + 1
    for rounds in range(MOST_ROUNDS + 1):
        low, high = samples.sigmas[left], samples.sigmas[right]
        masses, cuts = mass(low, high), np.zeros(len(left), CUT)
        ends = Ends(samples.sigmas, samples.starts, samples.encounters, samples.lags_d, reaches, settled(samples.encounters))
        choose_cuts(ends, stakes, left, right, masses, cuts)
        wanted = np.flatnonzero((cuts["stake"] > 0) & (masses > prospects.floor))

        # When the budget runs short, half of what is left goes to the highest stakes.
        affordable = 0 if rounds == MOST_ROUNDS else len(wanted) if len(wanted) <= budget // 2 else budget // 2
        wanted = wanted[np.argsort(-cuts["stake"][wanted], kind="stable")]
        reason = STILL_TANGLED if rounds == MOST_ROUNDS else OUT_OF_BUDGET
        unresolved += [unresolved_between(low[k], high[k], cuts["mjd_tdb"][k], reason) for k in wanted[affordable:]]
        chosen = np.sort(wanted[:affordable])
        if not len(chosen):
            break
        budget -= len(chosen)

        new = flights.sample((low + cuts["share"] * (high - low))[chosen], "densifying")
        minima += finds(new, prospects.reaches(new))
        samples, left, right = _halves(samples, left[chosen], right[chosen], new)
        reaches = prospects.reaches(samples)
    return minima, unresolved


def _halves(samples: Samples, left: Integers, right: Integers, new: Samples) -> tuple[Samples, Integers, Integers]:
    """The two parts of each interval that was cut, in order. Samples that bound none are let go."""
    kept, renumbered = np.unique(np.stack([left, right]), return_inverse=True)
    middle = len(kept) + np.arange(len(left))
    return (
        Samples.join([samples.take(kept), new]),
        np.column_stack([renumbered[0], middle]).ravel(),
        np.column_stack([middle, renumbered[1]]).ravel(),
    )


def _stakes(flights: Flights, samples: Samples, prospects: Prospects, completeness: float) -> Stakes:
    """When the first samples show that an impact is possible at all, and how large the disk is then."""
    close = samples.encounters[samples.encounters["least"] < 1 + 3 * prospects.wide]
    dates, checkpoints = np.sort(close["mjd_tdb"]), flights.checkpoints_mjd_tdb
    exposed = np.searchsorted(dates, checkpoints + 2 * CHECKPOINT_D) > np.searchsorted(dates, checkpoints - 2 * CHECKPOINT_D)
    radius_re = float(np.median(focusing(close["v_impact_km_s"]))) if len(close) else 1.0
    disk_d = 2 * radius_re * EARTH_RADIUS_D * prospects.thinning
    return Stakes(completeness, disk_d, checkpoints, exposed, dates[-1] - 180.0 if len(dates) else -np.inf, TUNE)
