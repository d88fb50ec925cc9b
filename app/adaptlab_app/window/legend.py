"""A legend beside a plot, where it can never cover the data."""

from collections.abc import Sequence

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QEvent, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QIcon, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QSizePolicy, QWidget

from adaptlab_app.window import theme
from adaptlab_app.window.theme import Style
from adaptlab_app.window.widgets import boxed, column

_SAMPLE, _GAP = 24, 14


def _draw_sample(painter: QPainter, style: Style, centre: QPointF, scale: int = 1) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(centre)
    painter.scale(scale, scale)
    painter.setPen(QPen(style.colour, 2, Qt.PenStyle.DashLine if style.symbol == "dashes" else Qt.PenStyle.SolidLine))
    if style.symbol != "area":
        painter.drawLine(-_SAMPLE // 2, 0, _SAMPLE // 2, 0)
    if style.symbol in (*Symbols, "area"):
        painter.scale(11, 11)
        painter.fillPath(Symbols.get(style.symbol, Symbols["s"]), style.colour)
    painter.restore()


def sample_icon(style: Style) -> QIcon:
    pixmap = QPixmap(2 * _SAMPLE, 2 * _SAMPLE)
    pixmap.setDevicePixelRatio(2)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        _draw_sample(painter, style, QPointF(_SAMPLE / 2, _SAMPLE / 2))
    return QIcon(pixmap)


class Legend(QWidget):
    """Entries flow along rows. A style's symbol is a pyqtgraph marker, or "line", "dashes" or "area"."""

    pointed = Signal(str)  # the entry under the pointer, or ""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[tuple[str, Style]] = ()
        self._boxes: dict[str, QRect] = {}
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self._row_height)

    @property
    def _row_height(self) -> int:
        return self.fontMetrics().height() + 8

    def show_entries(self, entries: Sequence[tuple[str, Style]]) -> None:
        if entries != self.entries:
            self.entries = entries
            self.setAccessibleName(f"Legend: {', '.join(text for text, _ in entries)}")
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        x, y, height, sample = _GAP, 0, self._row_height, _SAMPLE * theme.boldness()
        self._boxes = {}
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper())
            painter.setPen(theme.ink())
            for text, style in self.entries:
                width = sample + 5 + self.fontMetrics().horizontalAdvance(text)
                if x > _GAP and x + width > self.width():
                    x, y = _GAP, y + height
                _draw_sample(painter, style, QPointF(x + sample / 2, y + height / 2), theme.boldness())
                self._boxes[text] = QRect(x, y, width, height)
                painter.drawText(x + sample + 5, y, width, height, Qt.AlignmentFlag.AlignVCenter, text)
                x += width + _GAP
        self.setFixedHeight(y + height)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointed.emit(
            next((text for text, box in self._boxes.items() if box.contains(event.position().toPoint())), "")
        )

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit("")


def under(legend: Legend, plot: QWidget) -> QWidget:
    """The plot, with its legend on top."""
    layout = column(legend, plot, grow=plot)
    layout.setSpacing(0)
    return boxed(layout)
