"""Where the bodies are during one step. All the orbits that take the step share this work."""

import math
from typing import NamedTuple

from ...common.arrays import Floats, Records
from ..constants import AU_KM
from .bodies import EARTH, GM, MAJOR_BODIES, MOON, MOON_TO_EARTH_MASS, SUN
from .collocation import FRACTIONS, NODES, VALUE, over_lanes, weights_at
from .compiling import compiled, inlined
from .ephemeris import Ephemeris
from .lanes import LANES, WIDTH, Buffer, Lanes, Vector, inverse_root, put, scratch, spread, vector, where
from .vectors import zero

RECORD_HEADER = 2  # an SPK record begins with its midpoint and half length


class Perturbers(NamedTuple):
    """Buffers with an entry for each body and a lane for each node."""

    position: Buffer
    velocity: Buffer
    acceleration: Buffer  # these two only with the planets' relativity
    potential: Buffer
    last_position: Buffer  # at the step's end, without lanes
    last_velocity: Buffer
    bodies: int


@compiled
def look_up(perturbers: Perturbers, ephemeris: Ephemeris, start_mjd: float, step_d: float) -> None:
    """Fill in the perturbers' states for a step."""
    offsets_d = scratch(LANES, 1)
    for lane in range(WIDTH):
        put(offsets_d, 0, lane, step_d * FRACTIONS[lane % NODES])
    for body in range(perturbers.bodies):
        words = ephemeris.planet_words if body < MAJOR_BODIES else ephemeris.asteroid_words
        position, velocity = _evaluate(words, ephemeris.series[body], start_mjd, step_d, offsets_d[0])
        # Asteroids are stored relative to the Sun, and the Moon relative to its barycentre with the Earth.
        if body >= MAJOR_BODIES:
            position += perturbers.position[SUN]
        elif body == MOON:
            centre, drift = perturbers.position[EARTH], perturbers.velocity[EARTH]
            perturbers.position[EARTH] = centre - MOON_TO_EARTH_MASS * position
            perturbers.velocity[EARTH] = drift - MOON_TO_EARTH_MASS * velocity
            position, velocity = centre + position, drift + velocity
        perturbers.position[body], perturbers.velocity[body] = position, velocity
    at_end = weights_at(VALUE, 1.0)
    for body in range(MAJOR_BODIES):
        perturbers.last_position[body] = over_lanes(at_end, perturbers.position, body)
        perturbers.last_velocity[body] = over_lanes(at_end, perturbers.velocity, body)
    if perturbers.bodies > MAJOR_BODIES:
        _mutual_gravity(perturbers)


@inlined
def _evaluate(words: Floats, series: Records, start_mjd: float, step_d: float, offsets_d: Lanes) -> Vector:
    """Position and velocity from the Chebyshev records that the step crosses."""
    days, terms = series["record_days"], (series["record_words"] - RECORD_HEADER) // 3
    since_d = start_mjd - series["start_mjd"]
    first = int(min(since_d, since_d + step_d) / days)
    last = max(first, math.ceil(max(since_d, since_d + step_d) / days) - 1)
    position, velocity = zero(), zero()
    for record in range(first, last + 1):
        x = (start_mjd - (series["start_mjd"] + record * days) + offsets_d) * (2 / days) - 1.0
        word = series["first_word"] + record * series["record_words"] + RECORD_HEADER
        value, earlier, slope, earlier_slope = spread(1.0), x, spread(0.0), spread(1.0)
        place, rate = zero(), zero()
        for term in range(word, word + terms):
            coefficient = vector(words[term], words[term + terms], words[term + 2 * terms])
            place += value * coefficient
            rate += slope * coefficient
            slope, earlier_slope = 2.0 * x * slope + (2.0 * value - earlier_slope), slope
            value, earlier = 2.0 * x * value - earlier, value
        covered = x > (-1.0 if record > first else -2.0)
        position, velocity = where(covered, place, position), where(covered, rate, velocity)
    return position * (1 / AU_KM), velocity * (2 / (days * AU_KM))


@inlined
def _mutual_gravity(perturbers: Perturbers) -> None:
    for body in range(MAJOR_BODIES):
        acceleration, potential = zero(), spread(0.0)
        for other in range(MAJOR_BODIES):
            if other != body:
                apart = perturbers.position[other] - perturbers.position[body]
                inverse = inverse_root(apart @ apart)
                potential += GM[other] * inverse
                acceleration += GM[other] * inverse * inverse * inverse * apart
        perturbers.acceleration[body], perturbers.potential[body] = acceleration, potential
