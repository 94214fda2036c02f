"""Propagate orbits: the propagator as the rest of the engine sees it.

An orbit is a row of ten parameters (see `orbits.orbit`), and a tangent is a row of their derivatives.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats, Integers, Records
from ..constants import RADIATION_AU_D2
from .accuracy import FOR_RADAR, FULL, Accuracy
from .ephemeris import load_ephemeris, require_covered
from .events import APPROACH, DELAY, Log
from .kernel import LEVELS, MOST_ROWS, NO_BODY, NON_GRAV, STATUS, Ensemble, propagate_ensemble
from .targets import THE_EARTH, Target

APPROACHES_PER_ORBIT = 64  # a first guess at the room needed


@dataclass(frozen=True, eq=False)
class Propagation:
    """What became of some orbits.

    `approaches` lists, by orbit and then by time, each minimum of the distance to the `target` under
    0.2 au, or the entry of an orbit that hits it. `geocentric[approach]` has the state there, and then
    a row for each tangent, whose seventh column is the derivative of the approach's time.
    """

    approaches: Records
    geocentric: Floats
    impacted_body: Integers  # for each orbit the body that it hit, or NO_BODY
    impact_mjd_tdb: Floats
    snapshots: Floats  # orbit, time, row, component; NaN after an impact
    steps: int
    final: Floats  # orbit, row, component: at the end of its last step
    target: Target


def propagate(
    parameters: Floats,
    epoch_mjd_tdb: float,
    until_mjd_tdb: ArrayLike,
    tangents: Floats | None = None,
    *,
    snapshots_mjd_tdb: ArrayLike = (),
    asteroids: bool = False,
    accuracy: Accuracy = FULL,
    target: Target = THE_EARTH,
) -> Propagation:
    """Propagate orbits (n, 10) and their tangents (n, k, 10) to one date, or each to its own.

    The propagation may run backwards; snapshots are asked for in its order. The call releases the GIL.
    An orbit's result depends, to the bit, neither on the other orbits nor on how far it is propagated.
    """
    rows = _rows(parameters, tangents)
    until = np.broadcast_to(np.asarray(until_mjd_tdb, dtype=float), len(rows))
    require_covered(np.append(until, epoch_mjd_tdb))
    direction = -1.0 if (until < epoch_mjd_tdb).any() else 1.0
    progress = direction * np.array(snapshots_mjd_tdb, dtype=float)
    room = APPROACHES_PER_ORBIT * len(rows)
    while True:
        status = np.zeros(len(rows), STATUS)
        status["stop"] = np.nextafter(direction * until, np.inf)
        status["impacted_body"], status["impact_mjd_tdb"] = NO_BODY, np.nan
        snapshots = np.full((len(rows), len(progress), rows.shape[1], 6), np.nan)
        ensemble = Ensemble(
            rows.copy(),
            status,
            bool(rows[..., NON_GRAV:].any()),
            direction,
            accuracy,
            progress,
            snapshots,
        )
        geocentric = np.zeros((room, rows.shape[1], DELAY + 1))
        log = Log(np.empty(room, APPROACH), geocentric, np.zeros(1, np.int64), target.body)
        queues = np.empty((LEVELS + 2, len(rows) + 1), np.int64)
        propagate_ensemble(ensemble, load_ephemeris(asteroids), float(epoch_mjd_tdb), log, queues)
        if log.used[0] <= room:
            break
        room = int(log.used[0])

    # The last step runs past the date asked for.
    approaches = log.approaches[: log.used[0]]
    order = np.lexsort((direction * approaches["mjd_tdb"], approaches["orbit"]))
    order = order[direction * (approaches["mjd_tdb"] - until[approaches["orbit"]])[order] <= 0]
    in_time = direction * (status["impact_mjd_tdb"] - until) <= 0
    return Propagation(
        approaches=approaches.take(order),
        geocentric=log.geocentric.take(order, axis=0),
        impacted_body=np.where(in_time, status["impacted_body"], NO_BODY),
        impact_mjd_tdb=np.where(in_time, status["impact_mjd_tdb"], np.nan),
        snapshots=snapshots,
        steps=int(status["steps"].sum()),
        final=ensemble.rows[..., :NON_GRAV],
        target=target,
    )


def states_at(
    parameters: Floats,
    epoch_mjd_tdb: float,
    times_mjd_tdb: ArrayLike,
    tangents: Floats | None = None,
    asteroids: bool = False,
) -> Floats:
    """Barycentric states and their tangents, (orbit, time, 1 + k, 6), at times in any order.

    States beyond an impact are NaN.
    """
    times = np.asarray(times_mjd_tdb, dtype=float)
    states = np.empty((len(parameters), len(times), 1 + (0 if tangents is None else tangents.shape[1]), 6))
    outwards = np.argsort(abs(times - epoch_mjd_tdb))
    earlier = times[outwards] < epoch_mjd_tdb
    for side in (outwards[earlier], outwards[~earlier]):
        if len(side):
            states[:, side] = propagate(
                parameters,
                epoch_mjd_tdb,
                times[side[-1]],
                tangents,
                snapshots_mjd_tdb=times[side],
                asteroids=asteroids,
                accuracy=FOR_RADAR,
            ).snapshots
    return states


def _rows(parameters: Floats, tangents: Floats | None) -> Floats:
    rows = np.array(parameters, dtype=float)[:, None]
    if tangents is not None:
        rows = np.concatenate([rows, tangents], axis=1)
    if rows.shape[1] > MOST_ROWS or rows.shape[2] != NON_GRAV + 4:
        raise ValueError(f"expected orbits of 10 parameters with at most {MOST_ROWS - 1} tangents")
    rows[..., NON_GRAV] += RADIATION_AU_D2 * rows[..., -1]  # sunlight acts as A1 does
    return np.ascontiguousarray(rows[..., :-1])
