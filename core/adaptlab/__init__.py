"""Bayesian adaptation of GMM-HMM speech recognisers.

The public API is the names in `__all__`, as docs/python.md describes them. Every submodule is internal.
"""

from typing import TYPE_CHECKING, Any

from adaptlab.base.versions import __version__ as __version__

__all__ = ["InputError", "Model", "adapt", "compare", "decode", "load"]

if TYPE_CHECKING:
    from adaptlab._api import InputError, Model, adapt, compare, decode, load


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `adaptlab --help` doesn't wait for numba.
    if name not in __all__:
        raise AttributeError(f"module 'adaptlab' has no attribute {name!r}")
    from adaptlab import _api

    return getattr(_api, name)
