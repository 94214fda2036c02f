"""The ranges and cuts of the statistics."""

import math
from dataclasses import dataclass

from ..common.errors import InputError

PAPER_COMPLETENESS = 1e-7  # CLOMON-2's IP* since October 2016
FEWEST_RESAMPLES, MOST_RESAMPLES = 100, 20_000
LONGEST_WINDOW_YEARS = 10_000.0


@dataclass(frozen=True, kw_only=True)
class Options:
    """The ranges and cuts of the statistics. Each is the flag of `impactbench stats` with the same name.

    The probability law is fitted from `min_probability`: by likelihood up to `max_probability`, and by the
    paper's regression up to `regression_max`. The time law takes the impactors above `time_min_probability`
    of objects inclined less than `max_inclination` degrees, from `min_years` to `max_years` after mid-arc.
    `completeness` is the list's generic completeness: by default its own word, or else 1e-7.
    """

    min_probability: float = 1e-6
    max_probability: float = 1.0
    regression_max: float = 1e-3
    time_min_probability: float = 2e-7
    max_inclination: float = 5.0
    min_years: float = 40.0
    max_years: float = 99.0
    completeness: float | None = None
    seed: int = 0
    resamples: int = 1000

    def __post_init__(self) -> None:
        require_within("min_probability", self.min_probability, 1e-15, 1)
        require_within("max_probability", self.max_probability, 1e-15, 1)
        require_within("regression_max", self.regression_max, 1e-15, 1)
        require_within("time_min_probability", self.time_min_probability, 0, 1)
        require_within("max_inclination", self.max_inclination, 0, math.inf)
        require_within("min_years", self.min_years, 1, LONGEST_WINDOW_YEARS)
        require_within("max_years", self.max_years, 1, LONGEST_WINDOW_YEARS)
        require_within("seed", self.seed, 0, math.inf)
        require_within("resamples", self.resamples, FEWEST_RESAMPLES, MOST_RESAMPLES)
        if self.completeness is not None:
            require_within("completeness", self.completeness, 1e-15, 1)
        if self.min_probability >= self.max_probability:
            raise InputError("the fit's range is empty; pass a `min_probability` under `max_probability`")
        if self.min_years >= self.max_years:
            raise InputError("the time law's window is empty; pass a `min_years` under `max_years`")

    @property
    def generic_completeness(self) -> float:
        return self.completeness or PAPER_COMPLETENESS


def require_within(name: str, value: float, lowest: float, highest: float) -> None:
    """Refuse an argument's value outside a closed range, and NaN."""
    if not lowest <= value <= highest:
        wanted = f"of {lowest:g} or more" if highest == math.inf else f"from {lowest:g} to {highest:g}"
        raise InputError(f"`{name}={value:g}` is out of range; pass a value {wanted}")
