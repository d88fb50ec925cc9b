from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import gamma, norm

from adaptlab.adaptation.methods import map as map_method
from adaptlab.adaptation.methods import mllr, mllr_map
from adaptlab.adaptation.regression_tree import RegressionOptions
from support.toys import random_statistics, sums_with, toy_model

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
    means = mllr.estimate(MODEL, statistics, RegressionOptions(form=form, depth=1)).model.streams[0].means
    for row in range(6):
        start = row // block * block
        inputs = np.column_stack([STREAM.means[:, start : start + block], np.ones(len(means))])
        root = np.sqrt(seen.occupancy[:, 0] / STREAM.variances[:, row])
        target = seen.total[:, row] / np.maximum(seen.occupancy[:, 0], 1e-9)
        np.testing.assert_allclose(means[:, row], inputs @ np.linalg.lstsq(inputs * root[:, None], target * root)[0])


def test_regression_classes_recover_a_transform_each():
    options = RegressionOptions(form="full", depth=2)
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
    adapted = mllr.estimate(MODEL, statistics, RegressionOptions(min_frames=20))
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
