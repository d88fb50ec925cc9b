"""The window's frame: the sidebar or lesson, the recorder, the pages, the timeline and the progress bar."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QMainWindow, QMessageBox, QProgressBar, QTabWidget, QWidget

from adaptlab.base.errors import InputError, counted
from adaptlab.experiment.layouts.files import AUDIO_SUFFIXES
from adaptlab.experiment.results import Pooled
from adaptlab.experiment.source import open_source, sample_sessions
from adaptlab.experiment.variants import method_of
from adaptlab.lessons import lesson_file
from adaptlab_app.devices.playback import stop_playing
from adaptlab_app.window.collector import return_free_memory
from adaptlab_app.window.curves_page import CurvesPage
from adaptlab_app.window.lessons.classroom import Classroom
from adaptlab_app.window.lessons.guide import Guide
from adaptlab_app.window.live import Live
from adaptlab_app.window.menus import add_menus
from adaptlab_app.window.presentation import Presentation
from adaptlab_app.window.preview_dialog import PreviewDialog
from adaptlab_app.window.recent import remember
from adaptlab_app.window.recording.sessions import ask_for_new_session, ask_for_prompts
from adaptlab_app.window.recording.strip import RecordingStrip
from adaptlab_app.window.recording.takes import Takes
from adaptlab_app.window.sidebar import Sidebar
from adaptlab_app.window.speech_page import SpeechPage
from adaptlab_app.window.timeline import Timeline
from adaptlab_app.window.views.errors_page import ErrorsPage
from adaptlab_app.window.views.live_page import LivePage
from adaptlab_app.window.views.posterior_page import PosteriorPage
from adaptlab_app.window.views.space_page import SpacePage
from adaptlab_app.window.views.transforms_page import TransformsPage
from adaptlab_app.window.views.tree_page import TreePage
from adaptlab_app.window.views.utterance_page import UtterancePage
from adaptlab_app.window.welcome import Welcome
from adaptlab_app.window.widgets import boxed, column, complain, complaining, label, row, tool_button
from adaptlab_app.window.workbench import Workbench
from adaptlab_app.window.worker import Worker

_Answer = QMessageBox.StandardButton


class MainWindow(QMainWindow):
    closing = Signal()

    def __init__(self, jobs: int | None = None) -> None:
        super().__init__()
        self.setWindowTitle("adaptlab")
        self.workbench = workbench = Workbench(self, jobs)
        self.live = live = Live(workbench)
        self.takes, self.errands = Takes(live), Worker(self)  # errands are exports and downloads
        self.errands.failed.connect(partial(complain, self, "It could not be done"))
        self.setAcceptDrops(True)
        self.sidebar, self.timeline = Sidebar(workbench), Timeline(live)
        self.strip = RecordingStrip(self.takes, partial(ask_for_prompts, self))
        self.curves, self.speech = CurvesPage(workbench), SpeechPage(workbench)
        self.live_page, self.tree, self.posterior = LivePage(live), TreePage(live), PosteriorPage(live)
        self.space, self.utterance, self.errors = SpacePage(live), UtterancePage(live), ErrorsPage(live)
        self.transforms = TransformsPage(live)
        self.pages = QTabWidget(documentMode=True)
        self.pages.addTab(self.curves, "Curves")
        self.pages.addTab(self.speech, "Speech")
        for view in (
            self.live_page,
            self.tree,
            self.posterior,
            self.transforms,
            self.space,
            self.utterance,
            self.errors,
        ):
            self.pages.addTab(view, view.title)
        record = tool_button("Record my voice…", partial(ask_for_new_session, self), "Start a new session (Ctrl+N).")
        self.pages.setCornerWidget(record)
        self.guide, self.welcome, self.presentation = Guide(), Welcome(self), Presentation(self)
        self.classroom = Classroom(self)
        main = column(self.presentation.heading, self.strip, self.pages, self.timeline, grow=self.pages)
        main.setContentsMargins(4, 0, 0, 0)
        below = row(self.sidebar, self.guide, main, grow=main)
        below.setSpacing(0)
        body = boxed(column(self.welcome, below, grow=below))
        body.setContentsMargins(0, 4, 6, 0)
        self.setCentralWidget(body)
        self.stage, self.progress = label(), QProgressBar()
        self.progress.setMaximumWidth(240)
        self.stage.setIndent(8)
        self.stage.setMinimumWidth(1)
        self.statusBar().addWidget(self.stage, 1)
        self.statusBar().addPermanentWidget(self.progress)
        self.progress.hide()
        add_menus(self)
        self.resize(self.screen().availableSize() * 0.95)

        self.strip.catch_space_bar()
        self.speech.chosen.connect(self.takes.choose)
        self.curves.plot.picked.connect(self._inspect)
        workbench.opened.connect(self._greet)
        workbench.opened.connect(lambda: QTimer.singleShot(0, return_free_memory))
        workbench.worker.failed.connect(lambda: self.pages.setCurrentWidget(self.curves))
        workbench.keeper.failed.connect(partial(complain, self, "Cannot read or save the session"))
        live.worker.noted.connect(self.stage.setText)
        self._reporter: Worker | None = None  # the one whose progress is shown
        for worker in (workbench.worker, workbench.keeper, live.worker, self.errands):
            worker.progressed.connect(partial(self._follow, worker))
            worker.busy_changed.connect(partial(self._show_busy, worker))

    def open(self, path: Path) -> None:
        with complaining(self, "Cannot open"):
            if self.classroom.may_end():
                self.workbench.open(path)

    def show_page(self, title: str) -> QWidget:
        self.pages.setCurrentIndex([self.pages.tabText(at) for at in range(self.pages.count())].index(title))
        return self.pages.currentWidget()

    def ask_for_folder(self) -> None:
        if path := QFileDialog.getExistingDirectory(self, "Open a session or a corpus folder"):
            self.preview(Path(path))

    def preview(self, path: Path) -> None:
        """Open it, but first show a corpus whose layout had to be guessed, or that has faults."""
        if path.suffix.lower() == lesson_file.SUFFIX:
            self.classroom.choose(path)
            return
        try:
            source = open_source(path)
        except InputError as error:
            complain(self, "Cannot open", error)
            return
        if source.is_session or not (source.notes or source.faults):
            self.open(path)
            return
        dialog = PreviewDialog(self, source)
        dialog.chosen.connect(self.open)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def cancel(self) -> None:
        if self.presentation.is_on:
            self.presentation.leave()
            return
        for worker in (self.workbench.worker, self.errands):
            worker.cancel()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        self.preview(paths[0].parent if len(paths) > 1 or paths[0].suffix.lower() in AUDIO_SUFFIXES else paths[0])

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.workbench.look_again()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.strip.listener.release()
        self.workbench.keeper.drain()
        question = f"{counted(len(self.takes.unsaved), 'take')} could not be saved. Quit, and lose that?"
        if self.takes.unsaved and QMessageBox.question(self, "Unsaved takes", question) != _Answer.Yes:
            event.ignore()
            return
        if not self.classroom.may_end():
            event.ignore()
            return
        self.presentation.leave()
        self.closing.emit()
        self.hide()  # a compilation cannot be interrupted, so the wait for it happens out of sight
        self.timeline.pause()
        self.strip.listener.switch_off()
        stop_playing()
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.workbench.worker.cancel()
        self.live.stop()
        self.errands.stop()
        self.workbench.worker.stop()
        self.workbench.close()
        self.classroom.close()
        super().closeEvent(event)

    def _greet(self) -> None:
        if source := self.workbench.source:
            self.setWindowTitle(f"{source.title} – adaptlab")
            is_staged = self.classroom.course is not None
            if not is_staged and (source.study or source.manifest.parent not in sample_sessions()):
                remember(source.study or (source.manifest.parent if source.is_session else source.manifest))
            if source.recording:
                self.pages.setCurrentWidget(self.live_page)

    def _inspect(self, point: Pooled) -> None:
        """A click on the curves takes the other views to that method and amount of data."""
        self.live.choose_speaker(self.curves.speaker.currentData() or self.live.speaker)
        self.live.select(replace(self.live.focus, method=method_of(point.method)))
        self.live.move_to(point.utterances)

    def _follow(self, worker: Worker, stage: str, done: int, total: int) -> None:
        if worker is self.workbench.worker or not self.workbench.worker.is_busy:
            self._reporter = worker
            self._show_progress(stage, done, total)

    def _show_progress(self, stage: str, done: int, total: int) -> None:
        self.stage.setText(f"{stage}: {done} of {total}" if total else f"{stage}…")
        self.progress.setRange(0, total)
        self.progress.setValue(done)
        self.progress.show()

    def _show_busy(self, worker: Worker, is_busy: bool) -> None:
        if is_busy and worker is self.workbench.worker:
            self._follow(worker, "Starting", 0, 0)
        elif worker is self._reporter and not worker.is_busy:
            self._reporter = None
            self.progress.hide()
            self.stage.setText("Ready")
