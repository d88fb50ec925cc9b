"""Slow results, kept in the user's cache folder. Losing one costs only time."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from platformdirs import user_cache_path

from adaptlab.base.errors import InputError

Value = TypeVar("Value")
_ABANDONED_SECONDS = 3600  # after which a half-written entry is taken to be that of a process that was killed


def cache_root() -> Path:
    return user_cache_path("adaptlab", appauthor=False)


@dataclass(frozen=True)
class Cache(Generic[Value]):
    """A folder with a file for each value. Processes can share it, since a file appears whole or not at all."""

    folder: Callable[[], Path]
    read: Callable[[Path], Value]  # raises `InputError`, `OSError` or `ValueError` if the file is absent or damaged
    write: Callable[[Value, Path], None]  # by way of `files.replacing`
    most_files: int = 8
    most_bytes: int = 600_000_000

    def get(self, name: str, make: Callable[[], Value]) -> Value:
        """The name must stand for all that the value depends on."""
        try:
            path = self.folder() / name
        except RuntimeError:  # the user has no home folder
            return make()
        with suppress(InputError, OSError, ValueError):
            return self._used(path)
        value = make()
        with suppress(InputError, OSError):
            self.write(value, path)
            self._trim(path.parent)
        return value

    def file(self, name: str, make_at: Callable[[Path], object]) -> Path:
        """For a value that is wanted as a file, and whose maker writes it. A failure to write is then an error."""
        path = self.folder() / name
        with suppress(InputError, OSError, ValueError):
            self._used(path)
            return path
        make_at(path)
        with suppress(OSError):
            self._trim(path.parent)
        return path

    def _used(self, path: Path) -> Value:
        value = self.read(path)
        with suppress(OSError):
            os.utime(path)  # so that it is the last to go
        return value

    def _trim(self, folder: Path) -> None:
        files = total = 0
        for path, status in sorted(_entries(folder), key=lambda entry: entry[1].st_mtime_ns, reverse=True):
            if path.suffix == ".part":
                is_unwanted = time.time() - status.st_mtime > _ABANDONED_SECONDS
            else:
                files, total = files + 1, total + status.st_size
                is_unwanted = files > self.most_files or total > self.most_bytes
            if is_unwanted:
                with suppress(OSError):
                    path.unlink()


def _entries(folder: Path) -> list[tuple[Path, os.stat_result]]:
    entries = []
    for path in folder.iterdir():
        with suppress(OSError):  # another process may be trimming too
            entries.append((path, path.stat()))
    return entries
