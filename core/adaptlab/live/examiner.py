"""The speaker's test takes, recognised by the live models after each take."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary, ref

from adaptlab.adaptation.method import Adapted
from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.arrays import Floats
from adaptlab.base.control import Control
from adaptlab.base.threads import as_finished, default_jobs
from adaptlab.experiment.accuracy import Errors, accuracy_interval, added_up, count_errors
from adaptlab.live.passage import Passage, Take
from adaptlab.live.schedule import is_dear, is_due
from adaptlab.live.track import Step, Track


@dataclass(frozen=True)
class Score:
    tests: tuple[Take, ...]
    heard: tuple[tuple[str, ...], ...]
    errors: Errors
    interval: tuple[float, float]


class _Understudy(NamedTuple):
    """A method that learns the takes again, to reach a step whose model is gone."""

    done: int
    step: ref[Step]
    adapted: Adapted


class Examiner:
    """A score belongs to a step. Once a change of takes or settings has replaced the step, its score goes too."""

    def __init__(self) -> None:
        self._scores: WeakKeyDictionary[Step, Score] = WeakKeyDictionary()
        self._features: dict[tuple[Take, object], Floats] = {}
        self._understudies: dict[str, _Understudy] = {}

    def scores(self, passage: Passage, method: str) -> dict[int, Score]:
        """By the number of takes learned from. Before the first take, every method is the unadapted model."""
        steps = [passage.tracks[UNADAPTED].steps[0]]
        if method != UNADAPTED:
            steps += passage.tracks[method].steps[1:]
        return {at: score for at, step in enumerate(steps) if (score := self._score_of(step, passage))}

    def waiting(self, passage: Passage, only: str | None = None) -> list[tuple[Adapted, Step]]:
        """The passage's own models that have no score yet: the unadapted one, and all others or `only` one."""
        if not (passage.tests and passage.tracks):
            return []
        unadapted = passage.tracks[UNADAPTED]
        newest = [(track.adapted, track.steps[-1]) for track in _learning(passage, only).values() if track.done]
        candidates = [(unadapted.adapted, unadapted.steps[0]), *newest]
        return [(adapted, step) for adapted, step in candidates if not self._score_of(step, passage)]

    def gaps(self, passage: Passage, only: str | None = None) -> dict[str, int]:
        """By method, the first earlier step that is due a score and has none."""
        found, dear = {}, is_dear(passage)
        for name, track in _learning(passage, only).items() if passage.tests else ():
            due = (at for at in range(1, track.done) if is_due(at, len(passage.takes), dear))
            if missing := next((at for at in due if not self._score_of(track.steps[at], passage)), None):
                found[name] = missing
        return found

    def examine(self, passage: Passage, control: Control, jobs: int | None = None) -> Iterator[None]:
        """Score the passage's own models. Yields after each."""
        features = self._features_of(passage, control)
        work = [partial(self._score, passage, features, *each) for each in self.waiting(passage)]
        with closing(as_finished(work, jobs or default_jobs(), control)) as finished:
            yield from finished

    def examine_one(self, passage: Passage, control: Control, only: str | None = None) -> None:
        """Score just the first that is waiting, so that something more urgent can come next."""
        for model, step in self.waiting(passage, only)[:1]:
            self._score(passage, self._features_of(passage, control), model, step, control)

    def fill_in(self, passage: Passage, control: Control, jobs: int | None = None, only: str | None = None) -> None:
        """One take's worth of work towards each method's first gap."""
        features = self._features_of(passage, control)
        work = [partial(self._approach, passage, features, *gap) for gap in self.gaps(passage, only).items()]
        with closing(as_finished(work, jobs or default_jobs(), control)) as finished:
            self._understudies = dict(finished)
        if not self.gaps(passage):
            self._understudies = {}

    def _score_of(self, step: Step, passage: Passage) -> Score | None:
        score = self._scores.get(step)
        return score if score and score.tests == passage.tests else None

    def _features_of(self, passage: Passage, control: Control) -> list[Floats]:
        keys = [(take, passage.recogniser.model.front_end) for take in passage.tests]
        features: dict[tuple[Take, object], Floats] = {}
        for key in keys:
            control.check()
            features[key] = self._features[key] if key in self._features else passage.speech_of(key[0]).features
        self._features = features
        return [features[key] for key in keys]

    def _score(self, passage: Passage, features: list[Floats], adapted: Adapted, step: Step, control: Control) -> None:
        heard = tuple(passage.recogniser.recognise(adapted, features, control))
        errors = list(map(count_errors, (take.utterance.words for take in passage.tests), heard))
        self._scores[step] = Score(passage.tests, heard, added_up(errors), accuracy_interval(errors))

    def _approach(
        self, passage: Passage, features: list[Floats], name: str, gap: int, control: Control
    ) -> tuple[str, _Understudy]:
        track, recogniser, understudy = passage.tracks[name], passage.recogniser, self._understudies.get(name)
        if not (understudy and understudy.done < gap and understudy.step() is track.steps[understudy.done]):
            understudy = _Understudy(0, ref(track.steps[0]), track.recipe.slimmed(track.recipe.begin(recogniser.model)))
        step = track.steps[understudy.done + 1]
        assert step.lesson is not None
        before = track.recipe.acted_on(understudy.adapted, step.lesson.actions, recogniser.model)
        adapted, _ = track.recipe.taught(before, step.lesson.speech, step.heard, recogniser, control)
        if understudy.done + 1 == gap:
            self._score(passage, features, adapted, step, control)
        return name, _Understudy(understudy.done + 1, ref(step), track.recipe.slimmed(adapted))


def _learning(passage: Passage, only: str | None) -> dict[str, Track]:
    return {name: track for name, track in passage.tracks.items() if name != UNADAPTED and only in (None, name)}
