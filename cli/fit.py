"""`impactbench fit`: from astrometry to an orbit file and a plot of its residuals."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..common.errors import InputError
from . import options
from .console import counted, print_table, printable, warn

if TYPE_CHECKING:
    from ..monitor.fit import Fit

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


def fit(
    observations: Annotated[
        Path,
        typer.Argument(metavar="OBSERVATIONS", help="An .rwo, MPC 80-column or ADES file of one object."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The orbit, in OEF. The plot goes to FILE.residuals.png.")
    ],
    start: Annotated[
        Path | None, typer.Option(metavar="ORBIT", help="An orbit file to start from.  [default: none]")
    ] = None,
    a2: Annotated[bool, typer.Option("--a2", help="Fit the transverse acceleration A2 (Yarkovsky).")] = False,
    area_to_mass: Annotated[bool, typer.Option("--area-to-mass", help="Fit the push of sunlight.")] = False,
    reweight: Annotated[
        bool, typer.Option("--reweight", help="Set aside the file's optical weights and its rejections.")
    ] = False,
    epoch: Annotated[
        float | None, typer.Option(metavar="MJD", help="The orbit's epoch, in TDB.  [default: mid-arc]")
    ] = None,
    asteroids: options.Asteroids = False,
) -> None:
    """Fit an orbit and its covariance to astrometry, and plot the residuals.

    Weights are the file's own, or else go by station and date. Star-catalogue biases are applied only
    where the file carries them. For the curved line of variations, scan the astrometry itself.
    """
    from ..common.atomic import write_atomically
    from ..monitor.fit import fit_orbit
    from ..reports.figures.residuals import residuals_png
    from ..sources import read_observations, read_orbit, write_oef

    if out.is_dir():
        raise InputError(f"{out} is a folder; pass --out a file's name, such as {out / 'orbit.eq0'}")
    if out.exists() and observations.exists() and out.samefile(observations):
        raise InputError(f"{out} holds the observations, which the orbit would replace; pass another --out")
    result = fit_orbit(
        read_observations(observations),
        None if start is None else read_orbit(start),
        forces=[name for name, asked in (("a2", a2), ("area_to_mass", area_to_mass)) if asked],
        reweight=reweight,
        epoch_mjd_tdb=epoch,
        asteroids=asteroids,
    )
    plot = out.with_name(f"{out.name}.residuals.png")
    out.parent.mkdir(parents=True, exist_ok=True)
    write_oef(out, result.orbit)
    write_atomically(plot, residuals_png(result))
    for warning in result.orbit.warnings:
        warn(warning)
    _print_fit(result)
    print(printable(f"The orbit is {out}; its residuals are in {plot}"))


def _print_fit(result: "Fit") -> None:
    from ..monitor.fit.doubts import rows_in_words
    from ..monitor.orbits.timescales import datetime_of

    orbit, rows = result.orbit, result.observations.rows
    assert orbit.arc_mjd_utc is not None
    first, last = (f"{datetime_of(mjd):%Y-%m-%d %H:%M}" for mjd in orbit.arc_mjd_utc)
    print(
        f"{printable(orbit.designation)}: {result.used.sum():,} of {counted(len(rows), 'observation')} used, "
        f"{first} to {last} UTC, rms {result.rms:.4f} of their sigmas\n"
    )
    names = [*ELEMENT_NAMES[orbit.coordinates], *(FORCE_NAMES[name] for name in orbit.fitted)]
    values = [*orbit.elements, *(orbit.forces[name] for name in orbit.fitted)]
    print_table(
        ("element", "value", "sigma"),
        (
            (name, f"{value:.12g}", f"{sigma:.2e}")
            for name, value, sigma in zip(names, values, orbit.covariance.diagonal() ** 0.5, strict=True)
        ),
    )
    brightness = "no photometry for H" if orbit.h_mag is None else f"H {orbit.h_mag:.2f}"
    inclination = f"inclination {orbit.inclination_deg:.3f} deg"
    print(f"\nEpoch MJD {orbit.epoch_mjd_tdb:.6f} TDB, {inclination}, {brightness}.")
    if rejected := [row.line for row, used in zip(rows, result.used, strict=True) if not used]:
        print(f"Rejected, by the file or the fit: {rows_in_words(rejected)}.")
