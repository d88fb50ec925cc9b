"""“None of these”: whether what was heard as a command was really another word, or no word at all."""

import math
from collections.abc import Collection, Sequence

from adaptlab.base.arrays import Floats
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.model.acoustic import Model
from adaptlab.search.aligner import Aligner, Unalignable
from adaptlab.search.choice import AnyGrammar
from adaptlab.search.decoder import Hypothesis
from adaptlab.search.rivals import SOUND_ALONE, Rivals
from adaptlab.search.scoring import Scorer

# In nats a frame. It is below 0 because the best of thousands of rivals often beats even the right word a little.
THRESHOLD = -1.7

# A sound is speech if some word fits it better than silence and noise do, by either of these.
_SPEECH_GAIN = 65.0  # nats
_SPEECH_GAIN_RATE = 0.65  # nats a frame, for a word that is cut too tightly to gather so much


class Rejector:
    """Built once for a model and grammar, it judges with any adaptation of that model, in any thread.

    A hypothesis whose confidence is below `threshold` is refused. `unknown` words never serve as rivals, so that a
    measurement can keep its intruders from the rejector.
    """

    def __init__(
        self,
        model: Model,
        grammar: AnyGrammar,
        threshold: float = THRESHOLD,
        control: Control = UNWATCHED,
        unknown: Collection[str] = (),
    ) -> None:
        self.threshold = threshold
        self._rivals = Rivals(model, {*grammar.words, *unknown}, control)
        self._aligner = Aligner(model, SOUND_ALONE)

    def screened(
        self, model: Model, utterances: Sequence[Floats], heard: Sequence[Hypothesis], control: Control = UNWATCHED
    ) -> list[Hypothesis]:
        """The same hypotheses, but those that are refused have no words."""
        return [
            Hypothesis((), hypothesis.log_score) if self.refuses(model, features, hypothesis, control) else hypothesis
            for features, hypothesis in zip(utterances, heard, strict=True)
        ]

    def refuses(self, model: Model, features: Floats, heard: Hypothesis, control: Control = UNWATCHED) -> bool:
        return self.confidence(model, features, heard, control) < self.threshold

    def confidence(self, model: Model, features: Floats, heard: Hypothesis, control: Control = UNWATCHED) -> float:
        """The weakest word's lead over its rivals, in nats a frame. −∞ for no words, half a command, or no speech.

        Each word meets its rivals alone, so that one wrong word cannot hide in a phrase.
        """
        if not (heard.words and heard.is_complete):
            return -math.inf
        scorer, rate = Scorer(model), model.front_end.frame_rate
        spans = [(round(word.start * rate), round(word.end * rate)) for word in heard.timed_words]
        stretches = _with_pauses(model.centred(features), spans)
        try:
            own = [self._score(scorer, each, [word]) for each, word in zip(stretches, heard.words, strict=True)]
            as_noise = sum(self._score(scorer, each, ()) for each in stretches)
        except Unalignable:
            return -math.inf
        rivals = self._rivals.best_scores(scorer, stretches, control)
        as_speech = sum(map(max, own, rivals))
        if as_speech - as_noise < min(_SPEECH_GAIN, _SPEECH_GAIN_RATE * len(features)):
            return -math.inf
        lengths = [end - start for start, end in spans]
        mean_length = sum(lengths) / len(lengths)
        # A short word such as “the” is often slurred, so it counts as if it had the phrase's mean length.
        return min(
            (score - rival) / max(length, mean_length)
            for score, rival, length in zip(own, rivals, lengths, strict=True)
        )

    def _score(self, scorer: Scorer, features: Floats, words: Sequence[str]) -> float:
        return self._aligner.align(scorer, features, words, best_path=True).log_likelihood


def _with_pauses(features: Floats, spans: Sequence[tuple[int, int]]) -> list[Floats]:
    """Each word's frames, with the pauses on both sides: those may hold the rest of a longer word."""
    starts = [0, *(end for _, end in spans[:-1])]
    stops = [*(start for start, _ in spans[1:]), len(features)]
    return [features[start:stop] for start, stop in zip(starts, stops, strict=True)]
