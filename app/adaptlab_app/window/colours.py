"""One colour scale for amounts, and the key to it."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from adaptlab.base.arrays import Floats, Ints
from adaptlab_app.window import theme


@cache
def _scale() -> Ints:
    return pg.colormap.get("viridis").getLookupTable(
        start=0.12, nPts=256, alpha=True
    )  # its darkest would hide in a dark theme


def pixels(amounts: Floats) -> Ints:
    """From amounts between 0 and 1 to bytes of red, green, blue and opacity. NaN is transparent."""
    coloured = _scale()[(np.nan_to_num(amounts).clip(0, 1) * 255).astype(np.uint8)]
    coloured[np.isnan(amounts)] = 0
    return coloured


def signed_pixels(amounts: Floats) -> Ints:
    """From −1, which is blue, through the paper's own colour to 1, which is red."""
    stops = np.array([colour.getRgb() for colour in (theme.accent(), theme.paper(), theme.alarm())])
    return np.stack([np.interp(amounts, (-1, 0, 1), channel) for channel in stops.T], axis=-1).astype(np.uint8)


def picture(amounts: Floats, is_signed: bool = False) -> QImage:
    height, width = amounts.shape
    return QImage(
        (signed_pixels if is_signed else pixels)(amounts).tobytes(), width, height, QImage.Format.Format_RGBA8888
    ).copy()


def ink_on(amount: float) -> QColor:
    return QColor("black" if amount > 0.52 else "white")


class ColourKey(QWidget):
    def __init__(self, is_signed: bool = False) -> None:
        super().__init__()
        self.is_signed = is_signed
        self.ticks: Sequence[str] = ()
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * 23, self.fontMetrics().height() + 8)

    def show_ticks(self, ticks: Sequence[str]) -> None:
        """They are spread evenly from end to end."""
        self.ticks = ticks
        self.setAccessibleName(f"Colour key: {', '.join(ticks)}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawImage(
                QRect(0, 0, self.width(), 8), picture(np.linspace(-self.is_signed, 1, 64)[None], self.is_signed)
            )
            painter.setPen(theme.ink())
            for at, text in enumerate(self.ticks):
                width = self.fontMetrics().horizontalAdvance(text) + 2
                left = round((self.width() - width) * at / (len(self.ticks) - 1))
                painter.drawText(left, 8, width, self.height() - 8, Qt.AlignmentFlag.AlignCenter, text)
