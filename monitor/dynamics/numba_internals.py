"""All that the engine takes from numba's private parts. Read this before raising numba's upper bound."""

from collections.abc import Callable
from typing import Any

import numba

from ...common.errors import InputError

try:
    from numba.core import event
    from numba.core.cgutils import get_or_insert_function, pack_array, unpack_tuple
    from numba.core.compiler import Flags
    from numba.core.registry import cpu_target

    HAS_AVX512: bool = "+avx512f" in cpu_target.target_context.codegen().magic_tuple()[2]
    Flags().nrt, Flags().no_cfunc_wrapper, Flags().no_cpython_wrapper
except (ImportError, AttributeError, LookupError, TypeError) as error:
    raise InputError(
        f"numba {numba.__version__} is not built as impactbench expects ({error}); "
        "reinstall impactbench with pip, which picks a release of numba that it was tested with"
    ) from error

__all__ = ["event", "get_or_insert_function", "pack_array", "unpack_tuple"]

# Nothing compiled allocates, so reference counting is switched off; and nothing is called from C.
BARE = {"_nrt": False, "no_cfunc_wrapper": True}
NOT_FROM_PYTHON = {"no_cpython_wrapper": True}


def name_cache(function: Callable[..., Any], key: str) -> None:
    """Give a function a cache of its own for this key: numba names the files after `__qualname__`."""
    function.__qualname__ += f"_{key}"
