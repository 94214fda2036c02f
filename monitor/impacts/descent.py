"""The likeliest orbit that hits near a given one: a fit with the impact as one more observation.

Gauss-Newton steps in the whole space of orbits lower the squared sigmas plus a penalty for missing.
A step leaves the curved impacting sheet, so the orbit slides back along its trace before it is judged.
"""

import math

import numpy as np

from ...common.arrays import Floats
from ..search.ellipse import Ellipse
from ..search.trials import Encounter, Search, Trial
from .sheets import FARTHEST_SIGMAS

PENALTY = 2 * FARTHEST_SIGMAS  # for each width of miss: more than a sigma's change can gain, so hits win

# Found by trial.
MOST_TRIALS = 16
MOST_SLIDES = 3
FIRST_REACH, LEAST_REACH = 4.0, 0.01  # sigmas
PROBE_SIGMAS = 1e-5  # the step that measures a trace's bend
FOLD_IN_REACH = 3.0  # times the distance between its tip and a branch
SETTLED = 0.3  # sigmas from the likeliest orbit
ON_TIME = 0.3  # of its distance: an orbit this near its trace's minimum does not slide
INSIDE_RIM, DEEPEST = 0.2, 0.3  # a step aims so many widths inside the rim, and at most so many radii


def descend(start: Encounter, least: float) -> Search[Encounter | None]:
    """An orbit that hits; None if the probability fades to under `least` on the way; or a miss, if it fails.

    At the tip of a fold the stretching vanishes, and the linear model promises far too much. So a descent
    that fails is begun again on both branches.
    """
    end = yield from _gauss_newton(start, least)
    if end is None or end.hit:
        return end
    ends = []
    for place in (yield from _branches(end)):
        branch, _ = yield from _slide(place, end.mjd_tdb)
        ends.append(end if branch is None else (yield from _gauss_newton(branch, least)))
        if ends[-1] is not None and ends[-1].hit:
            return ends[-1]
    return None if ends == [None, None] else end


def _branches(near_tip: Encounter) -> Search[list[Floats]]:
    """The places on either side of a fold, where its parabola has gone as far as the Earth is from it."""
    step = min(1 / near_tip.stretch, PROBE_SIGMAS)
    beside = yield near_tip.trial(near_tip.sigma + step, near_tip.offsets)._replace(across=False)
    bend = np.zeros(3) if beside is None else (beside.tangent - near_tip.tangent) / step
    if not bend @ bend > 0:
        return []
    to_tip = -float(near_tip.tangent @ bend / (bend @ bend))
    half = math.sqrt(2 * near_tip.distance / np.linalg.norm(bend))
    if abs(to_tip) > FOLD_IN_REACH * half:
        return []
    return [np.array([near_tip.sigma + to_tip + side * half, *near_tip.place[1:]]) for side in (-1, 1)]


def _gauss_newton(start: Encounter, least: float) -> Search[Encounter | None]:
    here, ellipse = start, Ellipse.at(start)
    hit, reach, trials = start if start.hit else None, FIRST_REACH, 0
    while trials < MOST_TRIALS and reach > LEAST_REACH and (hit or ellipse.probability() >= least):
        radius = 1 - min(DEEPEST, INSIDE_RIM * ellipse.width)
        step = ellipse.step_into_disk(radius, likeliest=True)
        length = float(np.linalg.norm(step))
        if here.hit and min(length, reach) < SETTLED:
            break
        if length > reach:  # to hit comes first, and to be likely second
            direct = ellipse.step_into_disk(radius, likeliest=False)
            step = _shortened(direct + _shortened(step - direct, reach / 2), reach)
        found, spent = yield from _slide(ellipse.place + step, here.mjd_tdb)
        trials += spent
        there = found and Ellipse.at(found)
        if found and there and _cost(found, there, ellipse.width) < _cost(here, ellipse, ellipse.width):
            here, ellipse, reach = found, there, min(2 * reach, FIRST_REACH)
        else:
            reach = min(reach, length) / 3
        if found and found.hit and (hit is None or found is here):
            hit = found
    return hit or (here if ellipse.probability() >= least else None)


def _shortened(step: Floats, reach: float) -> Floats:
    return step * min(1.0, reach / max(float(np.linalg.norm(step)), 1e-300))


def _slide(place: Floats, mjd_tdb: float) -> Search[tuple[Encounter | None, int]]:
    """The nearest passage of the trace through a place, and the trials that it took."""
    best = None
    for trials in range(1, MOST_SLIDES + 2):  # noqa: B007
        found = (yield Trial(place[0], mjd_tdb, place[1:])) if place @ place < FARTHEST_SIGMAS**2 else None
        if found is None or (best is not None and found.distance > best.distance):
            break
        best, ellipse = found, Ellipse.at(found)
        if found.hit or _is_on_time(ellipse):
            break
        place = place - ellipse.jacobian[1] * ellipse.point[1] / ellipse.stretch**2
    return best, trials


def _is_on_time(ellipse: Ellipse) -> bool:
    return bool(abs(ellipse.point[1]) < ON_TIME * math.hypot(*ellipse.point))


def _cost(found: Encounter, ellipse: Ellipse, width: float) -> float:
    distance = abs(ellipse.point[0]) if _is_on_time(ellipse) else found.distance
    return float(ellipse.place @ ellipse.place) + (
        0.0 if found.hit else PENALTY * max(distance - 1, 0.0) / width
    )
