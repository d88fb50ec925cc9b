"""The experiment's curves, with their numbers and notes."""

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QStackedWidget, QTabWidget

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.errors import counted
from adaptlab.experiment.results import Results
from adaptlab_app.window.accuracy_plot import AccuracyPlot
from adaptlab_app.window.legend import Legend, under
from adaptlab_app.window.study_panels import Comparison, HeatMap
from adaptlab_app.window.table import Table
from adaptlab_app.window.theme import style_of
from adaptlab_app.window.widgets import Panel, alarm, boxed, chooser, column, label, refill, row, split, text_box
from adaptlab_app.window.workbench import Workbench

_DETAILS = (
    "Method",
    "Utterances",
    "Seconds",
    "Words",
    "Substituted",
    "Deleted",
    "Inserted",
    "Accuracy",
    "95% interval",
)


class CurvesPage(Panel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.speaker = chooser("Speaker shown")
        self.unit = chooser("Unit of adaptation data", ["in utterances", "in seconds"])
        self.form = chooser("Kind of plot", ["as curves", "as a heat map"])
        self.heat_map, self.comparison, self.plots = HeatMap(), Comparison(), QStackedWidget()
        self.bands = QCheckBox("95% bands")
        self.bands.setChecked(True)
        self.state = label(bold=True)
        self.plot, self.legend = AccuracyPlot(), Legend()
        self.table, self.details = (
            Table(name, 1, "The numbers come here.") for name in ("Word accuracy", "Error counts")
        )
        self.notes = text_box("Notes", "Nothing was left out, and no method backed off.")
        self.numbers = QTabWidget(documentMode=True)
        for widget, name in ((self.table, "Accuracy (%)"), (self.details, "Error counts"), (self.notes, "Notes")):
            self.numbers.addTab(widget, name)
        self.numbers.addTab(self.comparison, "Is the gap real?")
        self.plots.addWidget(under(self.legend, self.plot))
        self.plots.addWidget(self.heat_map)
        self.form.currentIndexChanged.connect(self.outdate)
        self.faults = text_box("Faults")
        self.pages = QStackedWidget()
        self.pages.addWidget(split((self.plots, 23), (self.numbers, 10), vertical=True))
        self.pages.addWidget(
            boxed(
                column(
                    label("Mend these, then run again. The Experiment menu takes missing pronunciations.", bold=True),
                    self.faults,
                )
            )
        )
        meaning = label(
            "Accuracy on test speech, after adapting on ever more of the same speaker.", faint=True, wrap=True
        )
        controls = row(self.speaker, self.form, self.unit, self.bands, None, self.state)
        self.setLayout(column(meaning, controls, self.pages, grow=self.pages))
        for signal in (workbench.results_changed, workbench.settings_changed, workbench.worker.busy_changed):
            signal.connect(self.outdate)
        for signal in (self.speaker.currentIndexChanged, self.unit.currentIndexChanged, self.bands.toggled):
            signal.connect(self.outdate)
        workbench.worker.progressed.connect(self._show_stage)
        self._stage = ""
        self._revealed: int | None = None  # how many sizes are drawn; None is all
        self.legend.pointed.connect(self.plot.emphasise)

    def present(self, is_on: bool) -> None:
        self.numbers.setVisible(not is_on)
        self._revealed = None
        self.outdate()

    def reveal(self, more: int) -> None:
        """The curves grow or shrink by so many sizes."""
        sizes = len(self.workbench.results.sizes_of(self.speaker.currentData())) if self.workbench.results else 0
        count = max((sizes if self._revealed is None else self._revealed) + more, 0)
        self._revealed = count if count < sizes else None
        self.outdate()

    def redraw(self) -> None:
        workbench = self.workbench
        results = workbench.results or Results({}, (), ())
        self.pages.setCurrentIndex(bool(workbench.failure))
        _show_text(self.faults, workbench.failure.replace("\n", "\n\n"))
        names = [(name, name) for name in results.available]
        pool = (
            []
            if len(names) == 1
            else [(f"Pooled over {counted(len(results.speakers()), 'speaker')}" if names else "Pooled", None)]
        )
        refill(self.speaker, [*pool, *names], self.speaker.currentData())
        speaker = self.speaker.currentData()
        self.plot.draw(results, speaker, self.unit.currentIndex() == 1, self.bands.isChecked(), self._revealed)
        self._explain_empty_plot()
        self.plots.setCurrentIndex(self.form.currentIndex())
        for control in (self.unit, self.bands):
            control.setEnabled(not self.form.currentIndex())
        if self.form.currentIndex():
            self.heat_map.draw(results, speaker)
        self.comparison.show_results(results, speaker)
        shown = [
            method for method in (UNADAPTED, *results.methods) if results.curve(method, speaker) or method != UNADAPTED
        ]
        self.legend.show_entries(
            [("none (unadapted)" if name == UNADAPTED else name, style_of(name, results.methods)) for name in shown]
        )
        self._show_numbers(results, speaker, shown)
        remarks = [*workbench.notes, *results.remarks()]
        _show_text(self.notes, "\n".join(remarks))
        self.numbers.setTabText(2, f"Notes ({len(remarks)})" if remarks else "Notes")
        self.state.setText(self._state(results))
        alarm(self.state, not workbench.results_are_current)

    def _state(self, results: Results) -> str:
        if results.points and not self.workbench.results_are_current:
            return "Out of date: run again to see your changes."
        if left_out := {sentence for point in results.points.values() for sentence in point.left_out}:
            return f"{counted(len(left_out), 'utterance')} left out: see Notes."
        stopped = results.points and not results.is_complete and not self.workbench.worker.is_busy
        cached = sum(point.is_cached for point in results.points.values())
        return "Stopped before the end." if stopped else f"{counted(cached, 'point')} read from disk." * bool(cached)

    def _show_stage(self, stage: str) -> None:
        self._stage = stage
        self._explain_empty_plot()

    def _explain_empty_plot(self) -> None:
        waiting = (
            f"{self._stage or 'Starting'}…" if self.workbench.worker.is_busy else "Tick some methods, and press Run."
        )
        if self.workbench.lacks_tests:
            waiting = "These curves need test takes. Record some “to test on”, and press Run. The Live page needs none."
        self.plot.explain("" if self.plot.places else waiting)

    def _show_numbers(self, results: Results, speaker: str | None, methods: list[str]) -> None:
        sizes = [0, *results.sizes_of(speaker)]
        overview, details = [], []
        for method in methods:
            curve = results.curve(method, speaker)
            cells = {pooled.utterances: f"{pooled.errors.accuracy:.1f}" for pooled in curve}
            overview.append([method, *(cells.get(size, "") for size in sizes)])
            for pooled in curve:
                errors = pooled.errors
                counts = map(str, (errors.words, errors.substitutions, errors.deletions, errors.insertions))
                given = [method, str(pooled.utterances), f"{pooled.seconds:.1f}"]
                details.append([*given, *counts, f"{errors.accuracy:.2f}", "{:.1f} to {:.1f}".format(*pooled.interval)])
        self.table.show_rows(["Adaptation utterances:", *(f"{size:>8}" for size in sizes)], overview)
        self.details.show_rows(_DETAILS, details)


def _show_text(box: QPlainTextEdit, text: str) -> None:
    if text != box.toPlainText():  # setting it again would lose the reader's place
        box.setPlainText(text)
