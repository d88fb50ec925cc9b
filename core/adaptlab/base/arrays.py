"""Array types, named by what they hold. Docstrings give the shapes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def freeze(*arrays: NDArray[Any]) -> None:
    """Make arrays read-only, so that models and threads can share them."""
    for array in arrays:
        array.setflags(write=False)


def narrowed(indices: Ints) -> Ints:
    """In the smallest type that holds them, for keeping. Arithmetic on that may overflow."""
    return indices.astype(np.min_scalar_type(indices.max(initial=0)))
