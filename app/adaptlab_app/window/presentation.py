"""One view on a whole screen, in large type and thick lines, with keys that step through the data."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QFont, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget

from adaptlab_app.window import theme
from adaptlab_app.window.widgets import boxed, label, row

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow

KEYS = "← → data    ↑ ↓ view    P play    Esc leave"
_USUAL_HEIGHT, _LEAST_SCALE = 580, 1.3  # type grows with the screen beyond so many pixels
_FAR = 10**6


class Presentation(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.window, self.is_on = window, False
        self._title = label(bold=True)
        self._title.setMinimumWidth(1)
        self.heading = boxed(row(self._title, label(KEYS, faint=True), grow=self._title))
        self.heading.hide()
        acts: dict[tuple[str, ...], Callable[[], object]] = {
            ("Right", "PgDown"): partial(self.step, 1),  # a remote control sends the page keys
            ("Left", "PgUp"): partial(self.step, -1),
            ("End",): partial(self.step, _FAR),
            ("Home",): partial(self.step, -_FAR),
            ("Down",): partial(self._turn, 1),
            ("Up",): partial(self._turn, -1),
            ("P",): window.timeline.toggle,
        }
        self._keys = [QShortcut(QKeySequence(key), window, act) for keys, act in acts.items() for key in keys]
        for key in self._keys:
            key.setEnabled(False)
        window.pages.currentChanged.connect(self._follow)
        window.workbench.opened.connect(self.leave)

    def toggle(self) -> None:
        (self.leave if self.is_on else self.enter)()

    def enter(self) -> None:
        window = self.window
        around = (window.menuBar(), window.statusBar(), window.sidebar, window.guide, window.welcome)
        around += (window.pages.tabBar(), window.pages.cornerWidget())  # type: ignore[assignment]
        self._hidden: list[QWidget] = [each for each in around if each.isVisible()]
        self._font, self._geometry = QApplication.font(), window.saveGeometry()
        large = QFont(self._font)
        large.setPointSizeF(large.pointSizeF() * max(window.screen().size().height() / _USUAL_HEIGHT, _LEAST_SCALE))
        self._switch(True, large)
        window.showFullScreen()

    def leave(self) -> None:
        if self.is_on:
            self._switch(False, self._font)
            self.window.showNormal()
            self.window.restoreGeometry(self._geometry)

    def step(self, steps: int) -> None:
        window = self.window
        (window.curves.reveal if window.pages.currentWidget() is window.curves else window.timeline.step)(steps)

    def _switch(self, is_on: bool, font: QFont) -> None:
        self.is_on = is_on
        for widget in self._hidden:
            widget.setVisible(not is_on)
        for key in self._keys:
            key.setEnabled(is_on)
        self.heading.setVisible(is_on)
        self.window.curves.present(is_on)
        theme.set_type(font, is_on)
        self._follow()

    def _turn(self, pages: int) -> None:
        tabs = self.window.pages
        tabs.setCurrentIndex((tabs.currentIndex() + pages) % tabs.count())

    def _follow(self) -> None:
        window, source = self.window, self.window.workbench.source
        name = window.pages.tabText(window.pages.currentIndex())
        self._title.setText(f"{name}: {source.title}" if source else name)
        window.timeline.setVisible(not (self.is_on and window.pages.currentWidget() is window.curves))
