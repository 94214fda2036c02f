"""The IAU's Astrometry Data Exchange Standard, as PSV or XML: two spellings of the same named fields."""

import math
import re
from collections import defaultdict
from xml.parsers import expat

from ...monitor.constants import AU_KM, J2000_MJD, YEAR_D
from ...monitor.fit.observations import Optical, Radar, Site
from ..text.dates import parse_mjd
from ..text.decoding import MAX_NESTING
from . import codes, fields
from .collection import Collection
from .fields import Unusable

Record = defaultdict[str, str]  # a field that is absent reads as blank

RECORD_TAGS = ("optical", "offset", "occultation", "radar")
CELESTIAL_UNITS_KM = {"ICRF_KM": 1.0, "ICRF_AU": AU_KM}
PLATE_MODES = ("PHO", "MIC", "MER", "NOR")
GEOCENTRE = "399"


def read_psv(collection: Collection) -> None:
    """Collect the observations of a PSV file, which may have several blocks, each with its own columns."""
    texts = collection.document.text.split("\n")
    names: list[str] = []
    last_widths: list[int] = []
    for line, text in enumerate(texts, start=1):
        cells = [cell.strip() for cell in text.split("|")]
        if "obsTime" in cells:
            names, last_widths = cells, []
        elif any(cells) and text.lstrip()[0] not in "#!":
            with collection.row(line):
                has_remarks = names[-1:] == ["remarks"]  # the only column that may hold the separator
                if len(cells) < len(names) or (len(cells) > len(names) and not has_remarks):
                    raise Unusable("its fields are not as many as the header's")
                if line == len(texts) and not has_remarks and len(cells[-1]) < min(last_widths, default=0):
                    raise Unusable("the file seems cut within it; if it is whole, end it with a line break")
                last_widths.append(len(cells[-1]))
                _add(collection, defaultdict(str, zip(names, cells, strict=False)))


def read_xml(collection: Collection) -> None:
    """Collect the observations of an XML file."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    path: list[tuple[str, int]] = []  # the open elements, and their lines
    record: Record = defaultdict(str)

    def start(tag: str, attributes: object) -> None:
        path.append((tag.rpartition(":")[2], parser.CurrentLineNumber))
        if len(path) > MAX_NESTING:
            raise collection.document.error(
                f"the XML is nested past the limit of {MAX_NESTING} levels", path[-1][1]
            )
        if path[-1][0] in RECORD_TAGS:
            record.clear()

    def content(text: str) -> None:
        if len(path) > 1 and path[-2][0] in RECORD_TAGS:
            record[path[-1][0]] += text.strip()

    def end(_: str) -> None:
        tag, line = path.pop()
        if tag in RECORD_TAGS:
            with collection.row(line):
                _add(collection, record)

    def refuse_entities(*_: object) -> None:
        raise collection.document.error("ADES has no entities; remove the DOCTYPE", parser.CurrentLineNumber)

    parser.StartElementHandler, parser.CharacterDataHandler, parser.EndElementHandler = start, content, end
    parser.EntityDeclHandler = refuse_entities
    # The text is decoded already, whatever its declaration says; and a mail may put blank lines before that.
    text = re.sub(r"<\?xml [^>\n]*>", "", collection.document.text, count=1)
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = f"the XML is cut or damaged ({expat.ErrorString(error.code)}); download it again"
        raise collection.document.error(message, error.lineno) from None


def _add(collection: Collection, record: Record) -> None:
    if record["deprecated"]:
        raise Unusable("the MPC marks it as replaced or deleted")
    name = record["permID"] or record["provID"] or record["artSat"] or record["trkSub"]
    for row in _echoes(record) if record["trx"] or record["rcv"] else [_optical(record)]:
        collection.add(name, row)


def _optical(record: Record) -> Optical:
    if record["obsCenter"]:
        raise Unusable("it is an offset from a planet")
    # An occultation gives the star's place, and the asteroid's offset from it.
    ra, dec = ("raStar", "decStar") if record["raStar"] else ("ra", "dec")
    if record["dist"]:
        angle = math.radians(fields.number(record["pa"], "position angle"))
        offsets = [fields.number(record["dist"], "offset") * part(angle) for part in (math.sin, math.cos)]
    else:
        offsets = [fields.number(record[name] or "0", "offset") for name in ("deltaRA", "deltaDec")]
    biases = [fields.number(record[name] or "0", "bias") for name in ("biasRA", "biasDec")]
    ra_deg, dec_deg = fields.debiased(
        fields.number(record[ra], "right ascension", 0, 360),
        fields.number(record[dec], "declination", -90, 90),
        *(bias - offset for bias, offset in zip(biases, offsets, strict=True)),
    )
    stated = "sig" if record["sigRA"] else "rms"  # an orbit computer's weights come before the observer's
    east, north, band = record[f"{stated}RA"], record[f"{stated}Dec"], record["band"]
    return Optical(
        mjd_utc=_mjd(record),
        site=_site(record),
        ra_deg=ra_deg,
        dec_deg=dec_deg,
        sigma_arcsec=(fields.uncertainty(east), fields.uncertainty(north)) if east or north else None,
        correlation=fields.number(record[f"{stated}Corr"] or "0", "correlation", -0.999999, 0.999999),
        sigma_time_s=fields.number(record[f"{stated}Time"] or "0", "time's uncertainty", 0, 1e6),
        last_digit_arcsec=fields.number(record["precDec"] or "0", "precision", 0, 3600),
        photographic=record["mode"] in PLATE_MODES,
        magnitude=fields.magnitude(record["mag"]),
        band=band[1] if re.fullmatch("[SPAL][a-z]", band) else band[:1],  # Sloan's r is Sr, Cousins's R is Rc
        excluded=record["selAst"] in ("D", "d"),
        technique=_technique(record),
        catalogue=codes.catalogue(record["astCat"]),
        program=codes.program(record["prog"]),
        sigma_is_random=stated == "rms" and bool(east or north),
        debiased=bool(record["biasRA"] or record["biasDec"]),
    )


def _technique(record: Record) -> str:
    """The letter that the row would have in 80 columns, where a spacecraft is S and a roving observer V."""
    if record["raStar"] or record["mode"] == "OCC":
        return "E"
    if record["sys"]:
        return "S" if record["sys"] in CELESTIAL_UNITS_KM else "V"
    return codes.technique(record["mode"])


def _site(record: Record) -> Site:
    code, system, coordinates = record["stn"], record["sys"], [record[f"pos{k}"] for k in (1, 2, 3)]
    if not code:
        raise Unusable("the station is missing")
    if not system:
        return fields.fixed_site(code)
    if record["ctr"] not in ("", GEOCENTRE) or system not in ("WGS84", "ITRF", *CELESTIAL_UNITS_KM):
        raise Unusable("the observer's position is not geocentric, in WGS84, ITRF, ICRF_KM or ICRF_AU")
    if system == "WGS84":
        return fields.ground_site(code, coordinates)
    if system == "ITRF":  # cylindrical
        degrees, radius, z = (fields.number(text, "observer's position", -7000, 7000) for text in coordinates)
        x, y = (radius * part(math.radians(degrees)) for part in (math.cos, math.sin))
        return Site(code, terrestrial_km=(x, y, z))
    return fields.satellite_site(code, coordinates, CELESTIAL_UNITS_KM[system])


def _echoes(record: Record) -> list[Radar]:
    fields.require_centre_of_mass(record["com"] != "0")
    sites = fields.fixed_site(record["trx"]), fields.fixed_site(record["rcv"])
    echoes = []
    if record["delay"] or not record["doppler"]:  # in seconds, but its sigma in microseconds
        delay = 1e6 * fields.number(record["delay"], "echo"), fields.uncertainty(record["rmsDelay"])
        echoes.append(fields.echo(_mjd(record), sites, delay, None))
    if record["doppler"]:
        shift = fields.number(record["doppler"], "echo"), fields.uncertainty(record["rmsDoppler"])
        echoes.append(
            fields.echo(_mjd(record), sites, shift, fields.number(record["frq"], "frequency", low=1))
        )
    return echoes


def _mjd(record: Record) -> float:
    try:
        mjd = parse_mjd(record["obsTime"])
    except ValueError:
        mjd = math.nan
    if (
        ":" not in record["obsTime"]
        or not fields.YEARS[0] <= 2000 + (mjd - J2000_MJD) / YEAR_D <= fields.YEARS[1]
    ):
        raise Unusable("the date is damaged or out of range")
    return mjd
