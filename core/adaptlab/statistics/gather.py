"""From alignments to statistics: each state's share of a frame is divided among its Gaussians."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.model.acoustic import Model
from adaptlab.model.stream import Stream, moments
from adaptlab.search.aligner import Alignment
from adaptlab.statistics.sums import Statistics

_ENTRIES_AT_ONCE = 1024
_SMALLEST_MAIN_SHARE = 0.02


def gather(
    model: Model, alignments: Sequence[Alignment], control: Control = UNWATCHED, with_products: bool = False
) -> Statistics:
    """`model` is the one that made the alignments."""
    empty = Statistics.empty(model, with_products)
    if not alignments:
        return empty
    features = np.concatenate([alignment.features for alignment in alignments])
    starts = np.cumsum([0, *(len(alignment.features) for alignment in alignments[:-1])])
    frames = np.concatenate([alignment.frames + at for alignment, at in zip(alignments, starts, strict=True)])
    states = np.concatenate([alignment.states for alignment in alignments])
    posteriors = np.concatenate([alignment.posteriors for alignment in alignments])
    seen, seen_index = np.unique(states, return_inverse=True)

    size = model.streams[0].codebook_size
    mixtures = np.zeros((len(model.streams), len(seen), size))
    for entries in _by_codebook(states, model.codebook_of_state):
        control.check()
        first = model.codebook_of_state[states[entries[0]]] * size
        gaussians, block = first + np.arange(size), slice(first, first + size)
        rows, firsts = np.unique(seen_index[entries], return_index=True)
        of_state = sparse.csr_array((np.ones(len(entries)), np.arange(len(entries)), np.append(firsts, len(entries))))
        vectors = features[frames[entries]].astype(np.float64)
        for number, (stream, columns) in enumerate(zip(model.streams, model.columns, strict=True)):
            x, sums = vectors[:, columns], empty.gaussians[number]
            gamma = _shares(stream, gaussians, states[entries], x, posteriors[entries])
            found = gamma.T @ moments(x)
            sums.occupancy[block] += found[:, :1]
            sums.total[block] += found[:, 1 : 1 + x.shape[1]]
            sums.squares[block] += found[:, 1 + x.shape[1] :]
            if sums.products is not None:
                products = np.einsum("ti,tj->tij", x, x).reshape(len(x), -1)
                sums.products[block] += (gamma.T @ products).reshape(size, x.shape[1], -1)
            mixtures[number, rows] += of_state @ gamma
    return Statistics(
        empty.gaussians,
        seen,
        mixtures,
        np.sum([alignment.transitions for alignment in alignments], axis=0),
        len(features),
        sum(alignment.log_likelihood for alignment in alignments),
    )


class Shares(NamedTuple):
    """Entry `i` gives `weights[i]` of frame `frames[i]` to Gaussian `gaussians[i]`."""

    frames: Ints
    gaussians: Ints
    weights: Floats


def main_shares(model: Model, alignment: Alignment) -> tuple[Shares, ...]:
    """By stream, the Gaussians that explain most of each frame, in that frame's likeliest state."""
    states, parts = alignment.trellis.states[alignment.likeliest_places], []
    batches = _by_codebook(states, model.codebook_of_state)
    for stream, columns in zip(model.streams, model.columns, strict=True):
        x, found = alignment.features[:, columns].astype(np.float64), []
        for frames in batches:
            (gaussians,) = stream.members(model.codebook_of_state[states[frames[:1]]])
            shares = _shares(stream, gaussians, states[frames], x[frames], np.ones(len(frames)))
            at, member = np.nonzero(shares > _SMALLEST_MAIN_SHARE)
            weights = shares[at, member].astype(np.float16)
            found.append((frames[at].astype(np.int32), gaussians[member].astype(np.int32), weights))
        parts.append(Shares(*map(np.concatenate, zip(*found, strict=True))))
    return tuple(parts)


def _by_codebook(states: Ints, codebook_of_state: Ints) -> list[Ints]:
    """The entries in batches. Each has one codebook, and is sorted by state."""
    codebooks = codebook_of_state[states]
    order = np.lexsort((states, codebooks))
    groups = np.split(order, np.flatnonzero(np.diff(codebooks[order])) + 1)
    return [group[at : at + _ENTRIES_AT_ONCE] for group in groups for at in range(0, len(group), _ENTRIES_AT_ONCE)]


def _shares(stream: Stream, gaussians: Ints, states: Ints, x: Floats, posteriors: Floats) -> Floats:
    """(entries, codebook size): γ(state, k) = γ(state) · w[state, k] N_k(x) / Σ_j w[state, j] N_j(x)."""
    shares = stream.log_densities(gaussians, x)
    shares -= shares.max(axis=1, keepdims=True)
    np.exp(np.maximum(shares, -100, out=shares), out=shares)
    shares *= stream.weights[states]
    shares *= (posteriors / np.maximum(shares.sum(axis=1), 1e-300))[:, None]
    return shares
