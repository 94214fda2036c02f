"""What a scan could not settle, and an estimate of the probability in it."""

from collections.abc import Iterable

import numpy as np

from ...common.arrays import Integers
from ..lov.sampling import probability_between
from ..orbits.timescales import utc_from_tdb
from ..scan_results import Unresolved
from .samples import Samples
from .trials import Encounter

OUT_OF_BUDGET = "budget spent"
CAPTURED = "captured by the Earth"


def unresolved_between(one: float, other: float, mjd_tdb: float, reason: str) -> Unresolved:
    """A failed search of an interval of the line. At worst every orbit in it hits."""
    low, high = sorted((float(one), float(other)))
    return Unresolved(
        (low, high), float(utc_from_tdb(mjd_tdb)), reason, float(probability_between(low, high))
    )


def unresolved_by_capture(samples: Samples, left: Integers, right: Integers) -> list[Unresolved]:
    """Those of the intervals that have a captured end, dated by its first approach. None is searched."""
    captured, dates = samples.captured, samples.encounters["mjd_tdb"]
    lost = captured[left] | captured[right]
    return [
        unresolved_between(samples.sigmas[one], samples.sigmas[other], dates[samples.starts[end]], CAPTURED)
        for one, other, end in np.array([left, right, np.where(captured[left], left, right)]).T[lost]
    ]


def unresolved_beside(minimum: Encounter, reason: str, estimate: float) -> Unresolved:
    """A near miss that has no witness off the line, with what the linear model gives it."""
    return Unresolved((minimum.sigma, minimum.sigma), float(utc_from_tdb(minimum.mjd_tdb)), reason, estimate)


def remainder(unresolved: Iterable[Unresolved]) -> float:
    """The sum of the estimates. An orbit hits only once, so overlapping intervals count once.

    The scan may lack more than this: near misses have linear estimates, and nothing under the floor is in it.
    """
    total, covered = 0.0, float("-inf")
    for failure in sorted(unresolved, key=lambda failure: failure.sigmas):
        low, high = failure.sigmas
        if low == high:
            total += failure.probability_bound  # off the line, at one sigma
        elif high > covered:
            total += (
                failure.probability_bound if low >= covered else float(probability_between(covered, high))
            )
            covered = high
    return min(total, 1.0)
