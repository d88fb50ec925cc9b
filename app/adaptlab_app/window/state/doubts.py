"""Takes that may not be what their prompts say. They are used, and judged again as the model improves."""

from functools import partial
from pathlib import Path
from weakref import ref

from PySide6.QtCore import QObject, Signal

from adaptlab.base.control import Control
from adaptlab.corpus.utterance import HELD, Utterance
from adaptlab.experiment.settings import Settings
from adaptlab.live.passage import Passage
from adaptlab.recording.take_check import DOUBT
from adaptlab_app.window.state.takes import Takes, checker_for
from adaptlab_app.window.state.worker import Post, Worker, let_the_window_paint


class Doubts(QObject):
    changed = Signal()

    def __init__(self, takes: Takes) -> None:
        super().__init__(takes)
        self.takes, self.live, self.worker = takes, takes.live, Worker(self)
        self._cleared: set[Path] = set()
        self._judged: ref[Passage] | None = None
        self.live.changed.connect(self._judge_again)
        self.worker.busy_changed.connect(self._judge_again)
        takes.workbench.opened.connect(self._start_afresh)

    @property
    def flagged(self) -> list[Utterance]:
        return list(filter(self.is_flagged, self.takes.rows)) if self.takes.workbench.session else []

    def is_flagged(self, take: Utterance) -> bool:
        return take.role != HELD and DOUBT in take.warning and take.audio not in self._cleared

    def warning_of(self, take: Utterance) -> str:
        return take.warning if take.audio not in self._cleared else take.warning.replace(DOUBT, "").strip()

    def clear(self, take: Utterance) -> None:
        self._cleared.add(take.audio)
        self.changed.emit()

    def _start_afresh(self) -> None:
        self._cleared = set()
        self.worker.cancel()

    def _judge_again(self) -> None:
        passage = self.live.passage
        if not passage or self.live.is_behind or self.worker.is_busy or (self._judged and self._judged() is passage):
            return
        self._judged = ref(passage)
        if passage.done and (flagged := self.flagged):
            given = (self.live.workbench.settings, self.live.lead, flagged, self.takes.vocabulary)
            self.worker.submit(partial(self._judge, passage, *given))

    def _judge(
        self,
        passage: Passage,
        settings: Settings,
        method: str,
        flagged: list[Utterance],
        vocabulary: set[str],
        control: Control,
        post: Post,
    ) -> None:
        let_the_window_paint()
        checker, model = checker_for(settings), passage.tracks[method].adapted.model
        for take in (*passage.takes, *passage.tests):
            control.check()
            if checker and take.utterance in flagged:
                features = passage.speech_of(take).features
                if not checker.still_doubts(model, features, take.utterance.words, vocabulary):
                    post(self.clear, take.utterance)
