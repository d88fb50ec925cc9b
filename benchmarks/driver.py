"""The real window, for scripts that drive it. With no display, set QT_QPA_PLATFORM=offscreen."""

import time
from collections.abc import Callable, Iterator

from PySide6.QtCore import QEvent

from adaptlab.lessons.lesson import Lesson
from adaptlab_app.window import main_window
from adaptlab_app.window.application import prepare_application

APPLICATION = prepare_application()
main_window.remember = lambda path: None  # scratch sessions don't belong among the user's recent files
WINDOW = main_window.MainWindow()
WINDOW.setGeometry(0, 0, 1366, 740)
WINDOW.show()


def seconds_until(is_done: Callable[[], object]) -> float:
    """Including the redraw and the painting that follow."""
    start = time.perf_counter()
    while not is_done():
        APPLICATION.processEvents()
        time.sleep(0.001)
    for _ in range(3):
        APPLICATION.processEvents()
    APPLICATION.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the real event loop would
    return time.perf_counter() - start


def wait(seconds: float) -> None:
    end = time.perf_counter() + seconds
    seconds_until(lambda: time.perf_counter() > end)


def take_lesson(lesson: Lesson) -> Iterator[tuple[float, float]]:
    """For each step, the seconds until its question's view is drawn, and from the prediction to the explanation."""
    guide, start = WINDOW.guide, time.perf_counter()
    WINDOW.classroom.start(lesson)
    course = WINDOW.classroom.course
    for _ in lesson.steps:
        seconds_until(lambda: not course.is_running)
        asked = time.perf_counter()
        guide.choices.button(0).click()
        guide.refresh()
        guide.run_button.click()
        seconds_until(lambda: course.answer.result or course.failure)
        if course.failure:
            raise RuntimeError(course.failure)
        yield asked - start, time.perf_counter() - asked
        start = time.perf_counter()
        guide.next.click()
