"""The same points on a Dask cluster. Everything that a worker needs is sent to it, so it needs none of our files."""

import warnings
from collections.abc import Generator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from adaptlab.base.control import UNWATCHED, Control
from adaptlab.base.errors import refusal
from adaptlab.base.threads import one_blas_thread
from adaptlab.base.versions import __version__
from adaptlab.experiment.curves import Key, Point, measure, planned_points
from adaptlab.experiment.run_doubts import Recognised, note_doubts
from adaptlab.experiment.task import Speaker, Task

_PATIENCE, _GLANCE = 4, 0.2  # seconds
_MOST_WAITING = 2000  # points that the scheduler knows of at once


def connect(address: str) -> Any:
    """A client, to be closed. It only connects: it starts no cluster, and listens on no port."""
    try:
        from distributed import Client
    except ImportError:
        raise refusal(
            "Dask is not installed", "Install adaptlab with its extra: pip install 'adaptlab[cluster]'"
        ) from None
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return Client(address, timeout=_PATIENCE)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        remedy = "Start one with “dask scheduler”, and give the address that it prints."
        raise refusal(f"no Dask scheduler answers at “{address}” ({error})", remedy) from None


def run_on_cluster(
    client: Any, task: Task, control: Control, done: frozenset[Key] = frozenset()
) -> Generator[Point, None, None]:
    from distributed import wait

    planned = [key for key in planned_points(task) if key not in done]
    if planned:
        _wait_for_a_worker(client, control)
    with warnings.catch_warnings():
        # Data that is scattered dies with its worker. As a task's argument, the scheduler keeps it and sends it again.
        warnings.filterwarnings("ignore", "Sending large graph")
        version = client.submit(_installed_version, pure=False)
        common = client.submit(_itself, replace(task, speakers=()), pure=False)
        speakers = {each.name: client.submit(_itself, each, pure=False) for each in task.speakers}
    waiting, running, finished = iter(planned), {version}, 0
    recognised = Recognised()
    try:
        while running:
            control.progress("Measuring", finished, len(planned))
            with suppress(TimeoutError):
                ready, running = wait(running, _GLANCE, "FIRST_COMPLETED")
                for future in ready:
                    result = _result_of(future)
                    if future is not version:
                        finished += 1
                        recognised.add(result.speaker, result.errors_by_utterance)
                        yield result
                    else:
                        _check_version(result)
                more = islice(waiting, _MOST_WAITING - len(running))
                running |= {client.submit(_measure, common, speakers[key.speaker], key, pure=False) for key in more}
    finally:
        with suppress(OSError, RuntimeError):
            client.cancel(list(running))
    note_doubts(task, recognised, control, None)


def check_workers(client: Any, control: Control) -> None:
    """Waits for a worker, and refuses one that has another version."""
    _wait_for_a_worker(client, control)
    _check_version(result_when_ready(client.submit(_installed_version, pure=False), control))


def result_when_ready(future: Any, control: Control) -> Any:
    from distributed import wait

    while not future.done():
        control.check()
        with suppress(TimeoutError, CancelledError):
            wait(future, _GLANCE)
    return _result_of(future)


def _wait_for_a_worker(client: Any, control: Control) -> None:
    while not client.nthreads():
        control.progress("Waiting for a Dask worker")
        with suppress(TimeoutError):
            client.wait_for_workers(1, timeout=_GLANCE)


def _check_version(version: str) -> None:
    if version != __version__:
        problem = f"a worker has adaptlab {version or 'missing'}, and this is {__version__}"
        raise refusal(problem, "Install the same version on every worker.")


def _result_of(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()
    except (CancelledError, KilledWorker, ImportError, OSError) as error:
        remedy = "Check the scheduler's log, and that every worker has adaptlab and 1.5 GB a thread. A study resumes."
        raise refusal(f"the cluster failed ({type(error).__name__}: {error})", remedy) from None


def _installed_version() -> str:
    return __version__


def _itself(value: Any) -> Any:
    return value


@one_blas_thread()
def _measure(task: Task, speaker: Speaker, key: Key) -> Point:
    task.recogniser.warm_up(UNWATCHED)
    return measure(task, speaker, key, None, UNWATCHED)
