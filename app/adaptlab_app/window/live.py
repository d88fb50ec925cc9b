"""The live adaptation behind the views: how far it has come, how far it should go, and what is selected."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from adaptlab.base.control import Control
from adaptlab.experiment.manifest import ADAPT
from adaptlab.experiment.session_file import Action
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source
from adaptlab.live.examiner import Examiner
from adaptlab.live.passage import MOST_TAKES, Passage, plan
from adaptlab_app.window.focus import Focus
from adaptlab_app.window.workbench import Workbench
from adaptlab_app.window.worker import Post, Worker


class Live(QObject):
    """The slider asks for a number of takes, and the methods catch up with it, one take at a time."""

    changed = Signal()
    scored = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.workbench = workbench
        self.passage: Passage | None = None
        self.speaker, self.step, self.focus, self.failure = "", 0, Focus(), ""
        self._length = 0  # when the source last changed: a slider at the end of a recording stays at its end
        self.examiner = Examiner()
        self.worker, self.scorer = Worker(self), Worker(self)
        self._is_wanted = False  # nothing is loaded until a view or a take needs it
        self._is_planned, self._can_score = False, True
        for worker in (self.worker, self.scorer):
            worker.busy_changed.connect(self._go_on)
        self.worker.failed.connect(self._fail)
        self.scorer.failed.connect(self._stop_scoring)
        workbench.opened.connect(self._start_afresh)
        workbench.source_changed.connect(self._plan_again)
        workbench.settings_changed.connect(self._plan_again)

    @property
    def speakers(self) -> list[str]:
        source = self.workbench.source
        recorded = [source.recording.speaker] if source and source.recording and source.recording.speaker else []
        return list(dict.fromkeys([*recorded, *(source.speakers if source else ())]))

    @property
    def length(self) -> int:
        """How many takes the speaker has to learn from."""
        if self.passage and self._is_planned:
            return len(self.passage.takes)
        rows = self.workbench.source.speakers.get(self.speaker, ()) if self.workbench.source else ()
        return min(sum(row.role == ADAPT for row in rows), MOST_TAKES)

    @property
    def is_behind(self) -> bool:
        return not (self.passage and self._is_planned) or self.passage.done < self.step

    def want(self) -> None:
        if not self._is_wanted:
            self._is_wanted = True
            self._go_on()

    def move_to(self, step: int) -> None:
        step = max(0, min(step, self.length))
        if step != self.step:
            self.step, self._is_wanted = step, True
            self._go_on()
            self.changed.emit()

    def choose_speaker(self, speaker: str) -> None:
        if speaker != self.speaker:
            self.speaker = speaker
            self.rewind()

    def rewind(self) -> None:
        """Back to before the first take, with all that was learned forgotten."""
        self.step = self._length = 0
        self.passage = self.passage and replace(self.passage, tracks={}, one_back={}, takes=(), tests=())
        self._plan_again()

    def select(self, focus: Focus) -> None:
        if focus != self.focus:
            self.focus = focus
            self.changed.emit()

    def act(self, kind: str) -> None:
        """Refresh or reset the on-line methods' priors at the slider. Doing the same again takes it back."""
        if source := self.workbench.source:
            action = Action(self.speaker, self.step, kind)
            others = tuple(each for each in source.actions if each[:2] != action[:2])
            self.workbench.set_actions(others if action in source.actions else (*others, action))

    def stop(self) -> None:
        self._is_wanted = False
        self.worker.stop()
        self.scorer.stop()

    def _start_afresh(self) -> None:
        self._is_wanted = self._is_planned = False
        self.worker.cancel()
        self.passage, self.speaker, self.focus = None, next(iter(self.speakers), ""), Focus()
        self.step = self._length = 0

    def _plan_again(self) -> None:
        if self.speaker not in self.speakers:
            self.speaker = next(iter(self.speakers), "")
        self._is_planned, self._can_score, self.failure = False, True, ""
        self.step = self.length if self.workbench.session and self.step >= self._length else min(self.step, self.length)
        self._length = self.length
        self.scorer.cancel()
        self.worker.cancel()
        self._go_on()
        self.changed.emit()

    def _go_on(self, *_: object) -> None:
        source, passage = self.workbench.source, self.passage
        if not (self._is_wanted and source) or self.failure:
            return
        if self.is_behind and not self.worker.is_busy:
            wanted = None if self._is_planned else (source, self.workbench.settings, self.speaker)
            self.worker.submit(partial(self._advance, passage, wanted, self.step))
        is_ready = self._is_planned and self._can_score and not self.scorer.is_busy
        if passage and is_ready and any(self.examiner.waiting(passage)):
            self.scorer.submit(partial(self._score, passage))

    def _advance(
        self,
        passage: Passage | None,
        wanted: tuple[Source, Settings, str] | None,
        step: int,
        control: Control,
        post: Post,
    ) -> None:
        if wanted:
            passage = plan(*wanted, passage, control)
        assert passage is not None
        if passage.done < min(step, len(passage.takes)):
            passage = passage.advanced(control, self.workbench.jobs)
        post(self._arrive, passage)

    def _score(self, passage: Passage, control: Control, post: Post) -> None:
        for _ in self.examiner.examine(passage, control):
            post(self.scored.emit)

    def _arrive(self, passage: Passage) -> None:
        if self.passage and self.passage.recogniser.model.streams != passage.recogniser.model.streams:
            self.focus = Focus(self.focus.method)
        self.passage, self._is_planned, self.step = passage, True, min(self.step, len(passage.takes))
        self.changed.emit()

    def _fail(self, message: str) -> None:
        self.failure = message
        self.changed.emit()

    def _stop_scoring(self, message: str) -> None:
        self._can_score = False
        self.worker.noted.emit(f"The test takes are not scored. {message}")
