"""The source's speakers and utterances, to choose from and to listen to."""

from collections import Counter

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from adaptlab.audio.sound import Sound
from adaptlab.base.errors import InputError
from adaptlab.experiment.manifest import ADAPT, TEST, Utterance
from adaptlab_app.devices.playback import play
from adaptlab_app.window import theme
from adaptlab_app.window.plot import Plot
from adaptlab_app.window.table import Table
from adaptlab_app.window.widgets import Panel, boxed, button, column, complaining, label, row, split
from adaptlab_app.window.workbench import Workbench

_NAME = Qt.ItemDataRole.UserRole


class SpeechPage(Panel):
    chosen = Signal(object)  # an utterance

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.speakers = QListWidget()
        self.speakers.setWordWrap(True)
        self.speakers.setAccessibleName("Speakers")
        self.utterances = Table("Utterances", when_empty="There is no speech yet.")
        self.utterances.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.utterances.horizontalHeader().setStretchLastSection(True)
        self.waveform = Plot("Waveform", "Time (s)", "Amplitude")
        self.wave = self.waveform.plot(autoDownsample=True, antialias=False)
        self.play_button = button("Play", self.play, "A double click or Enter on an utterance plays it too.")
        self.facts, self.credit = label(faint=True), label(faint=True, wrap=True)
        self._sound: Sound | None = None
        lists = split((self.speakers, 1), (self.utterances, 3))
        listening = boxed(column(row(self.play_button, self.facts, None), self.waveform))
        body = split((lists, 2), (listening, 1), vertical=True)
        meaning = label("The speakers and what they say. Untick a speaker to leave them out of the run.", faint=True)
        self.setLayout(column(meaning, body, self.credit, grow=body))
        workbench.source_changed.connect(self.outdate)
        self.speakers.currentRowChanged.connect(self._list_utterances)
        self.speakers.itemChanged.connect(self._choose_speakers)
        self.utterances.selectionModel().currentRowChanged.connect(self._show_sound)
        self.utterances.picked.connect(lambda at: self.chosen.emit(self._rows()[at]))
        self.utterances.activated.connect(self.play)

    def redraw(self) -> None:
        source, chosen = self.workbench.source, self.workbench.settings.speakers
        current = max(self.speakers.currentRow(), 0)
        with QSignalBlocker(self.speakers):
            self.speakers.clear()
            for name, rows in source.speakers.items() if source else ():
                roles = Counter({ADAPT: 0, TEST: 0})
                roles.update(each.role for each in rows)
                counts = ", ".join(f"{count} {role}" for role, count in roles.items())
                item = QListWidgetItem(f"{name}\n{counts}", self.speakers)
                item.setData(_NAME, name)
                item.setCheckState(
                    Qt.CheckState.Checked if chosen is None or name in chosen else Qt.CheckState.Unchecked
                )
            self.speakers.setCurrentRow(min(current, self.speakers.count() - 1))
        self.credit.setText(source.about.credit if source else "")
        self.credit.setVisible(bool(self.credit.text()))
        self._list_utterances()

    def play(self) -> None:
        with complaining(self, "Cannot play"):
            if self._sound:
                play(self._sound)

    def _rows(self) -> list[Utterance]:
        source, item = self.workbench.source, self.speakers.currentItem()
        return source.speakers.get(item.data(_NAME), []) if source and item else []

    def _choose_speakers(self) -> None:
        items = [self.speakers.item(at) for at in range(self.speakers.count())]
        ticked = tuple(item.data(_NAME) for item in items if item.checkState() == Qt.CheckState.Checked)
        self.workbench.change(speakers=None if len(ticked) == len(items) else ticked)

    def _list_utterances(self) -> None:
        rows = [
            [str(each.line), each.role, each.audio.name, f"{each.text}   {each.warning}".strip()]
            for each in self._rows()
        ]
        self.utterances.show_rows(["Line", "Role", "File", "Text"], rows)
        self.utterances.mark_row(max(self.utterances.currentIndex().row(), 0))
        self._show_sound()

    def _show_sound(self) -> None:
        rows, at = self._rows(), self.utterances.currentIndex().row()
        self._sound, message = None, "Choose an utterance to see and hear it."
        try:
            if 0 <= at < len(rows):
                self._sound, message = rows[at].sound(), ""
        except InputError as error:
            message = str(error)
        self.waveform.explain(message)
        self.play_button.setEnabled(self._sound is not None)
        self.facts.clear()
        if (sound := self._sound) and (source := self.workbench.source):
            synthetic = ", synthetic speech" if source.about.synthetic else ""
            self.facts.setText(f"{sound.seconds:.2f} s at {sound.rate:,} Hz{synthetic}")
            pen = pg.mkPen(theme.style_of("map").colour)
            self.wave.setData(np.arange(len(sound.samples)) / sound.rate, sound.samples, pen=pen)
