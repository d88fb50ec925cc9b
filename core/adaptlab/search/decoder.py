"""Recognition: the best words, with their times, for each utterance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.model.acoustic import Model
from adaptlab.search import beam
from adaptlab.search.grammar import Grammar
from adaptlab.search.network import NONE, Penalties, build_network
from adaptlab.search.scoring import BLOCK_FRAMES, Scorer, StateSet


@dataclass(frozen=True)
class SearchSettings:
    """Beams are in natural log units under the best path."""

    penalties: Penalties = field(default_factory=Penalties)
    beam: float = 150.0
    word_beam: float = 90.0
    most_active: int = 4000


EXACT = SearchSettings(beam=math.inf, word_beam=math.inf)


class TimedWord(NamedTuple):
    word: str
    start: float  # seconds
    end: float


@dataclass(frozen=True)
class Hypothesis:
    timed_words: tuple[TimedWord, ...]
    # −∞ when no path reached the end of the grammar. The words are then those that the best path had finished.
    log_score: float

    @property
    def is_complete(self) -> bool:
        return self.log_score > -math.inf

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(timed.word for timed in self.timed_words)


class Decoder:
    """Built once for a model and grammar, it decodes with any adaptation of that model, in any thread."""

    def __init__(
        self, model: Model, grammar: Grammar, settings: SearchSettings | None = None, control: Control = UNWATCHED
    ) -> None:
        self.settings = settings or SearchSettings()
        self.network = network = build_network(model, grammar, self.settings.penalties, control)
        is_hmm = network.matrices != NONE
        rows = np.full_like(network.states, NONE)
        self._states, rows[is_hmm] = StateSet.covering(model, network.states[is_hmm])
        self._graph = beam.Graph(
            hmms=np.column_stack([rows, network.matrices, np.arange(len(rows), dtype=np.int32)]),
            labels=network.labels,
            first_arcs=network.first_arcs,
            arc_targets=network.arc_targets,
            arc_rows=rows[network.arc_targets, 0],
            arc_weights=network.arc_weights,
            log_transitions=model.log_transitions,
            states=tuple(range(rows.shape[1])),
        )

    def decode(self, model: Model, utterances: Sequence[Floats], control: Control = UNWATCHED) -> list[Hypothesis]:
        """Each utterance is (frames, dimensions), with at least one frame."""
        graph = self._graph._replace(log_transitions=model.log_transitions.astype(np.float32))
        limits = (float(self.settings.beam), float(self.settings.word_beam), self.settings.most_active)
        tokens = beam.empty_tokens(len(graph.hmms), len(graph.states), len(self._states.states))
        word_ends = np.empty((len(tokens.places) + (1 << 16), 3), np.int32)
        blocks = self._score_blocks(model, utterances, control)
        scores, column = np.empty((0, 0), np.float32), 0
        hypotheses = []
        for frames in utterances:
            beam.restart(tokens)
            while remaining := len(frames) - int(tokens.counters[beam.FRAME]):
                if column == scores.shape[1]:
                    scores, column = next(blocks), 0
                stop = min(scores.shape[1], column + remaining)
                column, score, history = beam.advance(
                    graph, tokens, word_ends, scores, column, stop, len(frames), *limits
                )
                if column < stop:
                    word_ends = np.concatenate([word_ends, np.empty_like(word_ends)])
            if score == -math.inf:
                history = _best_history(tokens)
            hypotheses.append(Hypothesis(self._trace_back(word_ends, history, model.front_end.frame_rate), score))
        return hypotheses

    def _score_blocks(self, model: Model, utterances: Sequence[Floats], control: Control) -> Iterator[Floats]:
        """Blocks run across utterances, so that short words are scored as fast as long sentences."""
        scorer, frames = Scorer(model), np.concatenate(utterances)
        weights = scorer.weights(self._states)
        for at in range(0, len(frames), BLOCK_FRAMES):
            control.check()
            yield scorer.score(frames[at : at + BLOCK_FRAMES], self._states, weights)

    def _trace_back(self, word_ends: Ints, row: int, frame_rate: int) -> tuple[TimedWord, ...]:
        words = []
        while row != NONE:
            label, end, row = word_ends[row].tolist()
            if label >= self.network.filler_count:
                start = int(word_ends[row, 1]) if row != NONE else 0
                words.append(TimedWord(self.network.names[label], start / frame_rate, end / frame_rate))
        return tuple(reversed(words))


def _best_history(tokens: beam.Tokens) -> int:
    scores = tokens.scores[: tokens.counters[beam.ACTIVE]]
    return int(tokens.histories.flat[scores.argmax()]) if scores.size else NONE
