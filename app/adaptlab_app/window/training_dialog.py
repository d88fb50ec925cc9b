"""Training a model from the window."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtWidgets import QDialog, QFileDialog, QFormLayout, QLineEdit, QProgressBar, QWidget

from adaptlab.base.control import Control
from adaptlab.base.errors import InputError, counted, refusal
from adaptlab.training.recipe import Recipe
from adaptlab.training.trainer import Pass, train
from adaptlab_app.window import theme
from adaptlab_app.window.options_dialog import OptionsForm
from adaptlab_app.window.plot import Plot, marked_line
from adaptlab_app.window.widgets import button, column, label, row, text_box
from adaptlab_app.window.workbench import Workbench
from adaptlab_app.window.worker import Post, Worker


class TrainingDialog(QDialog):
    def __init__(self, parent: QWidget, workbench: Workbench) -> None:
        super().__init__(parent)
        self.setWindowTitle("Train a model")
        self.workbench, self.worker = workbench, Worker(self)
        self.manifest = QLineEdit(str(workbench.source.manifest) if workbench.source else "")
        self.out, self.dictionary = QLineEdit(), QLineEdit(placeholderText="for phones; else the CMU dictionary")
        self.form, files = OptionsForm(Recipe()), QFormLayout()
        for name, editor in (("Manifest", self.manifest), ("Save as", self.out), ("Dictionary", self.dictionary)):
            editor.setAccessibleName(name)
            files.addRow(name, row(editor, button("Choose…", partial(self._browse, name, editor)), grow=editor))
        self.plot = Plot("Likelihood of the training speech", "Pass", "Log likelihood a frame")
        self.plot.explain("Press Train. The likelihood of the training speech is drawn here, pass by pass.")
        self.line, self._marks = self.plot.plot(), list[pg.InfiniteLine]()
        self.notes, self.stage, self.progress = (
            text_box("Notes", "Notes and faults come here."),
            label(),
            QProgressBar(),
        )
        self.start_button = button("Train", self.start)
        self.stop_button = button("Stop", self.worker.cancel, "Training resumes from here when you press Train again.")
        self.use_button = button("Use this model", self._use)
        right = column(self.plot, self.notes, self.stage, self.progress)
        right.setStretch(0, 3)
        right.setStretch(1, 1)
        buttons = row(None, self.start_button, self.stop_button, self.use_button, button("Close", self.reject))
        self.setLayout(column(files, row(column(self.form, None), right, grow=right), buttons))
        self.resize(900, 600)
        self._trained: Path | None = None
        self.worker.noted.connect(self.notes.appendPlainText)
        self.worker.failed.connect(self.notes.appendPlainText)
        self.worker.progressed.connect(self._show_progress)
        self.worker.busy_changed.connect(self._show_busy)
        self.finished.connect(self.worker.stop)
        self._show_busy(False)

    def start(self) -> None:
        self.notes.clear()
        try:
            recipe = self.form.options()
            manifest, out, dictionary = (each.text().strip() for each in (self.manifest, self.out, self.dictionary))
            if not (manifest and out):
                raise refusal("a file is not named", "Choose a manifest, and where to save the model.")
            if Path(out).exists() and out != self.out.property("confirmed"):
                raise refusal("it exists already", "Give another name, or replace it through “Choose…”.", Path(out))
        except InputError as error:
            self.notes.appendPlainText(str(error))
            return

        def job(control: Control, post: Post) -> None:
            words = Path(dictionary) if dictionary else None
            train(
                Path(manifest), Path(out), recipe, words, control, partial(post, self._show_passes), self.workbench.jobs
            )
            post(setattr, self, "_trained", Path(out))

        self._trained = None
        self.worker.submit(job)

    def _show_passes(self, passes: Sequence[Pass]) -> None:
        self.plot.explain("")
        numbers = range(1, len(passes) + 1)
        self.line.setData(numbers, [each.log_likelihood for each in passes], **marked_line(theme.style_of("map")))
        self.plot.getAxis("bottom").setTicks([[(at, str(at)) for at in numbers[:: len(passes) // 12 + 1]]])
        splits = [at for at in numbers[:-1] if passes[at].gaussians > passes[at - 1].gaussians]
        for mark in self._marks:
            self.plot.removeItem(mark)
        look = {
            "pen": theme.faint_ink(),
            "labelOpts": {"position": 0.1, "color": theme.ink(), "anchors": [(1, 0.5)] * 2},
        }
        self._marks = [pg.InfiniteLine(at + 0.5, label=f"then {passes[at].gaussians}", **look) for at in splits]
        for mark in self._marks:
            self.plot.addItem(mark, ignoreBounds=True)
        self.stage.setText(f"Pass {len(passes)}, with {counted(passes[-1].gaussians, 'Gaussian')} a state")

    def _show_progress(self, stage: str, done: int, total: int) -> None:
        self.stage.setText(f"{stage}…")
        self.progress.setRange(0, total)
        self.progress.setValue(done)

    def _show_busy(self, is_busy: bool) -> None:
        self.start_button.setEnabled(not is_busy)
        self.stop_button.setEnabled(is_busy)
        self.progress.setVisible(is_busy)
        self.use_button.setEnabled(self._trained is not None)
        self.stage.setText("Starting…" if is_busy else "The model is saved." if self._trained else "")

    def _use(self) -> None:
        self.workbench.change(model=str(self._trained))
        self.accept()

    def _browse(self, name: str, editor: QLineEdit) -> None:
        ask = QFileDialog.getSaveFileName if editor is self.out else QFileDialog.getOpenFileName
        if path := ask(self, name, editor.text())[0]:
            editor.setText(path)
            editor.setProperty("confirmed", path)  # the dialog has asked before replacing
