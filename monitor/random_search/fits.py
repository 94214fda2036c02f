"""From the seeds to one `Impact` for each impacting set."""

from dataclasses import replace

import numpy as np

from ..impacts.near_misses import draw_beside
from ..impacts.sheets import FARTHEST_SIGMAS
from ..impacts.twins import alike, by_day, one_row_to_a_set, without_twins
from ..impacts.witnesses import Impact, impact_beside
from ..lov.sampling import density
from ..scan_results import Unresolved
from ..search.ellipse import Ellipse
from ..search.propagator import Propagator
from ..search.remainder import CAPTURED, OUT_OF_BUDGET, unresolved_beside
from ..search.trials import Encounter, Search, propagate_trials, run_searches
from ..settings import Settings
from .seeds import Seeds

STAGE = "fitting impacts"
BUDGET_PER_FIT = 60  # as for a near miss of the other search
FEWEST_FITS = 1000  # at the default budget: a few orbits meet as many showers as many do
WIDTHS_REACHED = 4.0  # a seed's offsets are random, so its trace lies a few widths from an impactor's

# Found by trial.
MOST_STEPS = 10  # beside a fold each step quarters the distance, which begins at up to 4,000 radii
ARRIVED = 0.3  # of its distance: an orbit this near its trace's minimum has arrived
LEAST_DAMPING = 0.05


def fit_impacts(
    propagator: Propagator, seeds: Seeds, orbits: int, floor: float, settings: Settings
) -> tuple[list[Impact], list[Unresolved]]:
    """The impacts by date, and the fits that failed or were not begun."""
    trials = [seed.trial(seed.sigma, seed.offsets) for seed in seeds.nearest]
    nearest = {found: Ellipse.at(found) for found in propagate_trials(propagator, trials, STAGE) if found}
    reach = 1 + WIDTHS_REACHED * np.quantile([ellipse.width for ellipse in nearest.values()] or [0.0], 0.9)
    starts = [found for found, ellipse in nearest.items() if found.hit or ellipse.probability() >= floor]
    starts += sorted((seed for seed in seeds.passing if seed.distance_bound < reach), key=_most, reverse=True)
    affordable = int(settings.budget * max(orbits, FEWEST_FITS) / BUDGET_PER_FIT)
    unresolved = [unresolved_beside(seed, CAPTURED, 1 / orbits) for seed in seeds.captured]
    unresolved += [unresolved_beside(seed, OUT_OF_BUDGET, _most(seed)) for seed in starts[affordable:]]

    passages = run_searches(propagator, (_passage(seed, reach) for seed in starts[:affordable]), STAGE)
    likely = [
        found for found in passages if found and (found.hit or Ellipse.at(found).probability() >= floor)
    ]
    fits = (impact_beside(start, propagator.line, floor) for start in _distinct(likely))
    outcomes = run_searches(propagator, fits, STAGE)
    misses = [outcome for outcome in outcomes if isinstance(outcome, Encounter)]
    more, failures = draw_beside(propagator, misses, floor, settings.seed)
    impacts = [replace(each, on_line=each.witness) for each in outcomes + more if isinstance(each, Impact)]
    return one_row_to_a_set(propagator, without_twins(impacts)), unresolved + failures


def _most(seed: Encounter) -> float:
    """The probability of a straight trace with this stretching through the centre of the disk."""
    return min(2 * float(density(seed.sigma)) / max(seed.stretch, 1e-300), 1.0)


def _passage(seed: Encounter, reach: float) -> Search[Encounter | None]:
    """The seed's trace where it is nearest, with every derivative; None if it stays out of `reach`."""
    here, damping = seed, 1.0
    for _ in range(MOST_STEPS):
        if here.hit or abs(here.rate) < ARRIVED * here.distance * here.stretch or damping < LEAST_DAMPING:
            break
        sigma = min(max(here.sigma + damping * here.newton_step, -FARTHEST_SIGMAS), FARTHEST_SIGMAS)
        found = yield here.trial(sigma, seed.offsets)._replace(across=False)
        if found is not None and found.distance < here.distance:
            here, damping = found, min(2 * damping, 1.0)
        else:
            damping /= 3
    if seed.jacobian is None and not here.hit and here.distance > reach / (1 - ARRIVED):
        return None
    return (yield here.trial(here.sigma, seed.offsets))


def _distinct(passages: list[Encounter]) -> list[Encounter]:
    """One of those that are plainly of one return."""
    kept = []
    for same_day in by_day(passages, [passage.mjd_tdb for passage in passages]):
        distinct: list[Encounter] = []
        for passage in sorted(same_day, key=lambda passage: (not passage.hit, passage.place @ passage.place)):
            if not any(alike(passage, other) for other in distinct):
                distinct.append(passage)
        kept += distinct
    return kept
