"""A confusion matrix with the words at its edges."""

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from adaptlab.live.mistakes import Confusions
from adaptlab_app.window import theme

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
_LONGEST_WORD = 90  # pixels


class ConfusionGrid(QWidget):
    picked = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(220, 220)
        self.confusions, self._title, self._chosen = Confusions([], np.zeros((0, 0), np.int64)), "", ""
        self._margin = 0
        theme.scale_type(self, 0.9)

    @property
    def room(self) -> int:
        """For how many words, besides the two rows that gather the rest."""
        return max((min(self.width(), self.height()) - _LONGEST_WORD) // self.fontMetrics().height() - 2, 5)

    def show_confusions(self, confusions: Confusions, title: str, chosen: str) -> None:
        self.confusions, self._title, self._chosen = confusions, title, chosen
        longest = max(map(self.fontMetrics().horizontalAdvance, confusions.words), default=0)
        self._margin = min(longest, _LONGEST_WORD) + self.fontMetrics().height() + 10
        self.update()

    def numbers(self) -> list[list[object]]:
        words, counts = self.confusions
        return [["said, then heard", *words], *([word, *row] for word, row in zip(words, counts.tolist(), strict=True))]

    def box_of(self, said: int, heard: int) -> QRectF:
        margin, line = self._margin, self.fontMetrics().height()
        side = min(self.width() - margin - 6, self.height() - margin - 2 * line) / max(len(self.confusions.words), 1)
        side = min(side, 48)
        return QRectF(margin + heard * side, 2 * line + said * side, side, side)

    def paintEvent(self, event: QPaintEvent) -> None:
        (words, counts), line, margin = self.confusions, self.fontMetrics().height(), self._margin
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper())
            painter.setPen(theme.ink())
            painter.drawText(QRectF(0, 0, self.width(), 2 * line), _CENTRED, self._title)
            if not words:
                return
            whole = self.box_of(0, 0).united(self.box_of(len(words) - 1, len(words) - 1))
            painter.fillRect(whole, theme.translucent(theme.faint_ink(), 0.08))
            for said, heard in np.argwhere(counts).tolist():
                share, box = counts[said, heard] / counts[said].sum(), self.box_of(said, heard)
                is_right = said == heard and not words[said].startswith("(")
                painter.fillRect(
                    box, theme.translucent(theme.accent() if is_right else theme.alarm(), 0.15 + 0.5 * share)
                )
                if self.fontMetrics().horizontalAdvance(text := str(counts[said, heard])) <= box.width() + 2:
                    painter.drawText(box, _CENTRED, text)
            names = [self.fontMetrics().elidedText(word, Qt.TextElideMode.ElideRight, _LONGEST_WORD) for word in words]
            flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
            for at, name in enumerate(names):
                box = self.box_of(at, at)
                painter.drawText(QRectF(0, box.top(), margin - 4, box.height()), flags, name)
            painter.drawText(
                QRectF(whole.left(), whole.bottom() + margin - line - 2, whole.width(), line), _CENTRED, "Heard"
            )
            if self._chosen in words:
                box = self.box_of(words.index(self._chosen), 0)
                painter.setPen(QPen(theme.ink(), 1))
                painter.drawRect(QRectF(box.left(), box.top(), whole.width(), box.height()))
            painter.rotate(-90)
            painter.drawText(QRectF(-whole.bottom(), 2, whole.height(), line), _CENTRED, "Said")
            for at, name in enumerate(names):
                box = self.box_of(at, at)
                painter.drawText(QRectF(-whole.bottom() - margin, box.left(), margin - 4, box.width()), flags, name)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        first = self.box_of(0, 0)
        if 0 <= (said := int((event.position().y() - first.top()) // first.height())) < len(self.confusions.words):
            self.picked.emit(self.confusions.words[said])
