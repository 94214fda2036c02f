"""Downloads from JPL, ESA and NEODyS. The clients load on first use: reading a snapshot needs none."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .asking import download_orbit
    from .downloading import fetch

__all__ = ["download_orbit", "fetch"]


def __getattr__(name: str) -> Any:
    match name:
        case "download_orbit":
            from .asking import download_orbit

            return download_orbit
        case "fetch":
            from .downloading import fetch

            return fetch
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
