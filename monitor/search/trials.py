"""Searches as generators, so that each reads as a plain loop while thousands share the kernel's lanes.

A search yields a `Trial`, is sent the `Encounter` that came of it (None if the target plane was
lost), and finally returns its result.
"""

import math
from collections.abc import Generator, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ...common.arrays import Floats
from ..dynamics.target_plane import project
from .propagator import Propagator
from .same import SAME_SHOWER_D

Result = TypeVar("Result")


class Trial(NamedTuple):
    """An orbit to work, and the date near which its encounter is expected.

    An orbit with `offsets` from the line, even zero ones, gets the derivatives `across` it too,
    unless they are declined: they cost more than the rest of the propagation. `directions`, which are
    rows in sigma and the offsets, ask for the derivatives along them instead.
    """

    sigma: float
    mjd_tdb: float
    offsets: Floats | None = None
    across: bool = True
    directions: Floats | None = None

    @property
    def derivatives(self) -> int:
        """How many it wants."""
        if self.directions is not None:
            return len(self.directions)
        return 1 + len(self.offsets) if self.across and self.offsets is not None else 1


@dataclass(frozen=True, eq=False, slots=True)
class Encounter:
    """One orbit's point on a target plane, in radii of the impact disk."""

    sigma: float
    mjd_tdb: float
    hit: bool
    point: Floats
    tangent: Floats
    delay_d: float
    v_impact_km_s: float
    distance_bound: float
    width: float
    offsets: Floats | None = None
    jacobian: Floats | None = None  # a row for sigma and one for each offset
    normal: Floats | None = None
    geocentric: Floats | None = None  # the state and its derivatives, as in `Propagation`

    @classmethod
    def of(cls, sigma: float, record: Any, *more: Floats | None) -> "Encounter":
        mjd, point, tangent, delay_d, _, v_impact, _, distance_bound, _, width, hit, *_ = record.item()
        point, tangent = point.astype(float), tangent.astype(float)
        return cls(float(sigma), mjd, hit, point, tangent, delay_d, v_impact, distance_bound, width, *more)

    @property
    def place(self) -> Floats:
        """Its sigma and offsets, for an orbit that was given any."""
        assert self.offsets is not None
        return np.array([self.sigma, *self.offsets])

    @property
    def distance(self) -> float:
        return math.sqrt(self.point @ self.point)

    @property
    def stretch(self) -> float:
        return math.sqrt(self.tangent @ self.tangent)

    @property
    def rate(self) -> float:
        """Half the paper's f: d(distance^2)/dsigma / 2."""
        return float(self.point @ self.tangent)

    @property
    def newton_step(self) -> float:
        """The change of sigma to the least distance, were the trace straight."""
        return -self.rate / max(self.stretch**2, 1e-300)

    def trial(self, sigma: float, offsets: Floats | None = None) -> Trial:
        """The trial of a neighbour, aimed at the same encounter."""
        delay_d = min(max(self.delay_d * (sigma - self.sigma), -SAME_SHOWER_D), SAME_SHOWER_D)
        return Trial(sigma, self.mjd_tdb + delay_d, offsets)


Search: TypeAlias = Generator[Trial, Encounter | None, Result]


def run_searches(propagator: Propagator, searches: Iterable[Search[Result]], stage: str) -> list[Result]:
    """The searches' results in order. All pending trials are propagated together, round by round."""
    running = dict(enumerate(searches))
    answers: dict[int, Encounter | None] = dict.fromkeys(running)
    results = {}
    while answers:
        asked = {}
        for number, answer in answers.items():
            try:
                asked[number] = running[number].send(answer)
            except StopIteration as stop:
                results[number] = stop.value
        answers = dict(zip(asked, propagate_trials(propagator, list(asked.values()), stage), strict=True))
    return [results[number] for number in running]


def propagate_trials(propagator: Propagator, trials: list[Trial], stage: str) -> list[Encounter | None]:
    """For each trial, the encounter nearest its date, if there is one."""
    answers: list[Encounter | None] = [None] * len(trials)
    # A step by derivatives that overflowed leads nowhere. Neighbours on the line fill the same lanes.
    finite = [n for n, trial in enumerate(trials) if math.isfinite(trial.sigma + trial.mjd_tdb)]
    finite.sort(key=lambda n: trials[n].sigma)
    for derivatives in sorted({trials[n].derivatives for n in finite}):
        numbers = [n for n in finite if trials[n].derivatives == derivatives]
        for number, answer in zip(
            numbers, _propagate_alike(propagator, [trials[n] for n in numbers], stage), strict=True
        ):
            answers[number] = answer
    return answers


def _propagate_alike(propagator: Propagator, trials: list[Trial], stage: str) -> list[Encounter | None]:
    line = propagator.line
    on_line = np.zeros(line.across.shape[1])
    axes = np.eye(trials[0].derivatives, 1 + len(on_line))

    def work(chunk: slice) -> list[Encounter | None]:
        some = trials[chunk]
        sigmas, dates = np.array([t.sigma for t in some]), np.array([t.mjd_tdb for t in some])
        offsets = np.array([on_line if trial.offsets is None else trial.offsets for trial in some])
        directions = np.array([axes if trial.directions is None else trial.directions for trial in some])
        parameters, tangents = line.at(sigmas, offsets), directions @ line.frame(sigmas, offsets)
        until = (dates + SAME_SHOWER_D).clip(line.epoch_mjd_tdb, propagator.until_mjd_tdb)
        propagation = propagator.propagate(parameters, line.epoch_mjd_tdb, until, tangents)
        records, jacobians, normals = project(propagation)
        orbits = propagation.approaches["orbit"]
        gaps_d = abs(records["mjd_tdb"] - dates[orbits])
        near = np.flatnonzero((gaps_d < SAME_SHOWER_D) & np.isfinite(jacobians).all(axis=(1, 2)))
        nearest = {orbits[row]: row for row in near[np.argsort(-gaps_d[near], kind="stable")]}
        answers: list[Encounter | None] = [None] * len(some)
        for orbit, row in nearest.items():
            trial = some[orbit]
            more = (array[row].copy() for array in (jacobians, normals, propagation.geocentric))
            answers[orbit] = Encounter.of(trial.sigma, records[row], trial.offsets, *more)
        return answers

    return [answer for answers in propagator.in_chunks(work, len(trials), stage) for answer in answers]
