"""What happens to a take: it is checked, saved, and can be retaken, deleted and brought back."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from adaptlab.audio.sound import Sound
from adaptlab.base.errors import InputError
from adaptlab.base.files import Stamp, stamp
from adaptlab.experiment.manifest import ADAPT, HELD, Utterance
from adaptlab.experiment.settings import Settings
from adaptlab.model.catalogue import load_model
from adaptlab.model.words import split_words
from adaptlab.recording.session import Session
from adaptlab.recording.take_check import TakeChecker, Verdict, check_levels
from adaptlab_app.window.live import Live

_GAP = Verdict("Some of its sound was lost. Close other programs, or cancel the run.", holds=True)


class _Spoken(NamedTuple):
    sound: Sound
    take: Utterance
    has_gap: bool
    replaced: Utterance | None


class Takes(QObject):
    changed = Signal()

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.live, self.workbench = live, live.workbench
        self.role = ADAPT
        self.replacing: Utterance | None = None
        self.unsaved: list[_Spoken] = []  # these outlive their session, so that another place can take them
        self._start_afresh()
        self.workbench.opened.connect(self._start_afresh)
        self.workbench.source_changed.connect(self.changed)

    @property
    def prompt(self) -> str:
        prompts = self._prompts()
        return self.replacing.text if self.replacing else prompts[self._place % len(prompts)] if prompts else ""

    @property
    def can_undo(self) -> bool:
        return bool(self._undoings)

    def restart_prompts(self) -> None:
        self._place, self.replacing = 0, None

    def warm_up(self) -> None:
        self.workbench.keeper.submit(lambda *_: _checker_for(self.workbench.settings))

    def choose(self, take: Utterance) -> None:
        if take != self.current:
            self._report(take, "Chosen")

    def skip(self) -> None:
        if not self.replacing:
            self._place += 1
        self.replacing = None
        self.changed.emit()

    def retake(self) -> None:
        self.replacing = self.current
        self.changed.emit()

    def accept(self, sound: Sound, has_gap: bool = False) -> None:
        if not self.prompt:
            return
        old = self.replacing
        role = old.role if old and old.role != HELD else self.role
        spoken = _Spoken(
            sound, Utterance(Path(), old.speaker if old else self.live.speaker, role, self.prompt), has_gap, old
        )
        if not check_levels(sound).holds:  # after a slip of the key, the prompt is still unread
            self.skip()
        self._save(spoken)

    def save_again(self) -> None:
        waiting, self.unsaved = self.unsaved, []
        for spoken in waiting:
            self._save(spoken)

    def vouch(self) -> None:
        """The speaker says that a held take is right."""
        if held := self.current:
            kept = replace(held, role=self.role)
            self._change(lambda session: session.swap(held, kept), lambda session, _: session.swap(kept, held), kept)

    def delete(self) -> None:
        if take := self.current:
            self.replacing = None
            self._change(lambda session: session.remove(take), lambda session, at: session.restore(take, at), None)

    def undo(self) -> None:
        if self._undoings:
            undoing, current, self._place = self._undoings.pop()
            self.replacing = None
            self.workbench.edit(undoing, lambda _: self._report(current, "Undone"))

    def _prompts(self) -> tuple[str, ...]:
        source = self.workbench.source
        return source.recording.prompts if source and source.recording else ()

    def _start_afresh(self) -> None:
        source = self.workbench.source
        rows = source.speakers.get(self.live.speaker, []) if source else []
        self.current: Utterance | None = rows[-1] if rows else None
        self.replacing = None
        self.message, self.is_alarming = "", False
        self._place = len(rows)
        self._undoings: list[tuple[Callable[[], object], Utterance | None, int]] = []
        self.changed.emit()

    def _save(self, spoken: _Spoken) -> None:
        if session := self.workbench.session:
            place = self._place - (spoken.replaced is None and not check_levels(spoken.sound).holds)
            keep = partial(_check_and_add, session, self.workbench.settings, spoken, self._prompts())
            self.workbench.edit(keep, partial(self._saved, session, spoken, place))
        else:
            self.unsaved.append(spoken)

    def _saved(self, session: Session, spoken: _Spoken, place: int, outcome: Utterance | InputError) -> None:
        if isinstance(outcome, InputError):
            self.unsaved.append(spoken)
            self.message, self.is_alarming = f"“{spoken.take.text}” is NOT saved. {outcome}", True
            self.changed.emit()
            return
        old = spoken.replaced
        undoing = partial(session.swap, outcome, old) if old else partial(session.remove, outcome)
        self._undoings.append((undoing, old or self.current, place))
        self._report(outcome, "Saved")

    def _change(
        self, do: Callable[[Session], int | None], undo: Callable[..., object], current: Utterance | None
    ) -> None:
        session, before = self.workbench.session, self.current
        assert session is not None and before is not None

        def done(outcome: int | None) -> None:
            self._undoings.append((partial(undo, session, outcome), before, self._place))
            self._report(current, "Kept" if current else f"Deleted “{before.text}”")

        self.current = None  # a second click must not do it twice
        self.workbench.edit(partial(do, session), done)

    def _report(self, take: Utterance | None, verb: str) -> None:
        self.current, self.is_alarming = take, bool(take and take.warning and verb != "Kept")
        self.message = f"{verb}: “{take.text}”." if take else f"{verb}."
        if take and self.is_alarming:
            self.message += f" {take.warning}" + " It is not used, unless you keep it." * (take.role == HELD)
        if verb != "Chosen":
            self.live.move_to(self.live.length)
        self.changed.emit()


def _check_and_add(
    session: Session, settings: Settings, spoken: _Spoken, prompts: tuple[str, ...]
) -> Utterance | InputError:
    sound, take, has_gap, replaced = spoken
    checker, words = _checker_for(settings), set(split_words(" ".join(prompts)))
    verdict = _GAP if has_gap else checker.check(sound, take.words, words) if checker else check_levels(sound)
    checked = replace(take, role=HELD if verdict.holds else take.role, warning=verdict.warning)
    try:
        return session.add(sound, checked, replaced)
    except InputError as error:
        return error


def _checker_for(settings: Settings) -> TakeChecker | None:
    """None if the model cannot be loaded. The live views say why, and the take must be saved all the same."""
    dictionary = Path(settings.dictionary) if settings.dictionary else None
    try:
        return _checker(settings.model, dictionary, dictionary and stamp(dictionary))
    except InputError:
        return None


@lru_cache(maxsize=1)
def _checker(model: str, dictionary: Path | None, _: Stamp) -> TakeChecker:
    return TakeChecker(load_model(model, dictionary))
