"""The loop that propagates many orbits on one shared grid of time.

The grid's steps are 64 days, halved as often as needed. At each step the orbits that may take it
do so, a block at a time, and the others are handed to its two halves. So the planets are looked up
once for all orbits that share a step, and an orbit's steps depend on nothing but itself.

Time is counted as "progress": the MJD when propagating forwards, and minus the MJD when propagating back.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Integers, Records
from .accuracy import Accuracy
from .bodies import ALL_BODIES, EARTH, MAJOR_BODIES, MOON
from .collocation import END, NODES
from .compiling import compiled, entry_point, inlined
from .ephemeris import FIRST_MJD, Ephemeris
from .events import Log, Path, inspect, state_at
from .lanes import LANES, VECTOR, VECTOR_LANES, WIDTH, Buffer, pick, put, scratch
from .perturbers import Perturbers, look_up
from .step import Block, position_at, solve_step, velocity_at
from .step_control import (
    CONTROL_ENTRIES,
    EARTH_GAP_AU,
    EARTH_RATE,
    GRAZED_BODY,
    LIMIT_D,
    MOON_RATE,
    control_step,
)
from .vectors import read_vector, write_vector, zero

LONGEST_STEP_D = 64.0  # DE440 spans a whole number of these
LEVELS = 26  # the shortest step is 0.16 s
MOST_ROWS = 11  # an orbit, and a tangent for each of its ten parameters
MOST_ACCELERATIONS = MOST_ROWS * NODES
POSITION, VELOCITY, NON_GRAV = 0, 3, 6  # columns of a row
NO_BODY = -1
PROBE_STEP_D = 1e-3

STATUS = np.dtype(
    [
        ("stop", "f8"),  # the progress from which no further step is taken
        ("limit_d", "f8"),
        ("earth_rate", "f8"),  # negative while nearing the Earth
        ("moon_rate", "f8"),
        ("impacted_body", "i8"),
        ("impact_mjd_tdb", "f8"),
        ("steps", "i8"),
    ]
)


class Ensemble(NamedTuple):
    """The orbits being propagated, and what is asked of them."""

    rows: Floats  # orbit, row, column
    status: Records
    has_non_grav: bool
    direction: float
    accuracy: Accuracy
    snapshot_progress: Floats  # ascending
    snapshots: Floats  # orbit, time, row, component


@entry_point
def propagate_ensemble(
    ensemble: Ensemble, ephemeris: Ephemeris, epoch_mjd_tdb: float, log: Log, queues: Integers
) -> None:
    """Propagate every orbit from the epoch to its stop. `queues` is room for LEVELS + 2 lists of orbits."""
    perturbers = Perturbers(
        scratch(VECTOR_LANES, ALL_BODIES),
        scratch(VECTOR_LANES, ALL_BODIES),
        scratch(VECTOR_LANES, ALL_BODIES),
        scratch(LANES, ALL_BODIES),
        scratch(VECTOR, ALL_BODIES),
        scratch(VECTOR, ALL_BODIES),
        len(ephemeris.series),
    )
    block = Block(
        scratch(VECTOR_LANES, MOST_ROWS),
        scratch(VECTOR_LANES, MOST_ROWS),
        scratch(VECTOR_LANES, MOST_ROWS),
        scratch(VECTOR_LANES, MOST_ACCELERATIONS),
        ensemble.rows.shape[1],
        ensemble.has_non_grav,
        ensemble.accuracy,
    )
    for row in range(MOST_ROWS):
        block.non_grav[row] = zero()
    control = scratch(LANES, CONTROL_ENTRIES)
    lengths, ready = queues[:, -1], queues[LEVELS + 1]
    lengths[0] = len(ensemble.status)
    for orbit in range(lengths[0]):
        queues[0, orbit] = orbit
    _limit_first_step(ensemble, ephemeris, perturbers, block, control, queues[0, : lengths[0]], epoch_mjd_tdb)

    epoch, origin = ensemble.direction * epoch_mjd_tdb, ensemble.direction * FIRST_MJD
    level, index = 0, math.floor((epoch - origin) / LONGEST_STEP_D)
    while True:
        size_d = LONGEST_STEP_D / (1 << level)
        start, end = max(origin + index * size_d, epoch), origin + (index + 1) * size_d
        stepping = waiting = 0
        for orbit in queues[level, : lengths[level] if end > epoch else 0]:
            status = ensemble.status[orbit]
            if status["stop"] <= start:
                continue
            if status["limit_d"] >= end - start or level == LEVELS - 1:
                ready[stepping] = orbit
                stepping += 1
            else:
                queues[level + 1, waiting] = orbit
                waiting += 1
        if stepping:
            start_mjd, step_d = ensemble.direction * start, ensemble.direction * (end - start)
            look_up(perturbers, ephemeris, start_mjd, step_d)
            for first in range(0, stepping, WIDTH):
                _advance(
                    ensemble,
                    perturbers,
                    block,
                    control,
                    log,
                    ready[first : min(first + WIDTH, stepping)],
                    start_mjd,
                    step_d,
                )
        if waiting:
            level, index = level + 1, 2 * index
            lengths[level] = waiting
        elif level == 0 and not stepping:
            return
        else:
            index += 1
            while level > 0 and index % 2 == 0:
                level, index = level - 1, index // 2


@inlined
def _load(ensemble: Ensemble, block: Block, orbits: Integers) -> None:
    for lane in range(WIDTH):
        rows = ensemble.rows[orbits[min(lane, len(orbits) - 1)]]  # spare lanes repeat the last orbit
        for row in range(block.rows):
            put(block.position, row, lane, read_vector(rows[row], POSITION))
            put(block.velocity, row, lane, read_vector(rows[row], VELOCITY))
            if block.has_non_grav:
                put(block.non_grav, row, lane, read_vector(rows[row], NON_GRAV))


@compiled
def _limit_first_step(
    ensemble: Ensemble,
    ephemeris: Ephemeris,
    perturbers: Perturbers,
    block: Block,
    control: Buffer,
    orbits: Integers,
    mjd: float,
) -> None:
    """Step-size control at the epoch, as if a short step had just ended there."""
    step_d = ensemble.direction * PROBE_STEP_D
    look_up(perturbers, ephemeris, mjd - step_d, step_d)
    for first in range(0, len(orbits), WIDTH):
        some = orbits[first : first + WIDTH]
        _load(ensemble, block, some)
        control_step(control, perturbers, block.position[0], block.velocity[0], step_d, ensemble.accuracy)
        for lane, orbit in enumerate(some):
            _keep_control(ensemble.status[orbit], control, lane)


@inlined
def _keep_control(status: Records, control: Buffer, lane: int) -> None:
    status["limit_d"] = pick(control, LIMIT_D, lane)
    status["earth_rate"] = pick(control, EARTH_RATE, lane)
    status["moon_rate"] = pick(control, MOON_RATE, lane)


@compiled
def _advance(
    ensemble: Ensemble,
    perturbers: Perturbers,
    block: Block,
    control: Buffer,
    log: Log,
    orbits: Integers,
    start_mjd: float,
    step_d: float,
) -> None:
    """Take one step with a block of orbits."""
    _load(ensemble, block, orbits)
    solve_step(block, perturbers, step_d)
    arrival = scratch(VECTOR_LANES, 2)
    for row in range(block.rows - 1, -1, -1):  # the orbit itself last, to be left in `arrival`
        arrival[0], arrival[1] = position_at(block, row, END, step_d), velocity_at(block, row, END, step_d)
        for lane, orbit in enumerate(orbits):
            write_vector(ensemble.rows[orbit, row], POSITION, pick(arrival, 0, lane))
            write_vector(ensemble.rows[orbit, row], VELOCITY, pick(arrival, 1, lane))
    control_step(control, perturbers, arrival[0], arrival[1], step_d, ensemble.accuracy)

    start = ensemble.direction * start_mjd
    first, last = (
        _count_before(ensemble.snapshot_progress, start),
        _count_before(ensemble.snapshot_progress, start + abs(step_d)),
    )
    for lane, orbit in enumerate(orbits):
        status, near = ensemble.status[orbit], pick(control, EARTH_GAP_AU, lane) < 0
        past_earth = near and status["earth_rate"] < 0 <= pick(control, EARTH_RATE, lane)
        past_moon = near and log.target == MOON and status["moon_rate"] < 0 <= pick(control, MOON_RATE, lane)
        _keep_control(status, control, lane)
        status["steps"] += 1
        if not status["limit_d"] > 0:
            status["stop"] = -np.inf  # not a number: such an orbit would crawl at the shortest step for ever
        grazed = int(pick(control, GRAZED_BODY, lane))
        if past_earth or past_moon or grazed != NO_BODY or first < last:
            path = Path(block, lane, perturbers, start_mjd, step_d)
            survived = _record_events(status, log, path, orbit, past_earth, past_moon, grazed)
            _take_snapshots(ensemble, path, orbit, first, last, survived)


@compiled
def _record_events(
    status: Records, log: Log, path: Path, orbit: int, past_earth: bool, past_moon: bool, grazed: int
) -> float:
    """Deal with an orbit's approaches, and give the fraction of the step at which it hits a body, or NaN."""
    for body in range(MAJOR_BODIES):
        turned = (body == EARTH and past_earth) or (body == MOON and past_moon)
        if turned or body == grazed:
            survived = inspect(log, path, orbit, body, turned)
            if not math.isnan(survived):
                status["impacted_body"], status["stop"] = body, -np.inf
                status["impact_mjd_tdb"] = path.start_mjd + survived * path.step_d
                return survived
    return np.nan


@compiled
def _take_snapshots(
    ensemble: Ensemble, path: Path, orbit: int, first: int, last: int, survived: float
) -> None:
    for snapshot in range(first, last):
        fraction = (ensemble.direction * ensemble.snapshot_progress[snapshot] - path.start_mjd) / path.step_d
        for row in range(0 if fraction > survived else path.block.rows):
            position, velocity = state_at(path, row, fraction)
            write_vector(ensemble.snapshots[orbit, snapshot, row], POSITION, position)
            write_vector(ensemble.snapshots[orbit, snapshot, row], VELOCITY, velocity)


@inlined
def _count_before(ascending: Floats, value: float) -> int:
    """Like `np.searchsorted`, which needs an allocator."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] < value else (low, middle)
    return low
