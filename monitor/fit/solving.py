"""Choose among first orbits the one whose least-squares solution explains the observations."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ..constants import KM_S_PER_AU_D
from .outliers import REJECT_CHI_SQUARED, Solution, solve
from .problem import Problem
from .table import OPTICAL

FEW_OUTLIERS = 0.1  # as a share of the observations; with more, other first orbits get their turn
FAR_OUTLIER_CHI = 30.0  # and so they do if one is this far, as a night that belongs to another orbit is
MOST_OUTLIERS = 1 / 3
HOPELESS_CHI = 300.0  # a first orbit this far from that many is not worth correcting
LARGEST_RMS = 3.0
UNKNOWN_SPEED_KM_S = 10.0
FASTEST_KM_S = 150.0  # relative to the Earth; the interstellar 3I/ATLAS stayed under 100


class Diverged(InputError):
    """No one orbit explains the observations."""


def best_solution(problem: Problem, first_orbits: Iterable[Floats]) -> Solution:
    """The best solution from these starts, or an `InputError` that says why there is none."""
    best = None
    for orbit in first_orbits:
        if (solution := _solve(problem, orbit)) is None:
            continue
        confirmed = best is not None and abs(_misfit(solution) - _misfit(best)) < 1
        best = solution if best is None else min(best, solution, key=_misfit)
        if confirmed or (
            1 - best.used.mean() <= FEW_OUTLIERS and best.chi_squared.max() < FAR_OUTLIER_CHI**2
        ):
            break
    if best is None:
        raise Diverged(
            "the fit does not converge from any first orbit; check that the observations are of one "
            "object and rightly dated, or pass an orbit as `start`"
        )
    _require_credible(best)
    return best


def _solve(problem: Problem, orbit: Floats) -> Solution | None:
    """The observations' own solution, or if they leave the velocity open, the one under the speed prior."""
    chi = np.linalg.norm(problem.whitened(orbit[None])[0][0], axis=1)
    if np.mean(chi[problem.table["kind"] == OPTICAL] > HOPELESS_CHI) > MOST_OUTLIERS:
        return None
    solution = solve(problem, orbit)
    if solution is None or np.linalg.norm(solution.axes[:, 3:6], 2) * KM_S_PER_AU_D > UNKNOWN_SPEED_KM_S:
        return solve(replace(problem, speed_prior=True), orbit)
    return solution


def _misfit(solution: Solution) -> float:
    return float(np.fmin(solution.chi_squared, REJECT_CHI_SQUARED).sum())


def _require_credible(solution: Solution) -> None:
    rejected, count = int((~solution.used).sum()), len(solution.used)
    geocentric = solution.orbit[:3] - solution.problem.earth[:3]
    speed_km_s = solution.problem.speed_km_s(solution.orbit)
    if rejected > MOST_OUTLIERS * count or solution.rms > LARGEST_RMS or speed_km_s > FASTEST_KM_S:
        raise Diverged(
            f"the fit does not converge on one orbit: the best rejects {rejected} of {count} observations, "
            f"misses the rest by {solution.rms:.1f} sigmas and moves at {speed_km_s:.0f} km/s; check that "
            "they are of one object, rightly dated and weighted, or try "
            '`start`, `reweight=True` or `forces=["a2"]`'
        )
    distance = np.linalg.norm(geocentric)
    if np.linalg.norm(solution.axes[:, :3] @ geocentric) > distance**2:
        hours = 24 * np.ptp(solution.problem.table["mjd_tdb"][solution.used])
        raise InputError(
            f"too few observations: {count - rejected} in {hours:.2g} hours leave the distance uncertain by "
            "more than its own size; add later ones, or some from another station"
        )
