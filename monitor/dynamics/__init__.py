"""The propagator: ephemeris, forces and the integrator that flies many orbits at once."""
