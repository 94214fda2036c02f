"""Readers of astrometry: OrbFit's .rwo, the MPC's 80 columns, and ADES. See `sources.read_observations`."""
