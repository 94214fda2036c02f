"""From a minimum of the distance to a witness that hits, on the line or off it, and its probability."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ..lov.line import LineOfVariations
from ..lov.sampling import probability_between
from ..scan_results import Unresolved
from ..search.ellipse import TILTED, Ellipse, mean_half_chord
from ..search.remainder import unresolved_beside
from ..search.same import SAME_IMPACT_D
from ..search.trace_filter import AT_MINIMUM, is_minimum
from ..search.trials import Encounter, Search, Trial
from .folds import probability_at_fold

EDGE_TOLERANCE = 0.03  # of the interval that hits; by trial
EDGE_ITERATIONS = 24  # bisection alone would gain seven digits
FARTHEST_SIGMAS = 7.0  # beyond, all orbits together hold under 1e-8 in six dimensions

# Found by trial.
LINEAR = 0.15  # how far the interval that hits may differ from its linear estimate
CENTRING_ITERATIONS = 4
DESCENT_ITERATIONS = 14
LIKELIEST_ITERATIONS = 3  # after these, the descent only corrects towards the disk
INSIDE_RIM, DEEPEST = 0.2, 0.3  # the descent aims so many widths inside the rim, and at most so many radii
SAME_STRETCH = 0.3, 3.0  # a step that changes the stretching by a factor outside these has left the return
LONGEST_CHORD = 8.0  # disk radii; two hits farther apart along a trace are of two returns
LISTED_PER_FLOOR = 0.2  # an impactor off the line is sought if it may hold this share of the floor

TOO_CHAOTIC = "derivatives overflow"
NO_WITNESS = "no orbit off the line hit"


@dataclass(frozen=True, eq=False)
class Impact:
    """A connected set of impacting orbits."""

    on_line: Encounter  # where the line of variations hits, or passes nearest
    witness: Encounter
    sigmas: tuple[float, float]  # that hit, at the witness's offsets
    probability: float


def confirm(minimum: Encounter, line: LineOfVariations, floor: float) -> Search[Impact | Unresolved | None]:
    """The impact at or beside a minimum; None if there is too little probability to look for one."""
    on_line = yield from _centre(minimum, line)
    if on_line is None:
        return unresolved_beside(minimum, TOO_CHAOTIC, 0.0)  # thinner than a float can hold
    witness: Encounter | None = on_line
    if not on_line.hit:
        estimate = Ellipse.at(on_line).probability()
        if estimate < LISTED_PER_FLOOR * floor:
            return None
        witness = yield from _descend(on_line)
    if witness is None:
        return unresolved_beside(on_line, NO_WITNESS, estimate)

    limits = float(line.sigmas[0]), float(line.sigmas[-1])
    met: list[Encounter] = []
    low = yield from _edge(witness, -1, limits[0], met)
    high = yield from _edge(witness, +1, limits[1], met)
    probability = None
    apart = {found: abs(found.sigma - witness.sigma) for found in met}
    if beside := [found for found in met if 0 < apart[found] < 1.5 * (high - low)]:
        probability = yield from probability_at_fold(witness, max(beside, key=apart.__getitem__), (low, high))
    probability = probability or (yield from _probability(witness, low, high, limits))
    if witness is on_line:
        witness = on_line = yield from _middle(witness, low, high)
    elif line.chi_squared is not None:
        # The residuals know that the region is not Gaussian so far from the line.
        place = Ellipse.at(witness).place
        excess = line.chi_squared(line.at(place[:1], place[None, 1:]))[0] - place @ place
        probability = min(1.0, probability * math.exp(-max(excess, -place @ place) / 2))
    return Impact(on_line, witness, (low, high), probability) if probability > 0 else None


def _centre(minimum: Encounter, line: LineOfVariations) -> Search[Encounter | None]:
    """The middle of the trace's passage, with every derivative.

    For a passage that hits, the middle is by probability: of a certain impact, the nominal orbit.
    """
    if minimum.offsets is not None:  # it has every derivative already
        return minimum
    zeros = np.zeros(line.across.shape[1])
    sigma = minimum.sigma + minimum.newton_step
    if minimum.hit:
        sigma = _median(minimum.sigma + _to_rim(minimum, -1), minimum.sigma + _to_rim(minimum, +1))
    found = yield from _descend_along(minimum.trial(sigma, zeros), line)
    if found is not None and (
        _same_impact(found, minimum) if minimum.hit else found.distance <= (1 + AT_MINIMUM) * minimum.distance
    ):
        return found
    again = yield from _descend_along(minimum.trial(minimum.sigma, zeros), line)
    return min(filter(None, (again, found)), key=lambda one: 0.0 if one.hit else one.distance, default=None)


def _descend_along(trial: Trial, line: LineOfVariations) -> Search[Encounter | None]:
    """Newton's method along the line: a sample that started late has its minimum beside the true one."""
    best = None
    for _ in range(CENTRING_ITERATIONS):
        found = yield trial._replace(sigma=min(max(trial.sigma, line.sigmas[0]), line.sigmas[-1]))
        if found is None or (best is not None and not found.distance < best.distance):
            break
        best, trial = found, found.trial(found.sigma + found.newton_step, trial.offsets)
        if is_minimum(found):
            break
    return best


def _middle(witness: Encounter, low: float, high: float) -> Search[Encounter]:
    """The median of the orbits that hit.

    In a slow encounter they arrive over days, and the listed date must not depend on which was met first.
    """
    sigma = _median(low, high)
    if abs(sigma - witness.sigma) < 0.05 * (high - low):
        return witness
    found = yield witness.trial(sigma, witness.offsets)
    return found if found is not None and found.hit else witness


def _median(low: float, high: float) -> float:
    if high - low < 0.01:
        return (low + high) / 2
    sigmas = np.linspace(max(low, -8.0), min(high, 8.0), 201)
    return float(
        np.interp(
            0.5 * probability_between(sigmas[0], sigmas[-1]), probability_between(sigmas[0], sigmas), sigmas
        )
    )


def _descend(start: Encounter) -> Search[Encounter | None]:
    """Gauss-Newton steps in the full space, towards the likeliest orbit just inside the rim."""
    here, damping, likeliest = start, 1.0, LIKELIEST_ITERATIONS
    for _ in range(DESCENT_ITERATIONS):
        ellipse = Ellipse.at(here)
        step = damping * ellipse.step_into_disk(
            1 - min(DEEPEST, INSIDE_RIM * ellipse.width), likeliest=likeliest > 0
        )
        place = ellipse.place + step
        found = (
            (yield Trial(place[0], here.mjd_tdb, place[1:])) if place @ place < FARTHEST_SIGMAS**2 else None
        )
        if found is not None and found.hit:
            return found
        if (
            found is None
            or not SAME_STRETCH[0] < Ellipse.at(found).stretch / ellipse.stretch < SAME_STRETCH[1]
        ):
            damping /= 3
        else:
            here, damping, likeliest = found, min(1.0, 2 * damping), likeliest - 1
    return None


def _to_rim(encounter: Encounter, direction: int) -> float:
    """The change of sigma to where a straight trace leaves the disk; NaN if it never is inside."""
    stretch = max(encounter.stretch, 1e-12)
    along = encounter.rate / stretch
    inside = along**2 + 1 - min(encounter.distance, 1.0 if encounter.hit else math.inf) ** 2
    return (direction * math.sqrt(inside) - along) / stretch if inside >= 0 else math.nan


def _same_impact(found: Encounter, known: Encounter) -> bool:
    return found.hit and abs(found.mjd_tdb - known.trial(found.sigma).mjd_tdb) < SAME_IMPACT_D


def _edge(witness: Encounter, direction: int, limit: float, met: list[Encounter]) -> Search[float]:
    """The sigma on one side at which orbits stop hitting: Newton's method, kept in a bracket.

    The orbits that it meets are added to `met`.
    """
    inside, outside = witness, math.nan
    guess = witness.sigma + _to_rim(witness, direction)
    for _ in range(EDGE_ITERATIONS):
        if direction * (guess - limit) > 0:
            guess = limit
        found = yield inside.trial(guess, witness.offsets)._replace(across=False)
        met += [found] if found else []
        correction = math.nan if found is None else _to_rim(found, direction)
        tolerance = EDGE_TOLERANCE * abs(guess - witness.sigma)
        if abs(correction) <= tolerance:
            return guess + correction
        # At the tip of a fold the tangent is short, and a step by it can land on some other return.
        if (
            found is not None
            and _same_impact(found, inside)
            and found.stretch * abs(guess - inside.sigma) < LONGEST_CHORD
        ):
            if guess == limit:
                return limit
            inside = found
            correction = direction * min(abs(correction), 2 * abs(guess - witness.sigma))
        else:
            outside = guess
        if abs(outside - inside.sigma) <= tolerance:
            break
        guess += correction
        if not math.isnan(outside) and not min(inside.sigma, outside) < guess < max(inside.sigma, outside):
            guess = (inside.sigma + outside) / 2
    return inside.sigma if math.isnan(outside) else (inside.sigma + outside) / 2


def _probability(witness: Encounter, low: float, high: float, limits: tuple[float, float]) -> Search[float]:
    """The Gaussian over the disk where the encounter is linear; otherwise from the sigmas that hit."""
    ellipse = Ellipse.at(witness)
    hitting = float(probability_between(low, high))
    expected = float(
        probability_between(*(np.clip(witness.sigma + _to_rim(witness, side), *limits) for side in (-1, 1)))
    )
    linear = abs(hitting - expected) <= LINEAR * expected
    if linear and ellipse.tilt > TILTED:
        linear = yield from _is_flat(witness, ellipse)
    if linear:
        return ellipse.probability()

    # Only the offsets' spread across the trace is left to allow for.
    along = ellipse.jacobian[:, 0] / max(float(np.linalg.norm(ellipse.jacobian[:, 0])), 1e-300)
    across = np.array([along[1], -along[0]])
    spread: Floats = across @ ellipse.jacobian[:, 1:]
    miss, offsets = across @ ellipse.point, ellipse.place[1:]
    width = max(float(np.linalg.norm(spread)), 1e-12)
    unexplained = offsets @ offsets - (spread @ offsets / width) ** 2
    half_chord = max(math.sqrt(max(1 - miss**2, 0.0)), min(0.3, math.sqrt(width)))
    share = mean_half_chord(miss - spread @ offsets, width) / half_chord
    return min(1.0, hitting * share * math.exp(-unexplained / 2))


def _is_flat(witness: Encounter, ellipse: Ellipse) -> Search[bool]:
    """Whether the impacting orbits really extend a sigma along the line, as the linear model has it."""
    step = np.eye(len(ellipse.place))[0] - np.linalg.pinv(ellipse.jacobian) @ ellipse.jacobian[:, 0]
    if np.linalg.norm(step) < 1e-3:
        return True
    place = ellipse.place - math.copysign(1.0, witness.sigma) * step / np.linalg.norm(step)
    found = yield Trial(place[0], witness.mjd_tdb, place[1:])
    if found is None:
        return False
    moved = np.linalg.norm(found.point - witness.point)
    return bool(
        moved < 0.2 * ellipse.stretch + 0.05 and 0.7 < Ellipse.at(found).stretch / ellipse.stretch < 1.4
    )
