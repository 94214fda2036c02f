"""Differential corrections, for many starting orbits at once.

A short arc's cost is a long, thin and bent valley. A Gauss-Newton step is therefore limited along
each singular direction separately, so that the weak ones are held back while the strong ones are
corrected in full; and a step that climbs the valley's side may slide down again before it is judged.
"""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats
from .problem import Problem

# Changes that count as large, after the position's, which is the distance from the Earth.
VELOCITY_UNIT_AU_D = 0.01
FORCE_UNITS = (1e-9, 1e-9, 1e-9, 1e-2)

FIRST_REACH = 0.3  # in those units
LONGEST_REACH = 2.0
SLIDES = 3
SLIDE_REACH = 0.1  # of the step before it
CONVERGED_SIGMAS = 1e-5
LINEAR_SIGMAS = 0.03  # this near the minimum, rounding blurs the cost sooner than its gradient
STALLED_SIGMAS = 0.3  # rounding, over decades of radar data, can hide a gain of this size
LEAST_STRENGTH = 1e-12  # a smaller singular value is none at all


@dataclass(frozen=True, eq=False)
class Minima:
    """Where the corrections ended, the best first. `axes` are independent one-sigma displacements."""

    orbits: Floats
    costs: Floats
    converged: Flags
    axes: Floats  # orbit, axis (the weakest last), parameter


def correct(
    problem: Problem,
    starts: Floats,
    iterations: int = 100,
    tolerance: float = CONVERGED_SIGMAS,
    basis: Floats | None = None,
) -> Minima:
    """Descend from each start until the next step is under `tolerance` sigmas.

    A `basis` (orbit, direction, parameter) confines the corrections to its span.
    """
    basis = scaled_basis(problem, starts) if basis is None else basis
    best = _examine(problem, starts, basis)
    current = best.copy()
    reach, slides = np.full(len(starts), FIRST_REACH), np.zeros(len(starts), int)
    for _ in range(iterations):
        remaining = np.linalg.norm(best["pull"], axis=1)
        stalled = reach * best["strength"][:, 0] < tolerance
        if not len(active := np.flatnonzero(np.isfinite(best["cost"]) & (remaining > tolerance) & ~stalled)):
            break
        here = current[active]
        limit = (reach * SLIDE_REACH**slides)[active, None]
        steps = (here["pull"] / here["strength"]).clip(-limit, limit)
        moved = here["orbit"] + np.einsum("nk,nkp->np", steps, here["directions"])
        current[active] = _examine(problem, moved, basis[active])

        stepped = slides[active] == 0
        reach[active[stepped]] = abs(steps[stepped]).max(axis=1)
        nearer = np.isfinite(current["cost"]) & (np.linalg.norm(current["pull"], axis=1) < remaining / 2)
        gained = (current["cost"] < best["cost"]) | (nearer & (remaining < LINEAR_SIGMAS))
        best[gained] = current[gained]
        reach[gained] = np.minimum(reach * np.where(slides == 0, 4.0, 1.5), LONGEST_REACH)[gained]
        slides[active] += 1
        failed = ~gained & (slides > 0) & ((slides > SLIDES) | np.isinf(current["cost"]))
        current[failed] = best[failed]
        reach[failed] *= np.where(remaining < LINEAR_SIGMAS / 10, 0.0, 0.25)[failed]
        slides[gained | failed] = 0

    best = best[np.argsort(best["cost"], kind="stable")]
    converged = np.isfinite(best["cost"]) & (np.linalg.norm(best["pull"], axis=1) < STALLED_SIGMAS)
    return Minima(best["orbit"], best["cost"], converged, best["directions"] / best["strength"][..., None])


def scaled_basis(problem: Problem, orbits: Floats) -> Floats:
    """For each orbit, a large change of each free parameter: (orbit, free, parameter)."""
    units = np.tile([0.0] * 3 + [VELOCITY_UNIT_AU_D] * 3 + [*FORCE_UNITS], (len(orbits), 1))
    units[:, :3] = np.linalg.norm(orbits[:, :3] - problem.earth[:3], axis=1, keepdims=True)
    return problem.free * units[:, None]


def _examine(problem: Problem, orbits: Floats, basis: Floats) -> np.ndarray:
    """The cost at each orbit, and along each singular direction its strength and the pull in sigmas."""
    cost, residuals, design = problem.linearised(orbits)
    left, strength, right = np.linalg.svd(
        design @ (problem.free @ np.swapaxes(basis, 1, 2)), full_matrices=False
    )
    fields = {
        "orbit": orbits,
        "cost": cost,
        "strength": np.maximum(strength, LEAST_STRENGTH),
        "pull": np.einsum("nmk,nm->nk", left, residuals),
        "directions": right @ basis,
    }
    points = np.empty(len(orbits), [(name, "f8", values.shape[1:]) for name, values in fields.items()])
    for name, values in fields.items():
        points[name] = values
    return points
