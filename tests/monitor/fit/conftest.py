import functools

import pytest
from impactbench.monitor.fit import fit_orbit
from impactbench.sources import read_observations


@pytest.fixture(scope="session")
def fitted(data):
    """The fit of one of the agencies' files, with no starting orbit."""
    return functools.cache(lambda name, **options: fit_orbit(read_observations(data / name), **options))
