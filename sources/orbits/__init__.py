"""Orbit files with a covariance: JPL's SBDB, OEF, the MPC's mpc_orb, and the project's own."""
