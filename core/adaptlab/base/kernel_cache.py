"""numba's cache of a kernel on disk, made quick to load, safe to share, and aware of the files that a kernel uses."""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.compiler_lock import global_compiler_lock

_LONGEST_WAIT_SECONDS = 60  # after which the other process is taken to be suspended
_POLL_SECONDS = 0.01
_IMPORT = re.compile(r"^from (adaptlab[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_SOURCE_ROOT = Path(__file__).parents[2]


def keep_on_disk(dispatcher: Any) -> None:
    """In place of `cache=True`. Raises `RuntimeError` if no cache folder is writable."""
    dispatcher._cache = kept = _KernelCache(dispatcher.py_func)
    load_or_compile = dispatcher.compile

    def in_turn(signature: Any) -> Any:
        # numba's own lock comes first, or two threads could each hold one lock and wait for the other.
        with global_compiler_lock, kept.turn():
            return load_or_compile(signature)

    dispatcher.compile = in_turn


class _KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # numba watches only the kernel's own file, and would keep old code for the parts and constants that it imports.
        self._stem = self._impl.filename_base
        self._edition = f"{self._stem}.{_digest(Path(function.__code__.co_filename))}"
        self._cache_file = IndexDataCacheFile(self.cache_path, self._edition, self._impl.locator.get_source_stamp())
        self._lock_file = Path(self.cache_path, f"{function.__module__}.{function.__name__}.lock")

    @contextmanager
    def turn(self) -> Iterator[None]:
        """One process at a time. The next then loads what this one compiled, and the index is never mixed up."""
        with ExitStack() as held:
            with suppress(OSError, NotImplementedError):  # the time is up, or the file system has no locks
                held.enter_context(
                    FileLock(self._lock_file).acquire(_LONGEST_WAIT_SECONDS, poll_interval=_POLL_SECONDS)
                )
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first import its whole compiler, which takes 0.3 s. Code that allocates nothing needs none."""
        with suppress(OSError):
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs only time
            super().save_overload(signature, compiled)
            for path in Path(self.cache_path).glob(f"{self._stem}.*"):
                if not path.name.startswith(self._edition):
                    path.unlink()


@cache
def _digest(module: Path) -> str:
    """Of a file and of those that it imports, and so on through every file that holds compiled code."""
    texts, waiting = dict[Path, str](), [module]
    while waiting:
        path = waiting.pop()
        if path not in texts:
            texts[path] = text = path.read_text("utf-8", "replace")
            if path == module or "base.kernels" in text or "from numba" in text:
                waiting += _imported_by(text)
    return hashlib.sha256("".join(texts.values()).encode()).hexdigest()[:12]


def _imported_by(text: str) -> Iterator[Path]:
    for origin, names in _IMPORT.findall(text):
        place = _SOURCE_ROOT.joinpath(*origin.split("."))
        if place.is_dir():
            files = [place / f"{name}.py" for name in re.findall(r"\w+", names)]
        else:
            files = [place.with_suffix(".py")]
        yield from filter(Path.is_file, files)
