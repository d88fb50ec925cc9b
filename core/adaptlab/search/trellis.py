"""Forward-backward and Viterbi over every state of a small network, with no beam unless one is given."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.kernels import inlined, kernel
from adaptlab.model.acoustic import Model
from adaptlab.search.network import END, NONE, START, Network

_NEGLIGIBLE = 1e-7
_NEGLIGIBLE_LOG = float(np.log(_NEGLIGIBLE))


@dataclass(frozen=True, eq=False)
class Trellis:
    """A network as arcs between places: the HMMs' states one after another, then the start, then the end."""

    states: Ints  # (emitting places,) the model's state at each
    nodes: Ints  # (emitting places,) the network's node
    labels: Ints  # (emitting places,) that node's label
    names: tuple[str, ...]  # by label
    first_arcs: Ints
    arc_targets: Ints
    arc_weights: Floats  # from the grammar
    arc_transitions: Ints  # an index into the model's flattened transitions; NONE from the start


def expand(network: Network, model: Model) -> Trellis:
    hmms = np.flatnonzero(network.matrices != NONE)
    length = network.states.shape[1]
    start = len(hmms) * length
    entrance = {node: at * length for at, node in enumerate(hmms.tolist())} | {END: start + 1}
    first_arcs, targets, weights = (a.tolist() for a in (network.first_arcs, network.arc_targets, network.arc_weights))

    @cache
    def following(node: int) -> list[tuple[int, float]]:
        """The places that a path can reach next, through any junctions, and at what weight."""
        found = []
        for arc in range(first_arcs[node], first_arcs[node + 1]):
            onward = [(entrance[targets[arc]], 0.0)] if targets[arc] in entrance else following(targets[arc])
            found += [(place, weights[arc] + weight) for place, weight in onward]
        return found

    allowed = {matrix: np.argwhere(model.transitions[matrix]).tolist() for matrix in set(network.matrices[hmms])}
    arcs: list[tuple[int, int, float, int]] = []
    for node, matrix in zip(hmms.tolist(), network.matrices[hmms].tolist(), strict=True):
        for source, target in allowed[matrix]:
            transition = (matrix * length + source) * (length + 1) + target
            if target < length:
                arcs.append((entrance[node] + source, entrance[node] + target, 0.0, transition))
            else:
                arcs += [(entrance[node] + source, place, weight, transition) for place, weight in following(node)]
    arcs += [(start, place, weight, NONE) for place, weight in following(START)]
    table = np.array(arcs)
    sources, places, transitions = table[:, [0, 1, 3]].T.astype(np.int32, order="C")
    first = np.searchsorted(sources, np.arange(start + 2)).astype(np.int32)
    nodes = hmms.repeat(length)
    where = (network.states[hmms].ravel(), nodes, network.labels[nodes], network.names)
    return Trellis(*where, first, places, table[:, 2].copy(), transitions)


def posteriors(
    trellis: Trellis, model: Model, scores: Floats, rows: Ints, best_path: bool, beam: float = np.inf
) -> tuple[float, Floats, Floats]:
    """The log likelihood, γ as (frames, emitting places), and the expected uses of each of the model's transitions.

    `scores[rows[place], frame]` is a log density. With `best_path`, only the Viterbi path counts.
    The likelihood is −∞ when no path fits the frames. A `beam`, in nats, prunes the backward pass, as HTK does.
    """
    weights, onward = arc_log_probabilities(trellis, model), _padded(scores[rows])
    frames, start = scores.shape[1], len(rows)
    log_likelihood = _backward(trellis.first_arcs, trellis.arc_targets, weights, onward, best_path, beam)
    gamma, uses = np.zeros((frames + 2, start + 2), np.float32), np.zeros(len(weights))
    if log_likelihood > -np.inf:
        gamma[0, start] = 1
        _forward(trellis.first_arcs, trellis.arc_targets, weights, onward, best_path, gamma, uses)
    counts = np.bincount(trellis.arc_transitions + 1, uses, model.transitions.size + 1)[1:]
    return log_likelihood, gamma[1:-1, :start], counts.reshape(model.transitions.shape).astype(np.float64)


def arc_log_probabilities(trellis: Trellis, model: Model) -> Floats:
    return trellis.arc_weights + np.append(model.log_transitions, 0.0)[trellis.arc_transitions]


def best_path_score(trellis: Trellis, weights: Floats, scores: Floats) -> float:
    """The Viterbi path's log likelihood alone. `scores` is (emitting places, frames), and `weights` is by arc."""
    return _backward(trellis.first_arcs, trellis.arc_targets, weights, _padded(scores), True, np.inf)


def _padded(scores: Floats) -> Floats:
    """(frames + 1, places), with the start and the end, at which every path must be after the last frame."""
    start, frames = scores.shape
    onward = np.full((frames + 1, start + 2), -np.inf)
    onward[:frames, :start] = scores.T
    onward[frames, start + 1] = 0
    return onward


@inlined
def _leave(
    first: int, stop: int, targets: Ints, weights: Floats, onward: Floats, frame: int, best_path: bool
) -> tuple[float, int]:
    """β of a place whose arcs are `first` to `stop`, just before `frame`, and its best arc."""
    peak, best = -np.inf, first
    for arc in range(first, stop):
        if weights[arc] + onward[frame, targets[arc]] > peak:
            peak, best = weights[arc] + onward[frame, targets[arc]], arc
    if best_path or peak == -np.inf:
        return peak, best
    others = 0.0
    for arc in range(first, stop):
        if arc != best and weights[arc] + onward[frame, targets[arc]] > peak + _NEGLIGIBLE_LOG:
            others += np.exp(weights[arc] + onward[frame, targets[arc]] - peak)
    return (peak + np.log(1 + others) if others else peak), best


@kernel
def _backward(first_arcs: Ints, targets: Ints, weights: Floats, onward: Floats, best_path: bool, beam: float) -> float:
    # onward[t, i] = log b[i](x[t]) + log β[t, i], where β[t, i] = Σ_j a[i, j] · b[j](x[t+1]) · β[t+1, j]
    start = onward.shape[1] - 2
    first_frame = len(onward) * 0  # a literal 0 would have `_leave` compiled twice
    for frame in range(len(onward) - 2, -1, -1):
        best = -np.inf
        for place in range(start):
            first, stop = first_arcs[place], first_arcs[place + 1]
            if stop - first == 2 and not best_path:  # most places only stay or go on
                stay, go = (
                    weights[first] + onward[frame + 1, targets[first]],
                    weights[first + 1] + onward[frame + 1, targets[first + 1]],
                )
                peak, gap = max(stay, go), -abs(stay - go)
                onward[frame, place] += (
                    peak + np.log(np.float32(1) + np.exp(np.float32(gap))) if gap > _NEGLIGIBLE_LOG else peak
                )
            else:
                onward[frame, place] += _leave(first, stop, targets, weights, onward, frame + 1, best_path)[0]
            best = max(best, onward[frame, place])
        if beam < np.inf:
            for place in range(start):
                if onward[frame, place] < best - beam:
                    onward[frame, place] = -np.inf
    return _leave(first_arcs[start], first_arcs[start + 1], targets, weights, onward, first_frame, best_path)[0]


@kernel
def _forward(
    first_arcs: Ints, targets: Ints, weights: Floats, onward: Floats, best_path: bool, gamma: Floats, uses: Floats
) -> None:
    # Given β, the posterior is a Markov chain: γ[t+1, j] = Σ_i γ[t, i] · a[i, j] · b[j](x[t+1]) · β[t+1, j] / β[t, i]
    for frame in range(len(onward)):
        for place in range(gamma.shape[1] - 1):
            if gamma[frame, place] > _NEGLIGIBLE:
                first, stop = first_arcs[place], first_arcs[place + 1]
                beta, best = _leave(first, stop, targets, weights, onward, frame, best_path)
                for arc in range(first, stop):
                    if arc == best or not best_path:
                        share = gamma[frame, place] * np.exp(weights[arc] + onward[frame, targets[arc]] - beta)
                        gamma[frame + 1, targets[arc]] += share
                        uses[arc] += share
