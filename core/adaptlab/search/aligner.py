"""Forced alignment of an utterance with its words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.shared_work import Shared
from adaptlab.language.grammar import transcript
from adaptlab.model.acoustic import Model
from adaptlab.search.network import Penalties, build_network
from adaptlab.search.scoring import Scorer, StateSet
from adaptlab.search.trellis import Trellis, expand, posteriors

# Dearer than in recognition: under a poor model, fillers would swallow speech and then be adapted to it.
PENALTIES = Penalties(silence=-3, noise=-20)
_SMALLEST_POSTERIOR = 1e-4
_LARGEST_TRELLIS = 30_000_000  # frames × states: about a minute and a half of speech, in half a gigabyte


class Unalignable(Exception):
    """The message completes the sentence "It was left out, because …"."""


@dataclass(frozen=True, eq=False)
class Alignment:
    """Where an utterance's frames belong: entry `i` gives `posteriors[i]` of frame `frames[i]` to `states[i]`."""

    features: Floats
    words: tuple[str, ...]
    trellis: Trellis
    frames: Ints
    places: Ints  # in the trellis
    posteriors: Floats
    transitions: Floats  # expected uses, shaped like the model's
    log_likelihood: float

    @property
    def states(self) -> Ints:
        return self.trellis.states[self.places]

    def weighted(self, weights: float | Floats) -> "Alignment":
        """Counting this much: one weight, or one for each frame."""
        by_frame = np.broadcast_to(weights, len(self.features))
        posteriors = (self.posteriors * by_frame[self.frames]).astype(np.float32)
        return replace(self, posteriors=posteriors, transitions=self.transitions * by_frame.mean())

    @property
    def likeliest_places(self) -> Ints:
        """(frames,)"""
        order = np.lexsort((-self.posteriors, self.frames))
        return self.places[order[np.unique(self.frames[order], return_index=True)[1]]]


class Aligner:
    """Aligns with any adaptation of one model, and keeps the networks of the transcripts that it has met."""

    def __init__(self, model: Model, penalties: Penalties = PENALTIES, beam: float = np.inf) -> None:
        self._model, self._penalties, self._beam = model, penalties, beam
        self._kept: Callable[..., Shared[tuple[Trellis, StateSet, Ints]]] = lru_cache(maxsize=2048)(
            lambda words: Shared()
        )

    @property
    def word_score(self) -> float:
        """What each word adds to an alignment's likelihood, besides its sound."""
        return self._penalties.language_weight * self._penalties.word

    def align(self, scorer: Scorer, features: Floats, words: Sequence[str], best_path: bool = False) -> Alignment:
        """Forward-backward under the scorer's model, or Viterbi with `best_path`."""
        features = scorer.model.centred(features)
        trellis, states, rows = self.trellis_for(features, words)
        scores = scorer.score_all(features, states)
        log_likelihood, gamma, transitions = posteriors(trellis, scorer.model, scores, rows, best_path, self._beam)
        if not np.isfinite(log_likelihood) and np.isfinite(self._beam):  # the beam may have dropped every whole path
            log_likelihood, gamma, transitions = posteriors(trellis, scorer.model, scores, rows, best_path)
        if not np.isfinite(log_likelihood):
            raise Unalignable("it is too short for its words")
        frames, places = np.divmod(np.flatnonzero(gamma > _SMALLEST_POSTERIOR), gamma.shape[1])
        return Alignment(
            features, tuple(words), trellis, frames, places, gamma[frames, places], transitions, log_likelihood
        )

    def trellis_for(self, features: Floats, words: Sequence[str]) -> tuple[Trellis, StateSet, Ints]:
        """With the states that it uses, and each place's row among them."""
        if words and len(features) > 1 and not np.ptp(features, axis=0).max() > 1e-3:
            raise Unalignable("it is silent")
        trellis, states, rows = self._kept(tuple(words)).get(lambda: self._prepare(words))
        if len(features) * len(rows) > _LARGEST_TRELLIS:
            raise Unalignable("it is too long to align in one piece; cut it into sentences")
        return trellis, states, rows

    def _prepare(self, words: Sequence[str]) -> tuple[Trellis, StateSet, Ints]:
        trellis = expand(build_network(self._model, transcript(words), self._penalties), self._model)
        return trellis, *StateSet.covering(self._model, trellis.states)
