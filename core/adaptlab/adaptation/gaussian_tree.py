"""A tree over a stream's Gaussians, by k-means on the symmetric Kullback divergence (Shinoda and Lee 1997)."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from adaptlab.base.arrays import Flags, Floats, Ints
from adaptlab.base.shared_work import Shared
from adaptlab.model.acoustic import Stream

_KMEANS_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Level:
    """One layer of nodes, which between them hold every Gaussian once."""

    node_of: Ints  # (Gaussians,)
    parents: Ints  # (nodes,) in the level above; the root's parent is 0

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.node_of)

    def sums(self, values: Floats) -> Floats:
        """From (Gaussians, columns) to (nodes, columns)."""
        return self._membership @ values

    def members(self) -> list[Ints]:
        return np.split(np.argsort(self.node_of, kind="stable"), np.cumsum(self.sizes)[:-1])

    @cached_property
    def _membership(self) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(self.node_of)), (self.node_of, np.arange(len(self.node_of)))))


@dataclass(frozen=True, eq=False)
class GaussianTree:
    """The first level is the root. In the last, node `g` is Gaussian `g` alone."""

    levels: tuple[Level, ...]
    stream_variances: Floats

    @cached_property
    def repeats(self) -> list[Flags]:
        """By level: the nodes that have a single child. Such a node is its child again, and must not count twice."""
        leaves = np.zeros(len(self.levels[-1].parents), bool)
        return [*(np.bincount(below.parents) == 1 for below in self.levels[1:]), leaves]

    @cached_property
    def typical_precisions(self) -> list[Floats]:
        """By level, (nodes, dimensions). It is the geometric mean, which a few tiny variances cannot dominate."""
        logs = np.log(self.stream_variances)
        return [np.exp(-level.sums(logs) / level.sizes[:, None]) for level in self.levels]


_trees: WeakKeyDictionary[Stream, dict[tuple[int, int], Shared[GaussianTree]]] = WeakKeyDictionary()


def gaussian_tree(stream: Stream, depth: int, branching: int) -> GaussianTree:
    """`depth` levels of clusters, the root included, above the leaves. Built once for a stream."""

    def build() -> GaussianTree:
        levels = [Level(np.zeros(len(stream.means), np.int64), np.zeros(1, np.int64))]
        while len(levels) < depth:
            levels.append(_split(stream, levels[-1], branching))
        return GaussianTree((*levels, Level(np.arange(len(stream.means)), levels[-1].node_of)), stream.variances)

    return _trees.setdefault(stream, {}).setdefault((depth, branching), Shared()).get(build)


def _split(stream: Stream, above: Level, branching: int) -> Level:
    """Run k-means inside every node of a level at once."""
    means, variances = stream.means, stream.variances
    # Twice the divergence from a centre (m, v) is Σ (σ² + (μ − m)²)/v + (v + (μ − m)²)/σ² − 2: a dot product.
    gaussians = np.hstack([variances + means**2, means, np.ones_like(means), 1 / variances, means / variances])
    logs = np.hstack([means, np.log(variances)])
    choice = _slices(stream, above, branching)
    for _ in range(_KMEANS_ROUNDS):
        level, slots = _level(above, choice, branching)
        m, log_v = np.hsplit(level.sums(logs) / level.sizes[:, None], 2)
        v = np.exp(log_v)
        centres = np.zeros((len(above.sizes) * branching, gaussians.shape[1]))
        centres[slots] = np.hstack([1 / v, -2 * m / v, m**2 / v, v + m**2, -2 * m])
        unused = np.full(len(centres), np.inf)
        unused[slots] = 0
        offered = above.node_of[:, None] * branching + np.arange(branching)
        distances = [np.einsum("gd,gd->g", gaussians, centres[slot]) + unused[slot] for slot in offered.T]
        choice, previous = np.argmin(distances, axis=0), choice
        if np.array_equal(choice, previous):
            break
    return _level(above, choice, branching)[0]


def _level(above: Level, choice: Ints, branching: int) -> tuple[Level, Ints]:
    slots, node_of = np.unique(above.node_of * branching + choice, return_inverse=True)
    return Level(node_of, slots // branching), slots


def _slices(stream: Stream, above: Level, branching: int) -> Ints:
    """A start that needs no random numbers: equal slices of each node, across the dimension of its widest spread."""
    sizes, node_of = above.sizes[:, None], above.node_of
    # Near a node's centre, the divergence is the squared distance in these coordinates.
    deviations = np.sqrt(above.sums(stream.variances) / sizes)[node_of]
    places = np.hstack([stream.means / deviations, np.log(stream.variances) / np.sqrt(2)])
    offsets = places - (above.sums(places) / sizes)[node_of]
    widest = above.sums(offsets**2).argmax(axis=1)
    order = np.lexsort((offsets[np.arange(len(offsets)), widest[node_of]], node_of))
    ranks = np.argsort(order) - (np.cumsum(sizes) - above.sizes)[node_of]
    return ranks * branching // above.sizes[node_of]
