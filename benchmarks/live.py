"""How quickly the live views answer, and what their history costs, on `en-us`.

    python benchmarks/live.py [SHARED]

It drives the real window. With no display, set QT_QPA_PLATFORM=offscreen.
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
from driver import WINDOW, seconds_until

from adaptlab.audio.sound import read_sound
from adaptlab.experiment.manifest import ADAPT
from adaptlab.experiment.session_file import About, Recording, SessionFile
from adaptlab.experiment.settings import DEFAULT_METHODS, Settings
from adaptlab.experiment.source import open_source
from adaptlab.recording.session import Session
from adaptlab_app.window.recording.sessions import LIVE_METHODS
from adaptlab_app.window.views.view import View

VIEWS = WINDOW.findChildren(View)


def report(what: str, seconds: list[float]) -> None:
    print(f"| {what} | {1000 * np.median(seconds):.0f} ms, at worst {1000 * max(seconds):.0f} ms |", flush=True)


def time_takes(digits: Path, scratch: Path, methods: tuple[str, ...]) -> None:
    """From the moment that a take ends: checking it, saving it, recognising, learning and drawing."""
    rows, live = open_source(digits).utterances[:62], WINDOW.live
    described = SessionFile(
        About("digits"), Settings(methods=methods), recording=Recording(tuple(row.text for row in rows), "speaker")
    )
    WINDOW.open(Session.create(scratch / f"digits-{len(methods)}", described).folder)
    seconds = []
    for number, row in enumerate(rows):
        WINDOW.pages.setCurrentWidget(VIEWS[number % len(VIEWS)])
        sound = read_sound(row.audio).at_rate(48000)
        seconds_until(lambda: not live.is_behind)
        WINDOW.takes.accept(sound)
        waited = seconds_until(lambda: not (WINDOW.workbench.keeper.is_busy or live.is_behind))
        if WINDOW.takes.current.role == ADAPT:
            seconds.append(waited)
    report(f"end of a take to updated views, {len(live.passage.tracks) - 1} methods", seconds[2:])


def arrays_in(value: object) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from arrays_in(item)
    elif is_dataclass(value):
        yield from arrays_in(tuple(getattr(value, item.name) for item in fields(value)))


def megabytes(value: object) -> float:
    return sum({id(array): array.nbytes for array in arrays_in(value)}.values()) / 1e6


def replay(sentences: Path) -> None:
    source, live = open_source(sentences), WINDOW.live
    source = replace(source, utterances=tuple(row for row in source.utterances if row.role == ADAPT))
    WINDOW.workbench.look_again = lambda: None
    WINDOW.workbench.run = lambda **_: None  # the curves would compete for the cores
    WINDOW.workbench.show_source(source, source.settings)
    WINDOW.pages.setCurrentWidget(WINDOW.speech)
    live.move_to(live.length)
    seconds_until(lambda: not live.is_behind)
    tracks = tuple(live.passage.tracks.values())
    held = megabytes((tracks, live.passage.atlas.model)) - megabytes(live.passage.atlas.model)
    print(f"| history of {live.length} sentences, with the {len(tracks) - 1} adapted models | {held:.0f} MB |")
    for view in VIEWS:
        WINDOW.pages.setCurrentWidget(view)
        seconds_until(lambda: True)
        seconds = []
        for step in range(live.length - 1, 0, -13):
            start = time.perf_counter()
            WINDOW.timeline.slider.setValue(step)
            seconds_until(lambda: True)
            seconds.append(time.perf_counter() - start)
        report(f"slider move: {view.title}", seconds)


if __name__ == "__main__":
    corpora = (Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared") / "corpora"
    print("| what | median |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for methods in (LIVE_METHODS, DEFAULT_METHODS):
            time_takes(corpora / "digits", Path(folder), methods)
        replay(corpora / "sentences")
        WINDOW.close()
