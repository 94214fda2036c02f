"""How the engine's inner loops are compiled and cached."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from ...common.source_digest import source_digest
from .numba_internals import BARE, NOT_FROM_PYTHON, name_cache

_njit: Any = numba.njit  # its annotations know only some of its options

# There is no fast-math: an orbit must give the same bits in every lane and beside any neighbours.
_OPTIONS = {"nogil": True, "error_model": "numpy", **BARE}


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function into its callers."""
    return _njit(forceinline=True, **NOT_FROM_PYTHON, **_OPTIONS)(function)


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only compiled code calls."""
    return _njit(**NOT_FROM_PYTHON, **_OPTIONS)(function)


def entry_point(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and keep the machine code on disk.

    numba notices edits to the function's own file only, so the cache is named after all that it imports.
    In a read-only install numba uses the user's cache folder; with none, it compiles each time.
    """
    name_cache(function, source_digest(Path(function.__code__.co_filename)))
    try:
        return _njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return _njit(**_OPTIONS)(function)
