"""Remake the manual's screenshots, from the real window on the synthetic samples.

xvfb-run -s "-screen 0 1366x768x24" python scripts/make_screenshots.py
"""

import sys
from itertools import islice
from pathlib import Path

from adaptlab.experiment.source import sample_sessions
from adaptlab.lessons.lesson_file import read_lesson, shipped_lessons
from adaptlab_app.window.theme import apply_theme

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "benchmarks"))
from driver import WINDOW, seconds_until, take_lesson, wait  # noqa: E402


def shoot(name: str) -> None:
    seconds_until(lambda: not (WINDOW.workbench.worker.is_busy or WINDOW.live.worker.is_busy))
    wait(0.5)
    WINDOW.grab().save(str(ROOT / "docs" / "images" / f"{name}.png"))


if __name__ == "__main__":
    (ROOT / "docs" / "images").mkdir(exist_ok=True)
    apply_theme("light")
    WINDOW.open(sample_sessions()[0])
    WINDOW.welcome.show()
    shoot("first-screen")
    list(islice(take_lesson(read_lesson(shipped_lessons()[0])), 2))
    shoot("lesson")
    WINDOW.classroom.leave()
    apply_theme("dark")
    WINDOW.show_page("Tree")
    WINDOW.live.move_to(20)
    shoot("tree")
    WINDOW.close()
