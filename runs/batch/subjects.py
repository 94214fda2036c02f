"""What a scan starts from: an orbit, or astrometry that is still to be fitted."""

import hashlib
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

from ...common.json_codec import to_json
from ...common.progress import Progress, silent
from ...monitor.orbits.orbit import Orbit

if TYPE_CHECKING:
    from ...monitor.fit.observations import Observations
    from ...monitor.lov.line import LineOfVariations

Content: TypeAlias = "Orbit | Observations"


@dataclass(frozen=True, eq=False)
class Subject:
    """An input that has been read. It names no file, so it can be sent to another machine."""

    content: Content
    asteroids: bool = False  # a fit must feel the forces that the scan will

    @property
    def designation(self) -> str:
        """The object's name."""
        return self.content.designation

    def digest(self) -> str:
        """A hash of all that was read, but for the words that say where it was read from."""
        content = replace(self.content, source="")
        if isinstance(content, Orbit):
            content = replace(content, warnings=())
        return hashlib.sha256(to_json(content).encode()).hexdigest()

    def orbit_and_line(self, progress: Progress | None = None) -> "tuple[Orbit, LineOfVariations | None]":
        """The arguments of `monitor.scan`. Astrometry gives a curved line; an orbit leaves it to the scan."""
        if isinstance(self.content, Orbit):
            return self.content, None
        from ...monitor.fit import curved_line, fit_orbit

        report = progress or silent
        report("fitting the orbit", 0, 2)
        fit = fit_orbit(self.content, asteroids=self.asteroids)
        report("following the line of variations", 1, 2)
        return fit.orbit, curved_line(fit)
