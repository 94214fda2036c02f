"""Synthetic asteroids, made the way real ones reach a risk list."""

from .synthetic import synthetic_orbit

__all__ = ["synthetic_orbit"]
