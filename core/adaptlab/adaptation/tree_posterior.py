"""What remains uncertain about the bias and scale that structural MAP gives each Gaussian.

The prior is the paper's: a node's bias is its parent's, plus a Gaussian step. Each frame is evidence once, at its own
leaf, and reaches the ancestors from there. docs/methods.md has the derivation.
"""

from typing import NamedTuple

import numpy as np

from adaptlab.adaptation.gaussian_tree import GaussianTree
from adaptlab.adaptation.method import Adapted
from adaptlab.adaptation.posterior import NormalGamma, PosteriorTrace
from adaptlab.adaptation.structural import StructuralTrace, TreePrior
from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.kernels import kernel
from adaptlab.model.stream import Stream
from adaptlab.statistics.sums import GaussianSums

_CERTAIN = 1e9  # frames, for a scale that is held at 1


class Normal(NamedTuple):
    mean: Floats
    variance: Floats


def posterior_of(adapted: Adapted) -> PosteriorTrace | None:
    """A method's own posterior, or that of a tree method which has kept its statistics, as it does live."""
    trace = adapted.trace
    if isinstance(trace, PosteriorTrace):
        return trace
    if not isinstance(trace, StructuralTrace) or adapted.statistics is None:
        return None
    beliefs = tuple(belief_about(adapted, stream) for stream in range(len(trace.priors)))
    return PosteriorTrace(gaussians=beliefs, known_variances=trace.priors[0].xi is None, mode_is_model=True)


def has_posterior(adapted: Adapted) -> bool:
    is_tree = isinstance(adapted.trace, StructuralTrace) and adapted.statistics is not None
    return is_tree or isinstance(adapted.trace, PosteriorTrace)


def belief_about(adapted: Adapted, stream: int) -> NormalGamma:
    """One stream's part of `posterior_of`."""
    trace, statistics = adapted.trace, adapted.statistics
    if isinstance(trace, PosteriorTrace):
        return trace.gaussians[stream]
    assert isinstance(trace, StructuralTrace) and statistics is not None
    return tree_posterior(trace.priors[stream], statistics.gaussians[stream], adapted.model.streams[stream])


def tree_posterior(prior: TreePrior, seen: GaussianSums, estimate: Stream) -> NormalGamma:
    """The normal-gamma whose mode is `estimate`, and which is as unsure of it as the tree's posterior is."""
    exact = mean_posterior(prior, seen, estimate.variances)
    # Equation 7 counts a frame again at every level, so its answer is near the exact mean but not on it.
    squared_error = prior.uncertainty + exact.variance + (exact.mean - estimate.means) ** 2
    half = scale_strength(prior, seen) / 2
    return NormalGamma(estimate.means, estimate.variances / squared_error, 0.5 + half, half * estimate.variances)


def mean_posterior(prior: TreePrior, seen: GaussianSums, variances: Floats) -> Normal:
    """Of each Gaussian's mean. It is exact, given that the Gaussians have these variances."""
    steps = [1 / (tau * typical) for tau, typical in zip(prior.taus, prior.tree.typical_precisions, strict=True)]
    bias = _at_leaves(prior.tree, steps, seen.occupancy / variances, seen.residual(prior.means) / variances)
    return Normal(prior.means + bias.mean, bias.variance)


def scale_strength(prior: TreePrior, seen: GaussianSums) -> Floats:
    """(Gaussians, 1) how many frames the knowledge of each scale is worth.

    n frames leave log η a variance of about 2/n, and a step down the tree adds 2/ξ. So log η/√2 is like a bias.
    """
    if prior.xi is None:
        return np.full_like(seen.occupancy, _CERTAIN)
    steps = [np.full((len(level.parents), 1), 1 / prior.xi) for level in prior.tree.levels]
    return 1 / _at_leaves(prior.tree, steps, seen.occupancy, np.zeros_like(seen.occupancy)).variance


def _at_leaves(tree: GaussianTree, steps: list[Floats], precision: Floats, evidence: Floats) -> Normal:
    """The posterior of a value Δ that starts at 0, and takes a step of variance `steps` into each node.

    A leaf's frames have the likelihood exp(evidence·Δ − precision·Δ²/2).
    """
    step = np.concatenate(steps)
    step[np.concatenate(tree.repeats)] = 0  # such a node is its child again, so the two take one step
    leaves = slice(len(step) - len(precision), None)
    nodes = np.zeros((4, *step.shape))
    precisions, evidences, means, variances = nodes
    precisions[leaves], evidences[leaves] = precision, evidence
    _gather_upwards(tree.parents_of_nodes, step, precisions, evidences)
    _spread_downwards(tree.parents_of_nodes, step, precisions, evidences, means, variances)
    return Normal(means[leaves], variances[leaves])


@kernel
def _gather_upwards(parents: Ints, step: Floats, precision: Floats, evidence: Floats) -> None:
    """Integrate out each node's value. What its frames say of its parent is blurred by the step between the two."""
    for n in range(len(parents) - 1, 0, -1):
        for d in range(step.shape[1]):
            passed = 1 / (1 + step[n, d] * precision[n, d])
            precision[parents[n], d] += passed * precision[n, d]
            evidence[parents[n], d] += passed * evidence[n, d]


@kernel
def _spread_downwards(
    parents: Ints, step: Floats, precision: Floats, evidence: Floats, mean: Floats, variance: Floats
) -> None:
    """Given its parent's Δ, a node's is N(k·(Δ + step·evidence), k·step), with k = `passed`. Average that over Δ.

    `mean` and `variance` come in as zeros. The root is its own parent, and so starts from a certain 0.
    """
    for n in range(len(parents)):
        for d in range(step.shape[1]):
            passed = 1 / (1 + step[n, d] * precision[n, d])
            mean[n, d] = passed * (mean[parents[n], d] + step[n, d] * evidence[n, d])
            variance[n, d] = passed * step[n, d] + passed**2 * variance[parents[n], d]
