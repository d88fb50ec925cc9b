"""The live adaptation behind Watch: how far it has come, how far it should go, and what is selected."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.control import Control
from adaptlab.corpus.utterance import ADAPT
from adaptlab.experiment.recogniser import Recogniser
from adaptlab.experiment.session_file import Action
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source
from adaptlab.live.grammar_note import GrammarNote
from adaptlab.live.passage import MOST_TAKES, Passage, plan
from adaptlab.live.spotlight import Spot, vowel_that_moved
from adaptlab_app.window.state.focus import Focus
from adaptlab_app.window.state.pins import Pins
from adaptlab_app.window.state.scoring import Scoring
from adaptlab_app.window.state.workbench import Workbench
from adaptlab_app.window.state.worker import Post, Worker, let_the_window_paint

Found = TypeVar("Found")
_MOST_REMEMBERED = 64


def _write_histories(passage: Passage, control: Control, post: Post) -> None:
    let_the_window_paint()
    for track in passage.tracks.values():
        control.check()
        track.written()


class Live(QObject):
    """The slider asks for a number of takes, and the pinned methods catch up with it, one take at a time."""

    changed = Signal()  # in what the views draw
    moved = Signal()  # the slider, which may be ahead of them

    def __init__(self, workbench: Workbench, pins: Pins) -> None:
        super().__init__(workbench)
        self.workbench, self.pins = workbench, pins
        self.passage: Passage | None = None
        self.speaker, self.step, self.focus, self.failure = "", 0, Focus(), ""
        self.spot: Spot | None = None
        self.worker, self.scoring = Worker(self), Scoring(workbench, lambda: self.lead)
        self._scribe = Worker(self)  # writes the histories that were out of sight when a take arrived
        self._length = 0  # when the source last changed: a slider at the end of a recording stays at its end
        self._is_wanted = False  # nothing is loaded until a view or a take needs it
        self._is_planned = False
        self._remembered: dict[Hashable, Any] = {}
        self.worker.busy_changed.connect(self._go_on)
        for worker in (self.worker, self._scribe):
            worker.failed.connect(self._fail)
        self.scoring.scored.connect(self.changed)
        workbench.lend = self._lend
        workbench.opened.connect(self._start_afresh)
        for signal in (workbench.source_changed, workbench.settings_changed, pins.changed):
            signal.connect(self._plan_again)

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
    def lead(self) -> str:
        """The method of the headline."""
        methods = self.pins.methods
        return self.focus.method if self.focus.method in methods else next(iter(methods), UNADAPTED)

    @property
    def is_behind(self) -> bool:
        return not (self.passage and self._is_planned) or self.passage.done < self.step

    @property
    def grammar_note(self) -> GrammarNote:
        return self.passage.grammar_note if self.passage and not self.failure else GrammarNote()

    def remembered(self, key: Hashable, find: Callable[[], Found]) -> Found:
        """Something about the passage that the slider doesn't change."""
        if key not in self._remembered:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = find()
        return self._remembered[key]

    def want(self) -> None:
        if not self._is_wanted:
            self._is_wanted = True
            self._go_on()

    def move_to(self, step: int) -> None:
        step = max(0, min(step, self.length))
        if step == self.step:
            return
        tracks = self.passage.tracks.values() if self.passage else ()
        reached = max((track.done for track in tracks), default=0)
        is_visible = min(step, reached) != min(self.step, reached)  # a redraw for nothing would hold up the take
        self.step, self._is_wanted = step, True
        self._go_on()
        self.moved.emit()
        if is_visible:
            self.changed.emit()

    def settle(self) -> None:
        if self.passage and not self.is_behind:
            self.scoring.rest_at(self.passage)

    def choose_speaker(self, speaker: str) -> None:
        if speaker != self.speaker:
            self.speaker = speaker
            self.rewind()

    def rewind(self) -> None:
        """Back to before the first take, with all that was learned forgotten."""
        self.step = self._length = 0
        self._show(self.passage and replace(self.passage, tracks={}, one_back={}, takes=(), tests=()))
        self.scoring.forget()
        self._plan_again()

    def select(self, focus: Focus) -> None:
        if focus != self.focus:
            self.focus = focus
            self.changed.emit()

    def adjust(self, **changes: Any) -> None:
        self.select(replace(self.focus, **changes))

    def act(self, kind: str) -> None:
        """Refresh or reset the on-line methods' priors at the slider. Doing the same again takes it back."""
        if source := self.workbench.source:
            action = Action(self.speaker, self.step, kind)
            others = tuple(each for each in source.actions if each[:2] != action[:2])
            self.workbench.set_actions(others if action in source.actions else (*others, action))

    def stop(self) -> None:
        self._is_wanted = False
        self.scoring.forget()
        self.worker.stop()
        self._scribe.stop()
        self.scoring.worker.stop()

    def _lend(self, source: Source, settings: Settings) -> Recogniser | None:
        passage = self.passage
        return passage.recogniser_for(source, settings) if passage else None

    def _start_afresh(self) -> None:
        self._is_wanted = self._is_planned = False
        self.worker.cancel()
        self.scoring.forget()
        self.speaker, self.focus = next(iter(self.speakers), ""), Focus()
        self.step = self._length = 0
        self._show(None)

    def _plan_again(self) -> None:
        if self.speaker not in self.speakers:
            self.speaker = next(iter(self.speakers), "")
        self._is_planned, self.failure = False, ""
        self.step = self.length if self.workbench.session and self.step >= self._length else min(self.step, self.length)
        self._length = self.length
        self.scoring.try_again()
        self.worker.cancel()
        self._go_on()
        self.changed.emit()

    def _go_on(self) -> None:
        source = self.workbench.source
        if self._is_wanted and source and self.is_behind and not (self.failure or self.worker.is_busy):
            settings = replace(
                self.workbench.settings, methods=(UNADAPTED, *self.pins.methods), sweep={}, speakers=None
            )
            wanted = None if self._is_planned else (source, settings, self.speaker)
            self.worker.submit(partial(self._advance, self.passage, wanted, self.step))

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
        in_haste = False
        if passage.done < min(step, len(passage.takes)):
            is_last = passage.done + 1 == len(passage.takes)  # a speaker waits for it
            in_haste = is_last and passage.source.recording is not None
            jobs = self.scoring.jobs if passage.tests and not is_last else self.workbench.jobs
            passage = passage.advanced(control, jobs, in_haste)
        post(self._arrive, passage)
        if in_haste:
            post(self._scribe.submit, partial(_write_histories, passage))

    def _arrive(self, passage: Passage) -> None:
        if self.passage and self.passage.recogniser.model.streams != passage.recogniser.model.streams:
            self.focus, self.spot = Focus(self.focus.method), None
        self._is_planned, self.step = True, min(self.step, len(passage.takes))
        self._show(passage)
        self.scoring.offer(passage, not self.is_behind)
        self.changed.emit()

    def _show(self, passage: Passage | None) -> None:
        self.passage, self._remembered = passage, {}
        self.spot = vowel_that_moved(passage, self.lead, self.spot) if passage and passage.tracks else None

    def _fail(self, message: str) -> None:
        self.failure = message
        self.changed.emit()
