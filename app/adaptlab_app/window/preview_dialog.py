"""A corpus as it was understood, with its problems, before it is opened."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QWidget

from adaptlab.base.control import Control
from adaptlab.base.errors import Faults, InputError
from adaptlab.base.files import write_text
from adaptlab.experiment.manifest import ROLES, Utterance, format_manifest
from adaptlab.experiment.source import Source
from adaptlab.experiment.task import audio_faults, check_words
from adaptlab.model.catalogue import load_model
from adaptlab_app.window.table import Table
from adaptlab_app.window.widgets import button, chooser, column, complain, label, row, text_box
from adaptlab_app.window.worker import Post, Worker

_FIELDS = ("speaker", "role", "text")


class PreviewDialog(QDialog):
    chosen = Signal(object)  # the path to open

    def __init__(self, parent: QWidget, source: Source) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the corpus")
        self.source, self.rows, self.worker = source, list(source.utterances), Worker(self)
        self.table, self.problems = Table("Utterances", when_empty="No utterance could be read."), text_box("Problems")
        self.field, self.value = chooser("What to correct", _FIELDS), QLineEdit()
        self.value.setAccessibleName("The correct value")
        self.value.setAccessibleName("Its new value")
        self.open_button = button("Open", self._open)
        swap = button("Swap speakers and texts", self.swap, "For folders that were read the wrong way round.")
        editing = row(
            label("In the selected rows, set the"),
            self.field,
            label("to"),
            self.value,
            button("Set", self.correct),
            swap,
        )
        closing = row(None, self.open_button, button("Cancel", self.reject))
        self.problems.setMaximumHeight(130)
        heading = label(" ".join([source.summary, *source.notes]), wrap=True)
        self.setLayout(column(heading, self.table, editing, self.problems, closing, grow=self.table))
        self.resize(920, 600)
        self.table.picked.connect(lambda at: self.value.setText(getattr(self.rows[at], self.field.currentText())))
        self.finished.connect(self.worker.stop)
        self._show()

    def correct(self) -> None:
        field, value = self.field.currentText(), " ".join(self.value.text().split())
        if (field == "role" and (value := value.lower()) not in ROLES) or (field == "speaker" and not value):
            complain(self, "Cannot set it", f"A role is one of {', '.join(ROLES)}, and a speaker needs a name.")
            return
        for index in self.table.selectionModel().selectedRows():
            self.rows[index.row()] = replace(self.rows[index.row()], **{field: value})  # type: ignore[arg-type]
        self._show()

    def swap(self) -> None:
        self.rows = [replace(each, speaker=each.text or each.speaker, text=each.speaker) for each in self.rows]
        self._show()

    def _show(self) -> None:
        self.table.show_rows(
            ["Audio", "Speaker", "Role", "Text"],
            [[each.name, each.speaker, each.role, each.text] for each in self.rows],
        )
        self.open_button.setText("Save as a manifest, and open…" if self._is_corrected else "Open")
        self.problems.setPlainText("Looking for problems…")
        self.worker.cancel()
        self.worker.submit(lambda control, post: self._check(tuple(self.rows), control, post))

    @property
    def _is_corrected(self) -> bool:
        return tuple(self.rows) != self.source.utterances

    def _check(self, rows: tuple[Utterance, ...], control: Control, post: Post) -> None:
        source, faults = replace(self.source, utterances=rows), Faults(self.source.faults)
        check_words(source, rows, source.settings, load_model(source.settings.model).dictionary, faults)
        for each in rows:
            control.check()
            faults += audio_faults(source.manifest, each)
        untold = sum(not each.words for each in rows)
        remarks = [
            *map(str, faults[:500]),
            *[f"{untold} rows have no text, and serve only unsupervised."] * bool(untold),
        ]
        post(self.problems.setPlainText, "\n".join(remarks) or "No problems were found.")

    def _open(self) -> None:
        path = self.source.manifest
        if self._is_corrected:
            usual = (path if path.is_dir() else path.parent) / "manifest.tsv"
            if not (
                name := QFileDialog.getSaveFileName(self, "Save the corrected list", str(usual), "Manifests (*.tsv)")[0]
            ):
                return
            try:
                write_text(path := Path(name), format_manifest(self.rows, path.parent))
            except InputError as error:
                complain(self, "Cannot save", error)
                return
        self.accept()
        self.chosen.emit(path)
