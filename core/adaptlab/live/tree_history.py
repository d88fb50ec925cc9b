"""How the weights of a tree's levels moved, take by take."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np

from adaptlab.adaptation.gaussian_tree import GaussianTree
from adaptlab.adaptation.structural import TreeTrace
from adaptlab.base.arrays import Floats
from adaptlab.live.packed_journal import PackedJournal, continued

TOLERANCE = 1e-3  # of a weight


@dataclass(frozen=True, eq=False)
class TreeHistory:
    """Weights are means over the dimensions. Column 0 is the unadapted model's share, and then come the levels."""

    trees: tuple[GaussianTree, ...] = ()  # by stream
    leaves: tuple[PackedJournal, ...] = ()  # by stream
    nodes: tuple[PackedJournal, ...] = ()  # by stream; level after level, each node's mean weight in its Gaussians
    overall: tuple[Floats, ...] = ()  # by step, the mean over all Gaussians of all streams

    def with_step(self, trace: TreeTrace) -> "TreeHistory":
        trees = tuple(stream.tree for stream in trace.trees)
        weights = [stream.mean_of_leaves() for stream in trace.trees]
        of_nodes = map(_means_by_node, trees, weights)
        nodes = tuple(map(continued, self.nodes or repeat(None), of_nodes, repeat(TOLERANCE)))
        overall = np.mean([table.mean(axis=0) for table in weights], axis=0)
        return TreeHistory(trees, _packed(self.leaves, weights), nodes, (*self.overall, overall))

    def node_weights(self, stream: int, step: int) -> list[Floats]:
        """By level."""
        ends = np.cumsum([len(level.sizes) for level in self.trees[stream].levels])
        return np.split(self.nodes[stream].table(step)[:, 0], ends[:-1])


def _means_by_node(tree: GaussianTree, weights: Floats) -> Floats:
    """Level after level."""
    means = [np.bincount(level.node_of, weights[:, depth]) / level.sizes for depth, level in enumerate(tree.levels, 1)]
    return np.concatenate(means)


def _packed(journals: tuple[PackedJournal, ...], tables: list[Floats]) -> tuple[PackedJournal, ...]:
    if journals:
        return tuple(map(PackedJournal.with_table, journals, tables))
    return tuple(PackedJournal.begin(table, TOLERANCE) for table in tables)
