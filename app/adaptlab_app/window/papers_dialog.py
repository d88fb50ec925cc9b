"""Rerunning a paper on the open speech."""

from contextlib import closing
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QProgressBar, QWidget

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.control import Control
from adaptlab.base.files import write_text
from adaptlab.papers.paper_file import all_papers
from adaptlab.papers.report import HOW_TO_READ, VERDICT_HEADINGS, caveat, report, verdict_rows
from adaptlab.papers.rerun import PRESET_TITLES, Measured, Rerun, begin, measurements
from adaptlab_app.window.accuracy_plot import AccuracyPlot
from adaptlab_app.window.legend import Legend, under
from adaptlab_app.window.table import Table
from adaptlab_app.window.theme import style_of
from adaptlab_app.window.widgets import boxed, button, chooser, column, complain, complaining, label, row
from adaptlab_app.window.workbench import Workbench
from adaptlab_app.window.worker import Post, Worker

_ADVICE = "Choose a paper, and press Run."


class PapersDialog(QDialog):
    def __init__(self, parent: QWidget, workbench: Workbench) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rerun a paper")
        self.workbench, self.worker, self.papers = workbench, Worker(self), list(all_papers().values())
        self.rerun: Rerun | None = None
        self.paper = chooser("Paper", [paper.title for paper in self.papers])
        self.run_button, self.stop_button = button("Run", self.run), button("Stop", self.worker.cancel)
        self.save_button = button("Save the report…", self.save, "The figures and verdicts, as one HTML page.")
        self.caveat, self.progress, self.legend = label(wrap=True), QProgressBar(), Legend()
        self.plots = {preset: AccuracyPlot() for preset in PRESET_TITLES}
        self.table = Table("Verdicts")
        self.table.setFixedHeight((self.fontMetrics().height() + 7) * 8)
        halves = (column(label(PRESET_TITLES[name], bold=True), plot, grow=plot) for name, plot in self.plots.items())
        figure = under(self.legend, boxed(row(*halves)))
        controls = row(self.paper, self.run_button, self.stop_button, self.progress, None, self.save_button)
        key = label(HOW_TO_READ, faint=True, wrap=True)
        self.setLayout(column(controls, self.caveat, figure, self.table, key, grow=figure))
        self.resize(parent.size() * 0.92)
        self.paper.currentIndexChanged.connect(self._clear)
        self.worker.progressed.connect(self._show_progress)
        self.worker.busy_changed.connect(self._draw)
        self.worker.failed.connect(lambda message: complain(self, "It cannot be run", message))
        self.finished.connect(self.worker.stop)
        self._clear()

    def run(self) -> None:
        paper, source, settings = self.papers[self.paper.currentIndex()], self.workbench.source, self.workbench.settings
        jobs = self.workbench.jobs

        def job(control: Control, post: Post) -> None:
            assert source is not None
            rerun = begin(paper, source, settings, control, jobs, None)
            post(setattr, self, "rerun", rerun)
            with closing(measurements(rerun, control, jobs)) as points:
                for measured in points:
                    post(self._add, measured)

        self._clear()
        self.worker.submit(job)

    def save(self) -> None:
        if rerun := self.rerun:
            with complaining(self, "Cannot save"):
                if name := QFileDialog.getSaveFileName(self, "Save the report", f"{rerun.paper.name}.html")[0]:
                    write_text(Path(name), report(rerun))

    def _clear(self) -> None:
        self.worker.cancel()
        self.rerun = None
        self._draw()

    def _add(self, measured: Measured) -> None:
        assert self.rerun is not None
        self.rerun.add(measured)
        self._draw()

    def _draw(self) -> None:
        rerun, is_busy, source = self.rerun, self.worker.is_busy, self.workbench.source
        self.run_button.setEnabled(not is_busy and source is not None)
        self.stop_button.setEnabled(is_busy)
        self.progress.setVisible(is_busy)
        self.save_button.setEnabled(bool(rerun and rerun.is_complete))
        ready = f"It will run on the open speech: {source.title}." if source else "Open some speech first."
        self.caveat.setText(caveat(rerun) if rerun else ready)
        for preset, plot in self.plots.items():
            if rerun:
                plot.draw(rerun.results[preset], None, in_seconds=False, bands=False)
            plot.explain("" if rerun and plot.places else "Measuring…" if is_busy else _ADVICE)
        lows, highs = zip(*(plot.span for plot in self.plots.values()), strict=True)
        for plot in self.plots.values():
            plot.setYRange(min(lows), max(highs), padding=0.03)
        names = list(rerun.curves) if rerun else []
        self.legend.show_entries([(name, style_of(name, names)) for name in [UNADAPTED] * bool(names) + names])
        unjudged = [[finding.says, "", ""] for finding in self.papers[self.paper.currentIndex()].findings]
        self.table.show_rows(VERDICT_HEADINGS, verdict_rows(rerun) if rerun else unjudged)

    def _show_progress(self, stage: str, done: int, total: int) -> None:
        self.progress.setRange(0, total)
        self.progress.setValue(done)
