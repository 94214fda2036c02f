"""The bodies whose impactors can be sought."""

import math
from typing import NamedTuple

from ..constants import AU_KM, EARTH_RADIUS_AU, GM_EARTH, GM_MOON, KM_S_PER_AU_D
from .bodies import EARTH, MOON, RADIUS_AU


class Target(NamedTuple):
    """A sphere to hit, which is never farther than `apogee_au` from the Earth's centre."""

    body: int
    gm: float
    radius_au: float
    apogee_au: float

    @property
    def escape_km_s(self) -> float:
        return math.sqrt(2 * self.gm / self.radius_au) * KM_S_PER_AU_D

    @property
    def radius_re(self) -> float:
        """In Earth radii, the unit of the lists."""
        return self.radius_au / EARTH_RADIUS_AU


THE_EARTH = Target(EARTH, GM_EARTH, EARTH_RADIUS_AU, 0.0)
THE_MOON = Target(MOON, GM_MOON, float(RADIUS_AU[MOON]), 406_720.0 / AU_KM)
TARGETS = {"earth": THE_EARTH, "moon": THE_MOON}
