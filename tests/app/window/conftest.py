import pytest

from adaptlab_app.window.main_window import MainWindow
from adaptlab_app.window.recording.sessions import ask_for_new_session
from adaptlab_app.window.theme import apply_theme


@pytest.fixture
def window(qtbot):
    apply_theme("light")
    window = MainWindow()
    qtbot.addWidget(window, before_close_func=lambda each: each.takes.unsaved.clear())
    window.resize(1366, 740)
    window.show()
    return window


@pytest.fixture
def finish(qtbot, window):
    """Wait until all work is over and drawn."""
    workers = (window.workbench.worker, window.workbench.keeper, window.live.worker, window.live.scorer)

    def wait():
        for _ in range(2):
            qtbot.waitUntil(lambda: not any(worker.is_busy for worker in workers), timeout=300_000)
            qtbot.wait(20)

    return wait


@pytest.fixture
def new_session(window, finish, tmp_path):
    def start(prompts):
        dialog = ask_for_new_session(window)
        dialog.folder.setText(str(tmp_path / "mine"))
        dialog.text.setPlainText("\n".join(prompts))
        dialog.accept()
        finish()
        return tmp_path / "mine"

    return start
