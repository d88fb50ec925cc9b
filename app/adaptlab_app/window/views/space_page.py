"""The speaker's frames and the model's phones, on one plane."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from adaptlab.base.arrays import Floats
from adaptlab.live.space import Ellipses
from adaptlab.model.stream import Stream
from adaptlab_app.window import theme
from adaptlab_app.window.legend import Legend, under
from adaptlab_app.window.live import Live
from adaptlab_app.window.plot import Plot, dashed
from adaptlab_app.window.theme import Style
from adaptlab_app.window.views.marks import Mark, Marks
from adaptlab_app.window.views.view import Scene, View, list_streams
from adaptlab_app.window.widgets import column, label, row

_MOST_FRAMES = 1200
_OTHER_FRAMES, _OWN_FRAMES = Style("#c3c8cf", "#4d525a", "o"), Style("#0072b2", "#56b4e9", "o")
_GAUSSIAN = Style("#c0271d", "#ff7b72", "line")


def _joined(lines: Floats) -> dict[str, object]:
    """(lines, points, 2) as the data of one curve."""
    connect = np.ones(lines.shape[:2], bool)
    connect[:, -1] = False
    return {"x": lines[:, :, 0].ravel(), "y": lines[:, :, 1].ravel(), "connect": connect.ravel()}


def _thinned(points: Floats) -> Floats:
    return points[:: len(points) // _MOST_FRAMES + 1]


class SpacePage(View):
    title = "Acoustic space"
    meaning = "Each ellipse is a phone, which moves from the unadapted model towards the speaker's frames. Click one."

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.stream, self.facts, self.legend = self.stream_chooser(), label(), Legend()
        self.plot = Plot("Acoustic space", "First discriminant (σ within a phone)", "Second discriminant (σ)")
        self.plot.setMouseEnabled(True, True)
        self.frames, self.own_frames = pg.ScatterPlotItem(pen=None, size=4), pg.ScatterPlotItem(pen=None, size=5)
        self.curves = {name: pg.PlotCurveItem() for name in ("all", "moves", "before", "after", "gaussian")}
        self.names = Marks()
        for item in (self.frames, self.own_frames, *self.curves.values(), self.names):
            self.plot.addItem(item, ignoreBounds=True)
        body = under(self.legend, self.plot)
        self.set_content(column(row(self.stream, self.facts, None), body, grow=body))
        self._projected: object = None
        self._framed: object = None
        self.plot.clicked.connect(self._pick)

    def let_go(self) -> None:
        super().let_go()
        self._projected = None

    def draw(self, scene: Scene) -> None:
        space, stream, atlas = scene.passage.space, scene.focus.stream, scene.atlas
        list_streams(self.stream, scene)
        before, after = (scene.track.steps[step].ellipses[stream] for step in (0, scene.step))
        if self._projected != (scene.track, stream):
            self._projected = (scene.track, stream)
            self._points, self._phones, self._ends = scene.track.frames_in(space, stream)
        if self._framed != (space, stream):  # only then, so that the user's own zoom stays
            self._framed, corners = (space, stream), before.outlines().reshape(-1, 2)
            self.plot.setRange(QRectF(*corners.min(axis=0), *np.ptp(corners, axis=0)), padding=0.03)
        points, is_own = self._points[: self._ends[scene.step]], self._phones[: self._ends[scene.step]] == scene.phone
        self.frames.setData(pos=_thinned(points[~is_own]), brush=_OTHER_FRAMES.colour)
        self.own_frames.setData(pos=_thinned(points[is_own]), brush=_OWN_FRAMES.colour)
        style, chosen, outlines = theme.style_of(scene.method), space.phones == scene.phone, after.outlines()
        moves = np.stack([before.centres, after.centres], axis=1)
        self.curves["all"].setData(**_joined(outlines), pen=theme.pen(theme.translucent(style.colour, 0.3)))
        self.curves["moves"].setData(**_joined(moves), pen=theme.pen(theme.faint_ink()))
        self.curves["before"].setData(**_joined(before.outlines()[chosen]), pen=dashed(theme.ink(), 2))
        self.curves["after"].setData(**_joined(outlines[chosen]), pen=theme.pen(style.colour, width=3))
        gaussian = self._gaussian(scene)
        self.curves["gaussian"].setData(
            **_joined(gaussian.outlines() if gaussian else outlines[:0]), pen=theme.pen(_GAUSSIAN.colour, width=2)
        )
        selected = scene.phone
        self._centres, name = after.centres, atlas.phone_names[scene.phone]
        self.names.show_marks(
            [
                Mark(atlas.phone_names[phone], QRectF(x, y, 0, 0), theme.ink())
                for phone, (x, y) in sorted(
                    zip(space.phones, after.centres, strict=True), key=lambda each: each[0] != selected
                )
            ]
        )
        distance = np.linalg.norm((after.centres - before.centres)[chosen])
        self.facts.setText(
            f"{name} has {is_own.sum():,} frames, and has moved {distance:.2f} σ on this plane."
            if chosen.any()
            else f"No word of the grammar has {name}."
        )
        entries = [
            (f"{name}, unadapted", Style("#1c1e21", "#e6e7e9", "dashes")),
            (f"after {scene.method}", Style(style.light, style.dark, "line")),
            (f"frames of {name}", _OWN_FRAMES),
            ("other frames", _OTHER_FRAMES),
        ]
        self.legend.show_entries(entries + [(f"Gaussian {atlas.row_name(scene.row)}", _GAUSSIAN)] * bool(gaussian))

    def _gaussian(self, scene: Scene) -> Ellipses | None:
        """Only a posterior keeps every Gaussian's past. Other methods have just their newest model."""
        stream, track, space = scene.focus.stream, scene.track, scene.passage.space
        if scene.step == track.done:
            return Ellipses(
                *(each[[scene.row]] for each in space.gaussians(track.adapted.model.streams[stream], stream))
            )
        if track.posterior:
            belief = track.posterior.of_gaussian(stream, scene.row).rows(np.array([scene.step]))
            return space.gaussians(Stream(belief.m, belief.variances, np.ones((1, 1))), stream)
        return None

    def _pick(self, x: float, y: float) -> None:
        if scene := self.scene:
            self.pick_phone(int(scene.passage.space.phones[self.plot.nearest(x, y, self._centres)[0]]))
