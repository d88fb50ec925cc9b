"""The ways in that a new user sees first. The demo's curves grow under them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCommandLinkButton, QWidget

from adaptlab_app.window.recording.sessions import ask_for_new_session
from adaptlab_app.window.widgets import column, label, row, tool_button

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow


class Welcome(QWidget):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._window = window
        ways: dict[str, tuple[str, Callable[[], object]]] = {
            "Watch the demo": ("A recogniser learns a synthetic voice, one word at a time.", self._watch),
            "Record my voice": ("Read some prompts, and see it learn you.", partial(ask_for_new_session, window)),
            "Open my corpus": ("Choose its folder, or drop it on this window.", window.ask_for_folder),
        }
        self.buttons = {name: QCommandLinkButton(name, meaning) for name, (meaning, _) in ways.items()}
        for name, each in self.buttons.items():
            each.setCursor(Qt.CursorShape.PointingHandCursor)
            each.clicked.connect(lambda _=False, name=name: ways[name][1]())
        lesson = tool_button("Take a lesson…", lambda: window.classroom.choose(), "Six guided lessons (Ctrl+L).")
        heading = label("Watch a speech recogniser adapt to a speaker", bold=True, scale=1.3)
        top = row(heading, None, lesson, tool_button("Hide", self.hide, "All of these are in the menus too."))
        self.setLayout(layout := column(top, row(*self.buttons.values())))
        layout.setContentsMargins(8, 4, 0, 4)
        window.workbench.opened.connect(self.hide)
        self.hide()

    def _watch(self) -> None:
        self.hide()
        self._window.show_page("Live")
        self._window.timeline.toggle()
