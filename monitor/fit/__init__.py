"""Orbits from astrometry, and the curved line of variations."""

from .fitting import Fit, fit_orbit
from .observations import Observations, Optical, Radar, Site

__all__ = ["Fit", "Observations", "Optical", "Radar", "Site", "fit_orbit"]
