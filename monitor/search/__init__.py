"""From the encounters of a sampled line to its virtual impactors."""
