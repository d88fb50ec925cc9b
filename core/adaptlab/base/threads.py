"""Our own worker threads, with one BLAS thread each."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import TypeVar

import numpy  # noqa: F401 (loads its BLAS, so that the limit reaches it)
from threadpoolctl import OpenBLASController, ThreadpoolController

from adaptlab.base.control import Control
from adaptlab.base.cores import usable_cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_DEFAULT_JOBS = 8  # each job holds an adapted model, so memory grows with their number
_ITEMS_A_JOB = 16
_blas = ThreadpoolController()
_blas_lock = threading.Lock()
_blas_limits: list = []


def default_jobs() -> int:
    return min(usable_cores(), _MOST_DEFAULT_JOBS)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS threads would fight ours for the cores, and make the last digits depend on the machine's size."""
    with _turn_at_blas():
        _blas_limits.append(_blas.limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _turn_at_blas():  # newest first, so that the last to leave restores what the first found
            _blas_limits.pop().restore_original_limits()


@contextmanager
def _turn_at_blas() -> Iterator[None]:
    """Newer threadpoolctl ignores every thread but the first that set a limit, unless it is told to forget that one."""
    forget_thread = getattr(OpenBLASController, "clear_controlling_thread", lambda force: None)
    with _blas_lock:
        forget_thread(force=True)
        try:
            yield
        finally:
            forget_thread(force=True)


def as_finished(
    jobs: Iterable[Callable[[Control], Result]], workers: int, control: Control
) -> Generator[Result, None, None]:
    """Run jobs, a few at a time. Closing the generator stops those under way and waits for them."""
    waiting, inner = iter(jobs), control.child()
    with one_blas_thread(), ThreadPoolExecutor(workers, "adaptlab") as pool:
        running: set[Future[Result]] = set()
        try:
            while running := running | {pool.submit(job, inner) for job in islice(waiting, 2 * workers - len(running))}:
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                for future in finished:
                    control.check()
                    yield future.result()
        finally:
            inner.cancel()
            pool.shutdown(cancel_futures=True)


def map_in_threads(
    function: Callable[[Item], Result], items: Sequence[Item], stage: str, control: Control, workers: int | None
) -> list[Result]:
    """The results in the items' order, with progress."""

    def run(start: int, inner: Control) -> dict[int, Result]:
        results = {}
        for at in range(start, min(start + _ITEMS_A_JOB, len(items))):
            inner.check()
            results[at] = function(items[at])
        return results

    done: dict[int, Result] = {}
    jobs = (partial(run, start) for start in range(0, len(items), _ITEMS_A_JOB))
    with closing(as_finished(jobs, workers or default_jobs(), control)) as batches:
        for batch in batches:
            done |= batch
            control.progress(stage, len(done), len(items))
    return [done[at] for at in range(len(items))]
