"""From all the minima that a search met to one `Impact` for each connected set of impacting orbits."""

import numpy as np

from ..scan_results import Unresolved
from ..search.propagator import Propagator
from ..search.remainder import OUT_OF_BUDGET, unresolved_beside
from ..search.same import SAME_PASSAGE
from ..search.trace_filter import TraceFilter
from ..search.trials import Encounter, run_searches
from .near_misses import draw_beside
from .twins import by_day, one_row_to_a_set, without_twins
from .witnesses import LISTED_PER_FLOOR, Impact, confirm

MOST_PASSES = 3  # a fold crosses the disk twice, and a fold of a fold is rare
BUDGET_PER_NEAR_MISS = 60  # each takes the time of about 15 samples, so together a quarter of the budget
EDGE_SLACK = 0.05  # of an interval that hits: a little over the tolerance of its edges
FLAT_MINIMUM = 0.2  # of its distance: how far along the trace a distant minimum's samples scatter; by trial


def distinct_impacts(
    propagator: Propagator, minima: list[Encounter], trace_filter: TraceFilter, budget: int, seed: int
) -> tuple[list[Impact], list[Unresolved]]:
    """The impacts by date, and the near misses for which no witness was found or sought."""
    impacts: list[Impact] = []
    unresolved, misses = [], []
    for _ in range(MOST_PASSES):
        leaders = [min(passage, key=_rank) for passage in _passages(minima)]
        leaders, put_off = _affordable(leaders, trace_filter, budget // BUDGET_PER_NEAR_MISS)
        unresolved += [
            unresolved_beside(miss, OUT_OF_BUDGET, trace_filter.estimate(miss)) for miss in put_off
        ]
        searches = (confirm(leader, propagator.line, trace_filter.floor) for leader in leaders)
        outcomes = run_searches(propagator, searches, "confirming impactors")
        unresolved += [outcome for outcome in outcomes if isinstance(outcome, Unresolved)]
        misses += [outcome for outcome in outcomes if isinstance(outcome, Encounter)]
        impacts = without_twins(impacts + [outcome for outcome in outcomes if isinstance(outcome, Impact)])
        # A passage may have held two crossings of a fold.
        followed = set(leaders)
        minima = _outside([minimum for minimum in minima if minimum.hit and minimum not in followed], impacts)
    more, failures = draw_beside(propagator, misses, trace_filter.floor, seed)
    return one_row_to_a_set(propagator, without_twins(impacts + more)), unresolved + failures


def _affordable(
    leaders: list[Encounter], trace_filter: TraceFilter, most: int
) -> tuple[list[Encounter], list[Encounter]]:
    """Those that are sure to hold probability and the `most` likeliest near misses; then the others."""
    sure = [leader for leader in leaders if leader.hit or leader.offsets is not None]
    estimates = {
        leader: trace_filter.estimate(leader)
        for leader in leaders
        if not leader.hit and leader.offsets is None
    }
    likely = sorted(
        (miss for miss in estimates if estimates[miss] > LISTED_PER_FLOOR * trace_filter.floor),
        key=lambda miss: -estimates[miss],
    )
    return sure + likely[:most], likely[most:]


def _rank(minimum: Encounter) -> tuple[bool, float]:
    return not minimum.hit, abs(minimum.sigma) if minimum.hit else minimum.distance


def _passages(minima: list[Encounter]) -> list[list[Encounter]]:
    """Minima grouped by the passage of the trace that they lie on."""
    passages: list[list[Encounter]] = []
    for same_day in by_day(minima, [minimum.mjd_tdb for minimum in minima]):
        previous = None
        for minimum in sorted(same_day, key=lambda minimum: minimum.sigma):
            if previous is None or (
                max(minimum.stretch, previous.stretch) * (minimum.sigma - previous.sigma)
                > SAME_PASSAGE * max(1.0, FLAT_MINIMUM * minimum.distance)
            ):
                passages.append([])
            passages[-1].append(minimum)
            previous = minimum
    return passages


def _outside(hits: list[Encounter], impacts: list[Impact]) -> list[Encounter]:
    """The hits on the line that no impact accounts for. An orbit hits once, so its sigma decides."""
    low, high = np.array([impact.sigmas for impact in impacts if impact.is_on_line]).reshape(-1, 2).T
    slack = EDGE_SLACK * (high - low)
    return [hit for hit in hits if not ((low - slack <= hit.sigma) & (hit.sigma <= high + slack)).any()]
