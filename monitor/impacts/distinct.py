"""From all the minima that a search met to one `Impact` for each connected set of impacting orbits."""

from typing import TypeVar

import numpy as np

from ..scan_results import Unresolved
from ..search.ellipse import Ellipse
from ..search.propagator import Propagator
from ..search.remainder import OUT_OF_BUDGET, unresolved_beside
from ..search.same import SAME_IMPACT_D, SAME_PASSAGE, SAME_SHOWER_D
from ..search.trace_filter import TraceFilter
from ..search.trials import Encounter, run_searches
from .witnesses import LISTED_PER_FLOOR, Impact, confirm

Item = TypeVar("Item")

MOST_PASSES = 3  # a fold crosses the disk twice, and a fold of a fold is rare
BUDGET_PER_NEAR_MISS = 60  # each takes the time of about 15 samples, so together a quarter of the budget
EDGE_SLACK = 0.05  # of an interval that hits: a little over the tolerance of its edges

# Found by trial.
FLAT_MINIMUM = 0.2  # of its distance: how far along the trace a distant minimum's samples scatter
TWINS_D = 0.05  # two witnesses off the line are of one set only if they arrive within this time,
TWINS_SHARE = 0.1  # and their linear models agree to this share


def distinct_impacts(
    propagator: Propagator, minima: list[Encounter], trace_filter: TraceFilter, budget: int
) -> tuple[list[Impact], list[Unresolved]]:
    """The impacts by date, and the near misses for which no witness was found or sought."""
    impacts: list[Impact] = []
    unresolved = []
    for _ in range(MOST_PASSES):
        leaders = [min(passage, key=_rank) for passage in _passages(minima)]
        leaders, put_off = _affordable(leaders, trace_filter, budget // BUDGET_PER_NEAR_MISS)
        unresolved += [
            unresolved_beside(miss, OUT_OF_BUDGET, trace_filter.estimate(miss)) for miss in put_off
        ]
        searches = (confirm(leader, propagator.line, trace_filter.floor) for leader in leaders)
        outcomes = run_searches(propagator, searches, "confirming impactors")
        unresolved += [outcome for outcome in outcomes if isinstance(outcome, Unresolved)]
        impacts = _without_twins(impacts + [outcome for outcome in outcomes if isinstance(outcome, Impact)])
        # A passage may have held two crossings of a fold.
        followed = set(leaders)
        minima = _outside([minimum for minimum in minima if minimum.hit and minimum not in followed], impacts)
    return impacts, unresolved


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
    for same_day in _by_day(minima, [minimum.mjd_tdb for minimum in minima]):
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


def _by_day(items: list[Item], dates: list[float]) -> list[list[Item]]:
    order = np.argsort(dates, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(np.array(dates)[order]) > SAME_IMPACT_D) + 1)
    return [[items[k] for k in group] for group in groups]


def _outside(hits: list[Encounter], impacts: list[Impact]) -> list[Encounter]:
    """The hits on the line that no impact accounts for. An orbit hits once, so its sigma decides."""
    low, high = np.array([impact.sigmas for impact in impacts if impact.on_line.hit]).reshape(-1, 2).T
    slack = EDGE_SLACK * (high - low)
    return [hit for hit in hits if not ((low - slack <= hit.sigma) & (hit.sigma <= high + slack)).any()]


def _without_twins(impacts: list[Impact]) -> list[Impact]:
    kept = []
    impacts = _apart_on_the_line(impacts) + [impact for impact in impacts if not impact.on_line.hit]
    for same_day in _by_day(impacts, [impact.witness.mjd_tdb for impact in impacts]):
        distinct = [impact for impact in same_day if impact.on_line.hit]
        for impact in sorted(same_day, key=lambda impact: -impact.probability):
            if not (impact.on_line.hit or any(_connected(impact, other) for other in distinct)):
                distinct.append(impact)
        kept += distinct
    return sorted(kept, key=lambda impact: (impact.witness.mjd_tdb, impact.witness.sigma))


def _apart_on_the_line(impacts: list[Impact]) -> list[Impact]:
    """Of the impacts on the line, those that do not lie within a longer one of the same encounter."""
    on_line = sorted((i for i in impacts if i.on_line.hit), key=lambda i: i.sigmas[0] - i.sigmas[1])
    sigmas, dates = np.array([(i.witness.sigma, i.witness.mjd_tdb) for i in on_line]).reshape(-1, 2).T
    covered, kept = np.zeros(len(on_line), bool), []
    for number, impact in enumerate(on_line):
        if not covered[number]:
            kept.append(impact)
            within = (impact.sigmas[0] <= sigmas) & (sigmas <= impact.sigmas[1])
            covered |= within & (abs(dates - dates[number]) < SAME_SHOWER_D)
    return kept


def _connected(impact: Impact, other: Impact) -> bool:
    # Off the line, two witnesses are of one set if the linear model at one foresees the other.
    one, two = impact.witness, other.witness
    if (
        abs(one.mjd_tdb - two.mjd_tdb) > TWINS_D
        or np.linalg.norm(one.tangent - two.tangent) > TWINS_SHARE * two.stretch
    ):
        return False
    here, there = Ellipse.at(one), Ellipse.at(two)
    apart = there.place - here.place
    beside = np.linalg.norm(here.jacobian[:, 1:] @ apart[1:])
    return bool(np.linalg.norm(here.jacobian @ apart) < SAME_PASSAGE + TWINS_SHARE * beside)
