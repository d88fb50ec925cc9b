"""The speaker's test takes, recognised by the live models as they stand."""

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.control import Control
from adaptlab.base.threads import one_blas_thread
from adaptlab.experiment.accuracy import Errors, added_up, count_errors
from adaptlab.experiment.task import Speech
from adaptlab.live.passage import Passage, Take
from adaptlab.live.track import Step, Track


@dataclass(frozen=True)
class Score:
    tests: tuple[Take, ...]
    heard: tuple[tuple[str, ...], ...]
    errors: Errors


class Examiner:
    """A score belongs to a step. Once a change of takes or settings has replaced the step, its score goes too."""

    def __init__(self) -> None:
        self._scores: WeakKeyDictionary[Step, Score] = WeakKeyDictionary()
        self._speech: dict[tuple[Take, object], Speech] = {}

    def scores(self, passage: Passage, method: str) -> dict[int, Score]:
        """By the number of takes learned from."""
        found = ((at, self._scores.get(step)) for at, step in enumerate(passage.tracks[method].steps))
        return {at: score for at, score in found if score and score.tests == passage.tests}

    def waiting(self, passage: Passage) -> Iterator[tuple[Track, Step]]:
        """Only the newest models are kept, so the steps that pass during a scoring are skipped."""
        for name, track in passage.tracks.items() if passage.tests else ():
            step = track.steps[0 if name == UNADAPTED else -1]
            score = self._scores.get(step)
            if (name == UNADAPTED or track.done) and not (score and score.tests == passage.tests):
                yield track, step

    def examine(self, passage: Passage, control: Control) -> Iterator[None]:
        """Yields after each new score."""
        speech: dict[tuple[Take, object], Speech] = {}
        for take in passage.tests:
            control.check()
            key = (take, passage.recogniser.model.front_end)
            speech[key] = self._speech.get(key) or passage.speech_of(take)
        self._speech = speech
        features = [speech[take, passage.recogniser.model.front_end].features for take in passage.tests]
        for track, step in list(self.waiting(passage)):
            with one_blas_thread():
                heard = tuple(passage.recogniser.recognise(track.adapted, features, control))
            errors = map(count_errors, (take.utterance.words for take in passage.tests), heard)
            self._scores[step] = Score(passage.tests, heard, added_up(errors))
            yield
