"""What else a speaker might have said: other words, or else any string of the model's sounds."""

import random
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from adaptlab.base.arrays import Floats
from adaptlab.base.control import Control
from adaptlab.base.files import read_text
from adaptlab.base.shipped import shipped_folder
from adaptlab.language.dictionary import Dictionary
from adaptlab.language.grammar import Arc, Grammar
from adaptlab.model.acoustic import Model
from adaptlab.search.decoder import Decoder, SearchSettings
from adaptlab.search.network import Penalties
from adaptlab.search.scoring import Scorer, StateSet

SOUND_ALONE = Penalties(language_weight=1, word=0, silence=-9, noise=-27)
RIVAL_COUNT = 3000  # words
_SEARCH = SearchSettings(SOUND_ALONE, beam=100, word_beam=80, most_active=3000, follows_tempo=False)
_FEWEST_RIVALS = 500  # words; fewer leave most sounds with no near match
_PHONE_COST = -7.0  # nats; with it, a free string of phones leads a right word by about as much as the rivals do
_JUMP_COST = -12.0  # nats, from any state to any other; chosen in the same way


@cache
def common_english() -> tuple[str, ...]:
    """The commonest first."""
    lines = read_text(shipped_folder("resources") / "models" / "common-words.txt").splitlines()
    return tuple(line.split()[0] for line in lines if not line.startswith("#"))[:RIVAL_COUNT]


class Rivals:
    """No rival word sounds exactly like a `barred` one."""

    def __init__(self, model: Model, barred: Collection[str], control: Control) -> None:
        self.words = _rival_words(model.dictionary, barred)
        self._loose_states: StateSet | None = None
        if len(self.words) >= _FEWEST_RIVALS:
            one_word = Grammar([[Arc(word, 1, 0.0) for word in self.words], []], {1: 0.0})
            self._decoder = Decoder(model, one_word, _SEARCH, control)
        else:
            self._decoder = Decoder(*_phone_loop(model), _SEARCH, control)
            self._loose_states, _ = StateSet.covering(model, model.phones.states[: len(model.phones.names)])

    def best_scores(self, scorer: Scorer, stretches: Sequence[Floats], control: Control) -> list[float]:
        """For each stretch, the log likelihood of the rival that fits it best."""
        scores = [best.log_score for best in self._decoder.decode(scorer.model, stretches, control)]
        if self._loose_states is None:
            return scores
        pieced = (_pieced_together(scorer.score_all(frames, self._loose_states)) for frames in stretches)
        return list(map(max, scores, pieced))


def _pieced_together(scores: Floats) -> float:
    """The best path through (states, frames) in any order. Only so can whole words imitate one that they lack."""
    best = np.zeros(len(scores))
    for frame in scores.T:
        best = np.maximum(best, best.max() + _JUMP_COST) + frame
    return float(best.max())


def _rival_words(dictionary: Dictionary, barred: Collection[str]) -> list[str]:
    words = [word for word in common_english() if word in dictionary.entries] if dictionary.is_english else []
    if len(words) < _FEWEST_RIVALS:
        words = _short_words(dictionary)
    taken = {phones for word in barred for phones in dictionary.pronunciations(word)}
    return [word for word in words if taken.isdisjoint(dictionary.pronunciations(word))]


def _short_words(dictionary: Dictionary) -> list[str]:
    """With no counts to go by, a seeded sample that favours short words, as speech does."""
    draws = random.Random(0)

    def handicap(word: str) -> float:
        return draws.random() * 2.0 ** min(len(dictionary.entries[word][0].split()), 20)

    return sorted(sorted(dictionary.entries), key=handicap)[:RIVAL_COUNT]


def _phone_loop(model: Model) -> tuple[Model, Grammar]:
    """Any string of context-free phones. The phones of a whole-word model are its words."""
    phones, count = model.phones, len(model.phones.names)
    bare = replace(
        phones, triphones=phones.triphones[:0], matrices=phones.matrices[:count], states=phones.states[:count]
    )
    spoken = {name: (name,) for name, is_filler in zip(phones.names, phones.is_filler, strict=True) if not is_filler}
    first, further = ([Arc(name, 1, cost) for name in spoken] for cost in (0.0, _PHONE_COST))
    return replace(model, phones=bare, dictionary=Dictionary(spoken)), Grammar([first, further], {1: 0.0})
