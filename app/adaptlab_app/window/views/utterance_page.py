"""One take: its sound, its alignment, and what was heard, before and after adaptation."""

import html

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QGridLayout

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.audio.channels import through
from adaptlab.audio.sound import Sound
from adaptlab.audio.spectrogram import spectrogram
from adaptlab.base.errors import InputError, counted
from adaptlab.experiment.accuracy import pair_words
from adaptlab.live.track import Step
from adaptlab_app.devices.playback import play
from adaptlab_app.window import theme
from adaptlab_app.window.colours import pixels
from adaptlab_app.window.live import Live
from adaptlab_app.window.plot import Plot
from adaptlab_app.window.views.marks import Mark, Marks
from adaptlab_app.window.views.view import Scene, View
from adaptlab_app.window.widgets import column, complaining, label, row, tool_button

_TIERS = ("phones after", "words after", "phones before", "words before")  # from the bottom up
_ENVELOPE_POINTS = 700


def _marked(said: tuple[str, ...], heard: tuple[str, ...]) -> str:
    """Rich text, with wrong words bold and missed ones struck out."""
    red, parts = f'style="color: {theme.alarm().name()}"', []
    for one, other in pair_words(said, heard) if said else zip(heard, heard, strict=True):
        word = html.escape(other or one or "")
        parts.append(word if one == other else f"<b {red}>{word}</b>" if other else f"<s {red}>{word}</s>")
    return " ".join(parts) or "(nothing)"


class UtterancePage(View):
    title = "Utterance"
    meaning = "The take at the slider, heard by the unadapted model (before) and after learning from earlier takes."

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.names, self.texts = [label(faint=True) for _ in range(3)], [label(wrap=True) for _ in range(3)]
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(1, 1)
        for line, (name, text) in enumerate(zip(self.names, self.texts, strict=True)):
            text.setTextFormat(Qt.TextFormat.RichText)
            grid.addWidget(name, line, 0)
            grid.addWidget(text, line, 1)
        self.waveform, self.spectrum = Plot("Waveform", "", "Amplitude"), Plot("Spectrogram", "", "Frequency (kHz)")
        self.tiers = Plot("Word and phone alignment", "Time (s)", "")
        self.wave, self.image, self.boxes = pg.PlotCurveItem(antialias=False), pg.ImageItem(), Marks()
        plots = column(self.waveform, self.spectrum, self.tiers)
        plots.setSpacing(0)
        parts = ((self.waveform, self.wave, 2), (self.spectrum, self.image, 3), (self.tiers, self.boxes, 3))
        for at, (plot, item, share) in enumerate(parts):
            plot.addItem(item)
            plot.setMinimumHeight(80)
            plot.getAxis("left").setStyle(maxTickLevel=0)
            plot.showAxis("bottom", plot is self.tiers)
            plots.setStretch(at, share)
        self.tiers.getAxis("left").setTicks([[(at + 0.5, name) for at, name in enumerate(_TIERS)]])
        self.tiers.setYRange(0, len(_TIERS), padding=0)
        listen = tool_button("Listen", self.listen, "Play the take as the recogniser heard it.")
        self.set_content(column(row(grid, listen, grow=grid), plots, grow=plots))
        self._sound: Sound | None = None
        self._shown: object = None
        self.tiers.clicked.connect(self._pick)

    def draw(self, scene: Scene) -> None:
        at = min(max(scene.step, 1), len(scene.passage.takes))
        take, unadapted = scene.passage.takes[at - 1], scene.passage.tracks[UNADAPTED]
        self._steps = before, after = unadapted.steps[min(at, unadapted.done)], scene.track.steps[at]
        said, synthetic = take.utterance.words, ", synthetic" * scene.passage.source.about.synthetic
        headings = (f"Take {at}{synthetic}", "Unadapted", f"{scene.method} after {counted(at - 1, 'take')}")
        for name, text, heading, words in zip(
            self.names, self.texts, headings, (said, before.heard, after.heard), strict=True
        ):
            name.setText(heading)
            text.setText(_marked(said, words))
        if self._shown != (take, theme.look()):
            self._shown = (take, theme.look())
            for plot in (self.waveform, self.spectrum, self.tiers):
                plot.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance(_TIERS[2]) + 16)
            try:
                self._show_sound(through(take.channel, take.utterance.sound()))
            except InputError as error:
                self._sound = None
                self.spectrum.explain(str(error))
        self.tiers.explain(after.left_out and f"It was not aligned, because {after.left_out}.")
        self.boxes.show_marks([*self._marks(scene, after, 0), *self._marks(scene, before, 2)])

    def listen(self) -> None:
        with complaining(self, "Cannot play"):
            if self._sound:
                play(self._sound)

    def _show_sound(self, sound: Sound) -> None:
        self._sound, starts = sound, np.arange(0, len(sound.samples), len(sound.samples) // _ENVELOPE_POINTS + 1)
        envelope = np.column_stack([extreme.reduceat(sound.samples, starts) for extreme in (np.minimum, np.maximum)])
        self.wave.setData(starts.repeat(2) / sound.rate, envelope.ravel(), pen=theme.accent())
        decibels, top = spectrogram(sound)
        self.image.setImage(pixels((decibels - decibels.max()) / 65 + 1), levels=None, autoLevels=False)
        self.image.setRect(QRectF(0, 0, sound.seconds, top / 1000))
        self.spectrum.setYRange(0, top / 1000, padding=0)
        self.spectrum.explain("")
        for plot in (self.waveform, self.spectrum, self.tiers):
            plot.setXRange(0, sound.seconds, padding=0)

    def _marks(self, scene: Scene, step: Step, tier: int) -> list[Mark]:
        colour, ink = theme.style_of(UNADAPTED if tier else scene.method).colour, theme.ink()

        def mark(text: str, start: float, end: float, height: int, is_chosen: bool) -> Mark:
            fill = theme.translucent(colour, 0.65 if is_chosen else 0.2)
            return Mark(text, QRectF(start, height + 0.04, end - start, 0.92), ink, fill)

        names, (words, phones) = scene.atlas.phone_names, step.segments
        chosen = scene.phone
        return [
            *(mark(names[phone], start, end, tier, phone == chosen) for phone, start, end in phones),
            *(mark(word, start, end, tier + 1, word == scene.focus.word) for word, start, end in words),
        ]

    def _pick(self, time: float, height: float) -> None:
        words, phones = self._steps[height < 2].segments
        if int(height) % 2:
            self.pick_word(next((word for word, start, end in words if start <= time < end), ""))
        elif found := [phone for phone, start, end in phones if start <= time < end]:
            self.pick_phone(found[0])
