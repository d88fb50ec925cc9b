"""Small files beside the compiled code that say which edition of adaptlab it was made for."""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

from adaptlab.base.cache import cache_root
from adaptlab.base.shipped import package_folder

BEGUN = "begun"  # a helper has been started
COMPLETE = "complete"  # a whole rehearsal has ended


def is_stamped(stage: str) -> bool:
    with suppress(OSError, RuntimeError):
        return _path(stage).read_bytes() == _edition()
    return False


def stamp(stage: str) -> bool:
    """Whether it could be written. If not, compiled code cannot be kept either."""
    with suppress(OSError, RuntimeError):  # the second, if the user has no home folder
        path = _path(stage)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_edition())
        return True
    return False


def _path(stage: str) -> Path:
    """In numba's order of choice, so that the stamps go when its cache is emptied."""
    library = package_folder("adaptlab")
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folder = Path(chosen)
    else:
        folder = library / "__pycache__" if os.access(library, os.W_OK) else cache_root()
    return folder / f"adaptlab-kernels.{sys.implementation.cache_tag}.{stage}"


def _edition() -> bytes:
    sources = [*sorted(package_folder("adaptlab").rglob("*.py")), package_folder("numba") / "__init__.py"]
    changes = [(str(path), path.stat().st_mtime_ns) for path in sources]
    return hashlib.sha256(repr(changes).encode()).hexdigest().encode()
