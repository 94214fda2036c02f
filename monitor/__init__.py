"""The engine: `scan(orbit, Settings(...))` finds an orbit's virtual impactors.

The names below are the public ones. They load on first use, so that the command line starts fast.
"""

from typing import TYPE_CHECKING

from ..common.lazy import load_on_use

if TYPE_CHECKING:
    from ..common.errors import InputError
    from .orbits.orbit import Orbit
    from .scan_results import Scan, Unresolved, VirtualImpactor, Witness
    from .scanning import scan
    from .settings import Settings

__all__ = ["InputError", "Orbit", "Scan", "Settings", "Unresolved", "VirtualImpactor", "Witness", "scan"]

__getattr__ = load_on_use(
    __name__,
    {
        "InputError": "..common.errors",
        "Orbit": ".orbits.orbit",
        "Settings": ".settings",
        "scan": ".scanning",
        **dict.fromkeys(["Scan", "Unresolved", "VirtualImpactor", "Witness"], ".scan_results"),
    },
)
