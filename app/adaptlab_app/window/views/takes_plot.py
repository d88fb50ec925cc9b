"""Curves against the number of takes, with a line where the slider is. A click moves the slider."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyqtgraph as pg

from adaptlab.base.arrays import Floats, Ints
from adaptlab_app.window import theme
from adaptlab_app.window.live import Live
from adaptlab_app.window.plot import Plot

_ROUND_NUMBERS = [step * 10**power for power in range(4) for step in (1, 2, 5)]
Line = tuple[Any, Any, dict[str, Any]]  # takes, values, and how to draw them


class TakesPlot(Plot):
    def __init__(self, live: Live, name: str, up: str, across: str = "Takes", logarithmic: bool = False) -> None:
        super().__init__(name, f"{across} (log scale)" if logarithmic else across, up)
        self.live, self.logarithmic = live, logarithmic
        self.lines: dict[str, pg.PlotDataItem] = {}
        self.cursor_line = pg.InfiniteLine()
        self.cursor_line.setZValue(20)
        self.addItem(self.cursor_line, ignoreBounds=True)
        self.getAxis("left").setStyle(maxTickLevel=1, maxTextLevel=0)
        self.getAxis("left").setTickDensity(1.3)
        self._drawn: object = None
        self._most, self._numbers = 1, list[list[Any]]()
        self.plotItem.vb.sigResized.connect(self._place_ticks)
        self.clicked.connect(self._pick)

    def position(self, takes: Ints | Floats | int) -> Any:
        return np.log1p(takes) if self.logarithmic else takes

    def is_outdated(self, *subject: object) -> bool:
        """Whether this differs from what was last drawn. A move of the slider alone then costs next to nothing."""
        before, self._drawn = self._drawn, (subject, theme.look())
        return before != self._drawn

    def show_lines(self, lines: Mapping[str, Line], takes: int) -> None:
        for name in self.lines.keys() - lines.keys():
            self.removeItem(self.lines.pop(name))
        for name, (x, y, style) in lines.items():
            if name not in self.lines:
                self.lines[name] = line = self.plot()
                for part in (line.curve, line.scatter):  # the slider's line then moves over a picture of them
                    part.setCacheMode(part.CacheMode.DeviceCoordinateCache)
            self.lines[name].setData(self.position(np.asarray(x)), np.asarray(y), **style)
        self._numbers = [[name, *point] for name, (x, y, _) in lines.items() for point in zip(x, y, strict=True)]
        self._most = max(takes, 1)
        self.setXRange(0, self.position(self._most), padding=0.06 if self.width() < 400 else 0.03)
        self._place_ticks()

    def _place_ticks(self) -> None:
        most, room = self._most, max(self.plotItem.vb.width() // 60, 2)
        if self.logarithmic:
            ticks = [0, *(number for number in _ROUND_NUMBERS if number <= most)]
        else:
            ticks = list(range(0, most + 1, next(n for n in _ROUND_NUMBERS if n * room >= most)))
        self.getAxis("bottom").setTicks([[(self.position(tick), str(tick)) for tick in ticks]])

    def numbers(self) -> list[list[Any]]:
        return [["curve", "takes", self.axis_names["left"]], *self._numbers]

    def show_step(self, step: int) -> None:
        self.cursor_line.setPen(theme.pen(theme.ink()))
        self.cursor_line.setValue(self.position(step))

    def _pick(self, x: float, y: float) -> None:
        self.live.move_to(round(float(np.expm1(x)) if self.logarithmic else x))
