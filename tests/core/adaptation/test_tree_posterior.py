from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from adaptlab.adaptation.gaussian_tree import GaussianTree, Level
from adaptlab.adaptation.methods import auto, smap, smaplr, tree
from adaptlab.adaptation.structural import NodeSums, TreePrior, structural_map
from adaptlab.adaptation.tree_posterior import mean_posterior, posterior_of, scale_strength, tree_posterior
from adaptlab.model.stream import Stream
from adaptlab.statistics.sums import GaussianSums
from support.toys import random_statistics, toy_model, with_toy_priors

MODEL = toy_model()

# The root has two children. One holds Gaussians 0 to 2, and the other only repeats Gaussian 3.
SMALL = Stream(np.array([[0.0], [1], [2], [5]]), np.array([[1.0], [0.5], [2], [1.5]]), np.ones((4, 1)))
CLUSTERS = np.array([0, 0, 0, 1])
LEVELS = (
    Level(np.zeros(4, int), np.zeros(1, int)),
    Level(CLUSTERS, np.zeros(2, int)),
    Level(np.arange(4), CLUSTERS),
)
TREE = GaussianTree(LEVELS, SMALL.variances)
TAUS, XI = (2.0, 3.0, 5.0), 20.0


def frames_of_small(counts):
    random = np.random.default_rng(0)
    return [random.normal(mean + 0.8, 1.2, count) for mean, count in zip(SMALL.means[:, 0], counts, strict=True)]


def fitted(frames):
    """The prior, the sums, and the estimate."""
    seen = GaussianSums(*(np.array([[np.sum(x**power)] for x in frames]) for power in range(3)))
    taus = iter(TAUS)
    bias, scale, _ = structural_map(NodeSums.of_gaussians(SMALL, seen), TREE, lambda *_: next(taus), XI)
    estimate = replace(SMALL, means=SMALL.means + bias, variances=SMALL.variances * scale)
    return TreePrior(TREE, SMALL.means, TAUS, XI), seen, estimate


def marginals_on_grid(grid, likelihoods, root, cluster, leaves):
    """Prior × likelihood, summed over all nodes but one leaf. The last three are the variances of the steps."""

    def step(variance):
        return stats.norm.pdf(grid[None, :], grid[:, None], np.sqrt(variance))

    found = []
    for kept in range(4):
        others = [np.ones_like(grid) if g == kept else step(leaves[g]) @ likelihoods[g] for g in range(4)]
        of_root = stats.norm.pdf(grid, 0, np.sqrt(root)) * others[3]
        root_and_cluster = of_root[:, None] * step(cluster) * others[0] * others[1] * others[2]
        of_parent = root_and_cluster.sum(axis=1 if kept == 3 else 0)
        density = of_parent @ step(leaves[kept]) * likelihoods[kept]
        found.append(density / density.sum())
    return np.array(found)


@pytest.mark.parametrize("counts", [(0, 0, 0, 0), (6, 2, 0, 3), (40, 0, 0, 0), (0, 0, 0, 9)])
def test_the_bias_agrees_with_numerical_integration(counts):
    frames, grid = frames_of_small(counts), np.linspace(-9, 9, 901)
    prior, seen, estimate = fitted(frames)
    means, variances = SMALL.means + grid, SMALL.variances[:, 0]
    likelihoods = [
        stats.norm.pdf(x[:, None], mean, np.sqrt(variance)).prod(axis=0)
        for x, mean, variance in zip(frames, means, estimate.variances, strict=True)
    ]
    steps = stats.gmean(variances) / TAUS[0], stats.gmean(variances[:3]) / TAUS[1], variances / TAUS[2]
    masses = marginals_on_grid(grid, likelihoods, *steps)

    exact, belief = mean_posterior(prior, seen, estimate.variances), tree_posterior(prior, seen, estimate)
    np.testing.assert_allclose(exact.mean[:, 0], (masses * means).sum(axis=1), atol=1e-8)
    np.testing.assert_allclose(exact.variance[:, 0], (masses * (means - exact.mean) ** 2).sum(axis=1), 1e-8)
    squared_error = (masses * (means - estimate.means) ** 2).sum(axis=1)
    np.testing.assert_allclose((belief.variances / belief.tau)[:, 0], squared_error, 1e-8)


@pytest.mark.parametrize("counts", [(0, 0, 0, 0), (6, 2, 0, 3), (40, 0, 0, 0), (0, 0, 0, 9), (100, 30, 0, 60)])
def test_the_spread_of_the_scale_is_near_that_of_numerical_integration(counts):
    frames, log_scales = frames_of_small(counts), np.linspace(-4, 4, 801)
    prior, seen, estimate = fitted(frames)
    likelihoods = [
        stats.norm.pdf(x[:, None], mean, np.sqrt(variance * np.exp(log_scales))).prod(axis=0)
        for x, mean, variance in zip(frames, estimate.means, SMALL.variances, strict=True)
    ]
    masses = marginals_on_grid(log_scales, likelihoods, 2 / XI, 2 / XI, [2 / XI] * 4)
    deviations = np.sqrt(masses @ log_scales**2 - (masses @ log_scales) ** 2)
    np.testing.assert_allclose(np.sqrt(2 / scale_strength(prior, seen)[:, 0]), deviations, 0.15)


def test_with_no_frames_a_scale_is_worth_xi_frames_shared_among_the_steps_down_to_it():
    belief = tree_posterior(*fitted(frames_of_small((0, 0, 0, 0))))
    np.testing.assert_allclose(belief.alpha[:, 0], (XI / np.array([3, 3, 3, 2]) + 1) / 2)


def test_a_gaussian_with_no_frames_learns_from_its_ancestors_but_keeps_its_own_step():
    beliefs = [tree_posterior(*fitted(frames_of_small((n, n, 0, n)))) for n in (0, 2, 20, 2000)]
    spreads = np.array([(belief.variances / belief.tau)[2, 0] for belief in beliefs])
    alphas = np.array([belief.alpha[2, 0] for belief in beliefs])
    assert (np.diff(spreads) < 0).all() and spreads[-1] > SMALL.variances[2, 0] / TAUS[2]
    assert (np.diff(alphas) > 0).all() and alphas[-1] < (XI + 1) / 2


def by_one_matrix(prior, seen, variances, dimension):
    """Two Gaussians' biases covary by the steps that their paths share. Returns the posterior mean and variance."""
    covariance, paths_below = 0, None
    for level, tau in zip(prior.tree.levels[::-1], prior.taus[::-1], strict=True):
        together = level.node_of[:, None] == level.node_of
        typical = np.exp(together @ np.log(prior.tree.stream_variances[:, dimension]) / together.sum(axis=1))
        is_new = together.sum(axis=1) != paths_below
        covariance, paths_below = covariance + together * np.where(is_new, typical / tau, 0), together.sum(axis=1)
    posterior = np.linalg.inv(np.linalg.inv(covariance) + np.diag((seen.occupancy / variances)[:, dimension]))
    bias = posterior @ (seen.residual(prior.means) / variances)[:, dimension]
    return prior.means[:, dimension] + bias, np.diag(posterior)


def live(method, model, statistics, options):
    return replace(method.estimate(model, statistics, options), statistics=statistics)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.floats(0.1, 100), st.integers(1, 6), st.integers(2, 5), st.booleans())
def test_any_tree_agrees_with_one_large_gaussian(seed, tau, depth, branching, variances):
    statistics = random_statistics(MODEL, seed, frames=3)
    options = smap.METHOD.default.changed(tau=tau, depth=depth, branching=branching, variances=variances)
    adapted = live(smap, MODEL, statistics, options)
    trace, (estimate,), dimension = posterior_of(adapted), adapted.model.streams, seed % 3
    (belief,) = trace.gaussians
    prior = TreePrior(adapted.trace.trees[0].tree, MODEL.streams[0].means, (tau,) * (depth + 1), None)
    mean, variance = by_one_matrix(prior, statistics.gaussians[0], estimate.variances, dimension)
    squared_error = variance + (mean - estimate.means[:, dimension]) ** 2
    np.testing.assert_allclose((estimate.variances / belief.tau)[:, dimension], squared_error, 1e-7)
    np.testing.assert_array_equal(belief.m, estimate.means)
    np.testing.assert_allclose(belief.variances, estimate.variances)
    assert trace.known_variances != variances and trace.mode_is_model


def test_the_prior_of_auto_is_the_one_that_made_its_estimate():
    model = with_toy_priors(toy_model(tied=True, size=32, coefficients=2))
    many, few = random_statistics(model, frames=200, unseen=0.2), random_statistics(model, frames=0.01)
    statistics = replace(many, gaussians=(*many.gaussians[:2], few.gaussians[2]))
    adapted = live(auto, model, statistics, auto.METHOD.default)
    assert len({prior.taus for prior in adapted.trace.priors}) > 1
    for prior, seen, stream, estimate, belief in zip(
        adapted.trace.priors,
        statistics.gaussians,
        model.streams,
        adapted.model.streams,
        posterior_of(adapted).gaussians,
        strict=True,
    ):
        leaves, taus = NodeSums.of_gaussians(replace(stream, means=prior.means), seen), iter(prior.taus)
        bias, scale, _ = structural_map(leaves, prior.tree, lambda *_, taus=taus: next(taus), prior.xi)
        np.testing.assert_allclose(prior.means + bias, belief.m)
        np.testing.assert_allclose(stream.variances * scale, belief.variances)
        mean, variance = by_one_matrix(prior, seen, estimate.variances, 0)
        np.testing.assert_allclose(
            (belief.variances / belief.tau)[:, 0], prior.uncertainty[:, 0] + variance + (mean - belief.m[:, 0]) ** 2
        )


def test_caution_makes_auto_no_surer_before_it_has_heard_anything():
    model = with_toy_priors(toy_model(tied=True, size=4, coefficients=2))
    careful, bold = (posterior_of(auto.METHOD.begin(model, auto.AutoOptions(caution=each))) for each in (True, False))
    for ours, theirs in zip(careful.gaussians, bold.gaussians, strict=True):
        np.testing.assert_allclose(ours.tau, theirs.tau)
        np.testing.assert_allclose(ours.alpha, theirs.alpha)


def test_methods_without_this_prior_have_no_posterior():
    for module in (tree, smaplr):
        assert posterior_of(module.METHOD.begin(MODEL, module.METHOD.default)) is None
