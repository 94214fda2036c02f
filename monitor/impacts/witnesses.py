"""From a minimum of the distance to a witness that hits, on the line or off it, and a first probability."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats
from ..lov.line import LineOfVariations
from ..scan_results import Unresolved
from ..search.ellipse import TILTED, Ellipse, mean_half_chord
from ..search.remainder import unresolved_beside
from ..search.trace_filter import AT_MINIMUM, is_minimum
from ..search.trials import Encounter, Search, Trial
from .chords import Chord, measured_chord, quantile, runs_straight, same_impact, straight_chord, to_rim
from .descent import descend

# Found by trial.
LINEAR = 0.15  # how far the interval that hits may differ from its linear estimate
CENTRING_ITERATIONS = 4
PROBE = 3.0  # disk radii along the trace: clear of the disk
LEAST_PROBED_STRETCH = 1e4  # disk radii; the density of sigma is then even over the disk
LISTED_PER_FLOOR = 0.2  # an impactor off the line is sought if it may hold this share of the floor
THIN = 0.3  # disk radii; on the line, sampling a trace that is no wider changed its probability by 1% at most
DEEPEST_TIP = 1000.0  # disk radii; no offset brings a fold back from farther

# A probability goes as one over the root of a fold's depth. So if a sigma of offset moves the tip by this
# share of the depth, the mean is (3/8) 0.3^2, or 3%, above the line's own.
MOVING_TIP = 0.3

TOO_CHAOTIC = "derivatives overflow"


@dataclass(frozen=True, eq=False)
class Impact:
    """A connected set of impacting orbits.

    `in_doubt` is the most that a formula gives it, if none can be trusted; otherwise 0.
    """

    on_line: (
        Encounter  # where the line of variations hits, or passes nearest; of a random search, the witness
    )
    witness: Encounter
    chord: Chord  # at the witness's offsets
    bent: bool  # the trace is not straight on the disk, or offsets may bring a fold there
    probability: float
    in_doubt: float
    error: float | None = None  # the standard error, once the probability is sampled

    @property
    def is_on_line(self) -> bool:
        """Whether the witness is an orbit of the line of variations."""
        return not np.any(self.witness.offsets)

    @property
    def sigmas(self) -> tuple[float, float]:
        """Between which orbits hit, at the witness's offsets."""
        return self.chord.low, self.chord.high


def confirm(
    minimum: Encounter, line: LineOfVariations, floor: float
) -> Search[Impact | Encounter | Unresolved | None]:
    """The impact at a minimum, or what `impact_beside` makes of it."""
    probe = yield from _probe(minimum)
    on_line = yield from _centre(minimum, probe, line)
    if on_line is None:
        return unresolved_beside(minimum, TOO_CHAOTIC, 0.0)  # thinner than a float can hold
    if not on_line.hit:
        return (yield from impact_beside(on_line, line, floor))
    return (yield from measure(on_line, line, floor, probe))


def impact_beside(
    start: Encounter, line: LineOfVariations, floor: float
) -> Search[Impact | Encounter | None]:
    """The impact that an orbit descends to; None if too little is there; the orbit itself if that fails."""
    end = yield from descend(start, LISTED_PER_FLOOR * floor)
    if end is None:
        return None
    if not end.hit:
        return start
    impact = yield from measure(end, line, floor)
    return impact and replace(impact, on_line=start, in_doubt=max(impact.in_doubt, impact.probability))


def _probe(minimum: Encounter) -> Search[Encounter | None]:
    """An orbit from the epoch a little way along a thin trace, if the trace runs straight to there.

    The samples only guide the search, and their minimum lies beside the true one. This orbit tells how far.
    """
    if minimum.offsets is not None or minimum.stretch < LEAST_PROBED_STRETCH:
        return None
    found = yield minimum.trial(minimum.sigma + minimum.newton_step + PROBE / minimum.stretch)
    return found if found is not None and runs_straight(minimum, found) else None


def _centre(minimum: Encounter, probe: Encounter | None, line: LineOfVariations) -> Search[Encounter | None]:
    """The middle of the trace's passage, with every derivative.

    For a passage that hits, the middle is by probability: of a certain impact, the nominal orbit.
    """
    if minimum.offsets is not None:  # it has every derivative already
        return minimum
    zeros = np.zeros(line.across.shape[1])
    sigma = minimum.sigma + minimum.newton_step
    if minimum.hit:
        sigma = quantile(minimum.sigma + to_rim(minimum, -1), minimum.sigma + to_rim(minimum, +1))
    trial = probe.trial(probe.sigma + probe.newton_step, zeros) if probe else minimum.trial(sigma, zeros)
    found = yield from _descend_along(trial, line)
    if found is not None and (
        same_impact(found, minimum) if minimum.hit else found.distance <= (1 + AT_MINIMUM) * minimum.distance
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
    sigma = quantile(low, high)
    if abs(sigma - witness.sigma) < 0.05 * (high - low):
        return witness
    found = yield witness.trial(sigma, witness.offsets)
    return found if found is not None and found.hit else witness


def measure(
    witness: Encounter, line: LineOfVariations, floor: float, probe: Encounter | None = None
) -> Search[Impact | None]:
    """The Gaussian over the disk where the encounter is linear; otherwise from the sigmas that hit."""
    limits = float(line.sigmas[0]), float(line.sigmas[-1])
    chord, ellipse = straight_chord(witness, limits), Ellipse.at(witness)
    expected = chord.probability
    if probe and not probe.hit and runs_straight(witness, probe):
        chord = replace(chord, ends=(probe, probe))
    else:
        chord = yield from measured_chord(witness, limits)
    bent = chord.holds_tip or not abs(chord.probability - expected) <= LINEAR * expected
    estimates = np.array([ellipse.probability(), _from_chord(ellipse, chord)])
    if ellipse.place[1:].any():  # the residuals know that the region is not Gaussian off the line
        estimates = np.minimum(estimates * line.posterior_ratio(ellipse.place[None]), 1.0)
    probability = float(estimates[int(bent or ellipse.tilt > TILTED)])
    near_fold = estimates.max() >= floor and (yield from _offsets_move_a_fold(witness, ellipse, chord))
    doubtful = near_fold or ellipse.width > THIN or ellipse.tilt > TILTED
    in_doubt = float(estimates.max()) if doubtful else 0.0
    witness = yield from _middle(witness, chord.low, chord.high)
    return (
        Impact(witness, witness, chord, bent or near_fold, probability, in_doubt) if probability > 0 else None
    )


def _from_chord(ellipse: Ellipse, chord: Chord) -> float:
    """The probability of the sigmas that hit, allowing for the offsets' spread across the trace."""
    along = ellipse.jacobian[:, 0] / max(float(np.linalg.norm(ellipse.jacobian[:, 0])), 1e-300)
    across = np.array([along[1], -along[0]])
    spread: Floats = across @ ellipse.jacobian[:, 1:]
    miss, offsets = across @ ellipse.point, ellipse.place[1:]
    width = max(float(np.linalg.norm(spread)), 1e-12)
    unexplained = offsets @ offsets - (spread @ offsets / width) ** 2
    half_chord = max(math.sqrt(max(1 - miss**2, 0.0)), min(0.3, math.sqrt(width)))
    share = mean_half_chord(miss - spread @ offsets, width) / half_chord
    return min(1.0, chord.probability * share * math.exp(-unexplained / 2))


def _offsets_move_a_fold(witness: Encounter, ellipse: Ellipse, chord: Chord) -> Search[bool]:
    """Whether the trace, taken for a parabola, has a tip that offsets from the line move enough to matter."""
    end = max(chord.ends, key=lambda end: abs(end.sigma - witness.sigma))
    bend = (end.tangent - witness.tangent) / ((end.sigma - witness.sigma) or math.inf)
    if not bend @ bend > 0:
        return False
    depth = max(float(witness.tangent @ bend) ** 2 / float(bend @ bend) ** 1.5 / 2, 1.0)
    if depth > DEEPEST_TIP or np.linalg.norm(ellipse.jacobian[:, 1:]) < MOVING_TIP * depth:
        return False
    # Most of what an offset does is to slide orbits along the same trace, which leaves the tip where it is.
    flank = yield end.trial(end.sigma, witness.offsets)
    if flank is None or flank.jacobian is None or witness.jacobian is None:
        return True
    change = flank.jacobian - witness.jacobian
    slides = change[1:] @ change[0] / (change[0] @ change[0])
    shifts = (witness.jacobian[1:] - np.outer(slides, witness.jacobian[0])) @ ellipse.axes.T
    return bool(np.linalg.norm(shifts) > MOVING_TIP * depth)
