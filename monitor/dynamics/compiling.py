"""How the engine's inner loops are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_njit: Any = numba.njit  # its annotations know only some of its options

# Nothing compiled allocates, so reference counting is switched off. There is no fast-math:
# an orbit must give the same bits in every lane and beside any neighbours.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function into its callers."""
    return _njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only compiled code calls."""
    return _njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def entry_point(*sources: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile a function that Python calls, and keep the machine code on disk.

    numba notices edits to the function's own file only. So the cache is named after a digest of
    `sources`, the sibling files that it draws on, and of what all compiled code shares.
    In a read-only install numba uses the user's cache folder; with none, it compiles each time.
    """

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        here = Path(__file__)
        shared = [here, here.with_name("lanes.py"), here.parent.with_name("constants.py")]
        paths = shared + [Path(function.__code__.co_filename).with_name(name) for name in sources]
        digest = hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
        function.__qualname__ += f"_{digest[:12]}"
        try:
            return _njit(cache=True, **_OPTIONS)(function)
        except RuntimeError:
            return _njit(**_OPTIONS)(function)

    return decorate
