from dataclasses import replace
from functools import reduce
from operator import add

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from adaptlab.adaptation.posterior import NormalGamma
from adaptlab.adaptation.registry import find_method
from support.compare import assert_same_model
from support.toys import random_statistics, statistics_through, sums_with, toy_model, toy_teacher, with_toy_priors

QB, MAP = find_method("qb"), find_method("map")
QB = replace(QB, default=QB.default.changed(silence=True))


def after(model, blocks, options):
    adapted = QB.begin(model, options)
    for block in blocks:
        adapted = QB.update(model, adapted, block, options)
    return adapted


@given(st.lists(st.integers(0, 99), min_size=1, max_size=5), st.booleans())
def test_without_forgetting_any_split_into_blocks_gives_batch_map(seeds, tied):
    model = toy_model(tied=tied, triphones=False)
    blocks = [random_statistics(model, seed) for seed in seeds]
    batch = MAP.estimate(model, reduce(add, blocks), QB.default)
    assert_same_model(after(model, blocks, QB.default).model, batch.model, rtol=1e-6)


@pytest.mark.parametrize("rho", [1, 0.6])
def test_a_step_is_the_prior_to_the_power_rho_times_the_likelihood(rho):
    frames = np.array([0.3, 1.9, 1.2, 2.4])
    prior = NormalGamma(*(np.array([[value]]) for value in (0.5, 3.0, 4.0, 2.5)))
    posterior = prior.discounted(rho).updated(sums_with(np.array([[4.0]]), frames.mean(), frames.var()))
    mean, precision = np.meshgrid(np.linspace(-1, 3, 9), np.linspace(0.2, 4, 9))

    def log_density(belief):
        m, tau, alpha, beta = (each.item() for each in (belief.m, belief.tau, belief.alpha, belief.beta))
        return stats.gamma.logpdf(precision, alpha, scale=1 / beta) + stats.norm.logpdf(
            mean, m, (tau * precision) ** -0.5
        )

    likelihood = sum(stats.norm.logpdf(frame, mean, precision**-0.5) for frame in frames)
    assert np.ptp(rho * log_density(prior) + likelihood - log_density(posterior)) < 1e-9


def test_em_iterations_count_an_utterance_once():
    model = toy_model(triphones=False)
    teacher = toy_teacher(model, 4)
    belief = QB.adapt(teacher, QB.paper.changed(iterations=3)).trace.gaussians[0]
    first = QB.begin(model, QB.paper).trace.gaussians[0]
    assert (belief.tau - first.tau).sum() == pytest.approx(sum(len(each.features) for each in teacher.examples), 1e-3)


def test_only_the_hmms_that_an_utterance_uses_forget():
    model, options = toy_model(triphones=False), QB.paper.changed(forgetting=0.5)
    first = QB.begin(model, options).trace
    trace = QB.adapt(toy_teacher(model, 1), options).trace  # the word "a" has no B
    unused, used = model.phones.states[model.phones.index["B"]], trace.weights[0].strength != first.weights[0].strength
    rows = model.streams[0].members(unused).ravel()
    np.testing.assert_array_equal(trace.gaussians[0].tau[rows], first.gaussians[0].tau[rows])
    np.testing.assert_array_equal(trace.weights[0].counts[unused], first.weights[0].counts[unused])
    gained = trace.weights[0].strength[used] - 0.5 * first.weights[0].strength[used]
    assert gained.sum() == pytest.approx(30, abs=0.01)


def test_forgetting_follows_a_change_of_speaker_and_refreshing_keeps_the_model():
    model = toy_model(triphones=False)
    blocks = [random_statistics(model, seed, unseen=0, shift=2 if seed < 8 else -2) for seed in range(11)]

    def error(adapted):
        return np.abs(adapted.model.streams[0].means - (model.streams[0].means - 2)).mean()

    assert (
        error(after(model, blocks, QB.default.changed(forgetting=0.4)))
        < 0.6
        < 2
        < error(after(model, blocks, QB.default))
    )
    before = after(model, blocks[:8], QB.default)
    refreshed = QB.refresh(before, QB.default)
    assert refreshed.model is before.model
    np.testing.assert_allclose(refreshed.trace.gaussians[0].variances, before.trace.gaussians[0].variances)
    assert error(QB.update(model, refreshed, reduce(add, blocks[8:]), QB.default)) < 0.6


def test_an_utterance_that_is_left_out_keeps_its_own_number():
    model = toy_model(triphones=False)
    teacher = toy_teacher(model, 3)
    teacher.examples[1] = replace(teacher.examples[1], features=teacher.examples[1].features[:1])
    QB.adapt(teacher, QB.default)
    assert list(teacher.left_out) == [1]


def test_full_precision_in_blocks_is_the_batch_normal_wishart_mode():
    model, options = toy_model(triphones=False), QB.default.changed(covariance="full", tau=3, tau_variances=8)
    transform = np.eye(3, 4) + np.random.default_rng(0).normal(0, 0.4, (3, 4))
    blocks = [statistics_through(model, transform, 9, seed) for seed in range(3)]
    seen, stream = reduce(add, blocks).gaussians[0].rows(5), model.streams[0]
    count, average = seen.occupancy[0], seen.total / seen.occupancy
    shift = average - stream.means[5]
    scatter = seen.products - count * np.outer(average, average) + 3 * count / (3 + count) * np.outer(shift, shift)
    found = after(model, blocks, options).model.streams[0].covariances_along(np.eye(3))[5]
    np.testing.assert_allclose(found, (8 * np.diag(stream.variances[5]) + scatter) / (8 + count), atol=1e-5)


@pytest.mark.parametrize(("prior", "tau", "frames"), [("frames", 9, 11), ("counts", 1.5, 3), ("moments", 4, 7)])
def test_each_kind_of_initial_prior(prior, tau, frames):
    model, options = toy_model(), QB.default.changed(prior=prior, tau=9, tau_weights=11, tokens=0.5)
    trace = QB.begin(with_toy_priors(model), options).trace
    assert (trace.gaussians[0].tau[0, 0], trace.weights[0].strength[0, 0], trace.notes) == (tau, frames, ())
    np.testing.assert_allclose(trace.gaussians[0].variances, model.streams[0].variances)
    assert bool(QB.begin(model, options).trace.notes) == (prior != "frames")


def test_one_block_of_everything_is_batch_map():
    model, options = toy_model(triphones=False), QB.default.changed(block=0, iterations=2)
    assert_same_model(*(method.adapt(toy_teacher(model, 6), options).model for method in (QB, MAP)), rtol=1e-6)


@pytest.mark.parametrize("method", [QB, MAP])
def test_silence_can_be_left_as_it_is(method):
    model = toy_model(triphones=False)
    options, statistics = QB.default.changed(silence=False), random_statistics(model, unseen=0)
    adapted = after(model, [statistics], options) if method is QB else MAP.estimate(model, statistics, options)
    has_moved = (adapted.model.streams[0].means != model.streams[0].means).any(axis=1)
    np.testing.assert_array_equal(has_moved, ~model.phones.is_filler[model.phone_of_gaussian])


def test_the_papers_refresh_keeps_one_token_of_each_hmm_and_spares_unheard_ones():
    model = toy_model()
    options = QB.default.changed(refreshing=0, keep_strength=False)
    statistics, matrix = random_statistics(model), model.phones.matrices[2]
    uses = np.zeros_like(statistics.transitions)
    uses[matrix, -1, -1] = 4
    learned = after(model, [replace(statistics, transitions=uses)], options)
    kept = QB.refresh(learned, options).trace.gaussians[0].tau / learned.trace.gaussians[0].tau
    np.testing.assert_allclose(kept[:, 0], np.where(model.phone_of_gaussian == 2, 0.25, 1))
