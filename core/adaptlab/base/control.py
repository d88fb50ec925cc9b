"""How long work reports its progress and is told to stop."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field


class Cancelled(Exception):
    """Raised inside work whose `Control` was cancelled."""


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Control:
    """Handed down through long work. The callbacks may be called from any thread."""

    on_progress: Callable[[str, int, int], None] = _ignore
    on_note: Callable[[str], None] = _ignore
    _stop: threading.Event = field(default_factory=threading.Event)

    def cancel(self) -> None:
        self._stop.set()

    def check(self) -> None:
        if self._stop.is_set():
            raise Cancelled

    def progress(self, stage: str, done: int = 0, total: int = 0) -> None:
        """Report a step of a stage. A total of 0 means that its length is unknown."""
        self.check()
        self.on_progress(stage, done, total)


UNWATCHED = Control()
