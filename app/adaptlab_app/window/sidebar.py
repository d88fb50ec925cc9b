"""The source's name, and everything that can be set before a run."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QFormLayout, QFrame, QLineEdit, QScrollArea

from adaptlab.audio.channels import CHANNELS
from adaptlab.base.errors import InputError
from adaptlab.experiment.settings import GRAMMAR_NAMES, PRESETS, parse_sizes
from adaptlab.experiment.source import grammars_beside
from adaptlab.model.catalogue import MODEL_NAMES
from adaptlab_app.window.method_list import MethodList
from adaptlab_app.window.widgets import Panel, boxed, button, chooser, column, label, refill, row, tip
from adaptlab_app.window.workbench import Workbench

_FILE, _FOLDER = "Other file…", "Sphinx folder…"
_MEANINGS = {
    "model": "The unadapted acoustic model.",
    "grammar": "What may be said: one of the source's words, any run of them, its word pairs, or a grammar file.",
    "dictionary": "A file of pronunciations for words that the model's own dictionary lacks.",
    "channel": "Put all speech through a simulated line, noise or microphone. The stored audio stays clean.",
    "preset": "Where each method's options start: our tuned defaults, or the settings of its paper.",
}


class Sidebar(Panel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.title, self.description = label(bold=True, wrap=True, scale=1.15), label(faint=True, wrap=True)
        self.methods = MethodList(workbench)
        self.choosers = {name: chooser(name.capitalize(), width=8) for name in _MEANINGS}
        self.sizes = QLineEdit(placeholderText="1, 2, 5, 10, 20, …")
        self.sizes.setToolTip(tip("How many adaptation utterances each point of a curve has."))
        self.unsupervised = QCheckBox("Unsupervised")
        self.unsupervised.setToolTip(tip("Adapt on the words that the recogniser hears, and not on the transcripts."))
        self.complaint = label(bold=True, wrap=True)
        self.run_button = button("Run", self.run, "Measure the curves (Ctrl+R).")
        self.cancel_button = button("Cancel", workbench.worker.cancel, "Stop, and keep the points so far (Esc).")

        form = QFormLayout()
        for name, box in self.choosers.items():
            form.addRow(name.capitalize(), box)
            box.activated.connect(partial(self._choose, name, box))
        form.addRow("Sizes", self.sizes)
        form.addRow(self.unsupervised)
        methods, experiment = label("Methods", bold=True), label("Experiment", bold=True)
        for heading in (methods, experiment):
            heading.setContentsMargins(0, 10, 0, 0)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(boxed(column(self.title, self.description, methods, self.methods, experiment, form, None)))
        self.setLayout(column(scroller, self.complaint, row(self.run_button, self.cancel_button), grow=scroller))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 33)

        self.sizes.editingFinished.connect(self._take_sizes)
        self.unsupervised.clicked.connect(lambda ticked: workbench.change(unsupervised=ticked))
        workbench.source_changed.connect(self.outdate)
        workbench.settings_changed.connect(self.outdate)
        workbench.worker.busy_changed.connect(self.cancel_button.setEnabled)
        self.cancel_button.setEnabled(False)

    def redraw(self) -> None:
        source, settings = self.workbench.source, self.workbench.settings
        self.title.setText(source.title if source else "Nothing is open")
        self.description.setText(
            source.about.description or source.summary if source else "Open speech from the File menu."
        )
        self.run_button.setEnabled(source is not None)
        beside = [str(path) for path in grammars_beside(source.manifest)] if source else []
        offered: dict[str, list[str | None]] = {
            "model": [*MODEL_NAMES, settings.model, _FOLDER, _FILE],
            "grammar": [*GRAMMAR_NAMES, *beside, settings.grammar, _FILE],
            "dictionary": [None, settings.dictionary, _FILE],
            "channel": [*CHANNELS],
            "preset": [*PRESETS],
        }
        for name, box in self.choosers.items():
            items = [(Path(value).name if value else "the model's", value) for value in dict.fromkeys(offered[name])]
            refill(box, items, getattr(settings, name))
            box.setToolTip(tip(f"{_MEANINGS[name]} Now: {getattr(settings, name) or 'none'}"))
        if not self.complaint.text():
            self.sizes.setText(",".join(map(str, settings.sizes or ())))
            self.sizes.setCursorPosition(0)
        self.unsupervised.setChecked(settings.unsupervised)

    def run(self) -> None:
        if self._take_sizes():
            self.workbench.run()

    def _take_sizes(self) -> bool:
        try:
            self.workbench.change(sizes=parse_sizes(self.sizes.text()) if self.sizes.text().strip() else None)
            self.complaint.clear()
        except InputError as error:
            self.complaint.setText(str(error))
        return not self.complaint.text()

    def _choose(self, name: str, box: QComboBox, *_: object) -> None:
        browsers: dict[str, Callable[[], str]] = {
            _FILE: lambda: QFileDialog.getOpenFileName(self, f"Choose a {name}")[0],
            _FOLDER: lambda: QFileDialog.getExistingDirectory(self, "Choose a Sphinx model folder"),
        }
        value = box.currentData()
        if value in browsers:
            value = browsers[value]() or getattr(self.workbench.settings, name)
        self.workbench.change(**{name: value})
        self.outdate()
