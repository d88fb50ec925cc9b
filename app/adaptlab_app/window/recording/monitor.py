"""What the speaker looks at: a large prompt, a scrolling spectrogram and a level meter."""

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from adaptlab.audio.sound import Sound
from adaptlab.audio.spectrogram import spectrogram
from adaptlab.base.arrays import Floats
from adaptlab_app.window import theme
from adaptlab_app.window.colours import picture
from adaptlab_app.window.widgets import tip

_HEIGHT, _METER_WIDTH, _FRAMES = 58, 12, 200
_QUIETEST, _TOO_LOUD, _TOO_QUIET = -70, -1, -40  # dB
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class PromptCard(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text, self.is_taking = "", False
        self.setFixedHeight(_HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_prompt(self, text: str, is_taking: bool) -> None:
        self.text, self.is_taking = text, is_taking
        self.setAccessibleName(f"Prompt: {text}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        box, font = self.rect().adjusted(8, 2, -8, -2), self.font()
        font.setBold(True)
        for size in range(38, 9, -2):
            font.setPixelSize(size)
            if box.contains(QFontMetrics(font).boundingRect(box, _CENTRED, self.text)):
                break
        with QPainter(self) as painter:
            painter.setBrush(theme.paper())
            painter.setPen(
                QPen(theme.alarm(), 5) if self.is_taking else QPen(theme.translucent(theme.faint_ink(), 0.4))
            )
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setFont(font)
            painter.setPen(theme.ink())
            painter.drawText(box, _CENTRED, self.text)


class Monitor(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedSize(_FRAMES + _METER_WIDTH + 24, _HEIGHT)
        self.setAccessibleName("Spectrogram and level of the microphone")
        self.setToolTip(tip("The last two seconds, from 0 to 8 kHz. The bar is the level: keep it green as you speak."))
        self.clear()

    def clear(self) -> None:
        self.level = float(_QUIETEST)
        self._columns: Floats | None = None
        self._unshown: Floats = np.zeros(0, np.float32)
        self.update()

    def hear(self, sound: Sound) -> None:
        peak = 20 * np.log10(np.abs(sound.samples).max() + 1e-9)
        self.level = max(float(peak), self.level - 40 * sound.seconds, _QUIETEST)  # it falls slowly enough to read
        self._unshown = np.concatenate([self._unshown, sound.samples])
        if len(self._unshown) < sound.rate // 16:
            return
        new = spectrogram(Sound(self._unshown, sound.rate))[0][::-1]
        self._unshown = self._unshown[new.shape[1] * (sound.rate // 100) :]
        old = np.full((len(new), _FRAMES), -140.0) if self._columns is None else self._columns
        self._columns = np.hstack([old, new])[:, -_FRAMES:]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        view = QRect(0, 0, self.width() - _METER_WIDTH - 4, _HEIGHT)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper())
            if self._columns is None:
                painter.setPen(theme.faint_ink())
                painter.drawText(self.rect(), _CENTRED, "The microphone is off.")
                return
            painter.drawImage(view, picture((self._columns + 100) / 65))
            height = round(_HEIGHT * min(1 - self.level / _QUIETEST, 1))
            fine = QColor("#2ca05a") if self.level > _TOO_QUIET else theme.faint_ink()
            bar = QRect(self.width() - _METER_WIDTH, _HEIGHT - height, _METER_WIDTH, height)
            painter.fillRect(bar, theme.alarm() if self.level > _TOO_LOUD else fine)
