"""Whether a take is fit to learn from. A fault in the sound holds it, and a doubt about the words only flags it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from adaptlab.audio.levels import Flaw, flaw_of
from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats
from adaptlab.base.threads import one_blas_thread
from adaptlab.language.dictionary import Dictionary
from adaptlab.language.grammar import loop
from adaptlab.model.acoustic import Model
from adaptlab.search.aligner import Aligner, Unalignable
from adaptlab.search.decoder import Decoder, SearchSettings
from adaptlab.search.network import Penalties
from adaptlab.search.scoring import Scorer

DOUBT = "It may not be what the prompt says."

_WORST_MISFIT = 2.5  # nats a frame; lower flags many right takes of accented speakers, and higher passes wrong words
_SUSPECT_MISFIT = 1.5  # nats a frame; beyond it, a single word is compared with its rivals
_HOPELESS_MISFIT = 6.0  # nats a frame; beyond it, a single word is doubted even if its rivals are no better
_CLEAR_LEAD = 1.0  # nats a frame, of one word over another
_MOST_RIVAL_GAIN = 0.4  # as a share of what adaptation added to the prompt's log likelihood
_CLEARABLE_MISFIT = 3.5  # nats a frame, under the unadapted model
_FEWEST_FRAMES = 20
_LARGEST_VOCABULARY = 40  # words; each rival costs an alignment
_SOUND_ALONE = Penalties(language_weight=1, word=0, silence=-3, noise=-20)


@dataclass(frozen=True)
class Verdict:
    warning: str = ""
    holds: bool = False  # nothing is learned from the take until the speaker vouches for it


_VERDICTS = {
    None: Verdict(),
    Flaw.SHORT: Verdict("It is too short. Say the whole prompt before the take ends.", holds=True),
    Flaw.SILENT: Verdict("It is silent. Check that the right microphone is chosen, and is not muted.", holds=True),
    Flaw.CLIPPED: Verdict("It is clipped. Turn the microphone down, or move away from it."),
    Flaw.QUIET: Verdict("It is too quiet. Turn the microphone up, or move closer."),
}


def check_levels(sound: Sound) -> Verdict:
    return _VERDICTS[flaw_of(sound)]


@dataclass(frozen=True)
class _Fit:
    """How well one model finds that a take fits its prompt."""

    scorer: Scorer
    score: float  # the prompt's log likelihood
    spoken_frames: float
    misfit: float  # how much better the best free string of phones fits, in nats a frame

    def lead_over(self, other_score: float) -> float:
        """In nats a frame."""
        return (self.score - other_score) / self.spoken_frames


class TakeChecker:
    """A take is in doubt when some free string of phones fits it far better than its prompt does.

    The recogniser's own errors are no such sign: those are the takes from which there is most to learn.
    """

    def __init__(self, model: Model) -> None:
        phones, count = model.phones, len(model.phones.names)
        context_free = replace(
            phones, triphones=phones.triphones[:0], matrices=phones.matrices[:count], states=phones.states[:count]
        )
        spoken = {
            name: (name,) for name, is_filler in zip(phones.names, phones.is_filler, strict=True) if not is_filler
        }
        bare = replace(model, phones=context_free, dictionary=Dictionary(spoken))
        self._model = model
        self._phone_loop = Decoder(bare, loop(spoken), SearchSettings(_SOUND_ALONE, follows_tempo=False))
        self._aligner = Aligner(model, _SOUND_ALONE)

    def check(self, sound: Sound, words: Sequence[str], vocabulary: Collection[str] = ()) -> Verdict:
        """A single word that fits poorly is in doubt only if another word of `vocabulary` fits clearly better."""
        levels = check_levels(sound)
        if levels.holds or not self._can_pronounce(words) or not self._doubts(sound, words, vocabulary):
            return levels
        return Verdict(f"{DOUBT} {levels.warning}".strip())

    @one_blas_thread()
    def still_doubts(
        self, adapted: Model, features: Floats, words: Sequence[str], vocabulary: Collection[str] = ()
    ) -> bool:
        """Judge a flagged take again, under an adaptation of our model.

        That model may have learned the take by heart, and then even a wrong prompt fits it. So a good fit is not
        enough: there must also be evidence that the take cannot well have given for itself.
        """
        if not self._can_pronounce(words):
            return False
        fit = self._fit(adapted, features, words)
        if fit.misfit > _WORST_MISFIT:
            return True
        unadapted = self._fit(self._model, features, words)
        if rivals := self._rivals(words, vocabulary):
            return not self._outgrew_rivals(unadapted, fit, features, rivals)
        # With no rival to speak against the prompt, the only witness is the model that never learned from the take.
        return unadapted.misfit > _CLEARABLE_MISFIT

    @one_blas_thread()
    def _doubts(self, sound: Sound, words: Sequence[str], vocabulary: Collection[str]) -> bool:
        features = self._model.front_end.features(sound)
        fit = self._fit(self._model, features, words)
        rivals = self._rivals(words, vocabulary)
        if rivals and _SUSPECT_MISFIT < fit.misfit < _HOPELESS_MISFIT:
            return fit.lead_over(self._best_score(fit.scorer, features, rivals)) < -_CLEAR_LEAD
        return fit.misfit > _WORST_MISFIT

    def _outgrew_rivals(self, before: _Fit, after: _Fit, features: Floats, rivals: Sequence[str]) -> bool:
        """Whether adaptation put the prompt ahead, and did far more for it than for any rival.

        Under a wrong prompt, the word that was really said gains too, since it is learned from its own takes.
        """
        rival_after = self._best_score(after.scorer, features, rivals)
        if after.lead_over(rival_after) < _CLEAR_LEAD:
            return False
        if rival_after == -np.inf:  # the take is too short for any of them
            return True
        rival_gain = rival_after - self._best_score(before.scorer, features, rivals)
        return rival_gain < _MOST_RIVAL_GAIN * (after.score - before.score)

    def _can_pronounce(self, words: Sequence[str]) -> bool:
        return all(map(self._model.dictionary.pronunciations, words))

    def _rivals(self, words: Sequence[str], vocabulary: Collection[str]) -> list[str]:
        """The words that could have been said in place of a single one. One that sounds the same is no rival."""
        if len(words) != 1 or len(vocabulary) > _LARGEST_VOCABULARY:
            return []
        pronunciations = self._model.dictionary.pronunciations
        prompted = set(pronunciations(words[0]))
        return [word for word in vocabulary if pronunciations(word) and prompted.isdisjoint(pronunciations(word))]

    def _fit(self, model: Model, features: Floats, words: Sequence[str]) -> _Fit:
        (free,) = self._phone_loop.decode(model, [features])
        spoken_seconds = sum(phone.end - phone.start for phone in free.timed_words)
        spoken_frames = max(spoken_seconds * model.front_end.frame_rate, _FEWEST_FRAMES)
        scorer = Scorer(model)
        score = self._score(scorer, features, words)
        misfit = (free.log_score - score) / spoken_frames if np.isfinite(score) else np.inf
        return _Fit(scorer, score, spoken_frames, misfit)

    def _best_score(self, scorer: Scorer, features: Floats, rivals: Sequence[str]) -> float:
        return max(self._score(scorer, features, [word]) for word in rivals)

    def _score(self, scorer: Scorer, features: Floats, words: Sequence[str]) -> float:
        try:
            return self._aligner.align(scorer, features, words, best_path=True).log_likelihood
        except Unalignable:
            return -np.inf
