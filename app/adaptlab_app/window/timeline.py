"""The slider over the amount of data, and the replay of a speaker as if they spoke now."""

import time

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QSlider

from adaptlab.audio.channels import through
from adaptlab.base.errors import InputError, counted
from adaptlab_app.devices.playback import play, stop_playing
from adaptlab_app.window.live import Live
from adaptlab_app.window.widgets import Panel, chooser, complain, label, refill, row, tool_button

_ALOUD, _SILENT, _FAST = "aloud", "silently", "fast"
_BREATH = 0.3  # seconds between takes


class Timeline(Panel):
    def __init__(self, live: Live) -> None:
        super().__init__()
        self.live = live
        self.speaker, self.pace = chooser("Speaker followed", width=24), chooser("Pace", [_FAST, _SILENT, _ALOUD])
        self.play_button = tool_button("Pause", self.toggle, "Replay the takes as if they were spoken now (Ctrl+P).")
        self.play_button.setMinimumWidth(self.play_button.sizeHint().width())
        self.back = tool_button("Back", lambda: self.step(-1), "One take back (Ctrl+Left).")
        self.forward = tool_button("Step", lambda: self.step(1), "One take on (Ctrl+Right).")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Takes learned from")
        self.position = label()
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance("000 of 000 takes, 0000 s"))
        parts = (self.speaker, self.play_button, self.pace, self.back, self.forward, self.slider, self.position)
        self.setLayout(layout := row(*parts, grow=self.slider))
        layout.setContentsMargins(0, 0, 0, 0)
        self.clock = QTimer(self, interval=20)
        self._due: float | None = None  # when the take that is being spoken ends
        self.clock.timeout.connect(self._tick)
        self.slider.valueChanged.connect(self._slide)
        self.speaker.activated.connect(self._choose_speaker)
        live.changed.connect(self.outdate)
        live.workbench.opened.connect(self.pause)

    def redraw(self) -> None:
        live, passage = self.live, self.live.passage
        refill(self.speaker, [(name, name) for name in live.speakers], live.speaker)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, live.length)
            self.slider.setValue(live.step)
        self.play_button.setText("Pause" if self.clock.isActive() else "Play")
        self.play_button.setEnabled(live.length > 0)
        self.back.setEnabled(live.step > 0)
        self.forward.setEnabled(live.step < live.length)
        takes = passage.takes[: min(live.step, passage.done)] if passage and passage.tracks else ()
        seconds = sum(passage.speech[take].seconds for take in takes) if passage else 0
        amount = "learning…" if len(takes) < live.step else f"{seconds:.0f} s"
        self.position.setText(f"{len(takes)} of {counted(live.length, 'take')}, {amount}")

    def toggle(self) -> None:
        if self.clock.isActive():
            self.pause()
            return
        if self.live.step == self.live.length:
            self.live.move_to(0)
        self.live.want()
        self.clock.start()
        self.outdate()

    def pause(self) -> None:
        if self._due is not None:
            stop_playing()
        self._due = None
        self.clock.stop()
        self.outdate()

    def step(self, takes: int) -> None:
        self._slide(self.live.step + takes)

    def _slide(self, step: int) -> None:
        self.pause()
        self.live.move_to(step)

    def _choose_speaker(self) -> None:
        self.pause()
        self.live.choose_speaker(self.speaker.currentData())

    def _tick(self) -> None:
        live = self.live
        if live.failure or live.step >= live.length:
            self.pause()
        elif self._due is None and not live.is_behind:
            self._due = time.monotonic() + (0.06 if self.pace.currentText() == _FAST else self._speak() + _BREATH)
        elif self._due is not None and time.monotonic() >= self._due:
            self._due = None
            live.move_to(live.step + 1)

    def _speak(self) -> float:
        """Start the next take, and return its length."""
        assert self.live.passage is not None
        take = self.live.passage.takes[self.live.step]
        try:
            sound = through(take.channel, take.utterance.sound())
            if self.pace.currentText() == _ALOUD:
                play(sound)
        except InputError as error:
            self.pace.setCurrentText(_FAST)
            complain(self, "Cannot play", error)
            return 0
        return sound.seconds
