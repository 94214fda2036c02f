"""Near misses from which no descent reached the disk: random lines are drawn where they promised impacts."""

from dataclasses import replace

from ...common.arrays import Floats
from ..scan_results import Unresolved
from ..search.ellipse import Ellipse
from ..search.propagator import Propagator
from ..search.remainder import unresolved_beside
from ..search.trials import Encounter, Search, Trial, run_searches
from .importance import FIRST_LINES, random_numbers
from .proposals import random_offsets
from .sheets import Sheet
from .witnesses import Impact, impact_beside

NO_WITNESS = "no orbit off the line hit"
NO_LINE_HIT = "no orbit off the line hit, nor a random one"
STAGE = "drawing beside near misses"
FEWEST_MISSES, MISSES_PER_ORBIT = 4, 0.002  # each costs about 100 orbits, so a fifth of the search at most


def draw_beside(
    propagator: Propagator, misses: list[Encounter], floor: float, seed: int
) -> tuple[list[Impact], list[Unresolved]]:
    """The impacts that the lines find, and the misses that stay unresolved.

    Were the linear model right, nearly every line would hit. If none of n does, Laplace's rule of succession
    leaves 1 / (n + 2) of its estimate.
    """
    estimates = {miss: Ellipse.at(miss).probability() for miss in misses}
    likeliest = sorted((miss for miss in misses if estimates[miss] >= floor), key=lambda m: -estimates[m])
    tried = likeliest[: FEWEST_MISSES + int(MISSES_PER_ORBIT * propagator.work)]
    lines = [
        _hit_on(sheet, offsets)
        for sheet in map(Sheet.at, tried)
        for offsets in random_offsets(sheet, FIRST_LINES, random_numbers(sheet.encounter, seed))[0]
    ]
    results = run_searches(propagator, lines, STAGE)
    hits = {tried[number // FIRST_LINES]: hit for number, hit in enumerate(results) if hit is not None}
    outcomes = run_searches(propagator, (_impact(*pair, propagator, floor) for pair in hits.items()), STAGE)
    found = {miss: impact for miss, impact in zip(hits, outcomes, strict=True) if impact is not None}
    unresolved = [
        unresolved_beside(miss, NO_LINE_HIT, estimates[miss] / (FIRST_LINES + 2))
        if miss in tried and miss not in hits
        else unresolved_beside(miss, NO_WITNESS, estimates[miss])
        for miss in misses
        if miss not in found
    ]
    return list(found.values()), unresolved


def _hit_on(sheet: Sheet, offsets: Floats) -> Search[Floats | None]:
    hit = yield from sheet.passage(offsets)
    return None if hit is None else hit.place @ sheet.basis


def _impact(miss: Encounter, place: Floats, propagator: Propagator, floor: float) -> Search[Impact | None]:
    hit = yield Trial(place[0], miss.mjd_tdb, place[1:])
    impact = hit and (yield from impact_beside(hit, propagator.line, floor))
    return replace(impact, on_line=miss) if isinstance(impact, Impact) else None
