"""A bias and a variance scale for each node of a tree, each node's prior being its parent's estimate.

Equation numbers are those of Shinoda and Lee 1997.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from adaptlab.adaptation.gaussian_tree import GaussianTree, Level
from adaptlab.adaptation.method import Trace
from adaptlab.base.arrays import Floats
from adaptlab.model.acoustic import Stream
from adaptlab.statistics.sums import GaussianSums

_ROUNDS = 3  # bias and scale depend on each other


@dataclass(frozen=True, eq=False)
class NodeSums:
    """The sums of equations 3 to 5, with e = x − μ, as (nodes, dimensions)."""

    frames: Floats  # Λ = Σγ, one column
    precision: Floats  # Σγ/σ²
    first: Floats  # Σγe/σ²
    second: Floats  # Σγe²/σ²

    @staticmethod
    def of_gaussians(stream: Stream, seen: GaussianSums) -> "NodeSums":
        moments = (seen.occupancy, seen.residual(stream.means), seen.scatter(stream.means))
        return NodeSums(seen.occupancy, *(moment / stream.variances for moment in moments))

    def pooled(self, level: Level) -> "NodeSums":
        return NodeSums(*(level.sums(sums) for sums in (self.frames, self.precision, self.first, self.second)))

    def scatter(self, bias: Floats) -> Floats:
        """Σγ(e − bias)²/σ²."""
        return np.maximum(self.second - 2 * bias * self.first + bias**2 * self.precision, 0)


@dataclass(frozen=True, eq=False)
class TreeWeights:
    """How far each node of a tree trusted its own data."""

    tree: GaussianTree
    frames: tuple[Floats, ...]  # by level, (nodes,)
    trust: tuple[Floats, ...]  # by level, (nodes, dimensions): Γ/(Γ + τ)

    def of_leaves(self) -> Floats:
        """Equation 11, as (1 + levels, Gaussians, dimensions). Row 0 is the rest: the unadapted model's share."""
        return np.stack(list(self._from_the_leaves_up())[::-1])

    def mean_of_leaves(self) -> Floats:
        """The same, averaged over the dimensions, as (Gaussians, 1 + levels)."""
        dimensions = self.trust[-1].shape[1]
        means = [weights @ np.full(dimensions, 1 / dimensions) for weights in self._from_the_leaves_up()]
        return np.column_stack(means[::-1])

    def _from_the_leaves_up(self) -> Iterator[Floats]:
        remaining = np.ones_like(self.trust[-1])
        for level, trust in zip(self.tree.levels[::-1], self.trust[::-1], strict=True):
            weights = remaining * trust.take(level.node_of, axis=0)
            remaining -= weights
            yield weights
        yield remaining


@dataclass(frozen=True, eq=False)
class TreeTrace(Trace):
    streams: tuple[TreeWeights, ...]


def structural_map(
    leaves: NodeSums, tree: GaussianTree, tau_frames: float, xi: float | None
) -> tuple[Floats, Floats, TreeWeights]:
    """Each Gaussian's bias Δ and scale η. Without `xi`, the scale stays 1."""
    bias, scale = np.zeros_like(leaves.first[:1]), np.ones_like(leaves.first[:1])  # the root's prior: no change
    frames, trusts = [], []
    for level, repeats, typical_precision in zip(tree.levels, tree.repeats, tree.typical_precisions, strict=True):
        node = leaves.pooled(level)
        counts = ~repeats[:, None]
        prior_bias, prior_scale = bias[level.parents], scale[level.parents]
        tau, scale = tau_frames * typical_precision, prior_scale
        ml_bias = node.first / np.maximum(node.precision, 1e-300)  # (3)
        for _ in range(1 if xi is None else _ROUNDS):
            gamma = counts * node.precision / scale  # (5)
            trust = gamma / (gamma + tau)
            bias = trust * ml_bias + (1 - trust) * prior_bias  # (6), (7)
            if xi is not None:
                scale = (counts * node.scatter(bias) + xi * prior_scale) / (counts * node.frames + xi)  # (4), (8), (9)
        frames.append(node.frames[:, 0])
        trusts.append(trust)
    return bias, scale, TreeWeights(tree, tuple(frames), tuple(trusts))
