"""What a scan finds."""

from dataclasses import dataclass

from ..common.arrays import Floats, Integers
from .settings import Settings


@dataclass(frozen=True)
class Witness:
    """An orbit that was propagated and hit: a barycentric ICRF state and its non-gravitational forces."""

    epoch_mjd_tdb: float
    state: tuple[float, ...]  # au and au/day
    forces: tuple[float, ...]  # A1, A2, A3 in au/day^2, then area-to-mass in m^2/kg


@dataclass(frozen=True)
class VirtualImpactor:
    """One connected set of impacting orbits. The fields are the columns of `impactors.csv`."""

    mjd_utc: float
    probability: float
    sigma: float
    sigma_imp: float
    distance_re: float
    width_re: float
    stretch_re: float
    v_inf_km_s: float | None
    energy_mt: float | None
    palermo: float | None
    torino: int | None
    witness: Witness


@dataclass(frozen=True)
class Unresolved:
    """A search that failed: where, when, why, and an estimate of the probability that it may hold."""

    sigmas: tuple[float, float]
    mjd_utc: float
    reason: str
    probability_bound: float  # an interval's whole probability, but only a linear estimate for a near miss


@dataclass(frozen=True, eq=False)
class TargetPlaneView:
    """The line of variations near one virtual impactor, for drawing.

    Coordinates are in Earth radii, not scaled for focusing, with zeta along the trace.
    """

    mjd_utc: float
    probability: float
    impact_radius_re: float
    width_re: float
    witness_re: tuple[float, float]  # xi, zeta
    sigmas: Floats  # of orbits that were propagated, ascending
    xi_re: Floats
    zeta_re: Floats


@dataclass(frozen=True, eq=False)
class ShowerView:
    """A shower and its split, for drawing: one entry to an encounter, thinned to a few thousand."""

    index: Integers  # along the line of variations
    mjd_utc: Floats
    sub_shower: Integers
    sub_return: Integers


@dataclass(frozen=True, eq=False)
class Scan:
    """The result of scanning one object."""

    designation: str
    settings: Settings
    epoch_mjd_tdb: float
    arc_mjd_utc: tuple[float, float] | None
    inclination_deg: float
    h_mag: float | None
    line: str  # "straight" or "curved"
    samples: int
    orbits_flown: int  # the samples and every trial orbit
    generic_completeness: float  # the limit that both the sampling and the search kept
    impactors: tuple[VirtualImpactor, ...]  # by date
    unresolved: tuple[Unresolved, ...]
    remainder: float  # an estimate of what `unresolved` holds; it leaves out all under the search's floor
    budget_spent: bool
    warnings: tuple[str, ...]
    target_planes: tuple[TargetPlaneView, ...]  # of the likeliest impactors
    longest_shower: ShowerView | None

    @property
    def probability(self) -> float:
        """The sum over all virtual impactors."""
        return sum(impactor.probability for impactor in self.impactors)
