"""What a user should know about a fit, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..orbits.orbit import Orbit
from .observations import Observation, Observations
from .outliers import Solution
from .problem import SPEED_PRIOR_KM_S
from .solving import FAR_OUTLIER_CHI, FEW_OUTLIERS

NAMED_LINES = 20
NAMED_OBJECTS = 4
POOR_RMS = 1.5


def names_in(rows: Sequence[Observation]) -> list[str]:
    """The names that the rows go by. One object has several if it was lost and found again."""
    return list(dict.fromkeys(row.name for row in rows if row.name))


def two_objects(names: Sequence[str]) -> InputError:
    """The refusal of rows of several names that no one orbit fits."""
    listed = _listed(names, NAMED_OBJECTS)
    return InputError(f"two objects or more in one file: no one orbit fits {listed}; give each a file of its own")


def require_one_object(rows: Sequence[Observation], chi: Floats) -> None:
    """Raise `InputError` if the orbit is far from the rows of one name."""
    names, labels = names_in(rows), np.array([row.name for row in rows])
    if len(names) > 1 and not all(np.median(chi[labels == name]) < FAR_OUTLIER_CHI for name in names):
        raise two_objects(names)


def unused_rows(observations: Observations) -> Iterator[str]:
    """A sentence for each reason that kept rows out of `observations`."""
    lines: dict[str, list[int]] = {}
    for line, reason in observations.skipped:
        lines.setdefault(reason, []).append(line)
    return (f"not used: {_rows(lines[reason])}: {reason}" for reason in lines)


def doubts_about_rows(rows: Sequence[Observation], solution: Solution) -> Iterator[str]:
    """Warnings about the observations; `rows` are those of the solution's problem."""
    if len(names := names_in(rows)) > 1:
        yield f"{_listed(names, NAMED_OBJECTS)} are fitted as one object"
    if (share := 1 - solution.used.mean()) > FEW_OUTLIERS:
        yield f"{share:.0%} of the observations are rejected; look at the residuals"
    far = ~(solution.chi_squared < FAR_OUTLIER_CHI**2)
    if lines := [rows[index].line for index in np.flatnonzero(far)]:
        yield f"over {FAR_OUTLIER_CHI:g} sigmas off: {_rows(lines)}; look for a slip or another object"
    if solution.rms > POOR_RMS:
        yield f"the residuals are {solution.rms:.1f} times their sigmas, so the covariance is too small"


def doubts_about_orbit(orbit: Orbit, solution: Solution, start: Orbit | None) -> Iterator[str]:
    """Warnings about the orbit itself."""
    if solution.problem.speed_prior:
        yield (
            f"the arc leaves the velocity open, so a prior of {SPEED_PRIOR_KM_S:g} km/s in each axis holds "
            "it; the uncertainty is far from Gaussian, and impact probabilities are rough"
        )
    if orbit.coordinates == "cartesian":
        yield "the best fit is unbound or nearly so, and is given as a Cartesian state"
    if held := sorted(set(orbit.forces) - set(orbit.fitted)):
        yield f"held at the starting orbit's value, with no uncertainty: {', '.join(held)}"
    if start is not None and (dropped := [name for name, value in start.forces.items() if value and name not in orbit.forces]):
        yield f"left out of the starting orbit, since OEF cannot hold it: {', '.join(dropped)}"


def _rows(lines: Sequence[int]) -> str:
    plural = "s" if len(lines) > 1 else ""
    return f"{len(lines)} row{plural} (line{plural} {_listed([str(line) for line in sorted(lines)], NAMED_LINES)})"


def _listed(words: Sequence[str], most: int) -> str:
    shown = [*words[:most], f"{len(words) - most} more"] if len(words) > most else words
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"
