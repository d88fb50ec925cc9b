"""A themed plot with labelled axes, which explains itself when it is empty."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu

from adaptlab.base.arrays import Floats
from adaptlab_app.window import theme
from adaptlab_app.window.figures import fill_menu
from adaptlab_app.window.theme import Style

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major")


class Plot(pg.PlotWidget):
    clicked = Signal(float, float)  # in the data's units

    def __init__(self, name: str, across: str, up: str) -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName(name)
        self.setMinimumSize(160, 110)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # the menu key then offers its exports
        self.plotItem.setContentsMargins(4, 8, 12, 4)
        self._message = ""
        self.grid: list[list[Any]] = []  # the numbers of a plot that is a picture, under a row of headings
        self.axis_names = {"bottom": across, "left": up}
        self.restyle()
        self.scene().sigMouseClicked.connect(self._click)

    def _click(self, event: Any) -> None:
        if self.plotItem.vb.sceneBoundingRect().contains(event.scenePos()):
            at = self.plotItem.vb.mapSceneToView(event.scenePos())
            self.clicked.emit(at.x(), at.y())

    def numbers(self) -> list[list[Any]]:
        """What is drawn, under a row of headings."""
        curves = (item.getData() for item in self.plotItem.items if hasattr(item, "getData") and item.isVisible())
        drawn = [(x, y) for x, y in curves if x is not None and len(x)]
        rows = ([at, *point] for at, (x, y) in enumerate(drawn, 1) for point in zip(x, y, strict=False))
        return self.grid or [["curve", self.axis_names["bottom"], self.axis_names["left"]], *rows]

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        fill_menu(menu := QMenu(self), self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())

    def nearest(self, x: float, y: float, places: Floats) -> tuple[int, float]:
        """Which of (places, 2) is nearest on the screen, and how many pixels away."""
        gaps = np.hypot(*((places - (x, y)) / self.plotItem.vb.viewPixelSize()).T)
        return int(np.nanargmin(gaps)), float(np.nanmin(gaps))

    def name_axes(self, **names: str) -> None:
        if not names.items() <= self.axis_names.items():
            self.axis_names |= names
            self.restyle()

    def explain(self, message: str) -> None:
        """Show this in place of the plot, or the plot again if it is empty."""
        if message != self._message:
            self._message = message
            self.plotItem.setVisible(not message)
            self.viewport().update()

    def restyle(self) -> None:
        self.setBackground(theme.paper())
        for side, name in self.axis_names.items():
            axis = self.getAxis(side)
            axis.setPen(theme.faint_ink())
            axis.setTextPen(theme.ink())
            axis.setTickFont(self.font())
            axis.label.setFont(self.font())
            # Turning the prefix off still scales the numbers, so it gets no range in which to act.
            axis.setLabel(html.escape(name), siPrefixEnableRanges=(), color=theme.ink().name())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and "axis_names" in self.__dict__:
            self.restyle()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._message:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.faint_ink())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(30, 10, -30, -10), flags, self._message)


def dashed(colour: QColor, width: float = 1) -> object:
    return theme.pen(colour, width, Qt.PenStyle.DashLine)


def marked_line(style: Style, size: int = 10) -> dict[str, object]:
    """How a method's curve is drawn."""
    colour = style.colour
    return {
        "pen": theme.pen(colour, 2),
        "symbol": style.symbol,
        "symbolSize": size * theme.boldness(),
        "symbolBrush": colour,
        "symbolPen": pg.mkPen(theme.paper(), width=0.7),
    }


@dataclass(frozen=True)
class LogAxisWithZero:
    """A log scale over `least` to `most`, with a place of its own for zero at the left."""

    least: float
    most: float

    @property
    def zero(self) -> float:
        return math.log10(self.least) - max(0.1 * math.log10(self.most / self.least), 0.15)

    def position(self, value: float) -> float:
        return math.log10(value) if value > 0 else self.zero

    def ticks(self) -> Sequence[tuple[float, str]]:
        decades = range(math.floor(math.log10(self.least)), math.ceil(math.log10(self.most)) + 1)
        rounded = (step * 10.0**decade for decade in decades for step in (1, 2, 5))
        values = [value for value in rounded if 0.95 * self.least <= value <= 1.05 * self.most]
        if not values or self.most > 1.3 * values[-1]:
            values.append(float(f"{self.most:.3g}"))
        return [(self.position(value), f"{value:g}") for value in (0, *values)]
