"""The propagator: ephemeris, forces and the integrator that propagates many orbits at once."""
