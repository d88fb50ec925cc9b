"""Many labels and boxes as one item of a plot. An item for each would be far too slow to redraw."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from adaptlab_app.window import theme


class Mark(NamedTuple):
    text: str
    box: QRectF  # in the data's units; with no size, it is a point that the text is centred on
    ink: QColor
    fill: QColor | None = None


class Marks(pg.GraphicsObject):
    def __init__(self) -> None:
        super().__init__()
        self.marks: Sequence[Mark] = ()
        self.setZValue(10)

    def show_marks(self, marks: Sequence[Mark]) -> None:
        self.marks = marks
        self.update()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels, flags = painter.transform(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
        painter.resetTransform()
        metrics, paper = painter.fontMetrics(), theme.paper()
        taken: list[QRectF] = []  # of two labels that would overlap, the earlier is drawn
        for text, box, ink, fill in self.marks:
            area = to_pixels.mapRect(box)
            if fill:
                painter.fillRect(area, fill)
                painter.fillRect(QRectF(area.left(), area.top(), 1, area.height()), paper)
            width = metrics.horizontalAdvance(text)
            if not fill:
                area = QRectF(area.x() - width / 2, area.y() - metrics.ascent() / 2, width, metrics.ascent())
                if any(map(area.intersects, taken)):
                    continue
                taken.append(area)
            if width <= area.width():
                painter.setPen(ink)
                painter.drawText(area, flags, text)
