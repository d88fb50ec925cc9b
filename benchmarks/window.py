"""How soon `adaptlab run` and the window show a result, and whether the window stalls. Each start is a new process."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from pathlib import Path
from types import ModuleType

_LOADED_SECONDS = 10


class _SeenEnough(Exception):
    pass


def _start(*words: str, **variables: str) -> dict[str, float]:
    platform = {} if os.environ.get("DISPLAY") else {"QT_QPA_PLATFORM": "offscreen"}
    with tempfile.TemporaryDirectory() as settings:
        environment = os.environ | platform | variables | {"XDG_CONFIG_HOME": settings}
        command = [sys.executable, __file__, str(time.time()), *words]
        ended = subprocess.run(command, env=environment, capture_output=True, text=True)
    if ended.returncode:
        raise RuntimeError(ended.stderr)
    return json.loads(ended.stdout)


def _starts(*words: str) -> tuple[dict[str, float], dict[str, float]]:
    """With an empty cache, and then the middle one of three warm starts."""
    with tempfile.TemporaryDirectory() as empty:
        first, *later = (_start(*words, NUMBA_CACHE_DIR=empty) for _ in range(4))
    return first, sorted(later, key=lambda found: found["result"])[1]


def start(shared: Path) -> Iterator[tuple[str, str, str]]:
    first, warm = _starts("point", "run")
    measured = f"{warm['result']:.2f} s; {first['result']:.1f} s"
    yield "`adaptlab run` to the demo's first point: warm; with an empty cache", "1.5 s; 5 s", measured
    yield "CPU time of its main process until then", "", f"{warm['cpu']:.2f} s; {first['cpu']:.1f} s"
    with tempfile.TemporaryDirectory() as cache:
        began, command = time.time(), [sys.executable, "-m", "adaptlab_app", "compile"]
        subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True, check=True)
        seconds, compiled = time.time() - began, set(Path(cache).rglob("*.nbc"))
        point, demo = _start("point", "run", NUMBA_CACHE_DIR=cache), _start("demo", NUMBA_CACHE_DIR=cache)
        _start("all", "run", NUMBA_CACHE_DIR=cache)
        missed = sorted(path.name.partition("-")[0] for path in set(Path(cache).rglob("*.nbc")) - compiled)
    measured = f"{seconds:.1f} s; {point['result']:.2f} s; {demo['result']:.1f} s"
    yield "`adaptlab compile`; then the first start to that point; to a gain in the window", "", measured
    yield "kernels of the demo that `adaptlab compile` misses", "none", ", ".join(missed) or "none"


def window(shared: Path) -> Iterator[tuple[str, str, str]]:
    first, warm = _starts("demo")
    for name, what, target in (
        ("window", "start to the window", ""),
        ("result", "start to a gain in the headline, with all three plots moved", "< 10 s"),
    ):
        yield what, target, f"{warm[name]:.1f} s; {first[name]:.1f} s with an empty cache"
    yield "the demo, ten seconds after a warm start", "", warm["headline"]
    for load in ("watch", "compare"):
        busy = _start(load, "open", str(shared / "corpora" / "digits"))
        stall = f"{1000 * busy['stall']:.0f} ms (99th percentile {1000 * busy['usual']:.0f} ms)"
        yield (
            f"longest stall in {load.capitalize()} under full load; cancel",
            "< 50 ms; < 0.3 s",
            f"{stall}; {busy['cancel']:.2f} s",
        )


def _observe(started: float, task: str, words: list[str]) -> None:
    """Runs the program as a user does, and begins to watch only once the program itself has imported its parts."""
    from adaptlab_app.cli import main as program

    found, load_command = {}, program._command

    def load_and_watch(arguments: Namespace) -> ModuleType:
        command = load_command(arguments)
        if task == "point":
            _watch_run(started, found)
        elif task != "all":
            _watch_window(started, task, found)
        return command

    program._command, sys.argv[1:] = load_and_watch, words
    with redirect_stdout(sys.stderr), suppress(_SeenEnough):
        program.main()
    print(json.dumps(found))


def _watch_run(started: float, found: dict) -> None:
    from adaptlab.experiment.results import Results

    def first_point(*_: object) -> None:
        found["result"], found["cpu"] = time.time() - started, time.process_time()
        raise _SeenEnough

    Results.add = first_point


def _watch_window(started: float, task: str, found: dict) -> None:
    import numpy as np
    from PySide6.QtCore import QTimer

    from adaptlab_app.window.shell.main_window import MainWindow
    from adaptlab_app.window.state.navigation import Page, Place

    ticks, show = [], MainWindow.show

    def follow_demo(window: MainWindow) -> None:
        watch, now = window.places.page(Place.WATCH), time.time() - started
        found.setdefault("window", now)
        scores = re.findall("[0-9]+", watch.headline.figure.text())
        if len(scores) == 2 and int(scores[1]) > int(scores[0]) and watch.pages.current.plots.belief.chart.has_figure:
            found.setdefault("result", now)
        if now >= 10 and "result" in found:
            found["headline"] = f"{watch.headline.figure.text()}, {watch.timeline.position.text()}"
            window.close()

    def time_stalls(window: MainWindow) -> None:
        state = window.state
        results, passage = state.workbench.results, state.live.passage
        if (results and results.points) if task == "compare" else (passage and passage.tracks and passage.done > 1):
            ticks.append(time.perf_counter())
        if ticks and ticks[-1] - ticks[0] >= _LOADED_SECONDS and "cancel" not in found:
            state.player.pause()
            (state.workbench.worker if task == "compare" else state.live).stop()  # returns once the threads have ended
            found["cancel"] = time.perf_counter() - ticks[-1]
            found["stall"], found["usual"] = np.quantile(np.diff(ticks), [1, 0.99])
            window.close()

    def shown(window: MainWindow) -> None:
        window.resize(1366, 740)
        show(window)
        if task == "compare":
            window.state.navigation.go(Page.CURVES)
        timer = QTimer(window, interval=2)
        timer.timeout.connect(lambda: (follow_demo if task == "demo" else time_stalls)(window))
        timer.start()

    MainWindow.show = shown


if __name__ == "__main__":
    _observe(float(sys.argv[1]), sys.argv[2], sys.argv[3:])
