"""The one way in which we compile a function."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Named one by one, because `fastmath=True` also assumes that no value is infinite.
_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}


def kernel(function: Function) -> Function:
    """Compile on first use. Kernels release the GIL, so that our own threads run them side by side."""
    options = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no cache folder is writable, so each start compiles again
        return numba.njit(**options)(function)


def inlined(function: Function) -> Function:
    """A part of a kernel that is compiled into its caller, because a call in an inner loop would cost too much."""
    options = {"fastmath": _FAST_MATH, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    return numba.njit(forceinline=True, **options)(function)
