"""Viterbi beam search by token passing: the compiled inner loops.

Tokens lie packed in the order of their arrival, so that a frame reads memory in sequence however large the network.
"""

from typing import NamedTuple

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.kernels import kernel
from adaptlab.search.network import END, NONE, START

DEAD = np.float32(-np.inf)
ACTIVE, LEAVING, WORD_ENDS, FRAME = range(4)  # the places in `Tokens.counters`
SCORE_STEP = 1 / 16
_BINS = 64


class Graph(NamedTuple):
    """A network with a model's transitions. See `Network` for the arrays."""

    hmms: Ints  # (nodes, states in an HMM + 2): each state's row in the scores, the matrix, and the node itself
    labels: Ints
    first_arcs: Ints
    arc_targets: Ints
    arc_rows: Ints  # the row of the target's first state; NONE for a junction
    arc_weights: Floats
    log_transitions: Floats
    states: tuple[int, ...]  # as a tuple, its length is known to the compiler, which unrolls the loops over it


class Tokens(NamedTuple):
    """The best path so far into each state of each active HMM: its score, and its history as a row of word ends."""

    hmms: Ints  # (places, …) rows of `Graph.hmms`
    scores: Floats  # (places, states in an HMM)
    histories: Ints
    peaks: Floats  # (places,) the best score in the HMM
    places: Ints  # (nodes,) an HMM's place above, a junction's place in `leaving`, or NONE
    leaving: Ints  # (stack, 2): a node that a path is leaving, and the path's history
    leaving_scores: Floats
    counters: Ints
    bins: Ints
    column: Floats  # this frame's scores, side by side
    offset: Floats  # (1,) what has been taken off all scores to keep them near 0


def empty_tokens(nodes: int, length: int, rows: int) -> Tokens:
    return Tokens(
        hmms=np.empty((nodes, length + 2), np.int32),
        scores=np.empty((nodes, length), np.float32),
        histories=np.empty((nodes, length), np.int32),
        peaks=np.empty(nodes, np.float32),
        places=np.full(nodes, NONE, np.int32),
        leaving=np.empty((nodes, 2), np.int32),
        leaving_scores=np.empty(nodes, np.float32),
        counters=np.zeros(4, np.int64),
        bins=np.zeros(_BINS, np.int64),
        column=np.empty(rows, np.float32),
        offset=np.zeros(1),
    )


def restart(tokens: Tokens) -> None:
    """Clear the last utterance's tokens, and put one on `START`."""
    tokens.places[tokens.hmms[: tokens.counters[ACTIVE], -1]] = NONE
    tokens.counters[:] = (0, 1, 0, 0)
    tokens.offset[0] = 0
    tokens.leaving[0], tokens.leaving_scores[0] = (START, NONE), 0


@kernel
def advance(
    graph: Graph,
    tokens: Tokens,
    word_ends: Ints,
    scores: Floats,
    first: int,
    stop: int,
    length: int,
    beam: float,
    word_beam: float,
    most_active: int,
) -> tuple[int, float, int]:
    """Consume the columns `first` to `stop` of `scores`, in an utterance of `length` frames.

    A row of `word_ends` is (label, frames so far, previous row, `SCORE_STEP`s under the best path).
    Returns the column reached, which is short of `stop` when `word_ends` needs more room; and after the last frame,
    the score and history at `END`.
    """
    counters, column = tokens.counters, tokens.column
    for frame in range(first, stop):
        if counters[WORD_ENDS] + len(tokens.places) > len(word_ends):
            return frame, -np.inf, NONE
        for row in range(len(column)):
            column[row] = scores[row, frame]
        best = _step(graph, tokens)
        floor = _floor(tokens, best, beam, most_active) if best > DEAD else -np.inf
        best = best if best > DEAD else np.float32(0)
        _prune(graph, tokens, best, floor)
        _enter(graph, tokens, best, floor)
        counters[FRAME] += 1
        # In the last frame, any path that can finish is worth having.
        is_last = counters[FRAME] == length
        _leave(graph, tokens, word_ends, -np.inf if is_last else floor, -np.inf if is_last else max(floor, -word_beam))
    if counters[FRAME] < length:
        return stop, -np.inf, NONE
    score, history = _enter(graph, tokens, np.float32(0), np.inf)
    return stop, score + tokens.offset[0], history


@kernel
def _step(graph: Graph, tokens: Tokens) -> np.float32:
    # δ[t, j] = max_i (δ[t−1, i] + log a[i, j]) + log b[j](x[t]); from the last state back, so it works in place
    hmms, scores, histories, peaks, column = tokens.hmms, tokens.scores, tokens.histories, tokens.peaks, tokens.column
    log_transitions, length = graph.log_transitions, len(graph.states)
    best = DEAD
    for place in range(tokens.counters[ACTIVE]):
        matrix, peak = np.uint32(hmms[place, length]), DEAD
        for back in range(length):
            state = length - 1 - back
            score, history = scores[place, state] + log_transitions[matrix, state, state], histories[place, state]
            for source in range(state):
                candidate, its = (
                    scores[place, source] + log_transitions[matrix, source, state],
                    histories[place, source],
                )
                history = its if candidate > score else history
                score = candidate if candidate > score else score
            score += column[np.uint32(hmms[place, state])]
            scores[place, state], histories[place, state] = score, history
            peak = score if score > peak else peak
        peaks[place] = peak
        best = peak if peak > best else best
    return best


@kernel
def _floor(tokens: Tokens, best: np.float32, beam: float, most_active: int) -> float:
    """How far under the best a token may be: the beam, narrowed until about `most_active` HMMs are in it."""
    if tokens.counters[ACTIVE] <= most_active or beam == np.inf:
        return -beam
    bins, peaks = tokens.bins, tokens.peaks
    for step in range(_BINS):
        bins[step] = 0
    for place in range(tokens.counters[ACTIVE]):
        bins[int(min((best - peaks[place]) / beam * _BINS, _BINS - 1.0))] += 1
    inside = 0
    for step in range(_BINS):
        inside += bins[step]
        if inside > most_active:
            return -beam * (step + 1) / _BINS
    return -beam


@kernel
def _prune(graph: Graph, tokens: Tokens, best: np.float32, floor: float) -> None:
    """Drop the HMMs under the floor, close the gaps, and make scores relative to the best."""
    hmms, scores, histories, peaks, places = tokens.hmms, tokens.scores, tokens.histories, tokens.peaks, tokens.places
    length, kept = len(graph.states), np.uint64(0)
    for place in range(tokens.counters[ACTIVE]):
        # Copying always and counting sometimes is faster than a branch that the processor cannot predict.
        survives = peaks[place] - best > floor
        for state in range(length):
            scores[kept, state], histories[kept, state] = scores[place, state] - best, histories[place, state]
        for item in range(length + 2):
            hmms[kept, item] = hmms[place, item]
        places[np.uint32(hmms[place, length + 1])] = np.int32(kept) if survives else np.int32(NONE)
        kept += np.uint64(survives)
    tokens.counters[ACTIVE] = kept
    tokens.offset[0] += best


@kernel
def _leave(graph: Graph, tokens: Tokens, word_ends: Ints, floor: float, word_floor: float) -> None:
    """Stack the paths that can leave their HMM now, and write down those that end a word."""
    hmms, scores, histories, _, _, leaving, leaving_scores, counters, _, _, _ = tokens
    labels, log_transitions, length = graph.labels, graph.log_transitions, len(graph.states)
    stacked, row = 0, counters[WORD_ENDS]
    for place in range(counters[ACTIVE]):
        matrix, score, history = np.uint32(hmms[place, length]), DEAD, np.int32(NONE)
        for state in range(length):
            candidate, its = scores[place, state] + log_transitions[matrix, state, length], histories[place, state]
            history = its if candidate > score else history
            score = candidate if candidate > score else score
        if score > floor:
            node = hmms[place, length + 1]
            if labels[node] != NONE:
                if score <= word_floor:
                    continue
                word_ends[row, 0], word_ends[row, 1], word_ends[row, 2] = labels[node], counters[FRAME], history
                word_ends[row, 3] = np.minimum(-score / SCORE_STEP, 2e9)
                history = np.int32(row)
                row += 1
            leaving[stacked, 0], leaving[stacked, 1], leaving_scores[stacked] = node, history, score
            stacked += 1
    counters[LEAVING], counters[WORD_ENDS] = stacked, row


@kernel
def _enter(graph: Graph, tokens: Tokens, best: np.float32, floor: float) -> tuple[float, int]:
    """Send the stacked paths through junctions into first states. Returns the best score and history at `END`."""
    all_hmms, _, first_arcs, arc_targets, arc_rows, arc_weights, _, states = graph
    hmms, scores, histories, _, places, leaving, leaving_scores, counters, _, column, _ = tokens
    length, active = len(states), counters[ACTIVE]
    ending, ending_history = DEAD, np.int32(NONE)
    # Every HMM is served before any junction, so that a junction passes on only the best path to reach it.
    from_hmms, served, stacked = counters[LEAVING], 0, counters[LEAVING]
    while served < from_hmms or stacked > from_hmms:
        if served < from_hmms:
            at = served
            served += 1
        else:
            at = stacked = stacked - 1
            places[leaving[at, 0]] = NONE
        node, history, score = leaving[at, 0], leaving[at, 1], leaving_scores[at]
        if node == END and score > ending:
            ending, ending_history = score, history
        for arc in range(np.uint32(first_arcs[node]), np.uint32(first_arcs[node + 1])):
            target, candidate = np.uint32(arc_targets[arc]), score + arc_weights[arc]
            if arc_rows[arc] == NONE:
                if places[target] == NONE:
                    places[target], leaving[stacked, 0], leaving_scores[stacked] = stacked, target, DEAD
                    stacked += 1
                if candidate > leaving_scores[places[target]]:
                    leaving[places[target], 1], leaving_scores[places[target]] = history, candidate
                continue
            candidate += column[np.uint32(arc_rows[arc])] - best
            if candidate > floor:
                if places[target] == NONE:
                    places[target] = active
                    for item in range(length + 2):
                        hmms[active, item] = all_hmms[target, item]
                    for state in range(length):
                        scores[active, state], histories[active, state] = DEAD, NONE
                    active += 1
                if candidate > scores[places[target], 0]:
                    scores[places[target], 0], histories[places[target], 0] = candidate, history
    counters[ACTIVE] = active
    return float(ending), int(ending_history)
