"""The one way in which we compile a function."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba

from adaptlab.base.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# Named one by one, because `fastmath=True` also assumes that no value is infinite.
_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}
# Kernels allocate nothing, so they need not count references to their arrays, which is slow in calls between them.
_OPTIONS = {"fastmath": _FAST_MATH, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first use. Kernels release the GIL, so that our own threads run them side by side."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError):  # no cache folder is writable, so each start compiles again
            keep_on_disk(compiled)
        _ignore_constants(compiled)
    return compiled


def inlined(function: Function) -> Function:
    """A part of a kernel that is compiled into its caller, because a call in an inner loop would cost too much."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def _ignore_constants(dispatcher: Any) -> None:
    """A kernel that is called with a count that starts at 0 would be compiled twice: for that 0, and for any count."""
    compile_for = dispatcher.compile
    dispatcher.compile = lambda arguments: compile_for(tuple(map(numba.types.unliteral, arguments)))
