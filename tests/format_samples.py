"""What the samples in fixtures/samples hold, and how to read each."""

import numpy as np
import pandas as pd
from impactbench import fixtures, sources

SAMPLES = fixtures.FOLDER / "samples"

# designation, mjd_utc, probability, energy_mt
IMPACTORS = [
    ("2041 AB12", 72053.25, 1.5e-4, 7.5),
    ("2041 AB12", 77539.90, 2.5e-7, 7.25),
    ("2041 AB12", 89227.04, 3.2e-9, 7.75),
    ("9000001", 190603.38, 4e-5, 1250.0),
]
# The system, and how many of those rows it has.
LISTS = {
    "esa_all.ecsv": ("ESA", 4),
    "esa_table.risk": ("ESA", 3),
    "esa_table_old.risk": ("ESA", 3),
    "impactors.csv": ("impactbench", 4),
    "neodys_table.html": ("NEODyS", 3),
    "neodys_table_in_mail.txt": ("NEODyS", 3),
    "sbdb_mat.json": ("Sentry", 3),
    "sentry_all.csv": ("Sentry", 4),
    "sentry_all.json": ("Sentry", 4),
    "sentry_object.json": ("Sentry", 3),
    "sentry_object_lov.json": ("Sentry", 3),
}
# The system, and some of what it says of the second object.
OBJECT_TABLES = {
    "cneos_summary.csv": ("Sentry", {"alias": "2039 XY3", "h_mag": 20.3, "probability": 4e-5}),
    "cneos_summary.xlsx": ("Sentry", {"alias": "2039 XY3", "h_mag": 20.3, "probability": 4e-5}),
    "esa_risk_list.txt": ("ESA", {"alias": "2039 XY3", "diameter_km": 0.29, "probability": 4e-5}),
    "esa_risk_list_export.csv": ("ESA", {"diameter_km": 0.29, "probability": 4e-5, "status": "missing"}),
    "mpc_objects.csv": ("MPC", {"alias": "2039 XY3", "inclination_deg": 11.5, "mid_arc_mjd": 66198.75}),
    "neodys_catalogue.cat": ("NEODyS", {"inclination_deg": 11.5, "h_mag": 20.3, "mid_arc_mjd": 66300.25}),
    "neodys_risk_list.html": ("NEODyS", {"h_mag": 20.3, "status": "missing"}),
    "sbdb_query.json": ("JPL", {"alias": "2039 XY3", "inclination_deg": 11.5, "arc_d": 439.0}),
    "sentry_removed.json": ("Sentry", {"status": "removed"}),
    "sentry_summary.json": ("Sentry", {"impactors": 1.0, "v_inf_km_s": 6.2, "last_obs_mjd_utc": 66564.0}),
}
ORBITS = (
    *("orbit.eq0", "orbit.ke0", "orbit_cartesian.oef", "orbit_cometary.oef"),
    *("sbdb_mat.json", "sbdb_vec.json", "sbdb_src.json", "mpc_orb.json"),
)
READERS = (
    dict.fromkeys(ORBITS, sources.read_orbit)
    | dict.fromkeys(OBJECT_TABLES, sources.read_objects)
    | dict.fromkeys(LISTS, sources.read_impactors)
)
TEXTS = sorted(name for name in READERS if not name.endswith(".xlsx"))


def text_of(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def saved(folder, content, name="saved"):
    """A file with this text or these bytes. Its name tells nothing of its format."""
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def assert_reads_like(name, path):
    """The file gives what the sample does, and no warning."""
    found, clean = READERS[name](path), READERS[name](SAMPLES / name)
    assert found.warnings == ()
    if name in LISTS or name in OBJECT_TABLES:
        pd.testing.assert_frame_equal(found.table, clean.table, rtol=1e-12, atol=0)
        assert (found.system, found.date) == (clean.system, clean.date)
    else:
        assert (found.designation, found.epoch_mjd_tdb) == (clean.designation, clean.epoch_mjd_tdb)
        np.testing.assert_array_equal(found.elements, clean.elements)
        np.testing.assert_array_equal(found.covariance, clean.covariance)
