"""A fitted orbit as a table."""

from collections.abc import Iterator

from ...common.wording import counted
from ...monitor.fit import Fit
from ...monitor.fit.doubts import rows_in_words
from ..dates import date_and_time
from ..document import Block, Column, Paragraph, Table, text_column

ELEMENT_NAMES = {
    "equinoctial": (
        "a (au)",
        "e sin LP",
        "e cos LP",
        "tan(i/2) sin LN",
        "tan(i/2) cos LN",
        "longitude (deg)",
    ),
    "cartesian": ("x (au)", "y (au)", "z (au)", "vx (au/day)", "vy (au/day)", "vz (au/day)"),
}
FORCE_NAMES = {"area_to_mass": "area/mass (m^2/kg)", "a2": "A2 (au/day^2)"}


def printout(fit: Fit) -> Iterator[Block]:
    """What `impactbench fit` prints."""
    orbit, rows = fit.orbit, fit.observations.rows
    assert orbit.arc_mjd_utc is not None
    first, last = map(date_and_time, orbit.arc_mjd_utc)
    yield Paragraph(
        f"{orbit.designation}: {fit.used.sum():,} of {counted(len(rows), 'observation')} used, "
        f"{first} to {last} UTC, rms {fit.rms:.4f} of their sigmas"
    )
    names = [*ELEMENT_NAMES[orbit.coordinates], *(FORCE_NAMES[name] for name in orbit.fitted)]
    values = [*orbit.elements, *(orbit.forces[name] for name in orbit.fitted)]
    columns = [
        text_column(lambda k: names[k], "Element"),
        Column(lambda k: values[k], "Value", "{:.12g}".format),
        Column(lambda k: orbit.covariance[k, k] ** 0.5, "Sigma", "{:.2e}".format),
    ]
    yield Table("", "", range(len(names)), columns)
    brightness = "no photometry for H" if orbit.h_mag is None else f"H {orbit.h_mag:.2f}"
    inclination = f"inclination {orbit.inclination_deg:.3f} deg"
    yield Paragraph(f"Epoch MJD {orbit.epoch_mjd_tdb:.6f} TDB, {inclination}, {brightness}.")
    if rejected := [row.line for row, used in zip(rows, fit.used, strict=True) if not used]:
        yield Paragraph(f"Rejected, by the file or the fit: {rows_in_words(rejected)}.")
