"""What every layer shares: errors, array types, progress, atomic writes, JSON and the cache folder."""
