"""OrbFit's orbital element files (OEF), as ESA and NEODyS publish them: .eq0, .ke0, .eq1, .ke1."""

import dataclasses
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Floats
from ...monitor.constants import MJD_ZERO_JD
from ...monitor.orbits.elements import ECLIPTIC_TO_ICRF, Coordinates
from ...monitor.orbits.orbit import Orbit
from ...monitor.orbits.timescales import tdb_from_utc
from ..text.dates import MJD_RANGE
from ..text.decoding import Document, quoted
from ..text.designation import Designation
from ..text.prose import is_prose
from .vetting import is_singular, symmetric, vetted

BETTER = "a fresh copy of the mid-arc equinoctial file (.eq0), which `impactbench fetch esa DESIGNATION` gets"

COORDINATES: dict[str, Coordinates] = {
    "KEP": "keplerian",
    "EQU": "equinoctial",
    "CAR": "cartesian",
    "COM": "cometary",
}
RECORDS = {*COORDINATES, "COT", "ATT", "MJD", "JD", "MAG", "MAS", "LSP", "NGR", "APR", "COV", "NOR", "COR"}
# The parameters of the NGR record, with their units: m^2/t and 1e-10 au/day^2.
NON_GRAVITATIONAL = (("area_to_mass", 1e-3), ("a2", 1e-10))
# With this much doubt along the orbit, a five-sigma ellipsoid is no longer a fair picture of the cloud.
FAR_EPOCH_SIGMA_DEG = 0.1
# The comments that are read. ARC and SOURCE are `write_oef`'s own.
_NOTE = re.compile(r"\s*!\s*(RMS(?=\s+\d)|ARC|SOURCE)\s(.*)")


@dataclass
class Block:
    """One orbit's name and records. The words of repeated records are joined."""

    document: Document
    name: str
    line: int
    words: dict[str, list[tuple[int, str]]] = field(default_factory=dict)

    def texts(self, key: str) -> list[str]:
        """A record's words, with Fortran's D exponent respelt."""
        return [re.sub(r"(?<=[\d.])[dD](?=[-+\d])", "E", word) for _, word in self.words.get(key, [])]

    def numbers(self, key: str, count: int | None = None) -> list[float]:
        """A record's numbers, which must be `count` if that is given."""
        words = self.words.get(key, [])
        if count is not None and len(words) != count:
            message = f"{key} has {len(words)} numbers, not {count}: the file is cut or damaged; use {BETTER}"
            raise self.document.error(message, words[-1][0] if words else self.line)
        return [self.number(text, line) for (line, _), text in zip(words, self.texts(key), strict=True)]

    def number(self, text: str, line: int) -> float:
        """One finite number."""
        if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", text, re.A) and math.isfinite(
            float(text)
        ):
            return float(text)
        raise self.document.error(f"{quoted(text)} is not a number; use {BETTER}", line)


def split_header(document: Document) -> tuple[dict[str, str], list[tuple[int, str]]]:
    """The header's settings, and the numbered lines that follow it."""
    lines = list(enumerate(document.text.split("\n"), start=1))
    end = next((number for number, line in lines if line.strip().upper().startswith("END_OF_HEADER")), None)
    if end is None:
        raise document.error("END_OF_HEADER is missing, so the file is cut; download it again")
    settings = (line.partition("!")[0].partition("=") for _, line in lines[:end])
    header = {key.strip().lower(): " ".join(value.upper().split()).strip("'\"") for key, _, value in settings}
    return header, lines[end:]


def parse_oef(document: Document) -> list[Orbit]:
    """Every orbit in a multi-line OEF file."""
    header, lines = split_header(document)
    blocks = [block for block in _blocks(document, lines) if block.words or not is_prose(block.name)]
    orbits = [_orbit(block, header.get("refsys", "ECLM J2000")) for block in blocks]
    if not orbits:
        raise document.error(f"no orbit follows the header, so the file is cut; use {BETTER}")
    return orbits


def _blocks(document: Document, lines: list[tuple[int, str]]) -> Iterator[Block]:
    block = None
    for number, line in lines:
        if block and (note := _NOTE.match(line)):
            block.words.setdefault(f"!{note[1]}", []).extend((number, word) for word in note[2].split())
            continue
        words = line.partition("!")[0].split()
        if not words or "=" in line.partition("!")[0] or words == ["END_OF_HEADER"]:  # files joined by cat
            continue
        key = words[0].upper()
        if block and key in RECORDS:
            block.words.setdefault(key, []).extend((number, word) for word in words[1:])
        elif key in RECORDS or (block and len(words) > 2 and line[0].isspace()):
            raise document.error(
                f"the record {quoted(words[0])} is unknown or misplaced; use {BETTER}", number
            )
        else:
            if block:
                yield block
            block = Block(document, " ".join(words).strip("'"), number)
    if block:
        yield block


def _orbit(block: Block, frame: str) -> Orbit:
    document = block.document
    key = next((key for key in COORDINATES if key in block.words), None)
    if key is None:
        message = f"no KEP, EQU, CAR or COM elements follow {quoted(block.name)}: the file is cut or damaged"
        raise document.error(f"{message}; use {BETTER}", block.line)
    elements, epoch = np.array(block.numbers(key, 6)), _epoch_mjd_tdb(block)
    if key == "COM":
        elements[5] -= epoch
    forces, units = _forces(block)
    covariance = _covariance(block, 6 + len(units))
    warnings = _rms_warnings(block, covariance)

    change = np.diag([1.0] * 6 + list(units.values()))
    if (frame, key) == ("EQUM J2000", "CAR"):
        change[:6, :6] = ECLIPTIC_TO_ICRF.T
    elif frame != "ECLM J2000":
        raise document.error(f"{key} elements are read in ECLM J2000, not {quoted(frame)}; use {BETTER}")
    with np.errstate(all="ignore"):
        elements, covariance = change[:6, :6] @ elements, change @ covariance @ change.T
    read = Orbit(
        designation=str(Designation.parse(block.name)),
        epoch_mjd_tdb=epoch,
        coordinates=COORDINATES[key],
        elements=elements,
        covariance=covariance,
        forces=forces,
        fitted=tuple(units),
        h_mag=next(iter(block.numbers("MAG")), None),
        arc_mjd_utc=_arc_mjd_utc(block),
        source=" ".join(word for _, word in block.words.get("!SOURCE", [])) or "OEF",
        warnings=warnings,
    )
    return _with_epoch_warning(vetted(read, document, BETTER, block.texts(key)), document)


def _epoch_mjd_tdb(block: Block) -> float:
    key = "JD" if "JD" in block.words else "MJD"
    words = block.words.get(key, [])
    if len(words) == 2:
        (line, text), (_, scale) = words
        mjd = block.number(text, line) - (MJD_ZERO_JD if key == "JD" else 0.0)
        if scale.upper() in ("TDT", "TT", "TDB"):  # TT and TDB differ by under 2 ms
            return mjd
        if scale.upper() == "UTC" and MJD_RANGE[0] < mjd < MJD_RANGE[1]:
            return float(tdb_from_utc(mjd))
    message = f"the epoch should read like `MJD 60000.0 TDT`: the file is cut or damaged; use {BETTER}"
    raise block.document.error(message, words[0][0] if words else block.line)


def _arc_mjd_utc(block: Block) -> tuple[float, float] | None:
    try:
        first, last = map(float, block.texts("!ARC"))
    except ValueError:  # there is none, or it is someone else's comment
        return None
    return (first, last) if MJD_RANGE[0] < first <= last < MJD_RANGE[1] else None


def _forces(block: Block) -> tuple[dict[str, float], dict[str, float]]:
    """The non-gravitational forces, and the file's unit for each that was fitted."""
    model, count, dimension, *solved = block.numbers("LSP") if len(block.texts("LSP")) > 2 else (0, 0, 6)
    values = block.numbers("NGR")
    if (
        len(values) < count
        or dimension != 6 + len(set(solved))
        or not set(solved) <= {*range(1, len(values) + 1)}
    ):
        message = f"LSP and NGR disagree on the non-gravitational parameters; use {BETTER}"
        raise block.document.error(message, block.words["LSP"][0][0])
    # Other models give the numbers other meanings. They keep a name of their own, which a scan refuses.
    known = NON_GRAVITATIONAL if model <= 1 else ()
    kinds = [*known, *((f"ngr{index + 1}", 1.0) for index in range(len(known), len(values)))]
    units = dict(kinds[int(index) - 1] for index in solved)
    forces = {name: value * unit for (name, unit), value in zip(kinds, values, strict=False)}
    return {name: value for name, value in forces.items() if value or name in units}, units


def _covariance(block: Block, size: int) -> Floats:
    count = size * (size + 1) // 2
    matrices = {
        key: symmetric(block.numbers(key, count), size) for key in ("COV", "NOR", "COR") if key in block.words
    }
    if "COV" in matrices:
        *_, before, last = (word.upper().partition("E") for word in block.texts("COV"))
        if block.document.text.endswith(block.words["COV"][-1][1]) and len(last[2]) < len(before[2]):
            raise block.document.error(
                f"the last number is cut short; use {BETTER}", block.words["COV"][-1][0]
            )
        return matrices["COV"]
    if "NOR" in matrices and (np.diag(matrices["NOR"]) > 0).all():
        scales = np.outer(*[np.diag(matrices["NOR"]) ** -0.5] * 2)
        if np.linalg.cond(matrices["NOR"] * scales) < 1e14:
            return np.linalg.inv(matrices["NOR"] * scales) * scales
    raise block.document.error(f"{quoted(block.name)} has no covariance (COV); use {BETTER}", block.line)


def _rms_warnings(block: Block, covariance: Floats) -> tuple[str, ...]:
    rms, sigmas = block.numbers("!RMS"), np.sqrt(np.abs(np.diag(covariance)))
    if len(rms) == len(sigmas) and not np.allclose(rms, sigmas, rtol=0.01, atol=0):
        return (f"the covariance in {block.document.path.name} disagrees with its RMS line: one was changed",)
    return ()


def _with_epoch_warning(orbit: Orbit, document: Document) -> Orbit:
    # The file names no arc, but only an orbit that was moved away from mid-arc has a whole-day epoch.
    moved = orbit.epoch_mjd_tdb % 1 == 0
    spread = (
        orbit.coordinates in ("keplerian", "equinoctial")
        and _longitude_sigma_deg(orbit) > FAR_EPOCH_SIGMA_DEG
    )
    if not (moved and (spread or is_singular(orbit.covariance))):
        return orbit
    warning = (
        f"the epoch of {document.path.name} is far from the observations, which spoils its covariance; "
        "use the mid-arc file (.eq0, or ESA's .ke0), which `impactbench fetch esa DESIGNATION` gets"
    )
    return dataclasses.replace(orbit, warnings=(*orbit.warnings, warning))


def _longitude_sigma_deg(orbit: Orbit) -> float:
    first = 3 if orbit.coordinates == "keplerian" else 5
    return math.sqrt(abs(orbit.covariance[first:6, first:6].sum()))
