"""Downloads from JPL, ESA and NEODyS."""
