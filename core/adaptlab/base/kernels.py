"""The one way in which we compile a function."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Named one by one, because `fastmath=True` also assumes that no value is infinite.
_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}
# Kernels allocate nothing, so they need not count references to their arrays, which is slow in calls between them.
_OPTIONS = {"fastmath": _FAST_MATH, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first use. Kernels release the GIL, so that our own threads run them side by side."""
    options = {"nogil": True, **_OPTIONS}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no cache folder is writable, so each start compiles again
        return numba.njit(**options)(function)


def inlined(function: Function) -> Function:
    """A part of a kernel that is compiled into its caller, because a call in an inner loop would cost too much."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
