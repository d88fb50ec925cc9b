"""The TREE baseline of Shinoda and Lee 1997: no prior, only the ML bias of the deepest node with enough data."""

from dataclasses import dataclass

import numpy as np

from adaptlab.adaptation.gaussian_tree import gaussian_tree
from adaptlab.adaptation.method import Adapted, Method, with_stream_values
from adaptlab.adaptation.options import Options, branching_option, depth_option, option
from adaptlab.adaptation.structural import NodeSums, TreeTrace, TreeWeights
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics


@dataclass(frozen=True)
class TreeOptions(Options):
    min_frames: float = option(10.0, "Frames needed", "A node with fewer frames takes its parent's bias.", least=1e-6)
    depth: int = depth_option(7)
    branching: int = branching_option(4)


def estimate(model: Model, statistics: Statistics, options: TreeOptions) -> Adapted:
    means, traces = [], []
    for stream, seen in zip(model.streams, statistics.gaussians, strict=True):
        tree = gaussian_tree(stream, options.depth, options.branching)
        leaves = NodeSums.of_gaussians(stream, seen)
        bias = np.zeros((1, stream.dimensions))
        trusts = []
        for level, node in zip(tree.levels, leaves.up_the_tree(tree), strict=True):
            enough = node.frames >= options.min_frames
            bias = np.divide(node.first, node.precision, out=bias[level.parents], where=enough)  # (3)
            trusts.append(enough.astype(np.float64))
        means.append(stream.means + bias)
        traces.append(TreeWeights(tree, tuple(trusts)))
    too_few = (f"even the root has fewer than {options.min_frames:g} frames",)
    notes = () if traces[0].trust[0].any() else too_few
    return Adapted(with_stream_values(model, means=means), TreeTrace(trees=tuple(traces), notes=notes))


METHOD = Method("tree", "Tree of biases", estimate, default=TreeOptions(), paper=TreeOptions(iterations=1))
