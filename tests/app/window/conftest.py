import pytest

from adaptlab_app.window.main_window import MainWindow
from adaptlab_app.window.theme import apply_theme


@pytest.fixture
def window(qtbot):
    apply_theme("light")
    window = MainWindow()
    qtbot.addWidget(window)
    window.resize(1366, 740)
    window.show()
    return window


@pytest.fixture
def finish(qtbot, window):
    """Wait until the experiment is over and drawn."""

    def wait():
        qtbot.waitUntil(lambda: not window.workbench.worker.is_busy, timeout=300_000)
        qtbot.wait(20)

    return wait
