"""Word accuracy against adaptation data."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Signal

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.errors import counted
from adaptlab.experiment.results import Pooled, Results
from adaptlab_app.window import theme
from adaptlab_app.window.plot import LogAxisWithZero, Plot, dashed, marked_line

_HOVER_PIXELS = 14
_SPAN_STEP = 5  # points of accuracy
_ALL_BANDS = 0.45  # their opacity together, so that many don't bury the curves


def describe(pooled: Pooled) -> str:
    errors, (low, high) = pooled.errors, pooled.interval
    given = (
        f"after {counted(pooled.utterances, 'utterance')} ({pooled.seconds:.1f} s)"
        if pooled.utterances
        else "(unadapted)"
    )
    return "\n".join(
        [
            f"{pooled.method} {given}",
            f"{errors.accuracy:.1f}% (95% interval: {low:.1f} to {high:.1f})",
            f"{counted(errors.words, 'word')}: {errors.substitutions} substituted, "
            f"{errors.deletions} deleted, {errors.insertions} inserted",
            *pooled.notes,
        ]
    )


class _Curve:
    """One method's items. They are kept and given new data, which is far quicker than making them again."""

    def __init__(self, plot: Plot) -> None:
        self.low, self.high = pg.PlotCurveItem(), pg.PlotCurveItem()
        self.band = pg.FillBetweenItem(self.low, self.high)
        self.lead_in, self.line = pg.PlotCurveItem(), pg.PlotDataItem()
        self.items = (self.band, self.lead_in, self.line)
        for depth, item in enumerate(self.items):
            plot.addItem(item)
            item.setZValue(depth)
        for part in (self.band, self.line.curve, self.line.scatter):  # a new point then repaints only its own curve
            part.setCacheMode(part.CacheMode.DeviceCoordinateCache)
        self.drawn: object = None


class AccuracyPlot(Plot):
    picked = Signal(object)  # a pooled point

    def __init__(self) -> None:
        super().__init__("Word accuracy against adaptation data", "Adaptation utterances", "Word accuracy (%)")
        self.showGrid(x=True, y=True, alpha=0.12)
        self.getAxis("left").setStyle(maxTickLevel=0)
        self.getAxis("left").setTickDensity(1.6)
        self.curves: dict[str, _Curve] = {}
        self.places: list[tuple[float, float, Pooled]] = []
        self.span = (0.0, 100.0)  # of the accuracies drawn
        self._axes: object = None
        self.hover_text = pg.TextItem()
        self.hover_text.setZValue(10)
        self.addItem(self.hover_text, ignoreBounds=True)
        self.hover_text.hide()
        self.scene().sigMouseMoved.connect(self.hover)
        self.clicked.connect(self._pick)

    def draw(
        self, results: Results, speaker: str | None, in_seconds: bool, bands: bool, shown: int | None = None
    ) -> None:
        """With `shown`, only so many sizes are drawn, on the axes of them all."""
        curves = {method: results.curve(method, speaker) for method in (UNADAPTED, *results.methods)}
        start = curves[UNADAPTED]

        def amount(pooled: Pooled) -> float:
            return pooled.seconds if in_seconds else pooled.utterances

        amounts = [amount(pooled) for curve in curves.values() for pooled in curve if amount(pooled)]
        amounts += results.seconds_of(speaker) if in_seconds else results.sizes_of(speaker)
        axis = LogAxisWithZero(min(amounts, default=1), max(amounts, default=1))
        for method in self.curves.keys() - curves.keys():
            for item in self.curves.pop(method).items:
                self.removeItem(item)
        self.places, self._methods = [], results.methods
        every = [pooled for curve in curves.values() for pooled in curve]
        heights = [y for pooled in every for y in (pooled.interval if bands else (pooled.errors.accuracy,))]
        for method, whole in curves.items():
            curve = whole if method == UNADAPTED else whole[:shown]
            xs = [axis.position(amount(pooled)) for pooled in curve]
            self.places += [(x, pooled.errors.accuracy, pooled) for x, pooled in zip(xs, curve, strict=True)]
            if method == UNADAPTED and curve:  # a level across the whole plot
                xs, curve = [axis.zero, axis.position(axis.most)], curve * 2
            self._draw_curve(method, xs, curve, (axis.zero, start[0].errors.accuracy) if start else None, bands)
        # In steps, because each change of the axes repaints every curve.
        low, high = (min(heights, default=1) - 1) / _SPAN_STEP, (max(heights, default=100) + 1) / _SPAN_STEP
        self.span = (math.floor(low) * _SPAN_STEP, min(math.ceil(high) * _SPAN_STEP, 100))
        if self._axes != (axis, self.span):
            self._axes = (axis, self.span)
            self.setRange(xRange=(axis.zero, axis.position(axis.most)), yRange=self.span, padding=0.03)
            self.getAxis("bottom").setTicks([axis.ticks()])
        self.name_axes(bottom=f"Adaptation {'speech in seconds' if in_seconds else 'utterances'} (log scale)")

    def _draw_curve(
        self, method: str, xs: list[float], curve: list[Pooled], start: tuple[float, float] | None, bands: bool
    ) -> None:
        if method not in self.curves:
            self.curves[method] = _Curve(self)
        items, style = self.curves[method], theme.style_of(method, self._methods)
        if items.drawn == (wanted := (xs, curve, start, bands, style, theme.look(), len(self._methods))):
            return
        items.drawn = wanted
        ys = [pooled.errors.accuracy for pooled in curve]
        items.line.setData(
            xs, ys, **({"pen": dashed(style.colour, 1.5)} if method == UNADAPTED else marked_line(style))
        )
        # Dashed, because no log scale reaches zero.
        lead_in = ([start[0], xs[0]], [start[1], ys[0]]) if start and curve and method != UNADAPTED else ([], [])
        items.lead_in.setData(*lead_in, pen=dashed(style.colour))
        items.low.setData(xs, [pooled.interval[0] for pooled in curve])
        items.high.setData(xs, [pooled.interval[1] for pooled in curve])
        items.band.setBrush(theme.translucent(style.colour, min(0.1, _ALL_BANDS / (len(self._methods) + 1))))
        items.band.setVisible(bands)

    def emphasise(self, chosen: str) -> None:
        """The other curves fade, unless there is none of this name."""
        for method, curve in self.curves.items():
            for item in curve.items:
                item.setOpacity(0.15 if chosen in self.curves and method not in (chosen, UNADAPTED) else 1)

    def numbers(self) -> list[list[object]]:
        rows = ([at.method, at.utterances, at.seconds, at.errors.accuracy, *at.interval] for _, _, at in self.places)
        return [["method", "utterances", "seconds", "accuracy", "95% from", "95% to"], *rows]

    def _place_near(self, x: float, y: float) -> tuple[float, float, Pooled] | None:
        if not self.places:
            return None
        at, pixels = self.nearest(x, y, np.array([place[:2] for place in self.places]))
        return self.places[at] if pixels < _HOVER_PIXELS else None

    def _pick(self, x: float, y: float) -> None:
        if place := self._place_near(x, y):
            self.picked.emit(place[2])

    def hover(self, position: QPointF) -> None:
        pointer = self.plotItem.vb.mapSceneToView(position)
        place = self._place_near(pointer.x(), pointer.y())
        self.hover_text.setVisible(place is not None)
        if place is None:
            return
        x, y, _ = place
        centre = self.plotItem.vb.viewRect().center()
        self.hover_text.fill, self.hover_text.border = pg.mkBrush(theme.paper()), pg.mkPen(theme.faint_ink())
        self.hover_text.setText("\n\n".join(describe(p) for *at, p in self.places if at == [x, y]), theme.ink())
        self.hover_text.setAnchor((1.03 if x > centre.x() else -0.03, -0.1 if y > centre.y() else 1.1))
        self.hover_text.setPos(x, y)
