"""What lies around an orbit between two steps: how long a step it may take, and what it nears."""

from ..constants import TARGET_PLANE_RADIUS_AU
from .bodies import EARTH, GM, MAJOR_BODIES, RADIUS_AU, SUN, URANUS
from .compiling import compiled
from .lanes import Buffer, Vector, any_lane, inverse_root, spread, where
from .sky import Sky
from .vectors import least

# Entries of the survey's buffer.
LIMIT_D, EARTH_RATE, EARTH_GAP_AU, GRAZED_BODY = range(4)
FINDINGS = 4

GRAZING_AU = 4 * RADIUS_AU  # a step that touches a body ends this near it

# A close approach is a pole in complex time, and the quadrature's error falls as the 16th power
# of the ellipse, with foci at the step's ends, that avoids it. The ellipse's major axis, in steps,
# is the clearance. A weak pull needs less of it. Tuned to 1e-13 of the orbital speed in a step.
SOLAR_CLEARANCE = 3.3
LEAST_CLEARANCE = 1.5
CLEARANCE_PER_KICK = 9.0  # times the fourth root of the approach's kick in au/day
FAR_AU = 12.0  # from the barycentre; nearer than this, Uranus, Neptune and Pluto cannot matter


@compiled
def survey(
    findings: Buffer, sky: Sky, position: Vector, velocity: Vector, step_d: float, caution: float
) -> None:
    """Fill `findings` for orbits at the end of the sky's step."""
    direction = 1.0 if step_d > 0 else -1.0
    limit_d, grazed = spread(1e9), spread(-1.0)
    for body in range(MAJOR_BODIES if any_lane(position @ position > FAR_AU**2) else URANUS):
        r, v = position - sky.last_position[body], velocity - sky.last_velocity[body]
        square, rate = r @ r, direction * (r @ v)
        inverse = inverse_root(square)
        speed_squared = v @ v + 0.5 * GM[body] * inverse  # an orbit at rest is about to fall
        slowness = inverse_root(speed_squared)
        kick = GM[body] * inverse * slowness
        clearance = least(
            LEAST_CLEARANCE + CLEARANCE_PER_KICK * inverse_root(inverse_root(kick)), SOLAR_CLEARANCE
        )
        clearance = caution * (spread(SOLAR_CLEARANCE) if body == SUN else clearance)
        reach = 2.0 * slowness * (clearance * square * inverse + rate * slowness)
        limit_d = least(limit_d, reach / (clearance * clearance - 1.0))
        grazed = where(square < GRAZING_AU[body] ** 2, body, grazed)
        if body == EARTH:
            findings[EARTH_RATE] = rate
            travel = abs(step_d) * speed_squared * slowness
            findings[EARTH_GAP_AU] = square * inverse - travel - TARGET_PLANE_RADIUS_AU
    findings[LIMIT_D], findings[GRAZED_BODY] = limit_d, grazed
