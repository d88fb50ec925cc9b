"""The source's name, and everything that can be set before a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QFormLayout, QFrame, QLineEdit, QScrollArea, QSpinBox

from adaptlab.audio.channels import CHANNELS
from adaptlab.base.errors import Faults, InputError
from adaptlab.experiment.settings import GRAMMAR_NAMES, PRESETS, parse_sizes, parse_sweeps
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
        self.sweep, self.orders = QLineEdit(placeholderText="smap.tau=1,5,20"), QSpinBox()
        self.orders.setSpecialValueText("as listed")
        self.orders.setMaximum(1000)
        self.sweep.setToolTip(tip("A curve for each value of an option. Separate several options with semicolons."))
        self.orders.setToolTip(tip("Average over this many seeded orders of the adaptation data."))
        self.unsupervised = QCheckBox("Unsupervised")
        self.unsupervised.setToolTip(tip("Adapt on the words that the recogniser hears, and not on the transcripts."))
        self.complaint = label(bold=True, wrap=True)
        self.run_button = button("Run", self.run, "Measure the curves (Ctrl+R).")
        self.cancel_button = button("Cancel", workbench.worker.cancel, "Stop, and keep the points so far (Esc).")

        form = QFormLayout()
        for name, box in self.choosers.items():
            form.addRow(name.capitalize(), box)
            box.activated.connect(partial(self._choose, name, box))
        for name, field in (("Sizes", self.sizes), ("Sweep", self.sweep), ("Orders", self.orders)):
            field.setAccessibleName(name)
            form.addRow(name, field)
        form.setVerticalSpacing(3)
        form.addRow(self.unsupervised)
        methods, experiment = label("Methods", bold=True), label("Experiment", bold=True)
        for heading in (methods, experiment):
            heading.setContentsMargins(0, 10, 0, 0)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(boxed(column(self.title, self.description, methods, self.methods, experiment, form, None)))
        self.setLayout(column(scroller, self.complaint, row(self.run_button, self.cancel_button), grow=scroller))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 33)

        for editor in (self.sizes, self.sweep):
            editor.editingFinished.connect(self._take_texts)
        self.orders.valueChanged.connect(lambda count: workbench.change(orders=count))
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
            swept = ((name, key, values) for name, each in settings.sweep.items() for key, values in each.items())
            self.sweep.setText("; ".join(f"{name}.{key}={','.join(map(str, values))}" for name, key, values in swept))
            for editor in (self.sizes, self.sweep):
                editor.setCursorPosition(0)
        with QSignalBlocker(self.orders):
            self.orders.setValue(settings.orders)
        self.unsupervised.setChecked(settings.unsupervised)

    def run(self) -> None:
        if self._take_texts():
            self.workbench.run()

    def _take_texts(self) -> bool:
        try:
            sizes, faults = parse_sizes(self.sizes.text()) if self.sizes.text().strip() else None, Faults()
            sweep = parse_sweeps(filter(str.strip, self.sweep.text().split(";")))
            methods = tuple(dict.fromkeys([*self.workbench.settings.methods, *sweep]))
            replace(self.workbench.settings, sweep=sweep, methods=methods).check(faults)
            faults.raise_any()
            is_same = (
                self.workbench.settings.variants
                == replace(self.workbench.settings, sweep=sweep, methods=methods).variants
            )
            self.workbench.change(sizes=sizes, **({} if is_same else {"sweep": sweep, "methods": methods}))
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
