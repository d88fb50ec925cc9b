"""How the weights of a tree's levels moved, take by take."""

from dataclasses import dataclass

import numpy as np

from adaptlab.adaptation.gaussian_tree import GaussianTree
from adaptlab.adaptation.structural import TreeTrace
from adaptlab.base.arrays import Floats
from adaptlab.live.journal import Journal

TOLERANCE = 1e-3  # of a weight


@dataclass(frozen=True, eq=False)
class TreeHistory:
    """Weights are means over the dimensions. Column 0 is the unadapted model's share, and then come the levels."""

    trees: tuple[GaussianTree, ...] = ()  # by stream
    leaves: tuple[Journal, ...] = ()  # by stream
    # By step, stream and level: each node's mean weight in the Gaussians under it.
    nodes: tuple[tuple[tuple[Floats, ...], ...], ...] = ()
    overall: tuple[Floats, ...] = ()  # by step, the mean over all Gaussians of all streams

    def with_step(self, trace: TreeTrace) -> "TreeHistory":
        trees = tuple(stream.tree for stream in trace.trees)
        weights = [stream.mean_of_leaves() for stream in trace.trees]
        journals = self.leaves or [Journal()] * len(trees)
        nodes = tuple(
            tuple(
                (np.bincount(level.node_of, table[:, depth]) / level.sizes).astype(np.float16)
                for depth, level in enumerate(tree.levels, 1)
            )
            for tree, table in zip(trees, weights, strict=True)
        )
        return TreeHistory(
            trees,
            tuple(journal.with_table(table, TOLERANCE) for journal, table in zip(journals, weights, strict=True)),
            (*self.nodes, nodes),
            (*self.overall, np.mean([table.mean(axis=0) for table in weights], axis=0)),
        )
