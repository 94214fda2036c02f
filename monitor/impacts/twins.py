"""Which witnesses belong to one impacting set."""

from dataclasses import replace
from itertools import compress
from typing import TypeVar

import numpy as np

from ..search.ellipse import TILTED, Ellipse
from ..search.propagator import Propagator
from ..search.same import SAME_IMPACT_D, SAME_PASSAGE, SAME_SHOWER_D
from ..search.trials import Encounter, Search, run_searches
from .sheets import sheets_of
from .witnesses import Impact

Item = TypeVar("Item")

# Found by trial.
LIKE_TANGENT = 0.3  # of its length; derivatives that differ by less foretell the way between two orbits
SLOW_ARRIVAL_D = 3.0  # in a slow encounter, one set arrives over days
NEAREST_SETS = 2  # so many are followed towards each witness off the line


def by_day(items: list[Item], dates: list[float], gap_d: float = SAME_IMPACT_D) -> list[list[Item]]:
    """Items grouped at the gaps between their dates."""
    order = np.argsort(dates, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(np.array(dates)[order]) > gap_d) + 1)
    return [[items[k] for k in group] for group in groups if len(group)]


def without_twins(impacts: list[Impact]) -> list[Impact]:
    """The impacts by date, less those that are plainly another's. Nothing is propagated."""
    kept = []
    impacts = _apart_on_the_line(impacts) + [impact for impact in impacts if not impact.is_on_line]
    for same_day in by_day(impacts, [impact.witness.mjd_tdb for impact in impacts]):
        distinct = [impact for impact in same_day if impact.is_on_line]
        for impact in sorted(same_day, key=lambda impact: -impact.probability):
            if not (impact.is_on_line or any(alike(impact.witness, other.witness) for other in distinct)):
                distinct.append(impact)
        kept += distinct
    return sorted(kept, key=lambda impact: (impact.witness.mjd_tdb, impact.witness.sigma))


def one_row_to_a_set(propagator: Propagator, impacts: list[Impact]) -> list[Impact]:
    """The impacts, less those whose witness is reached by following another's set."""
    pairs = []
    for same_days in by_day(impacts, [impact.witness.mjd_tdb for impact in impacts], SLOW_ARRIVAL_D):
        ranked = sorted(same_days, key=lambda i: (not _is_pierced(i), not i.chord.holds_tip, -i.probability))
        ellipses = [Ellipse.at(impact.witness) for impact in ranked]
        for rank, impact in enumerate(ranked):
            if not _is_pierced(impact):
                apart = [_sigmas_apart(ellipses[rank], other) for other in ellipses[:rank]]
                pairs += [(ranked[k], impact) for k in np.argsort(apart, kind="stable")[:NEAREST_SETS]]
    reached = run_searches(propagator, (_reaches(*pair) for pair in pairs), "merging impactors")
    in_doubt = {impact: impact.in_doubt for impact in impacts}
    for kept, twin in reversed(list(compress(pairs, reached))):
        if twin in in_doubt:
            in_doubt[kept] = max(in_doubt[kept], in_doubt.pop(twin))
    return [replace(impact, in_doubt=most) for impact, most in in_doubt.items()]


def _apart_on_the_line(impacts: list[Impact]) -> list[Impact]:
    """Of the impacts on the line, those that do not lie within a longer one of the same encounter."""
    on_line = sorted((i for i in impacts if i.is_on_line), key=lambda i: i.sigmas[0] - i.sigmas[1])
    sigmas, dates = np.array([(i.witness.sigma, i.witness.mjd_tdb) for i in on_line]).reshape(-1, 2).T
    covered, kept = np.zeros(len(on_line), bool), []
    for number, impact in enumerate(on_line):
        if not covered[number]:
            kept.append(impact)
            within = (impact.sigmas[0] <= sigmas) & (sigmas <= impact.sigmas[1])
            covered |= within & (abs(dates - dates[number]) < SAME_SHOWER_D)
    return kept


def alike(one: Encounter, other: Encounter) -> bool:
    """Whether their derivatives agree, and foretell the way between them by the trapezoid rule."""
    assert one.jacobian is not None and other.jacobian is not None
    if np.linalg.norm(one.tangent - other.tangent) > LIKE_TANGENT * other.stretch:
        return False
    moved = (other.place - one.place) @ (one.jacobian + other.jacobian) / 2
    return bool(np.linalg.norm(moved - (other.point - one.point)) < SAME_PASSAGE)


def _sigmas_apart(one: Ellipse, other: Ellipse) -> float:
    """The distance between their sheets, across the mean of both."""
    normals = [each.jacobian[1] / each.stretch for each in (one, other)]
    mean = (normals[0] + np.copysign(1.0, normals[0] @ normals[1]) * normals[1]) / 2
    return float(abs(mean @ (other.place - one.place)))


def _is_pierced(impact: Impact) -> bool:
    """Whether the line goes squarely through the set, so that its own intervals tell it from others."""
    return impact.is_on_line and Ellipse.at(impact.witness).tilt <= TILTED


def _reaches(impact: Impact, other: Impact) -> Search[bool]:
    for sheet in (yield from sheets_of(impact.witness, impact.chord)):
        if (yield from sheet.reaches(other.witness)):
            return True
    return False
