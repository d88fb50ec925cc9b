"""Accuracy as the takes come, and what each method heard."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider

from adaptlab.adaptation.change import CHANGED
from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.experiment.session_file import REFRESH, RESET, Action
from adaptlab.live.mistakes import running_accuracy
from adaptlab.live.passage import Passage
from adaptlab.live.track import Step, Track
from adaptlab_app.window import theme
from adaptlab_app.window.legend import Legend, under
from adaptlab_app.window.live import Live
from adaptlab_app.window.plot import dashed, marked_line
from adaptlab_app.window.table import WRONG, Table
from adaptlab_app.window.views.takes_plot import Line, TakesPlot
from adaptlab_app.window.views.view import Scene, View
from adaptlab_app.window.widgets import boxed, chooser, column, label, refill, row, split, tip, tool_button

_MOST_MARKERS = 40


def _style(method: str, points: int) -> dict[str, object]:
    style = theme.style_of(method)
    if method == UNADAPTED:
        return {"pen": dashed(style.colour, 1.5), "symbol": "o" if points == 1 else None, "symbolBrush": style.colour}
    return marked_line(style, 8) | ({} if points <= _MOST_MARKERS else {"symbol": None})


def _heard(step: Step) -> str:
    words = " ".join(step.heard) or "(nothing)"
    return WRONG * bool(step.errors.total) + words


class LivePage(View):
    title = "Live"
    meaning = "Each take is recognised first, and only then learned from, so the curve is honest from the first word."
    needs_a_take = False

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.span = chooser("Takes that a point averages")
        refill(
            self.span, [("over all takes so far", None), ("over the last 20 takes", 20), ("over the last 5", 5)], None
        )
        self.forgetting, self.rho = QSlider(Qt.Orientation.Horizontal), label()
        self.forgetting.setRange(50, 100)
        self.forgetting.setTracking(False)  # each value starts qb again from the first take
        self.forgetting.setFixedWidth(140)
        self.forgetting.setAccessibleName("Forgetting factor of qb")
        self.forgetting.setToolTip(
            tip("What qb keeps of the past at each take. 1 forgets nothing. It needs qb ticked.")
        )
        self.actions_by_kind = {
            REFRESH: tool_button("Refresh prior", lambda: live.act(REFRESH), "From here, hold the model weakly."),
            RESET: tool_button("Reset prior", lambda: live.act(RESET), "From here, start from the unadapted model."),
        }
        for each in self.actions_by_kind.values():
            each.setCheckable(True)
        self.plot = TakesPlot(live, "Accuracy on the takes as they came", "Word accuracy (%)")
        self.tests = TakesPlot(live, "Accuracy on the test takes", "On test takes (%)", "Takes learned from")
        self.legend, self.table = (
            Legend(),
            Table("What each method heard", when_empty="What each method heard comes here."),
        )
        self._marks: list[pg.InfiniteLine] = []
        for plot in (self.plot, self.tests):
            plot.showGrid(y=True, alpha=0.12)
        plots = row(self.plot, self.tests)
        plots.setStretch(0, 3)
        plots.setStretch(1, 2)
        plots.setSpacing(0)
        body = split((under(self.legend, boxed(plots)), 5), (self.table, 3), vertical=True)
        controls = row(self.span, None, self.rho, self.forgetting, *self.actions_by_kind.values())
        self.set_content(column(controls, body, grow=body))
        self.span.currentIndexChanged.connect(self.outdate)
        self.forgetting.valueChanged.connect(self._set_forgetting)
        self.forgetting.sliderMoved.connect(self._show_rho)
        self.table.picked.connect(lambda at: live.move_to(at + 1))
        self.plot.clicked.connect(self._pick_method)
        live.scored.connect(self.outdate)

    def suits(self, track: Track) -> bool:
        return True

    def draw(self, scene: Scene) -> None:
        passage = scene.passage
        self.method.hide()
        self._draw_controls(passage)
        if self.plot.is_outdated(passage, self.span.currentData()):
            self._draw_curves(passage)
            self._draw_table(passage)
        self._draw_tests(passage)
        self.plot.explain("" if any(track.done for track in passage.tracks.values()) else self.advice())
        for plot in (self.plot, self.tests):
            plot.show_step(scene.step)
        self.table.mark_row(scene.step - 1)

    def _draw_controls(self, passage: Passage) -> None:
        percent = round(100 * getattr(self.live.workbench.settings.options_of("qb"), "forgetting", 1))
        if not self.forgetting.isSliderDown():
            with QSignalBlocker(self.forgetting):
                self.forgetting.setValue(percent)
            self._show_rho(percent)
        self.forgetting.setEnabled("qb" in passage.tracks)
        for kind, each in self.actions_by_kind.items():
            each.setEnabled(any(track.takes_actions for track in passage.tracks.values()))
            each.setChecked(Action(passage.speaker, self.live.step, kind) in passage.source.actions)

    def _draw_curves(self, passage: Passage) -> None:
        lines: dict[str, Line] = {}
        entries = []
        for name, track in passage.tracks.items():
            accuracy = running_accuracy([step.errors for step in track.steps[1:]], self.span.currentData())
            (scored,) = np.nonzero(np.isfinite(accuracy))
            lines[name] = (scored + 1, accuracy[scored], _style(name, len(scored)))
            entries.append((f"{name} {accuracy[scored[-1]]:.0f}%" if len(scored) else name, theme.style_of(name)))
        self.plot.show_lines(lines, max(passage.done, 10))
        self.plot.setYRange(min([0, *(min(y, default=0) for _, y, _ in lines.values())]), 100, padding=0.05)
        self.legend.show_entries(entries)
        for mark in self._marks:
            self.plot.removeItem(mark)
        marks = [(at + 0.5, kinds[-1], "qb") for at, kinds in passage.actions.items()]
        for name, track in passage.tracks.items():
            marks += [
                (at, f"{name}: new speaker?", name) for at, step in enumerate(track.steps) if CHANGED in step.notes
            ]
        self._marks = []
        for number, (at, text, method) in enumerate(marks):
            colour = theme.style_of(method).colour
            look = {"position": 0.06 + 0.08 * (number % 3), "color": colour, "anchors": [(0, 0.5), (1, 0.5)]}
            self._marks.append(pg.InfiniteLine(at, pen=dashed(colour), label=text, labelOpts=look))
        for mark in self._marks:
            self.plot.addItem(mark, ignoreBounds=True)

    def _draw_tests(self, passage: Passage) -> None:
        self.tests.setVisible(bool(passage.tests))
        scores = {name: self.live.examiner.scores(passage, name) for name in passage.tracks}
        if not self.tests.is_outdated(passage, [list(found) for found in scores.values()]):
            return
        start, most, lines = scores.pop(UNADAPTED), max(passage.done, 10), dict[str, Line]()
        if start:
            lines[UNADAPTED] = ([0, most], [start[0].errors.accuracy] * 2, _style(UNADAPTED, 2))
        for name, found in scores.items():
            found = start | found
            lines[name] = (list(found), [score.errors.accuracy for score in found.values()], _style(name, len(found)))
        self.tests.show_lines(lines, most)
        self.tests.explain("" if start else "The test takes are being recognised…")

    def _draw_table(self, passage: Passage) -> None:
        rows = []
        for at in range(1, passage.tracks[UNADAPTED].done + 1):
            steps = [track.steps[at] if at <= track.done else None for track in passage.tracks.values()]
            take = passage.takes[at - 1].utterance
            notes = [
                f"{name}: {step.notes[0]}."
                for name, step in zip(passage.tracks, steps, strict=True)
                if step and step.notes
            ]
            left_out = next((f"Left out, because {step.left_out}." for step in steps if step and step.left_out), "")
            heard = (_heard(step) if step else "" for step in steps)
            rows.append([str(at), " ".join(take.words), *heard, left_out or take.warning or " ".join(notes)])
        self.table.show_rows(["Take", "Said", *(f"{name} heard" for name in passage.tracks), "Note"], rows)

    def _show_rho(self, percent: int) -> None:
        self.rho.setText(f"qb's forgetting ρ = {percent / 100:.2f}")

    def _set_forgetting(self, percent: int) -> None:
        options = self.live.workbench.settings.options
        self.live.workbench.change(options={**options, "qb": {**options.get("qb", {}), "forgetting": percent / 100}})

    def _pick_method(self, x: float, y: float) -> None:
        drawn = {name: line.getData() for name, line in self.plot.lines.items() if line.getData()[0] is not None}
        if gaps := {name: abs(np.interp(x, xs, ys) - y) for name, (xs, ys) in drawn.items() if len(xs)}:
            self.live.select(replace(self.live.focus, method=min(gaps, key=gaps.__getitem__)))
