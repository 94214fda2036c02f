"""Astrometry of one asteroid, as the readers hand it over."""

from dataclasses import dataclass
from typing import Literal

Triple = tuple[float, float, float]
ORIGIN: Triple = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Site:
    """Where an observer is: at a place that turns with the Earth, or at an ICRF offset from its centre."""

    code: str
    terrestrial_km: Triple = ORIGIN
    celestial_km: Triple = ORIGIN


@dataclass(frozen=True, kw_only=True)
class Optical:
    """An astrometric ICRF position, freed of any bias that its file states.

    `sigma_arcsec` is for right ascension times cos(declination), then declination; where it is
    None, `weights` chooses. `excluded` says that the file's author rejected the observation.
    `name` and `line` say what the file calls the object there, and where.

    `technique`, `catalogue` and `program` are the MPC's characters of columns 15, 72 and 14, blank if
    unknown. `sigma_is_random` marks an observer's ADES rms, which leaves out systematic errors; any
    other sigma is the whole error. `debiased` says that the file states the star catalogue's bias.
    """

    mjd_utc: float
    site: Site
    ra_deg: float
    dec_deg: float
    sigma_arcsec: tuple[float, float] | None = None
    correlation: float = 0.0
    sigma_time_s: float = 0.0
    last_digit_arcsec: float = 0.0
    photographic: bool = False
    magnitude: float | None = None
    band: str = ""
    excluded: bool = False
    name: str = ""
    line: int = 0
    technique: str = ""
    catalogue: str = ""
    program: str = ""
    sigma_is_random: bool = False
    debiased: bool = False


@dataclass(frozen=True, kw_only=True)
class Radar:
    """An echo from the centre of mass, dated at its reception.

    A "range" is half the delay times the speed of light, in km; a "rate" is its derivative, in km/day.
    """

    mjd_utc: float
    site: Site
    transmitter: Site
    kind: Literal["range", "rate"]
    value: float
    sigma: float
    excluded: bool = False
    name: str = ""
    line: int = 0


Observation = Optical | Radar


@dataclass(frozen=True)
class Observations:
    """The usable rows of a file. `skipped` has the line and the reason of each of the others.

    `warnings` has the line and the text of anything else that the file's user should know.
    """

    designation: str
    rows: tuple[Observation, ...]
    skipped: tuple[tuple[int, str], ...] = ()
    source: str = ""
    warnings: tuple[tuple[int, str], ...] = ()
