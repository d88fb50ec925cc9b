from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import gamma, norm

from adaptlab.adaptation.discrete import dirichlet_mode
from adaptlab.adaptation.methods import map as map_method
from adaptlab.adaptation.methods import mllr, mllr_map
from adaptlab.adaptation.tying import tied
from support.toys import random_statistics, sums_with, toy_model, with_toy_priors

MODEL = toy_model(coefficients=2)
STREAM = MODEL.streams[0]


def test_map_is_the_mode_of_prior_times_likelihood():
    statistics = random_statistics(MODEL, unseen=0, frames=5)
    options = map_method.MapOptions(silence=True, tau=3, tau_variances=8, tau_weights=4, tau_transitions=6)
    adapted, seen = map_method.estimate(MODEL, statistics, options).model, statistics.gaussians[0]
    count, total, squares = seen.occupancy[5, 0], seen.total[5, 1], seen.squares[5, 1]

    def cost(guess):
        mean, precision = guess[0], np.exp(guess[1])
        prior = norm.logpdf(mean, STREAM.means[5, 1], (3 * precision) ** -0.5)
        prior += gamma.logpdf(precision, (8 + 1) / 2, scale=2 / (8 * STREAM.variances[5, 1]))
        return -prior - count / 2 * guess[1] + precision / 2 * (squares - 2 * mean * total + count * mean**2)

    mean, log_precision = minimize(cost, [0, 0], method="Nelder-Mead", tol=1e-10).x
    assert adapted.streams[0].means[5, 1] == pytest.approx(mean, abs=1e-5)
    assert adapted.streams[0].variances[5, 1] == pytest.approx(np.exp(-log_precision), abs=1e-5)
    grid = np.linspace(1e-4, 1 - 1e-4, 9999)
    for found, exponents in (
        (adapted.streams[0].weights[7, 0], 4 * STREAM.weights[7] + statistics.mixtures[0, 7]),
        (adapted.transitions[2, 0, 0], (6 * MODEL.transitions + statistics.transitions)[2, 0, :2]),
    ):
        assert found == pytest.approx(grid[(exponents @ np.log([grid, 1 - grid])).argmax()], abs=1e-3)


@pytest.mark.parametrize(("form", "block"), [("full", 6), ("block", 2), ("diagonal", 1)])
def test_mllr_is_weighted_least_squares(form, block):
    statistics = random_statistics(MODEL)
    seen = statistics.gaussians[0]
    means = mllr.estimate(MODEL, statistics, mllr.MllrOptions(form=form, depth=1)).model.streams[0].means
    for row in range(6):
        start = row // block * block
        inputs = np.column_stack([STREAM.means[:, start : start + block], np.ones(len(means))])
        root = np.sqrt(seen.occupancy[:, 0] / STREAM.variances[:, row])
        target = seen.total[:, row] / np.maximum(seen.occupancy[:, 0], 1e-9)
        np.testing.assert_allclose(means[:, row], inputs @ np.linalg.lstsq(inputs * root[:, None], target * root)[0])


def test_regression_classes_recover_a_transform_each():
    options = mllr.MllrOptions(form="full", depth=2)
    classes = mllr.estimate(MODEL, random_statistics(MODEL), options).trace.transforms[0].tree.levels[1].node_of
    true = np.einsum("gij,gj->gi", np.random.default_rng(0).normal(size=(2, 6, 6))[classes], STREAM.means) + 1
    occupancy = np.where(np.arange(len(true)) % 3, 50.0, 0)[:, None]
    statistics = replace(random_statistics(MODEL), gaussians=(sums_with(occupancy, true, 1),))
    adapted = mllr.estimate(MODEL, statistics, options)
    np.testing.assert_allclose(adapted.model.streams[0].means, true, atol=1e-8)
    assert adapted.trace.notes == ()


@pytest.mark.parametrize(
    ("gaussians", "frames", "note"),
    [
        (304, 50, "to diagonal"),
        (304, 25, "to bias"),
        (1, 9999, "to bias"),
        (304, 5, "any transform"),
        (304, 300, "parent"),
    ],
)
def test_mllr_backs_off_and_says_so(gaussians, frames, note):
    occupancy = (np.arange(304) < gaussians)[:, None] * frames / gaussians
    statistics = replace(random_statistics(MODEL), gaussians=(sums_with(occupancy, STREAM.means + 1, 1),))
    adapted = mllr.estimate(MODEL, statistics, mllr.MllrOptions(min_frames=20))
    assert note in adapted.trace.notes[0]
    np.testing.assert_allclose(adapted.model.streams[0].means, STREAM.means + (frames > 20), atol=1e-8)


def test_mllr_map_lies_between_its_two_parts():
    statistics = random_statistics(MODEL)
    seen, options = statistics.gaussians[0], mllr_map.METHOD.default
    transformed = mllr.estimate(MODEL, statistics, options).model.streams[0].means
    weak, strong = (mllr_map.estimate(MODEL, statistics, options.changed(tau=t)).model.streams[0] for t in (1e-6, 1e9))
    np.testing.assert_allclose(strong.means, transformed, atol=1e-6)
    own = np.divide(seen.total, seen.occupancy, out=transformed.copy(), where=seen.occupancy > 0)
    np.testing.assert_allclose(weak.means, own, atol=1e-6)


@pytest.mark.parametrize("tying", ["one", "two", "broad", "phone", "state"])
def test_mllr_gives_each_class_of_a_tying_its_own_transform(tying):
    classes = tied(MODEL, 0, tying)[0].node_of
    slopes, offsets = np.random.default_rng(0).normal(size=(2, classes.max() + 1, 6))[:, classes]
    true = slopes * STREAM.means + offsets
    statistics = replace(random_statistics(MODEL), gaussians=(sums_with(np.full((304, 1), 0.5), true, 1),))
    adapted = mllr.estimate(MODEL, statistics, mllr.MllrOptions(form="diagonal", tying=tying, min_frames=0))
    # A state has just two Gaussians, and a few of those lie too close together to decide a slope.
    assert np.isclose(adapted.model.streams[0].means, true, atol=1e-6).all(axis=1).mean() > 0.95
    assert len(np.unique(adapted.trace.transforms[0].used_by)) == pytest.approx(classes.max() + 1, rel=0.05)


def test_an_unseen_state_takes_the_transform_of_its_phone():
    true = STREAM.means + MODEL.phone_of_gaussian[:, None]
    occupancy = np.where(np.arange(304) // 2 % 2, 50.0, 0)[:, None]
    statistics = replace(random_statistics(MODEL), gaussians=(sums_with(occupancy, true, 1),))
    adapted = mllr.estimate(MODEL, statistics, mllr.MllrOptions(form="bias", tying="state"))
    np.testing.assert_allclose(adapted.model.streams[0].means, true, atol=1e-8)
    assert "parent" in adapted.trace.notes[0]


@pytest.mark.parametrize("prior", ["speakers", "moments"])
def test_mllr_map_holds_a_mean_as_firmly_as_speakers_agree_about_it(prior):
    model, statistics = with_toy_priors(MODEL), random_statistics(MODEL, frames=4)
    spread, seen = model.priors.streams[0].mean_spread, statistics.gaussians[0]
    spread[:] = np.random.default_rng(0).uniform(0.05, 1, spread.shape)
    options = mllr_map.METHOD.paper.changed(prior=prior)
    centre = mllr.estimate(model, statistics, options).model.streams[0].means
    of_prior = 1 / (STREAM.variances * (spread if prior == "speakers" else spread.mean(axis=1, keepdims=True)))
    expected = (of_prior * centre + seen.total / STREAM.variances) / (of_prior + seen.occupancy / STREAM.variances)
    np.testing.assert_allclose(mllr_map.estimate(model, statistics, options).model.streams[0].means, expected)


@pytest.mark.parametrize(("form", "coefficients"), [("full", 7), ("block", 3), ("diagonal", 2), ("bias", 1)])
def test_a_class_of_mllr_needs_its_frames_for_each_coefficient_of_a_row(form, coefficients):
    statistics = random_statistics(MODEL, frames=1)
    (fitted,) = mllr.estimate(MODEL, statistics, mllr.MllrOptions(form=form, min_frames=16, depth=6)).trace.transforms
    occupancy = statistics.gaussians[0].occupancy[:, 0]
    frames = [np.bincount(level.node_of, occupancy) for level in fitted.tree.levels[:-1]]
    enough = [(depth, node) for depth, each in enumerate(frames) for node in np.flatnonzero(each > 16 * coefficients)]
    assert [(each.level, each.node, each.form) for each in fitted.transforms] == [(*each, form) for each in enough]


def test_only_the_root_of_mllr_tries_simpler_forms():
    statistics = replace(random_statistics(MODEL), gaussians=(sums_with(np.full((304, 1), 0.2), STREAM.means + 1, 1),))
    (fitted,) = mllr.estimate(MODEL, statistics, mllr.MllrOptions(form="full", min_frames=10)).trace.transforms
    assert [(each.level, each.form) for each in fitted.transforms] == [(0, "block")]


def test_a_transform_is_shown_as_its_change_in_deviations_and_is_kept_for_a_history():
    (fitted,) = mllr.estimate(MODEL, random_statistics(MODEL), mllr.MllrOptions(form="full", depth=2)).trace.transforms
    sigma, centre = np.sqrt(STREAM.variances.mean(axis=0)), STREAM.means.mean(axis=0)
    transform = fitted.transforms[fitted.used_by[9]]

    def shift(mean):
        return (transform.matrix @ np.append(mean, 1) - mean) / sigma

    expected = [shift(centre + step) - shift(centre) for step in np.diag(sigma)] + [shift(centre)]
    np.testing.assert_allclose(transform.change_in_sigmas(STREAM), np.transpose(expected), atol=1e-12)


def test_with_no_prior_an_unseen_component_stays_possible():
    found = dirichlet_mode(np.array([0.5, 0.5]), np.array([4.0, 0]), strength=0)
    assert 0 < found[1] < 1e-6
