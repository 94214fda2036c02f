"""Orbits from astrometry, and the curved line of variations."""

from .biases import BiasTable
from .curved import curved_line
from .fitting import Fit, fit_orbit
from .observations import Observations, Optical, Radar, Site

__all__ = ["BiasTable", "Fit", "Observations", "Optical", "Radar", "Site", "curved_line", "fit_orbit"]
