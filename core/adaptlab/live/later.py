"""Work that waits until its result is read, so that a take's plots need not wait for those that are out of sight."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from adaptlab.base.threads import one_blas_thread

Result = TypeVar("Result")


@dataclass(eq=False)
class Later(Generic[Result]):
    """The first reader, in any thread, does the work. Unlike `Shared`, it holds the work, and lets go of it then."""

    _work: Callable[[], Result] | None
    _result: Result | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @classmethod
    def done(cls, result: Result) -> "Later[Result]":
        return cls(None, result)

    def get(self) -> Result:
        with self._lock:
            if self._work:
                with one_blas_thread():
                    self._result, self._work = self._work(), None
        assert self._result is not None
        return self._result
