"""The work on one object. A job carries all that it needs, so it runs on a machine with no shared disk."""

import time
from dataclasses import dataclass

from ... import monitor
from ...common.errors import InputError
from ...common.progress import Progress
from ...monitor.settings import Settings
from ...sources.store.entries import Provenance
from ...sources.store.record import Record
from ...sources.store.versions import engine_digest
from .subjects import Subject


@dataclass(frozen=True)
class Mishap:
    """Why a job has no result, with `InputError` as the cause if its input is to blame."""

    reason: str
    cause: type[Exception] | None = None


@dataclass(frozen=True, eq=False)
class Job:
    """One scan to make, by the engine with the digest `engine`."""

    subject: Subject
    settings: Settings
    provenance: Provenance
    fingerprint: str
    engine: str

    def run(self, threads: int = 1, progress: Progress | None = None) -> Record | Mishap:
        """Fit if need be, and scan. Whatever goes wrong stays with this object."""
        if engine_digest() != self.engine:
            return Mishap(
                f"a worker has engine {engine_digest()} and this run has {self.engine}; "
                "install the same impactbench everywhere"
            )
        start = time.perf_counter()
        try:
            orbit, line = self.subject.orbit_and_line(progress)
            scan = monitor.scan(orbit, self.settings, line=line, workers=threads, progress=progress)
            seconds = round(time.perf_counter() - start, 3)
            return Record.of_scan(scan, self.provenance, self.fingerprint, seconds, self.subject.error_model)
        except InputError as error:
            return Mishap(str(error), InputError)
        except MemoryError:
            return Mishap("the memory ran out; pass fewer `workers` or a coarser `completeness`")
        except Exception as error:
            return Mishap(f"a fault in impactbench, worth reporting with this input: {_describe(error)}")


def _describe(error: Exception) -> str:
    import traceback

    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__} in {place.name}, line {place.lineno}: {error}"
