"""How soon the real window draws its first point, and whether it stalls. Each start is a new process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path


def _start(*words: str, **variables: str) -> dict[str, float]:
    platform = {} if os.environ.get("DISPLAY") else {"QT_QPA_PLATFORM": "offscreen"}
    with tempfile.TemporaryDirectory() as settings:
        environment = os.environ | platform | variables | {"XDG_CONFIG_HOME": settings}
        command = [sys.executable, __file__, str(time.time()), *words]
        return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def window(shared: Path) -> Iterator[tuple[str, str, str]]:
    with tempfile.TemporaryDirectory() as empty:
        first = _start(NUMBA_CACHE_DIR=empty)
        later = min((_start(NUMBA_CACHE_DIR=empty) for _ in range(2)), key=lambda each: each["first point"])
    yield (
        "start to first point",
        "< 3 s; < 20 s the first time",
        f"{later['first point']:.1f} s; {first['first point']:.1f} s",
    )
    busy = _start("open", str(shared / "corpora" / "digits"))
    yield (
        "longest stall under full load; cancel",
        "< 50 ms; < 0.3 s",
        f"{1000 * busy['stall']:.0f} ms; {busy['cancel']:.2f} s",
    )


def _watch(started: float, words: list[str]) -> None:
    from PySide6.QtCore import QTimer

    from adaptlab_app.cli.main import main
    from adaptlab_app.window.main_window import MainWindow

    found, ticks, show = {}, [], MainWindow.show

    def tick(window: MainWindow) -> None:
        if window.curves.plot.places:
            found.setdefault("first point", time.time() - started)
            ticks.append(time.perf_counter())
        if ticks and ticks[-1] - ticks[0] >= (8 if words else 0) and "cancel" not in found:
            window.workbench.worker.stop()  # returns once the threads have ended
            found["cancel"] = time.perf_counter() - ticks[-1]
            found["stall"] = max(map(float.__sub__, ticks[1:], ticks), default=0)
            window.close()

    def shown(window: MainWindow) -> None:
        show(window)
        window.resize(1366, 740)
        timer = QTimer(window, interval=2)
        timer.timeout.connect(lambda: tick(window))
        timer.start()

    MainWindow.show = shown
    main(words)
    print(json.dumps(found))


if __name__ == "__main__":
    _watch(float(sys.argv[1]), sys.argv[2:])
