"""How long work reports its progress and is told to stop."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace


class Cancelled(Exception):
    """Raised inside work whose `Control` was cancelled."""


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Control:
    """Handed down through long work. The callbacks may be called from any thread."""

    on_progress: Callable[[str, int, int], None] = _ignore
    on_note: Callable[[str], None] = _ignore
    _stops: tuple[threading.Event, ...] = field(default_factory=lambda: (threading.Event(),))

    def child(self) -> "Control":
        """A control that stops with this one, and can also be cancelled alone."""
        return replace(self, _stops=(*self._stops, threading.Event()))

    def cancel(self) -> None:
        self._stops[-1].set()

    def check(self) -> None:
        if any(stop.is_set() for stop in self._stops):
            raise Cancelled

    def progress(self, stage: str, done: int = 0, total: int = 0) -> None:
        """Report a step of a stage. A total of 0 means that its length is unknown."""
        self.check()
        self.on_progress(stage, done, total)


UNWATCHED = Control()
