"""An orbit with its uncertainty."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from .elements import ECLIPTIC_TO_ICRF, Coordinates, cartesian_jacobian, inclination_deg, to_cartesian

# The engine describes an orbit by ten "parameters": a barycentric ICRF state (au, au/day), then these.
# A1, A2 and A3 are in au/day^2 at 1 au and fall off as 1/r^2; area-to-mass is in m^2/kg.
FORCES = ("a1", "a2", "a3", "area_to_mass")
PARAMETERS = 6 + len(FORCES)

# The most negative eigenvalue that rounding gives a correlation matrix printed with seven digits.
ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Orbit:
    """A best-fit orbit and its covariance, in the coordinates of its publisher (see `elements`).

    The covariance's rows are the six elements, then the forces named in `fitted`. `forces` may
    name one that the engine does not model: such an orbit can be held, but not propagated.
    """

    designation: str
    epoch_mjd_tdb: float
    coordinates: Coordinates
    elements: Floats
    covariance: Floats
    forces: Mapping[str, float] = field(default_factory=dict)
    fitted: tuple[str, ...] = ()
    h_mag: float | None = None
    arc_mjd_utc: tuple[float, float] | None = None
    source: str = ""
    solution_date: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def heliocentric_state(self) -> Floats:
        """Position and velocity in the J2000 ecliptic."""
        return to_cartesian(self.coordinates, self.elements)

    @property
    def inclination_deg(self) -> float:
        """Inclination to the J2000 ecliptic."""
        return inclination_deg(self.heliocentric_state)

    @property
    def mid_arc_mjd(self) -> float:
        """The middle of the observed arc, or the epoch where the arc is unknown."""
        return self.epoch_mjd_tdb if self.arc_mjd_utc is None else sum(self.arc_mjd_utc) / 2

    def parameters(self) -> Floats:
        """The nominal orbit as the engine's ten parameters."""
        from ..dynamics.ephemeris import SUN, body_state  # reading an orbit should not load the kernel

        self.require_modelled_forces()
        state = ECLIPTIC_TO_ICRF @ self.heliocentric_state + body_state(SUN, self.epoch_mjd_tdb)
        return np.concatenate([state, [self.forces.get(name, 0.0) for name in FORCES]])

    def axes(self) -> Floats:
        """Independent one-sigma displacements of the parameters, one to a row.

        `parameters() + z @ axes()`, for standard normal z, draws from the orbit's uncertainty.
        """
        self.require_modelled_forces()
        jacobian = np.zeros((PARAMETERS, len(self.covariance)))
        jacobian[:6, :6] = ECLIPTIC_TO_ICRF @ cartesian_jacobian(self.coordinates, self.elements)
        for column, name in enumerate(self.fitted, start=6):
            jacobian[6 + FORCES.index(name), column] = 1.0
        return (jacobian @ covariance_root(self.covariance, self.designation)).T

    def require_modelled_forces(self) -> None:
        """Raise `InputError` if the orbit was fitted with a force that the engine lacks."""
        if unknown := sorted({*self.forces, *self.fitted} - set(FORCES)):
            raise InputError(
                f"the orbit of {self.designation} was fitted with {', '.join(unknown).upper()}, which is not "
                "modelled; use a solution with only A1, A2, A3 or area-to-mass, such as ESA's .ke0"
            )


def covariance_root(covariance: Floats, designation: str) -> Floats:
    """A matrix L with L L' equal to the covariance, up to the rounding of its digits.

    The correlation matrix is what gets factored, because variances span 25 orders of magnitude.
    """
    variances = np.diag(covariance)
    if np.isfinite(covariance).all() and (variances >= 0).all() and variances.any():
        scales = np.sqrt(variances)
        divisors = np.where(scales > 0, scales, 1.0)
        correlation = covariance / np.outer(divisors, divisors)
        values, vectors = np.linalg.eigh(correlation)
        if values[0] > -ROUNDING and np.allclose(correlation, correlation.T, rtol=0, atol=ROUNDING):
            return scales[:, None] * vectors * np.sqrt(values.clip(min=0))
    raise InputError(
        f"the covariance of {designation} is not symmetric and positive semi-definite; "
        "download the orbit again at full precision"
    )
