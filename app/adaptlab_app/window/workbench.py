"""What the window is looking at: a source, its settings, and the experiment on them."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from adaptlab.base.control import Control
from adaptlab.experiment.curves import Point, run
from adaptlab.experiment.results import Results
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source, open_source
from adaptlab.experiment.task import prepare
from adaptlab_app.window.worker import Post, Worker


class Workbench(QObject):
    source_changed = Signal()
    settings_changed = Signal()
    results_changed = Signal()

    def __init__(self, parent: QObject, jobs: int | None) -> None:
        super().__init__(parent)
        self.jobs = jobs
        self.source: Source | None = None
        self.settings = Settings()
        self.results: Results | None = None
        self.notes: list[str] = []
        self.failure = ""
        self._measured_with: tuple[Settings, object] | None = None
        self.worker = Worker(self)
        self.worker.noted.connect(self._add_note)
        self.worker.failed.connect(self._fail)

    @property
    def results_are_current(self) -> bool:
        return self.source is not None and self._measured_with == (self.settings, self.source.utterances)

    def open(self, path: Path) -> None:
        """Raises `InputError`, and then leaves everything as it was."""
        source = open_source(path)
        self.show_source(source, source.settings)

    def show_source(self, source: Source, settings: Settings) -> None:
        self.source, self.settings = source, settings
        self.source_changed.emit()
        self.settings_changed.emit()
        self.run()

    def change(self, **changes: Any) -> None:
        if (changed := replace(self.settings, **changes)) != self.settings:
            self.settings = changed
            self.settings_changed.emit()

    def run(self) -> None:
        if self.source is None:
            return
        self.worker.cancel()
        self.results, self.notes, self.failure, self._measured_with = None, [], "", None
        self.worker.submit(partial(self._measure, self.source, self.settings))
        self.results_changed.emit()

    def _measure(self, shown: Source, settings: Settings, control: Control, post: Post) -> None:
        source = open_source(shown.manifest)  # the user may have mended it since
        if source.utterances != shown.utterances:
            post(self._replace_source, source)
        task = prepare(source, settings, control, self.jobs)
        post(self._begin, Results.of(task), (settings, source.utterances))
        with closing(run(task, control, self.jobs)) as points:
            for point in points:
                post(self._add_point, point)

    def _replace_source(self, source: Source) -> None:
        self.source = source
        self.source_changed.emit()

    def _begin(self, results: Results, measured_with: tuple[Settings, object]) -> None:
        self.results, self._measured_with = results, measured_with
        self.results_changed.emit()

    def _add_point(self, point: Point) -> None:
        if self.results:
            self.results.add(point)
            self.results_changed.emit()

    def _add_note(self, note: str) -> None:
        self.notes.append(note)
        self.results_changed.emit()

    def _fail(self, message: str) -> None:
        self.failure = message
        self.results_changed.emit()
