"""Propagating the orbits of one line of variations, on every core."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ...common.arrays import Flags, Floats, Integers, Records
from ...common.progress import Progress
from ..constants import YEAR_D
from ..dynamics.lanes import WIDTH
from ..dynamics.propagation import propagate
from ..dynamics.target_plane import ESCAPE_KM_S, project
from ..lov.line import LineOfVariations

Result = TypeVar("Result")

LARGEST_CHUNK = 1024  # more orbits fill the lanes better, until they outgrow the processor's cache
MOST_REVOLUTIONS = 40  # about the Earth; by trial
CHECKPOINT_D = 3 * YEAR_D  # by trial


@dataclass(frozen=True, eq=False)
class Samples:
    """Virtual asteroids on the line, each propagated to the end, with all their encounters.

    Sample k has `encounters[starts[k] : starts[k + 1]]`, in order of time. `timing_d[k, c]` is how
    many days ahead on its track it gets per sigma, at checkpoint c; NaN after an impact.
    """

    sigmas: Floats
    starts: Integers
    encounters: Records
    timing_d: Floats

    @property
    def owners(self) -> Integers:
        """For each encounter, its sample."""
        return np.repeat(np.arange(len(self.sigmas)), np.diff(self.starts))

    @property
    def captured(self) -> Flags:
        """The samples that spend years as satellites of the Earth: chaotic, and a hundred times as costly."""
        bound = self.encounters["v_impact_km_s"] < ESCAPE_KM_S
        return np.bincount(self.owners[bound], minlength=len(self.sigmas)) > MOST_REVOLUTIONS

    def take(self, chosen: Integers) -> "Samples":
        counts = np.diff(self.starts)[chosen]
        starts = np.concatenate([[0], np.cumsum(counts)])
        rows = np.arange(starts[-1]) + np.repeat(self.starts[chosen] - starts[:-1], counts)
        return Samples(self.sigmas[chosen], starts, self.encounters.take(rows), self.timing_d[chosen])

    @staticmethod
    def join(parts: "list[Samples]") -> "Samples":
        return Samples(
            np.concatenate([part.sigmas for part in parts]),
            np.cumsum(np.concatenate([[0], *(np.diff(part.starts) for part in parts)])),
            np.concatenate([part.encounters for part in parts], dtype=parts[0].encounters.dtype),
            np.concatenate([part.timing_d for part in parts]),
        )


@dataclass(eq=False)
class Propagator:
    """Propagates orbits of a line, and counts them. How they are shared out never changes a result."""

    line: LineOfVariations
    until_mjd_tdb: float
    asteroids: bool
    pool: Executor
    workers: int
    progress: Progress
    with_widths: bool = field(default=False, init=False)  # samples get every derivative, at thrice the cost
    propagated: int = field(default=0, init=False)

    @property
    def checkpoints_mjd_tdb(self) -> Floats:
        """Every three years, counted back from the end."""
        return np.arange(self.until_mjd_tdb, self.line.epoch_mjd_tdb, -CHECKPOINT_D)[::-1]

    def sample(self, sigmas: Floats, stage: str) -> Samples:
        """Propagate the orbits at these sigmas to the end, with their derivative along the line."""

        def work(chunk: slice) -> Samples:
            some = sigmas[chunk]
            tangents = self.line.frame(some, np.zeros((len(some), self.line.across.shape[1])))
            propagation = propagate(
                self.line.at(some),
                self.line.epoch_mjd_tdb,
                self.until_mjd_tdb,
                tangents if self.with_widths else tangents[:, :1],
                snapshots_mjd_tdb=self.checkpoints_mjd_tdb,
                asteroids=self.asteroids,
            )
            velocity, shift = propagation.snapshots[:, :, 0, 3:], propagation.snapshots[:, :, 1, :3]
            timing_d = np.einsum("nck,nck->nc", shift, velocity) / np.einsum(
                "nck,nck->nc", velocity, velocity
            )
            starts = np.searchsorted(propagation.approaches["orbit"], np.arange(len(some) + 1))
            return Samples(some, starts, project(propagation)[0], timing_d)

        return Samples.join(list(self.in_chunks(work, len(sigmas), stage)))

    def in_chunks(self, work: Callable[[slice], Result], count: int, stage: str) -> Iterator[Result]:
        """`work` on successive slices of `count` orbits, an equal number for each worker."""
        pieces = self.workers * -(-count // (self.workers * LARGEST_CHUNK))
        size = WIDTH * -(-count // (pieces * WIDTH))
        chunks = [slice(first, min(first + size, count)) for first in range(0, count, size)]
        self.propagated += count
        self.progress(stage, 0, count)
        for chunk, result in zip(chunks, self.pool.map(work, chunks), strict=True):
            self.progress(stage, chunk.stop, count)
            yield result
