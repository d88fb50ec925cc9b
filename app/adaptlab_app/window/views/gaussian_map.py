"""Every Gaussian of the model as one cell: a block for each phone, and a band for each stream."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from adaptlab.base.arrays import Floats
from adaptlab.live.atlas import Atlas
from adaptlab_app.window import theme
from adaptlab_app.window.colours import picture


class GaussianMap(QWidget):
    picked = Signal(int, int)  # stream and row

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Map of all Gaussians")
        self.setMinimumHeight(64)
        self.setMaximumHeight(170)
        self._atlas: Atlas | None = None
        theme.scale_type(self, 0.85)

    def show_amounts(self, atlas: Atlas, amounts: Floats, stream: int, row: int) -> None:
        """`amounts` is (streams, rows), from 0 to 1, with NaN for a Gaussian that is unseen."""
        if atlas is not self._atlas:
            self._lay_out(atlas)
        self._amounts = amounts
        cells = np.full((len(amounts), self._band + 1, self._edges[-1]), np.nan)
        cells[:, self._y, self._x] = amounts
        self._image, self._chosen = picture(cells.reshape(-1, cells.shape[2])), (stream, row)
        self.update()

    def numbers(self) -> list[list[object]]:
        name = self._atlas.gaussian_name if self._atlas else str
        return [
            ["Gaussian", "shade on the key, from 0 to 1"],
            *([name(*at), value] for at, value in np.ndenumerate(self._amounts)),
        ]

    def centre_of(self, stream: int, row: int) -> QPointF:
        area, cell = self._area, self._cell
        y = stream * (self._band + 1) + self._y[row] + 0.5
        return QPointF(area.left() + (self._x[row] + 0.5) * cell.x(), area.top() + y * cell.y())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper())
            if (atlas := self._atlas) is None:
                return
            area, cell, metrics, free = self._area, self._cell, self.fontMetrics(), 0.0
            bands = [area.top() + at * (self._band + 1) * cell.y() for at in range(len(atlas.model.streams))]
            unseen = theme.translucent(theme.faint_ink(), 0.18)
            painter.setPen(theme.ink())
            for name, first, stop in zip(atlas.phone_names, self._edges, self._edges[1:], strict=False):
                left, width = area.left() + first * cell.x(), (stop - first - 1) * cell.x()
                for top in bands:
                    painter.fillRect(QRectF(left, top, width, self._band * cell.y()), unseen)
                start = left + (width - metrics.horizontalAdvance(name)) / 2
                if start >= free:  # a name that would run into its neighbour is left out
                    painter.drawText(QPointF(start, self.height() - metrics.descent()), name)
                    free = start + metrics.horizontalAdvance(name) + 1
            for stream, top in enumerate(bands):
                box = QRectF(0, top, area.left() - 4, self._band * cell.y())
                flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
                painter.drawText(box, flags, atlas.stream_name(stream))
            painter.drawImage(area, self._image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.alarm(), 2))
            painter.drawEllipse(self.centre_of(*self._chosen), 6, 6)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._atlas:
            offset, cell = event.position() - self._area.topLeft(), self._cell
            x, y = offset.x() / cell.x() - 0.5, offset.y() / cell.y()
            stream = min(max(int(y // (self._band + 1)), 0), len(self._atlas.model.streams) - 1)
            self.picked.emit(stream, int(np.hypot(self._x - x, self._y + 0.5 - y + stream * (self._band + 1)).argmin()))

    def _lay_out(self, atlas: Atlas) -> None:
        counts = np.bincount(atlas.phone_of_row, minlength=len(atlas.phone_names))
        self._atlas, self._band = atlas, max(round(np.sqrt(counts.mean() * 3 / len(atlas.model.streams))), 1)
        self._edges = np.append(0, np.cumsum(-(-counts // self._band) + 1))  # a column between blocks stays empty
        across, self._y = np.divmod(atlas.number_in_phone, self._band)
        self._x = self._edges[atlas.phone_of_row] + across

    @property
    def _area(self) -> QRectF:
        assert self._atlas is not None
        metrics, streams = self.fontMetrics(), range(len(self._atlas.model.streams))
        left = max(metrics.horizontalAdvance(self._atlas.stream_name(stream)) for stream in streams) + 8
        return QRectF(left, 3, self.width() - left - 2, self.height() - metrics.height() - 3)

    @property
    def _cell(self) -> QPointF:
        return QPointF(self._area.width() / self._image.width(), self._area.height() / self._image.height())
