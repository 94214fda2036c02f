"""The probability of an impact near the tip of a fold.

There the stretching vanishes, so the sigmas that hit depend sharply on where the tip lies, and offsets
from the line move the tip. The line's own interval can then be several times too long or too short.
"""

import math

import numpy as np

from ...common.arrays import Floats
from ..lov.sampling import density, probability_between
from ..search.ellipse import Ellipse, gaussian_in_disk
from ..search.trials import Encounter, Search

SPREADS = 0.15, 300.0  # disk radii: less moves nothing, and more leaves the range of one parabola
REACH = 5.0  # spreads
POINTS = 128
LEAST_SHARE = 1e-6  # of what hits beside the witness; a parabola that gives less is of some other trace


def probability_at_fold(
    witness: Encounter, neighbour: Encounter, sigmas: tuple[float, float]
) -> Search[float | None]:
    """The probability with the trace taken for a parabola, or None if no tip is within the offsets' reach.

    `neighbour` is another orbit on the witness's trace, and `sigmas` is the interval that hits.
    """
    bend = (neighbour.tangent - witness.tangent) / (neighbour.sigma - witness.sigma)
    if not bend @ bend > 0:
        return None
    to_tip = -float(witness.tangent @ bend / (bend @ bend))
    depth = float(np.linalg.norm(bend)) * to_tip**2 / 2
    spread = float(np.linalg.norm(Ellipse.at(witness).jacobian[:, 1:]))
    if not (spread > SPREADS[0] and depth < REACH * min(spread, SPREADS[1]) + 2 and abs(to_tip) < 1):
        return None

    tip = yield witness.trial(witness.sigma + to_tip, witness.offsets)
    flank: Encounter | None = witness
    if abs(to_tip) < abs(neighbour.sigma - witness.sigma):
        flank = yield witness.trial(neighbour.sigma, witness.offsets)
    if tip is None or flank is None or not tip.stretch < flank.stretch / 2:
        return None
    bend = (flank.tangent - tip.tangent) / (flank.sigma - tip.sigma)
    ellipse = Ellipse.at(tip)
    sideways = ellipse.axes @ _without_sliding(tip, flank).T
    axes, (spread, width), _ = np.linalg.svd(sideways, full_matrices=False)
    if not (SPREADS[0] < spread < SPREADS[1] and tip.distance < REACH * spread + 2):
        return None

    # A crossing on one side of the tip gets that side alone: the other is another impactor's.
    half = math.sqrt(2 * (tip.distance + REACH * spread + 1) / np.linalg.norm(bend))
    first, last = (0.0 if sigmas[0] > tip.sigma else -half), (0.0 if sigmas[1] < tip.sigma else half)
    steps = first + (last - first) * (np.arange(POINTS) + 0.5) / POINTS
    trace = np.outer(steps, tip.tangent) + np.outer(steps**2 / 2, bend)
    centres = (ellipse.point - sideways @ ellipse.place[1:] + trace @ ellipse.axes.T) @ axes
    shares = [gaussian_in_disk(across, along, max(width, 1e-12), spread) for along, across in centres]
    probability = float(density(tip.sigma + steps) @ shares) * (last - first) / POINTS
    offsets = ellipse.place[1:]
    beside_witness = probability_between(*sigmas) * math.exp(-offsets @ offsets / 2)
    return probability if probability > LEAST_SHARE * beside_witness else None


def _without_sliding(tip: Encounter, flank: Encounter) -> Floats:
    """How each offset moves the tip, less the part that only slides orbits along the same trace."""
    assert tip.jacobian is not None and flank.jacobian is not None
    change = flank.jacobian - tip.jacobian
    slides = change[1:] @ change[0] / (change[0] @ change[0])
    return tip.jacobian[1:] - np.outer(slides, tip.jacobian[0])
