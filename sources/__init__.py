"""Reading, writing and downloading: orbits, astrometry, and lists of virtual impactors and of objects.

Formats are recognised by content. The names below are the public ones. They load on first use, so
that the command line starts fast.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .astrometry.reading import read_observations
    from .designation import Designation
    from .errors import ServiceError
    from .lists.reading import read_impactors, read_objects
    from .oef_writer import write_oef
    from .orbits.reading import read_orbit
    from .services import download_orbit, fetch
    from .tables import ImpactorList, ObjectTable

__all__ = [
    "Designation",
    "ImpactorList",
    "ObjectTable",
    "ServiceError",
    "download_orbit",
    "fetch",
    "read_impactors",
    "read_objects",
    "read_observations",
    "read_orbit",
    "write_oef",
]

_HOMES = {
    "Designation": "designation",
    "ImpactorList": "tables",
    "ObjectTable": "tables",
    "ServiceError": "errors",
    "download_orbit": "services",
    "fetch": "services",
    "read_impactors": "lists.reading",
    "read_objects": "lists.reading",
    "read_observations": "astrometry.reading",
    "read_orbit": "orbits.reading",
    "write_oef": "oef_writer",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
