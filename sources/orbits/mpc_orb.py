"""The Minor Planet Center's mpc_orb JSON."""

from typing import Any

import numpy as np

from ...monitor.constants import MJD_ZERO_JD
from ...monitor.orbits.elements import Coordinates
from ...monitor.orbits.orbit import Orbit
from ..text.decoding import Document
from ..text.designation import Designation
from .vetting import symmetric, vetted

BETTER = "a fresh mpc_orb file, or the orbit that `impactbench fetch esa DESIGNATION` gets"

# The KEP block is never used: in the published files its covariance is a copy of COM's.
BLOCKS: dict[str, tuple[Coordinates, list[str]]] = {
    "CAR": ("cartesian", ["x", "y", "z", "vx", "vy", "vz"]),
    "COM": ("cometary", ["q", "e", "i", "node", "argperi", "peri_time"]),
}
# The MPC fits with OrbFit and keeps its units. A1, A2 and A3 belong to cometary laws, which are not modelled.
FORCES = {"yarkovsky": ("a2", 1e-10), "yarkovski": ("a2", 1e-10), "srp": ("area_to_mass", 1e-3)}


def parse_mpc_orb(document: Document) -> Orbit:
    """The orbit, from the Cartesian block if that has a covariance and else from the cometary one."""
    record = _record(document)
    key = next(
        (key for key in BLOCKS if ((record.get(key) or {}).get("covariance") or {}).get("cov00")), None
    )
    if key is None:
        raise document.error(f"neither CAR nor COM has a covariance; use {BETTER}")
    block, (coordinates, expected), epoch = record[key], BLOCKS[key], record["epoch_data"]
    names, values = block["coefficient_names"], np.array(block["coefficient_values"], dtype=float)
    if names[:6] != expected or len(names) != len(values) or len(names) > 10:
        raise document.error(f"the coefficients of {key} are not {', '.join(expected)}; use {BETTER}")
    if record["system_data"]["refsys"].lower() != "ecliptic" or epoch["timesystem"] not in (
        "TDT",
        "TT",
        "TDB",
    ):
        raise document.error(f"only the ecliptic frame and TDT epochs are read; use {BETTER}")

    epoch_mjd = float(epoch["epoch"]) - {"MJD": 0.0, "JD": MJD_ZERO_JD}[epoch["timeform"]]
    if key == "COM":
        values[5] -= float(epoch["epoch"])
    kinds = [FORCES.get(name, (f"cometary {name.lower()}", 1.0)) for name in names[6:]]
    units = np.array([1.0] * 6 + [unit for _, unit in kinds])
    upper = [
        float(block["covariance"][f"cov{i}{j}"]) for i in range(len(names)) for j in range(i, len(names))
    ]
    fitted = tuple(name for name, _ in kinds)
    h_mag = (record.get("magnitude_data") or {}).get("H")
    fitted_on = str((record.get("software_data") or {}).get("fitting_datetime") or "")
    read = Orbit(
        designation=_designation(record["designation_data"]),
        epoch_mjd_tdb=epoch_mjd,
        coordinates=coordinates,
        elements=values[:6],
        covariance=symmetric(upper, len(names)) * np.outer(units, units),
        forces=dict(zip(fitted, (values * units)[6:].tolist(), strict=True)),
        fitted=fitted,
        h_mag=None if h_mag is None else float(h_mag),
        source="MPC",
        solution_date=fitted_on[:10].replace("/", "-") or None,
    )
    return vetted(read, document, BETTER)


def _record(document: Document) -> dict[str, Any]:
    """The one orbit, out of the lists that the MPC's service wraps it in."""
    record = document.json
    while isinstance(record, list) or "mpc_orb" in record:
        if isinstance(record, list) and sum(isinstance(item, dict) for item in record) != 1:
            raise document.error("it does not hold exactly one orbit; give a file with one")
        record = record[0] if isinstance(record, list) else record["mpc_orb"]
    return record


def _designation(names: dict[str, Any]) -> str:
    return str(
        Designation.parse(str(names.get("permid") or names["unpacked_primary_provisional_designation"]))
    )
