"""How quickly the live views answer, and what their history costs, on `en-us`.

    python benchmarks/live.py [SHARED [takes] [slider] [history]]

It drives the real window. With no display, set QT_QPA_PLATFORM=offscreen.
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
from driver import APPLICATION, STATE, WINDOW, seconds_until, settle

from adaptlab.experiment.session_file import About, Recording, SessionFile
from adaptlab.experiment.settings import DEFAULT_METHODS, Settings
from adaptlab.experiment.source import open_source
from adaptlab.live.passage import plan
from adaptlab.recording.session import Session
from adaptlab_app.window.charts.card import ChartCard
from adaptlab_app.window.state.navigation import Page, Place, pages_of
from adaptlab_app.window.state.recorder import Step
from adaptlab_app.window.state.sessions import LIVE_METHODS


def report(what: str, seconds: list[float]) -> None:
    print(f"| {what} | {1000 * np.median(seconds):.0f} ms, at worst {1000 * max(seconds):.0f} ms |", flush=True)


def time_takes(digits: Path, scratch: Path) -> None:
    """From the moment that a take ends: checking it, saving it, recognising, learning and drawing."""
    rows, live, recorder = open_source(digits).utterances[:62], STATE.live, STATE.recorder
    recording = Recording(tuple(row.text for row in rows), "speaker")
    STATE.open(
        Session.create(
            scratch / "digits", SessionFile(About("digits"), Settings(methods=LIVE_METHODS), recording)
        ).folder
    )
    recorder.go_to(Step.FREE)
    recorder.listener.switch_off()
    seconds, cards = [], WINDOW.findChildren(ChartCard)
    for row in rows:
        sound = row.sound().at_rate(48000)
        settle()
        start = time.perf_counter()
        recorder.hear(sound)
        seconds_until(lambda: not (STATE.workbench.keeper.is_busy or live.is_behind))
        while not all(card.is_drawn for card in cards):
            APPLICATION.processEvents()
        seconds.append(time.perf_counter() - start)
    report("end of a take to the updated plots, 3 methods", seconds[2:])


def arrays_in(value: object) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield from arrays_in(value.base) if isinstance(value.base, np.ndarray) else [value]  # a view holds its base
    elif isinstance(value, tuple):
        for item in value:
            yield from arrays_in(item)
    elif is_dataclass(value):
        yield from arrays_in(tuple(getattr(value, item.name) for item in fields(value)))


def megabytes(value: object) -> float:
    return sum({id(array): array.nbytes for array in arrays_in(value)}.values()) / 1e6


def history(sentences: Path) -> None:
    source = open_source(sentences)
    passage = plan(source, replace(source.settings, methods=DEFAULT_METHODS), next(iter(source.speakers)))
    while passage.done < len(passage.takes):
        passage = passage.advanced()
    held = megabytes((tuple(passage.tracks.values()), passage.atlas.model)) - megabytes(passage.atlas.model)
    print(f"| history of {passage.done} sentences, with the {len(passage.tracks) - 1} adapted models | {held:.0f} MB |")


def slide(corpus: Path) -> None:
    """Over a speaker's 300 takes, once they are all learned and scored."""
    live = STATE.live
    STATE.open(corpus)
    seconds_until(lambda: live.step and not STATE.player.is_playing)
    settle()
    for page in pages_of(Place.WATCH):
        STATE.navigation.go(page)
        seconds_until(lambda: True)
        seconds, cards = [], WINDOW.findChildren(ChartCard)
        for step in range(live.length - 1, 0, -13):
            start = time.perf_counter()
            STATE.player.slide_to(step)
            seconds_until(lambda: True)
            while not all(card.is_drawn for card in cards):
                APPLICATION.processEvents()
            seconds.append(time.perf_counter() - start)
        report(f"slider move on the {corpus.name}: {page.title}", seconds)
    STATE.navigation.go(Page.OVERVIEW)


if __name__ == "__main__":
    corpora = (Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared") / "corpora"
    parts = sys.argv[2:] or ("takes", "slider", "history")
    print("| what | median |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        if "takes" in parts:
            time_takes(corpora / "digits", Path(folder))
        if "slider" in parts:
            slide(corpora / "digits")
        WINDOW.close()
    if "history" in parts:
        history(corpora / "sentences")
