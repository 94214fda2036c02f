"""Orbits, their coordinates and their time scales."""
