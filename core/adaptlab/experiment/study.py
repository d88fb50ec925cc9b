"""A study: a file that names a source and its settings, and beside it a log of the points that are finished."""

import json
import os
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from adaptlab.base.control import Control
from adaptlab.base.errors import InputError, counted, refusal
from adaptlab.base.files import read_bytes, write_text
from adaptlab.base.versions import check_format
from adaptlab.experiment.curves import Key, Point
from adaptlab.experiment.session_file import check_inside
from adaptlab.experiment.stored_results import fingerprint, packed, unpacked
from adaptlab.experiment.task import Task

FORMAT, VERSION = "adaptlab-points", 2  # in version 1, a point has no `revision`
Runner = Callable[[Task, Control, frozenset[Key]], Generator[Point, None, None]]


def log_of(study: Path) -> Path:
    return study.with_suffix(".points")


def run_study(
    task: Task, study: Path, runner: Runner, control: Control, afresh: bool = False
) -> Generator[Point, None, None]:
    """The logged points, marked as cached, and then the rest. Each is on disk before it is yielded."""
    log, header = (
        log_of(study),
        {"format": FORMAT, "version": VERSION, "fingerprint": fingerprint(task.source, task.settings)},
    )
    check_inside(log.parent, log.name)
    logged = {} if afresh else {point.key: point for point in _read_log(log, header, control)}
    write_text(log, "".join(f"{json.dumps(line)}\n" for line in [header, *map(packed, logged.values())]))
    if logged:
        control.on_note(f"{counted(len(logged), 'point')} came from {log.name}, and are marked as cached.")
    yield from (replace(point, is_cached=True) for point in logged.values())
    with closing(runner(task, control, frozenset(logged))) as points:
        for point in points:
            try:
                with log.open("a", encoding="utf-8") as file:
                    file.write(f"{json.dumps(packed(point))}\n")
                    file.flush()
                    os.fsync(file.fileno())
            except OSError as error:
                raise refusal(
                    f"cannot be written ({error.strerror})", "Free some space, and run it again.", log
                ) from None
            yield point


def _read_log(log: Path, header: dict[str, object], control: Control) -> Iterable[Point]:
    """A line that a kill cut short is dropped, and its point is measured again."""
    if not log.exists():
        return
    lines = []
    for line in read_bytes(log).splitlines():
        with suppress(ValueError, RecursionError):
            lines.append(json.loads(line))
    try:
        check_format(lines[0] if lines else None, FORMAT, VERSION, log)
    except InputError as error:
        raise refusal(error.faults[0].problem, "Move it away, or run the study afresh.", log) from None
    if lines[0].get("fingerprint") != header["fingerprint"]:
        control.on_note("The study's speech, settings or program have changed, so every point is measured again.")
        return
    for stored in lines[1:]:
        with suppress(LookupError, TypeError, AttributeError):
            yield unpacked(stored)
