"""Progress and notes on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from adaptlab.base.control import Control

_BAR = "{desc}: {percentage:3.0f}%|{bar}| {n}/{total} [{elapsed}<{remaining}]"
tqdm.monitor_interval = 0  # its thread would keep a run from forking


def say(note: str) -> None:
    tqdm.write(note, file=sys.stderr)


@contextmanager
def terminal_control(notes: list[str] | None = None) -> Iterator[Control]:
    """A bar on a terminal. In a log, a line for each stage and for each tenth of a long one."""
    bar: tqdm | None = None
    logged = ("", 0)

    def show(stage: str, done: int, total: int) -> None:
        nonlocal bar, logged
        is_new = stage != logged[0]
        if is_new and bar is not None:
            bar.close()
        if is_new or bar is None:
            bar = tqdm(
                desc=stage, total=total or None, leave=False, disable=None, bar_format=_BAR if total else "{desc}…"
            )
        bar.update(done - bar.n)
        tenth = 10 * done // total if total and stage == "Measuring" else 0
        if bar.disable and (stage, tenth) != logged:
            say(f"{stage}: {done} of {total}" if tenth else f"{stage}…")
        logged = (stage, tenth)

    def note(text: str) -> None:
        say(text)
        if notes is not None:
            notes.append(text)

    try:
        yield Control(show, note)
    finally:
        if bar is not None:
            bar.close()
