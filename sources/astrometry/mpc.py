"""The Minor Planet Center's 80-column records. A spacecraft, a rover and radar take a second line."""

import re
from collections import defaultdict, deque

from ...monitor.constants import DAY_S
from ...monitor.fit.observations import Optical, Radar, Site
from . import fields
from .collection import Collection
from .fields import Unusable

WIDTH = 80
NUMBER, PROVISIONAL, TECHNIQUE, DATE, STATION = slice(0, 5), slice(5, 12), 14, slice(15, 32), slice(77, 80)
RA, DEC, MAGNITUDE, BAND = slice(32, 44), slice(44, 56), slice(65, 70), 70
PROGRAM, CATALOGUE = 13, 71
UNIT, OFFSETS = 32, (slice(34, 46), slice(46, 58), slice(58, 70))
GEODETIC = (slice(34, 44), slice(45, 55), slice(56, 61))
# Radar's numbers have no decimal point: each is given by its columns and the count of those before it.
DELAY_US, DOPPLER_HZ, FREQUENCY_MHZ = (slice(33, 47), 10), (slice(47, 62), 11), (slice(62, 68), 5)
BOUNCE, TRANSMITTER = 32, slice(68, 71)

_HEADER = re.compile(r"\s*$|#|(?:COD|CON|OBS|MEA|TEL|NET|BND|COM|NUM|ACK|AC2) ")
_RECORD = re.compile(r".{15}\d{4} .{60}", re.A)


def read_mpc(collection: Collection) -> None:
    """Collect the observations of an 80-column file."""
    firsts: list[tuple[int, str]] = []
    seconds: dict[str, deque[tuple[int, str]]] = defaultdict(deque)  # sorting a file can part the pairs
    for line, text in enumerate(collection.document.text.split("\n"), start=1):
        record = text.rstrip().rjust(WIDTH)  # pasting loses leading blanks
        if _RECORD.fullmatch(record):
            (seconds[_pairing(record)] if record[TECHNIQUE] in "svr" else firsts).append((line, record))
        elif not _HEADER.match(text):
            with collection.row(line):
                raise Unusable("it is not an 80-column record")

    for line, record in firsts:
        with collection.row(line):
            second = ""
            if record[TECHNIQUE] in "SVR":
                if not seconds[_pairing(record)]:
                    raise Unusable("its second line is missing")
                second = seconds[_pairing(record)].popleft()[1]
            for row in _echoes(record, second) if record[TECHNIQUE] == "R" else [_optical(record, second)]:
                collection.add(_name(record), row)
    for line, _ in (orphan for orphans in seconds.values() for orphan in orphans):
        with collection.row(line):
            raise Unusable("its first line is missing")


def _pairing(record: str) -> str:
    return record[TECHNIQUE].upper() + record[DATE] + record[STATION]


def _name(record: str) -> str:
    """The number if there is one. A comet has only its kind of orbit there, and a long name runs on."""
    return record[NUMBER] if " " not in record[NUMBER] else record[: PROVISIONAL.stop]


def _optical(record: str, second: str) -> Optical:
    if record[TECHNIQUE] in "Xx":
        raise Unusable("the MPC marks it as replaced or deleted")
    if record[TECHNIQUE] == "O":
        raise Unusable("it is an offset from a planet")
    ra_deg, dec_deg, last_digit_arcsec = fields.sky_position(record[RA], record[DEC])
    return Optical(
        mjd_utc=fields.date_mjd(record[DATE]),
        site=_site(record, second),
        ra_deg=ra_deg,
        dec_deg=dec_deg,
        last_digit_arcsec=last_digit_arcsec,
        photographic=record[TECHNIQUE] in fields.PLATE_TECHNIQUES,
        # Old records have a reference to a circular in these columns.
        magnitude=None
        if re.search(r"[A-Z]", record[DEC.stop : MAGNITUDE.start])
        else fields.magnitude(record[MAGNITUDE]),
        band=record[BAND].strip(),
        technique=record[TECHNIQUE].strip() or "P",
        catalogue=record[CATALOGUE].strip(),
        program=record[PROGRAM].strip(),
    )


def _site(record: str, second: str) -> Site:
    if record[TECHNIQUE] == "S":
        offsets = [second[columns].replace(" ", "") for columns in OFFSETS]
        return fields.satellite_site(record[STATION], offsets, fields.offset_unit_km(second[UNIT]))
    if record[TECHNIQUE] == "V":
        return fields.ground_site(record[STATION], [second[columns].replace(" ", "") for columns in GEODETIC])
    return fields.fixed_site(record[STATION])


def _echoes(record: str, second: str) -> list[Radar]:
    fields.require_centre_of_mass(second[BOUNCE] == "C")
    # Echoes are dated on whole seconds, which six decimals of a day miss by up to 0.04 s, or 400 m.
    mjd_utc = round(fields.date_mjd(record[DATE]) * DAY_S) / DAY_S
    sites = fields.fixed_site(record[TRANSMITTER]), fields.fixed_site(record[STATION])
    echoes = []
    for field in (DELAY_US, DOPPLER_HZ):
        if record[field[0]].strip():
            measure = (
                fields.number(_pointed(record, *field), "echo"),
                fields.uncertainty(_pointed(second, *field)),
            )
            frequency = _pointed(record, *FREQUENCY_MHZ) + second[FREQUENCY_MHZ[0]].strip()
            frequency_mhz = None if field is DELAY_US else fields.number(frequency, "frequency", low=1)
            echoes.append(fields.echo(mjd_utc, sites, measure, frequency_mhz))
    if not echoes:
        raise Unusable("the echo has neither delay nor Doppler shift")
    return echoes


def _pointed(record: str, columns: slice, whole_digits: int) -> str:
    text = record[columns]
    return f"{text[:whole_digits].replace(' ', '')}.{text[whole_digits:].replace(' ', '0')}"
