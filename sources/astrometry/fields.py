"""The fields that the formats share. Each raises `Unusable` with the reason to give for its row."""

import datetime as dt
import math
import re
from typing import Literal

from ...monitor.constants import AU_KM, DAY_S, KM_S_PER_AU_D, LIGHT_AU_D
from ...monitor.fit.observations import Radar, Site
from ...monitor.fit.stations import roving_site, station
from ...monitor.orbits.timescales import mjd_of

LIGHT_KM_S = LIGHT_AU_D * KM_S_PER_AU_D
YEARS = (1600, 2600)  # within the planetary ephemeris
SIGMA_RANGE = (1e-9, 1e9)  # in any unit; beyond it a weight overflows
FARTHEST_OBSERVER_KM = 200 * AU_KM
PLATE_TECHNIQUES = " PANMTZ"  # the MPC's second note: plates, micrometers and transit circles

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d{1,2})?", re.A)
_DATE = re.compile(r"(\d{4}) ([ \d]\d) ([ \d]\d)(?:(\.\d*)| (\d\d):([0-5]\d):([0-5]\d|60))? *", re.A)
_SEXAGESIMAL = re.compile(r"([-+]?) ?(\d\d?) +(\d\d?)(?:(\.\d*)| +(\d\d?(\.\d*)?))? *", re.A)


class Unusable(Exception):
    """A row that cannot go into a fit. The others still can."""


def number(text: str, what: str, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`."""
    if len(text := text.strip()) > 40 or not _NUMBER.fullmatch(text):
        raise Unusable(f"the {what} is missing or not a number")
    if not low <= (value := float(text.lower().replace("d", "e"))) <= high:
        raise Unusable(f"the {what} is out of range")
    return value


def uncertainty(text: str) -> float:
    """A standard deviation, which must be positive."""
    return number(text, "uncertainty", *SIGMA_RANGE)


def magnitude(text: str) -> float | None:
    """A magnitude, or None for a blank or for the 0 and 99 that some programs write in its place."""
    value = number(text, "magnitude") if text.strip() else 0.0
    return value if 0 < value < 40 else None


def date_mjd(text: str) -> float:
    """The MJD of `2008 10 06.27767` or `2020 02 04 20:14:00`."""
    try:
        if not (match := _DATE.fullmatch(text)) or not YEARS[0] <= int(match[1]) <= YEARS[1]:
            raise ValueError
        midnight = mjd_of(dt.date(int(match[1]), int(match[2]), int(match[3])))
    except ValueError:
        raise Unusable("the date is damaged or out of range") from None
    if match[5]:
        return midnight + (3600 * int(match[5]) + 60 * int(match[6]) + int(match[7])) / DAY_S
    return midnight + float(f"0{match[4] or ''}")


def sky_position(ra: str, dec: str) -> tuple[float, float, float]:
    """Right ascension and declination (degrees), and the unit of the coarser one's last digit (arcsec)."""
    hours, ra_digit = _sexagesimal(ra, "right ascension")
    degrees, dec_digit = _sexagesimal(dec, "declination")
    if not 0 <= hours <= 24 or abs(degrees) > 90:
        raise Unusable("the position is out of range")
    return 15 * hours, degrees, max(15 * ra_digit * math.cos(math.radians(degrees)), dec_digit)


def debiased(ra_deg: float, dec_deg: float, east_arcsec: float, north_arcsec: float) -> tuple[float, float]:
    """A position less its star catalogue's bias."""
    return ra_deg - east_arcsec / 3600 / math.cos(math.radians(dec_deg)), dec_deg - north_arcsec / 3600


def fixed_site(code: str) -> Site:
    """The site of an observatory on the ground."""
    if (site := station(code)) is None:
        raise Unusable(f"station {code} moves, and its position is missing")
    return site


def satellite_site(code: str, coordinates: list[str], unit_km: float) -> Site:
    """The site of a spacecraft at this geocentric ICRF position."""
    limit = FARTHEST_OBSERVER_KM / unit_km
    x, y, z = (unit_km * number(text, "observer's position", -limit, limit) for text in coordinates)
    return Site(code, celestial_km=(x, y, z))


def ground_site(code: str, coordinates: list[str]) -> Site:
    """The site of a roving observer, from east longitude, latitude and height in metres."""
    limits = (360, 90, 1e5)
    place = [number(text, "observer's position", -x, x) for text, x in zip(coordinates, limits, strict=True)]
    return roving_site(code, *place)


def offset_unit_km(flag: str) -> float:
    """The unit of a spacecraft's position, from the MPC's flag."""
    if flag not in ("1", "2"):
        raise Unusable("the unit of the observer's position is neither 1 (km) nor 2 (au)")
    return 1.0 if flag == "1" else AU_KM


def echo(
    mjd_utc: float, sites: tuple[Site, Site], measure: tuple[float, float], frequency_mhz: float | None
) -> Radar:
    """A radar row, from a delay and its sigma (microseconds) or, with a frequency, a Doppler shift (Hz)."""
    kind: Literal["range", "rate"] = "range" if frequency_mhz is None else "rate"
    scale = 1e-6 * LIGHT_KM_S / 2 * (1.0 if frequency_mhz is None else -DAY_S / frequency_mhz)
    value, sigma = scale * measure[0], abs(scale) * measure[1]
    return Radar(mjd_utc=mjd_utc, transmitter=sites[0], site=sites[1], kind=kind, value=value, sigma=sigma)


def require_centre_of_mass(from_centre: bool) -> None:
    """Refuse an echo from the surface, which is nearer by an unknown radius."""
    if not from_centre:
        raise Unusable("the echo is not referred to the centre of mass")


def _sexagesimal(text: str, what: str) -> tuple[float, float]:
    """The value, and the unit of its last digit in seconds."""
    if not (match := _SEXAGESIMAL.fullmatch(text)):
        raise Unusable(f"the {what} is damaged")
    minutes, seconds = float(match[3] + (match[4] or "")), float(match[5] or 0)
    if minutes > 60 or seconds > 60:  # rounding does print 60
        raise Unusable(f"the {what} is out of range")
    digit = (1.0 if match[5] else 60.0) / 10 ** len((match[4] or match[6] or ".")[1:])
    return (-1 if match[1] == "-" else 1) * (int(match[2]) + minutes / 60 + seconds / 3600), digit
