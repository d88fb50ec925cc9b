"""Worker processes that are copies of this one. They share its memory until they change it, but not its GIL."""

import multiprocessing
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Hashable, Sequence
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

from adaptlab.base.control import Control
from adaptlab.base.errors import refusal
from adaptlab.base.threads import one_blas_thread

Item = TypeVar("Item")
Result = TypeVar("Result")

_GLANCE = 0.05  # seconds between looks at the control
_LOOK_AHEAD = 32  # items, among which a worker may choose


def can_fork() -> bool:
    """A copy of a process gets only one of its threads, and would wait for ever for a lock that another held."""
    return sys.platform == "linux" and threading.active_count() == 1


class Queue(Generic[Item]):
    """Items of one kin share work, which only one process can keep. So a worker is given its own kin if any is near."""

    def __init__(self, items: Sequence[Item], kin_of: Callable[[Item], Hashable]) -> None:
        self._waiting = deque((at, kin_of(item)) for at, item in enumerate(items))
        self._owners: dict[Hashable, object] = {}

    def take(self, worker: object) -> int | None:
        """The index of this worker's next item."""
        if not self._waiting:
            return None
        near = islice(self._waiting, _LOOK_AHEAD)
        at, kin = next((each for each in near if self._owners.get(each[1], worker) is worker), self._waiting[0])
        self._waiting.remove((at, kin))
        self._owners[kin] = worker
        return at


def as_finished_in_processes(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    kin_of: Callable[[Item], Hashable],
    workers: int,
    control: Control,
) -> Generator[Result, None, None]:
    """Only results travel, so only they need to be picklable. Closing the generator ends the workers at once."""
    context, queue, pipes, processes = multiprocessing.get_context("fork"), Queue(items, kin_of), [], []
    try:
        with one_blas_thread():
            for _ in range(min(workers, len(items))):
                ours, theirs = context.Pipe()
                pipes.append(ours)
                process = context.Process(target=_serve, args=(work, items, theirs, pipes), daemon=True)
                process.start()
                processes.append(process)
                theirs.close()
        busy = [pipe for pipe in pipes if _hand_on(queue, pipe)]
        while busy:
            control.check()
            ready = wait(busy, _GLANCE)
            for pipe in [each for each in busy if each in ready]:
                result = _answer_of(pipe)
                if not _hand_on(queue, pipe):
                    busy.remove(pipe)
                yield result
    finally:
        for process in processes:
            process.kill()
            process.join()
        for pipe in pipes:
            pipe.close()


def _hand_on(queue: Queue[Any], pipe: Connection) -> bool:
    if (at := queue.take(pipe)) is not None:
        pipe.send(at)
    return at is not None


def _answer_of(pipe: Connection) -> Any:
    try:
        result, error = pipe.recv()
    except (EOFError, OSError):
        raise refusal("a worker process was ended, perhaps for lack of memory", "Give a smaller --jobs.") from None
    if error:
        raise error
    return result


def _serve(work: Callable[[Any], Any], items: Sequence[Any], pipe: Connection, parents: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer
    for each in parents:
        each.close()  # or this pipe would stay open after the parent had died
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_outcome(work, items[pipe.recv()]))


def _outcome(work: Callable[[Any], Any], item: Any) -> tuple[Any, Exception | None]:
    try:
        return work(item), None
    except Exception as error:
        error.add_note("".join(traceback.format_tb(error.__traceback__)))  # a traceback doesn't travel
        return None, error
