"""The engine: `scan(orbit, Settings(...))` finds an orbit's virtual impactors.

The names below are the public ones. They load on first use, so that the command line starts fast.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .errors import InputError
    from .orbits.orbit import Orbit
    from .results import Scan, Unresolved, VirtualImpactor, Witness
    from .scanning import scan
    from .settings import Settings

__all__ = ["InputError", "Orbit", "Scan", "Settings", "Unresolved", "VirtualImpactor", "Witness", "scan"]

_HOMES = {"InputError": "errors", "Orbit": "orbits.orbit", "Settings": "settings", "scan": "scanning"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES.get(name, 'results')}", __name__), name)
