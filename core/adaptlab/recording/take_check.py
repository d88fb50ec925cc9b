"""Whether a take is fit to learn from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats
from adaptlab.base.threads import one_blas_thread
from adaptlab.model.acoustic import Model
from adaptlab.model.dictionary import Dictionary
from adaptlab.search.aligner import Aligner, Unalignable
from adaptlab.search.decoder import Decoder, SearchSettings
from adaptlab.search.grammar import loop
from adaptlab.search.network import Penalties
from adaptlab.search.scoring import Scorer

_SILENT, _QUIET, _LEAST_CONTRAST = -60, -42, 6  # dB
_SHORTEST = 0.12  # seconds
_FULL_SCALE, _MOST_CLIPPED = 0.985, 0.001
# In nats a frame. Lower would hold the right takes of accented speakers, and higher would pass wrong words.
_WORST_FIT, _HOPELESS_FIT, _RIVALS_LEAD = 2.5, 6.0, 1.0
_FEWEST_FRAMES, _MOST_RIVALS = 20, 40
_SOUND_ALONE = Penalties(language_weight=1, word=0, silence=-3, noise=-20)


@dataclass(frozen=True)
class Verdict:
    warning: str = ""
    holds: bool = False  # nothing is learned from the take until the speaker vouches for it


def check_levels(sound: Sound) -> Verdict:
    if sound.seconds < _SHORTEST:
        return Verdict("It is too short. Hold the space bar for as long as you speak.", holds=True)
    size = sound.rate // 50
    frames = sound.samples[: len(sound.samples) // size * size].reshape(-1, size)
    levels = 10 * np.log10(frames.var(axis=1) + 1e-12)
    if levels.max() < _SILENT or np.ptp(levels) < _LEAST_CONTRAST:
        return Verdict("It is silent. Check that the right microphone is chosen, and is not muted.", holds=True)
    if np.mean(np.abs(sound.samples) >= _FULL_SCALE) > _MOST_CLIPPED:
        return Verdict("It is clipped. Turn the microphone down, or move away from it.")
    return Verdict("It is too quiet. Turn the microphone up, or move closer." if levels.max() < _QUIET else "")


class TakeChecker:
    """A take doesn't match its prompt when some free string of phones fits it far better.

    The recogniser's own errors are no such sign: those are the takes from which there is most to learn.
    """

    def __init__(self, model: Model) -> None:
        phones, count = model.phones, len(model.phones.names)
        bare = replace(
            phones, triphones=phones.triphones[:0], matrices=phones.matrices[:count], states=phones.states[:count]
        )
        spoken = {
            name: (name,) for name, is_filler in zip(phones.names, phones.is_filler, strict=True) if not is_filler
        }
        self._model, self._bare = model, replace(model, phones=bare, dictionary=Dictionary(spoken))
        self._phone_loop = Decoder(self._bare, loop(spoken), SearchSettings(_SOUND_ALONE))
        self._aligner, self._scorer = Aligner(model, _SOUND_ALONE), Scorer(model)

    def check(self, sound: Sound, words: Sequence[str], vocabulary: Collection[str] = ()) -> Verdict:
        """A single word is forgiven a poor fit if no other word of `vocabulary` fits much better."""
        levels = check_levels(sound)
        if not all(map(self._model.dictionary.pronunciations, words)):
            return levels
        if levels.holds or self._matches(sound, words, vocabulary):
            return levels
        return Verdict(f"It doesn't match its prompt. {levels.warning}".strip(), holds=True)

    @one_blas_thread()
    def _matches(self, sound: Sound, words: Sequence[str], vocabulary: Collection[str]) -> bool:
        features = self._model.front_end.features(sound)
        (free,) = self._phone_loop.decode(self._bare, [features])
        spoken = sum(phone.end - phone.start for phone in free.timed_words) * self._model.front_end.frame_rate
        prompted = self._score(features, words)
        misfit = (free.log_score - prompted) / max(spoken, _FEWEST_FRAMES)
        if _WORST_FIT < misfit < _HOPELESS_FIT and len(words) == 1 and 1 < len(vocabulary) <= _MOST_RIVALS:
            known, forgiven = self._model.dictionary.pronunciations, prompted + _RIVALS_LEAD * spoken
            return all(self._score(features, [word]) <= forgiven for word in filter(known, vocabulary))
        return misfit <= _WORST_FIT

    def _score(self, features: Floats, words: Sequence[str]) -> float:
        try:
            return self._aligner.align(self._scorer, features, words, best_path=True).log_likelihood
        except Unalignable:
            return -np.inf
