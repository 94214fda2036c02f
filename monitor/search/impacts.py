"""From all the minima that a search met to one `Impact` for each connected set of impacting orbits."""

from typing import TypeVar

import numpy as np

from ..results import Unresolved
from .flights import Flights
from .probability import Ellipse
from .trials import Encounter, run_searches
from .witnesses import SAME_IMPACT_D, Impact, confirm

Item = TypeVar("Item")

MOST_PASSES = 3
SAME_PASSAGE = 2.5  # disk radii along the trace


def distinct_impacts(flights: Flights, minima: list[Encounter], floor: float) -> tuple[list[Impact], list[Unresolved]]:
    """The impacts by date, and the near misses for which no witness was found."""
    impacts: list[Impact] = []
    unresolved = []
    for _ in range(MOST_PASSES):
        leaders = [min(passage, key=_rank) for passage in _passages(minima)]
        searches = (confirm(leader, flights.line, floor) for leader in leaders)
        outcomes = run_searches(flights, searches, "confirming impactors")
        unresolved += [outcome for outcome in outcomes if isinstance(outcome, Unresolved)]
        impacts = _without_twins(impacts + [outcome for outcome in outcomes if isinstance(outcome, Impact)])
        # A passage may have held two crossings of a fold.
        minima = _outside([minimum for minimum in minima if minimum.hit and minimum not in leaders], impacts)
    return impacts, unresolved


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
                > SAME_PASSAGE * max(1.0, 0.2 * minimum.distance)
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
    slack = 0.05 * (high - low)
    return [hit for hit in hits if not ((low - slack <= hit.sigma) & (hit.sigma <= high + slack)).any()]


def _without_twins(impacts: list[Impact]) -> list[Impact]:
    kept = []
    for same_day in _by_day(impacts, [impact.witness.mjd_tdb for impact in impacts]):
        distinct: list[Impact] = []
        for impact in sorted(same_day, key=lambda impact: (not impact.on_line.hit, -impact.probability)):
            if not any(_connected(impact, other) for other in distinct):
                distinct.append(impact)
        kept += distinct
    return sorted(kept, key=lambda impact: (impact.witness.mjd_tdb, impact.witness.sigma))


def _connected(impact: Impact, other: Impact) -> bool:
    if impact.on_line.hit and other.on_line.hit:
        return other.sigmas[0] <= impact.witness.sigma <= other.sigmas[1]
    # Off the line, two witnesses are of one set if the linear model at one foresees the other.
    one, two = impact.witness, other.witness
    if abs(one.mjd_tdb - two.mjd_tdb) > 0.05 or np.linalg.norm(one.tangent - two.tangent) > 0.1 * two.stretch:
        return False
    here, there = Ellipse.at(one), Ellipse.at(two)
    apart = there.place - here.place
    beside = np.linalg.norm(here.jacobian[:, 1:] @ apart[1:])
    return bool(np.linalg.norm(here.jacobian @ apart) < SAME_PASSAGE + 0.1 * beside)
