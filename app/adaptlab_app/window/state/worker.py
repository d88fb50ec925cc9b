"""Long work off the window's thread."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, Signal

from adaptlab.base.control import Cancelled, Control
from adaptlab.base.errors import InputError
from adaptlab_app.window.state.collector import collect_only_in_this_thread
from adaptlab_app.window.state.mishaps import mishaps

# A job gets its control, and a way to have a call made in the window's thread: post(function, *arguments).
Post = Callable[..., None]
Job = Callable[[Control, Post], object]
_NICENESS = 6
_PAINTING = 0.06  # seconds


def _give_way_to_the_window() -> None:
    """On Linux each thread has a priority of its own, which the threads that it starts inherit."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_NICENESS)


def let_the_window_paint() -> None:
    """For a job that starts just as the plots are drawn, and would fight them for the GIL."""
    time.sleep(_PAINTING)


class Progress(NamedTuple):
    stage: str = ""
    done: int = 0
    total: int = 0  # 0 if it is unknown

    def __str__(self) -> str:
        return f"{self.stage}: {self.done:,} of {self.total:,}" if self.total else f"{self.stage or 'Starting'}…"


class Worker(QObject):
    """Runs jobs one after another. Nothing that a cancelled job posts is delivered."""

    progressed = Signal(str, int, int)
    noted = Signal(str)
    failed = Signal(str)
    busy_changed = Signal(bool)
    _posted = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        collect_only_in_this_thread()
        self._mishaps = mishaps()
        self.progress = Progress()
        self.progressed.connect(self._note_progress)
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._controls: dict[object, Control] = {}  # by ticket, the jobs neither finished nor cancelled
        self._queue: deque[Callable[[], None]] = deque()
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None

    @property
    def is_busy(self) -> bool:
        return bool(self._controls)

    def submit(self, job: Job) -> None:
        ticket = object()

        def post(function: Callable[..., None], *arguments: Any) -> None:
            self._posted.emit(ticket, partial(function, *arguments))

        control = Control(partial(post, self.progressed.emit), partial(post, self.noted.emit))
        if not self._controls:
            self.progress = Progress()
        self._controls[ticket] = control
        with self._lock:
            self._queue.append(partial(self._run, job, ticket, control, post))
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="adaptlab-worker")
                self._thread.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        """Returns at once, while the thread winds down."""
        controls, self._controls = self._controls, {}
        for control in controls.values():
            control.cancel()
        if controls:
            self.busy_changed.emit(False)

    def stop(self) -> None:
        self.cancel()
        if thread := self._thread:
            thread.join()

    def drain(self) -> None:
        """Wait until every job is done, and what it posted has been delivered."""
        while self._controls:
            if thread := self._thread:
                thread.join()
            QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)

    def _serve(self) -> None:
        _give_way_to_the_window()
        while True:
            with self._lock:
                if not self._queue:
                    self._thread = None
                    return
                run = self._queue.popleft()
            run()

    def _run(self, job: Job, ticket: object, control: Control, post: Post) -> None:
        try:
            control.check()
            job(control, post)
        except Cancelled:
            pass
        except InputError as error:
            post(self.failed.emit, str(error))
        except Exception as error:  # a fault of ours must reach the user, and must not leave the window busy for ever
            self._mishaps.report(error)
            post(self.failed.emit, f"adaptlab met an unexpected error: {error!r}")
        post(self._finish, ticket)

    def _note_progress(self, stage: str, done: int, total: int) -> None:
        self.progress = Progress(stage, done, total)

    def _finish(self, ticket: object) -> None:
        del self._controls[ticket]
        if not self._controls:
            self.busy_changed.emit(False)

    def _deliver(self, ticket: object, call: Callable[[], None]) -> None:
        if ticket in self._controls:
            call()
