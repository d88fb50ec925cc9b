"""The window's frame: the sidebar, the pages and the progress bar."""

from pathlib import Path

from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QTabWidget

from adaptlab.base.errors import InputError
from adaptlab_app.devices.playback import stop_playing
from adaptlab_app.window.curves_page import CurvesPage
from adaptlab_app.window.menus import add_menus
from adaptlab_app.window.sidebar import Sidebar
from adaptlab_app.window.speech_page import SpeechPage
from adaptlab_app.window.widgets import boxed, complain, label, row
from adaptlab_app.window.workbench import Workbench


class MainWindow(QMainWindow):
    def __init__(self, jobs: int | None = None) -> None:
        super().__init__()
        self.setWindowTitle("adaptlab")
        self.workbench = Workbench(self, jobs)
        self.sidebar = Sidebar(self.workbench)
        self.curves, self.speech = CurvesPage(self.workbench), SpeechPage(self.workbench)
        self.pages = QTabWidget()
        self.pages.addTab(self.curves, "Curves")
        self.pages.addTab(self.speech, "Speech")
        body = boxed(row(self.sidebar, self.pages, grow=self.pages))
        body.setContentsMargins(0, 4, 6, 0)
        self.setCentralWidget(body)
        self.stage, self.progress = label(), QProgressBar()
        self.progress.setMaximumWidth(240)
        self.stage.setIndent(8)
        self.statusBar().addWidget(self.stage, 1)
        self.statusBar().addPermanentWidget(self.progress)
        self.progress.hide()
        add_menus(self)
        self.resize(self.screen().availableSize() * 0.95)
        self.workbench.source_changed.connect(self._show_title)
        self.workbench.worker.progressed.connect(self._show_progress)
        self.workbench.worker.busy_changed.connect(self._show_busy)
        self.workbench.worker.failed.connect(lambda: self.pages.setCurrentWidget(self.curves))

    def open(self, path: Path) -> None:
        try:
            self.workbench.open(path)
        except InputError as error:
            complain(self, "Cannot open", error)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.hide()  # a compilation cannot be interrupted, so the wait for it happens out of sight
        stop_playing()
        self.workbench.worker.stop()
        super().closeEvent(event)

    def _show_title(self) -> None:
        if source := self.workbench.source:
            self.setWindowTitle(f"{source.title} – adaptlab")

    def _show_progress(self, stage: str, done: int, total: int) -> None:
        self.stage.setText(f"{stage}: {done} of {total}" if total else f"{stage}…")
        self.progress.setRange(0, total)
        self.progress.setValue(done)

    def _show_busy(self, is_busy: bool) -> None:
        self.progress.setVisible(is_busy)
        self.progress.setRange(0, 0)
        self.stage.setText("Starting…" if is_busy else "Ready")
