"""Following an impacting set away from one of its orbits.

In the space of orbits the set is a sheet, as thin as one over the stretching, and it bends by thousands of
times that. So no ellipsoid holds it. But a line that runs in the stretched direction pierces it, and
Newton's method finds where. If the trace is wider than the disk, the set is thin sideways too, and the
line is moved sideways until it passes the centre at a given distance.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ...common.arrays import Floats
from ..search.ellipse import Ellipse
from ..search.same import SAME_PASSAGE
from ..search.trace_filter import WIDE, is_minimum
from ..search.trials import Encounter, Search, Trial
from .chords import Chord, measured_chord, straight_chord

Result = TypeVar("Result")

ALONG, SIDEWAYS = 0, 1
FARTHEST_SIGMAS = 7.0  # beyond, all orbits together hold under 1e-8 in six dimensions

# Found by trial.
MOST_TRIALS = 12  # to reach the disk on one line
SHORTER, LONGER = 4.0, 3.0  # factors on the step, after a lost target plane and after a found one
STRAIGHT = 100.0  # disk radii: from farther along a trace, its tangent does not tell where it passes
AIMED = 0.1  # disk radii: near enough to the distance that was asked for
SAME_STRETCH = 2.0  # where the stretching has fallen by this factor, a fold may be near
TIP_IN_REACH = 3.0  # disk radii from the centre, by a parabola,
TIP_ERROR = 0.1  # which may err by this share of the way


@dataclass(frozen=True, eq=False)
class Sheet:
    """Coordinates turned to fit the set at one orbit: ALONG its trace, SIDEWAYS, and those that do neither.

    The encounters that its searches give have their sigma, offsets and derivatives in these coordinates.
    """

    encounter: Encounter
    ellipse: Ellipse
    basis: Floats  # a row for each coordinate, in the line's sigma and offsets

    @classmethod
    def at(cls, encounter: Encounter) -> "Sheet":
        """From an encounter with every derivative."""
        ellipse = Ellipse.at(encounter)
        basis, triangle = np.linalg.qr(ellipse.jacobian[::-1].T, "complete")
        basis[:, :2] *= np.where(np.diag(triangle) < 0, -1.0, 1.0)
        return cls(encounter, ellipse, basis.T)

    @property
    def origin(self) -> Floats:
        return self.basis @ self.ellipse.place

    @property
    def is_wide(self) -> bool:
        return self.ellipse.width > WIDE

    def miss_at(self, sideways: Floats) -> Floats:
        """How far from the centre a line passes, in the linear approximation."""
        return self.ellipse.point[0] + self.ellipse.width * (sideways - self.origin[SIDEWAYS])

    def passage(self, offsets: Floats) -> Search[Encounter | None]:
        """An orbit that hits on the line with these offsets, if there is one.

        In a wide sheet the first offset is changed, until the line passes where `miss_at` has it.
        """
        return self._turned(self._passage(offsets))

    def reaches(self, other: Encounter) -> Search[bool]:
        """Whether following this set leads to another orbit that hits, which has every derivative."""
        place = self.basis @ other.place
        offsets = place[1:].copy()
        if self.is_wide:
            offsets[0] = (
                self.origin[SIDEWAYS] + (self.miss_of(other) - self.ellipse.point[0]) / self.ellipse.width
            )
        hit = yield from self.passage(offsets)
        if hit is None or hit.offsets is None:
            return False
        if self.is_wide and abs((hit.offsets[0] - place[SIDEWAYS]) * self.width_at(hit)) > 1:
            return False
        assert hit.jacobian is not None
        apart = (place[:2] - [hit.sigma, hit.offsets[0]])[: len(hit.jacobian)] @ hit.jacobian
        return bool(np.linalg.norm(apart) < SAME_PASSAGE)

    def chord(self, hit: Encounter, bent: bool) -> Search[Chord]:
        """The chord through a `passage`. Its ends are sought only where the trace may be `bent`."""
        limits = -FARTHEST_SIGMAS, FARTHEST_SIGMAS
        if bent or hit.stretch < self.ellipse.stretch / SAME_STRETCH:
            return (yield from self._turned(measured_chord(hit, limits)))
        return straight_chord(hit, limits)

    def width_at(self, found: Encounter) -> float:
        """In a wide sheet, how fast the miss distance grows sideways there."""
        assert found.jacobian is not None
        return float(found.jacobian[SIDEWAYS] @ self._side(found))

    def miss_of(self, found: Encounter) -> float:
        """How far from the centre an orbit's trace passes, with a sign."""
        return float(found.point @ self._side(found))

    def _side(self, found: Encounter) -> Floats:
        assert found.normal is not None
        side = np.cross(found.normal, found.tangent)
        return side * math.copysign(1 / max(float(np.linalg.norm(side)), 1e-300), side @ self.ellipse.axes[0])

    def _passage(self, offsets: Floats) -> Search[Encounter | None]:
        """Go a share of the way, and learn there how the sheet bends, until the whole way can be gone."""
        origin = self.origin
        move = np.concatenate([[0.0], offsets - origin[1:]])
        bend, reached, share = np.zeros(len(origin)), 0.0, 1.0
        last: Encounter | None = None
        for _ in range(MOST_TRIALS):
            place = origin + share * move + share**2 * bend
            place[ALONG] = min(max(place[ALONG], -FARTHEST_SIGMAS), FARTHEST_SIGMAS)
            if abs(place[SIDEWAYS]) > FARTHEST_SIGMAS or (last is not None and place[ALONG] == last.sigma):
                return None
            found = yield Trial(place[0], self.encounter.mjd_tdb, place[1:], across=self.is_wide)
            if found is None:
                if last is not None:
                    return None
                share = reached + (share - reached) / SHORTER
                continue
            miss = float(self.miss_at(origin[SIDEWAYS] + share * move[SIDEWAYS]))
            if share == 1:
                aimed = not self.is_wide or abs(self.miss_of(found) - miss) < AIMED
                if aimed and is_minimum(found):
                    return found if found.hit else None
                if last is not None and found.tangent @ last.tangent < 0:
                    return (yield from _tip_between(last, found, self.is_wide))
                last = found
            step = self._newton_step(found, miss)
            bend += step / share**2
            reached, share = share, min(1.0, LONGER * share)
        return None

    def _newton_step(self, found: Encounter, miss: float) -> Floats:
        step = np.zeros(len(self.basis))
        step[ALONG] = found.newton_step
        if self.is_wide and abs(found.newton_step) * found.stretch < STRAIGHT:
            assert found.jacobian is not None
            step[SIDEWAYS] = (miss - self.miss_of(found)) / (self.width_at(found) or 1e-300)
            step[ALONG] -= step[SIDEWAYS] * (found.jacobian[SIDEWAYS] @ found.tangent) / found.stretch**2
        return step

    def _turned(self, search: Search[Result]) -> Generator[Trial, Encounter | None, Result]:
        """Run a search that thinks in these coordinates. Its `across` asks for the sideways derivative."""
        found = None
        while True:
            try:
                trial = search.send(found)
            except StopIteration as stop:
                return stop.value
            assert trial.offsets is not None
            place = np.array([trial.sigma, *trial.offsets]) @ self.basis
            found = yield Trial(place[0], trial.mjd_tdb, place[1:], directions=self.basis[: 1 + trial.across])
            found = found and replace(found, sigma=trial.sigma, offsets=trial.offsets)


def sheets_of(witness: Encounter, chord: Chord) -> Search[list[Sheet]]:
    """The sheet at a witness. The tip of a fold has no stretched direction, so there each end has one."""
    if not chord.holds_tip:
        return [Sheet.at(witness)]
    sheets = []
    for end in chord.ends:
        sheets.append(Sheet.at((yield end.trial(end.sigma, witness.offsets)) or witness))
    return sheets


def _tip_between(one: Encounter, other: Encounter, across: bool) -> Search[Encounter | None]:
    """Newton's method passes a fold only if the trace turns short of the centre. Its tip may still hit."""
    to_tip = (one.sigma - other.sigma) * other.stretch / (one.stretch + other.stretch)
    if np.linalg.norm(other.point + to_tip * other.tangent / 2) > TIP_IN_REACH + TIP_ERROR * other.distance:
        return None
    tip = yield other.trial(other.sigma + to_tip, other.offsets)._replace(across=across)
    return tip if tip is not None and tip.hit else None
