"""How accurately the kernel works, for each of its uses.

A close approach is a pole in complex time, and the quadrature's error falls as the 16th power of the ellipse,
with foci at the step's ends, that avoids it. The ellipse's major axis, in steps, is the clearance.
"""

from typing import NamedTuple

from .bodies import PLUTO, URANUS


class Accuracy(NamedTuple):
    """The limits of a step's length and of its iterations."""

    solar_clearance: float
    least_clearance: float  # a weak pull needs less than the Sun's:
    clearance_per_impulse: float  # this, times the fourth root of its impulse in au/day, is added
    sweep_tolerance: float  # the last sweep's relative change; what remains is a thousandth of it
    linear_tolerance: float  # the relative error of the linearised planets
    gradients_before: int  # the gravity gradient leaves out this body and those beyond


# Tuned to 1e-13 of the orbital speed in a step. Every witness and every count has it.
FULL = Accuracy(3.3, 1.5, 9.0, 2e-11, 1e-13, PLUTO)

# Inside a step the path is less accurate than at its ends; 1.6 times the clearance keeps it to a metre.
FOR_RADAR = FULL._replace(solar_clearance=5.28, least_clearance=2.4, clearance_per_impulse=14.4)

# For orbits that only guide a search: a few km in 25 years, at two thirds of the cost. With less clearance
# a step may run into a slow encounter, whose approach is curved, and err ten thousand times more.
COARSE = Accuracy(2.2, 1.4, 9.0, 1e-8, 1e-10, URANUS)
