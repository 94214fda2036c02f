"""Fit an orbit to observations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Flags, Floats, Records
from ..constants import YEAR_D
from ..errors import InputError
from ..orbits.orbit import Orbit
from .conversion import as_orbit
from .first_orbit import adapted_orbits, first_orbits
from .observations import Observation, Observations, Optical
from .outliers import FEWEST_OBSERVATIONS, Solution
from .photometry import absolute_magnitude, dimming_mag
from .problem import SPEED_PRIOR_KM_S, Problem
from .solving import FEW_OUTLIERS, best_solution
from .table import OPTICAL, tabulate

FITTED_FORCES = ("area_to_mass", "a2")  # the two that an OEF file can hold, in its order
FORCE_ARC_D = YEAR_D / 12  # no shorter arc can show either


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted orbit and its residuals. The arrays have an entry for each of `observations.rows`.

    `residuals` are observed minus computed: arcsec east and north, or radar's km or km/day and a
    zero. `chi` is their size in sigmas. `rms` is that of the used residuals, in sigmas (OrbFit's RMSast).
    """

    orbit: Orbit
    observations: Observations
    residuals: Floats
    chi: Floats
    used: Flags
    rms: float
    _solution: Solution = field(repr=False)


def fit_orbit(
    observations: Observations,
    start: Orbit | None = None,
    *,
    forces: Sequence[str] = (),
    reweight: bool = False,
    epoch_mjd_tdb: float | None = None,
    asteroids: bool = False,
) -> Fit:
    """The least-squares orbit, without outliers, or an `InputError` that says why there is none.

    `forces` may name "a2" and "area_to_mass" to be fitted too; otherwise they keep the values of
    `start`. `reweight` sets aside the file's optical weights and its rejections. The epoch is by
    default the weighted middle of the arc. `asteroids` is as for a scan.
    """
    rows = [_unweighted(row) for row in observations.rows] if reweight else observations.rows
    offered = np.array(
        sorted(np.flatnonzero([not row.excluded for row in rows]), key=lambda i: rows[i].mjd_utc)
    )
    try:
        _require_enough([rows[index] for index in offered], observations, forces)
        table = tabulate(rows)
        fitted = tuple(name for name in FITTED_FORCES if name in forces)
        problem = Problem(table[offered], _mid_arc_mjd_tdb(table[offered]), fitted, asteroids)
        solution = best_solution(problem, _first_orbits(problem, start))
        orbit = as_orbit(observations.designation, solution, epoch_mjd_tdb)
    except InputError as error:
        raise InputError(f"{observations.source or observations.designation}: {error}") from None

    used = np.isin(np.arange(len(rows)), offered[solution.used])
    whole = replace(problem, table=table)
    residuals = whole.residuals(solution.orbit[None])[0][0]
    chi = np.linalg.norm(np.einsum("mij,mj->mi", table["whitening"], residuals), axis=1)
    sight = whole.only(used).light(solution.orbit[None]).sight[0]
    dimming = dimming_mag(sight, sight + (table["observer"] - table["sun"])[used, :3])
    h_mag = absolute_magnitude([rows[index] for index in np.flatnonzero(used)], dimming)
    orbit = replace(
        orbit,
        h_mag=start.h_mag if h_mag is None and start is not None else h_mag,
        arc_mjd_utc=(float(table["mjd_utc"][used].min()), float(table["mjd_utc"][used].max())),
        source=f"impactbench fit of {used.sum()} observations",
        warnings=(*_skipped(observations), *_doubts(solution, orbit, start)),
    )
    return Fit(orbit, observations, residuals, chi, used, solution.rms, solution)


def _unweighted(row: Observation) -> Observation:
    if isinstance(row, Optical):
        row = replace(row, sigma_arcsec=None, correlation=0.0)
    return replace(row, excluded=False)


def _require_enough(rows: Sequence[Observation], observations: Observations, forces: Sequence[str]) -> None:
    if unknown := set(forces) - set(FITTED_FORCES):
        raise InputError(f"cannot fit {', '.join(sorted(unknown))}; choose from {', '.join(FITTED_FORCES)}")
    times = {row.mjd_utc for row in rows if isinstance(row, Optical)}
    if len(times) < (needed := FEWEST_OBSERVATIONS + bool(forces)):
        flagged = len(observations.rows) - len(rows)
        causes = [f"{flagged} are flagged as rejected, which --reweight undoes"] if flagged else []
        shortage = (
            f"too few observations: an orbit needs positions at {needed} times, and there are {len(times)}"
        )
        raise InputError("; ".join([shortage, *causes, *_skipped(observations), "add observations"]))
    if forces and (arc_d := max(times) - min(times)) < FORCE_ARC_D:
        raise InputError(f"an arc of {arc_d:.1f} days cannot show a non-gravitational force; fit without it")


def _mid_arc_mjd_tdb(table: Records) -> float:
    optical = table[table["kind"] == OPTICAL]
    return round(float(np.average(optical["mjd_tdb"], weights=np.linalg.det(optical["whitening"]))), 6)


def _first_orbits(problem: Problem, start: Orbit | None) -> Iterator[Floats]:
    if start is not None:
        held = {name: value for name, value in start.forces.items() if name in FITTED_FORCES}
        parameters = replace(start, forces=held, fitted=()).parameters()
        yield from adapted_orbits(problem, parameters, start.epoch_mjd_tdb)
    yield from first_orbits(problem)


def _skipped(observations: Observations) -> Iterator[str]:
    for reason in dict.fromkeys(reason for _, reason in observations.skipped):
        lines = [str(line) for line, cause in observations.skipped if cause == reason]
        many = "s" if len(lines) > 1 else ""
        yield f"{len(lines)} row{many} not used (line{many} {', '.join(lines)}): {reason}"


def _doubts(solution: Solution, orbit: Orbit, start: Orbit | None) -> Iterator[str]:
    if solution.problem.speed_prior:
        yield (
            f"the arc leaves the velocity open, so a prior of {SPEED_PRIOR_KM_S:g} km/s in each axis holds it; "
            "the uncertainty is far from Gaussian, and impact probabilities are orders of magnitude only"
        )
    if (share := 1 - solution.used.mean()) > FEW_OUTLIERS:
        yield f"{share:.0%} of the observations are rejected; look at the residuals for a second object or a bad clock"
    if orbit.coordinates == "cartesian":
        yield "the best fit is unbound or nearly so, and is given as a Cartesian state"
    if held := sorted(set(orbit.forces) - set(orbit.fitted)):
        yield f"{' and '.join(held)} kept the starting orbit's value, with no uncertainty"
    if start is not None and (dropped := sorted(name for name in start.forces if name not in FITTED_FORCES)):
        yield f"the starting orbit's {' and '.join(dropped)} cannot be written in OEF, so the fit leaves it out"
