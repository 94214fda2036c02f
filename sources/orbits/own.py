"""The project's own orbit format: an `Orbit`'s fields as JSON, with nothing rounded."""

import json
from typing import get_args

import numpy as np

from ...monitor.orbits.elements import Coordinates
from ...monitor.orbits.orbit import Orbit
from ..text.decoding import Document, quoted
from ..text.designation import Designation
from .vetting import vetted

FORMAT_VERSION = 1


def orbit_as_json(orbit: Orbit) -> str:
    """The text of a file from which `read_orbit` gives this orbit back, bit for bit."""
    record = {
        "format": "impactbench-orbit",
        "format_version": FORMAT_VERSION,
        "designation": orbit.designation,
        "source": orbit.source,
        "solution_date": orbit.solution_date,
        "epoch_mjd_tdb": orbit.epoch_mjd_tdb,
        "arc_mjd_utc": orbit.arc_mjd_utc,
        "h_mag": orbit.h_mag,
        "coordinates": orbit.coordinates,
        "elements": orbit.elements.tolist(),
        "forces": dict(orbit.forces),
        "fitted": orbit.fitted,
        "covariance": orbit.covariance.tolist(),
    }
    return json.dumps(record, indent=1) + "\n"


def parse_own_orbit(document: Document) -> Orbit:
    """The orbit that `orbit_as_json` wrote."""
    record = document.json
    if record["format_version"] != FORMAT_VERSION:
        raise document.error(
            f"format_version {quoted(record['format_version'])} is unknown; update impactbench"
        )
    if record["coordinates"] not in get_args(Coordinates):
        raise document.error(f"coordinates must be one of {', '.join(get_args(Coordinates))}")
    forces = {name: float(value) for name, value in record.get("forces", {}).items()}
    fitted = tuple(record.get("fitted", ()))
    if not forces.keys() >= set(fitted) or len(set(fitted)) < len(fitted):
        raise document.error("each name in `fitted` must stand there once, and have a value in `forces`")
    arc, h_mag, date = (record.get(key) for key in ("arc_mjd_utc", "h_mag", "solution_date"))
    read = Orbit(
        designation=str(Designation.parse(record["designation"])),
        epoch_mjd_tdb=float(record["epoch_mjd_tdb"]),
        coordinates=record["coordinates"],
        elements=np.array(record["elements"], dtype=float),
        covariance=np.array(record["covariance"], dtype=float),
        forces=forces,
        fitted=fitted,
        h_mag=None if h_mag is None else float(h_mag),
        arc_mjd_utc=None if arc is None else (float(arc[0]), float(arc[1])),
        source=str(record.get("source", "")),
        solution_date=None if date is None else str(date),
    )
    return vetted(read, document, "the file as it was first written")
