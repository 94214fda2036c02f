"""What a user chooses about the errors of astrometry."""

from dataclasses import dataclass, replace

from .biases import BiasTable
from .observations import Observation, Observations, Optical


@dataclass(frozen=True)
class ErrorModel:
    """`reweight` sets aside a file's optical weights and its rejections; `biases` are taken off its rows."""

    reweight: bool = False
    biases: BiasTable | None = None

    def applied_to(self, observations: Observations) -> Observations:
        """The observations as they are to be fitted."""
        return replace(observations, rows=tuple(map(self._applied, observations.rows)))

    def _applied(self, row: Observation) -> Observation:
        if self.reweight:
            row = replace(row, excluded=False)
        if isinstance(row, Optical) and self.reweight:
            row = replace(row, sigma_arcsec=None, correlation=0.0, sigma_is_random=False)
        return self.biases.debiased(row) if self.biases and isinstance(row, Optical) else row
