"""What a scan's folder says of each object: a line of `run.json`, less its unresolved searches.

The fields are the JSON keys, in their order. Give a new one a default, so that earlier scans still open.
"""

from dataclasses import dataclass, replace
from typing import Literal

from ...monitor.settings import Settings


@dataclass(frozen=True)
class Provenance:
    """The input that a result came from. A download has no file, so it has the hash of its orbit."""

    name: str
    sha256: str | None


@dataclass(frozen=True, kw_only=True)
class ErrorModelUsed:
    """How an object's astrometry was weighed: the choices, and how many optical rows each rule met."""

    scheme: str
    reweight: bool
    debias: Provenance | None  # the table of star-catalogue biases
    weighed_by_file: int
    weighed_by_rms: int
    weighed_by_scheme: int
    debiased_by_file: int
    debiased_by_table: int


@dataclass(frozen=True, kw_only=True)
class Scanned:
    """An object with a result: the fields of its `Scan` that are not bulky, and how it was made."""

    designation: str
    status: Literal["ok"] = "ok"
    input: Provenance | None
    settings: Settings
    epoch_mjd_tdb: float
    arc_mjd_utc: tuple[float, float] | None
    inclination_deg: float
    h_mag: float | None
    line: str
    samples: int
    orbits_flown: int
    generic_completeness: float
    remainder: float
    budget_spent: bool
    warnings: tuple[str, ...]
    engine: str
    fingerprint: str | None  # equal fingerprints promise equal results
    span_mjd_utc: tuple[float, float]
    seconds: float | None
    probability: float
    impactor_count: int
    unresolved_count: int
    error_model: ErrorModelUsed | None = None  # None where an orbit was given

    @property
    def completeness(self) -> float:
        """The limit that the search kept. Uniform sampling may not reach the one that was asked for."""
        uniform = self.settings.sampling == "uniform"
        return max(self.generic_completeness if uniform else 0.0, self.settings.completeness)


@dataclass(frozen=True, kw_only=True)
class Failed:
    """An object with no result."""

    designation: str
    status: Literal["failed"]
    input: Provenance | None = None
    reason: str = ""
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, designation: str, reason: str, provenance: Provenance | None = None) -> "Failed":
        """Without a `provenance`, the designation is the name of a file that could not be read."""
        provenance = provenance or Provenance(designation, None)
        return cls(designation=designation, status="failed", input=provenance, reason=reason)


Entry = Scanned | Failed


def stored_settings(settings: Settings) -> Settings:
    """The settings with their end spelt out, so that two ways to ask for one scan compare equal."""
    return replace(settings, until=settings.end, budget=float(settings.budget))
