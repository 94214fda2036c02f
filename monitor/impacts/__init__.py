"""From the minima that a search found to virtual impactors, each with a witness and a probability."""
