"""Work that is done once for many callers, and still charged to each of them."""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Generic, NoReturn, Self, TypeVar

Result = TypeVar("Result")

_current: ContextVar["Meter | None"] = ContextVar("meter", default=None)


class Meter:
    """Times a block as if it had done all the shared work that it used, and had never waited for another thread."""

    def __enter__(self) -> Self:
        self.own_seconds = -time.perf_counter()
        self.used: set[_Cost] = set()
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: Any) -> None:
        _current.reset(self._token)
        self.own_seconds += time.perf_counter()

    @property
    def seconds(self) -> float:
        return self.own_seconds + sum(cost.seconds for cost in self.used)


class _Cost:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class Shared(Generic[Result]):
    """A result that the first caller makes. Later callers, in any thread, get the same one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._made: tuple[Result, set[_Cost]] | None = None

    def get(self, make: Callable[[], Result]) -> Result:
        start = time.perf_counter()
        with self._lock:
            if self._made is None:
                with Meter() as making:
                    result = make()
                self._made = result, {_Cost(making.own_seconds), *making.used}
        if meter := _current.get():
            meter.own_seconds -= time.perf_counter() - start
            meter.used |= self._made[1]
        return self._made[0]

    def made(self) -> Result:
        """The result that an earlier `get` made, charged in the same way."""
        return self.get(_never)


def _never() -> NoReturn:
    raise RuntimeError("the result has not been made")
