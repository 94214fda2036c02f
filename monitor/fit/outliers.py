"""Outlier rejection and recovery, after Carpino, Milani and Chesley (2003), Icarus 166, 248."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats
from .least_squares import correct
from .problem import Problem
from .table import OPTICAL

REJECT_CHI_SQUARED = 10.0  # 0.7% of Gaussian errors lie beyond
RECOVER_CHI_SQUARED = 9.0
WORST_SHARE = 0.25  # one round rejects only those near the worst, which may be the cause of the others
GROSS_CHI = 10.0
FEWEST_OBSERVATIONS = 3
ROUNDS = 30


@dataclass(frozen=True, eq=False)
class Solution:
    """A least-squares orbit with its one-sigma `axes`, and the rows of the problem that it `used`."""

    problem: Problem
    orbit: Floats
    axes: Floats
    used: Flags
    chi_squared: Floats  # of each row's own residual

    @property
    def rms(self) -> float:
        """The root mean square of the used residuals, in sigmas."""
        return float(np.sqrt(self.chi_squared[self.used].sum() / _measures(self.problem, self.used)))


def solve(problem: Problem, start: Floats) -> Solution | None:
    """Least squares from a robust `start`, without the outliers. None if the corrections diverge."""
    chi = np.linalg.norm(problem.whitened(start[None])[0][0], axis=1)
    used = (chi <= GROSS_CHI * max(1.0, float(np.median(chi)))) | (problem.table["kind"] != OPTICAL)
    tried = set()
    while _enough(problem, used):
        minima = correct(problem.only(used), start[None])
        if not minima.converged[0]:
            break
        start, axes = minima.orbits[0], minima.axes[0]
        residuals, slopes = (part[0] for part in problem.whitened(start[None], derivatives=True))
        tried.add(used.tobytes())
        chosen = _select(_surprise(residuals, slopes @ problem.free @ axes.T, used), used)
        if chosen.tobytes() in tried or len(tried) == ROUNDS or not _enough(problem, chosen):
            return Solution(problem, start, axes, used, (residuals**2).sum(axis=1))
        used = chosen
    return None


def _enough(problem: Problem, used: Flags) -> bool:
    optical = (problem.table["kind"][used] == OPTICAL).sum()
    return optical >= FEWEST_OBSERVATIONS and _measures(problem, used) >= len(problem.free)


def _measures(problem: Problem, used: Flags) -> int:
    return int(np.where(problem.table["kind"][used] == OPTICAL, 2, 1).sum())


def _surprise(residuals: Floats, spreads: Floats, used: Flags) -> Floats:
    """Each residual's chi-square, given that the fit bends toward the rows in it and not toward the rest."""
    leverage = spreads @ np.swapaxes(spreads, 1, 2)
    variances, axes = np.linalg.eigh(
        np.eye(2) + np.where(used, -1, 1)[:, None, None] * np.nan_to_num(leverage)
    )
    # The floor is for a row that alone fixes some direction, and so cannot be judged.
    surprise = (np.einsum("mi,mik->mk", residuals, axes) ** 2 / variances.clip(min=1e-3)).sum(axis=1)
    return np.nan_to_num(surprise, nan=np.inf)


def _select(surprise: Floats, used: Flags) -> Flags:
    limit = max(REJECT_CHI_SQUARED, WORST_SHARE * surprise[used].max())
    chosen = np.where(used, surprise <= limit, surprise < RECOVER_CHI_SQUARED)
    # In a small set one bad row drags its neighbours along, so the worst go first.
    spared = np.argsort(np.where(used, -surprise, 0.0))[max(1, used.sum() // 10) :]
    chosen[spared] |= used[spared]
    return chosen
