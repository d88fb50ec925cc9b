"""`online-affine` and `cmllr`."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import approx_fprime, minimize

from adaptlab.adaptation.constrained import AffineSums, most_likely, newton_step, plain_variances
from adaptlab.adaptation.gaussian_tree import gaussian_tree
from adaptlab.adaptation.generalized_gaussian import GeneralizedGaussian, unit_density
from adaptlab.adaptation.methods import cmllr, online_affine
from adaptlab.adaptation.regression import free_coefficients, identity
from support.toys import random_statistics, statistics_through, toy_model

MODEL = toy_model(coefficients=2)
STREAM, ONLINE = MODEL.streams[0], online_affine.METHOD
RANDOM = np.random.default_rng(0)
FULL = identity(6) + RANDOM.normal(0, 0.15, (6, 7))


def of_form(form):
    return np.where(free_coefficients(form, 6, 2), FULL, 0)


def online(blocks, **changes):
    options = ONLINE.default.changed(**changes)
    adapted = ONLINE.begin(MODEL, options)
    for block in blocks:
        adapted = ONLINE.update(MODEL, adapted, block, options)
    return adapted


def root_sums(statistics):
    return AffineSums.of_clusters(STREAM, statistics.gaussians[0], gaussian_tree(STREAM, 1, 2))


@pytest.mark.parametrize("shape", [2, 1, 0.7])
def test_gradients_match_finite_differences(shape):
    sums, free = root_sums(statistics_through(MODEL, FULL, 0.1)), np.ones((6, 7), bool)
    prior, w = (
        GeneralizedGaussian.with_variances(identity(6), plain_variances(STREAM), free, shape),
        of_form("block")[None],
    )
    for value, gradient in ((sums.objective, sums.gradient), (prior.log_density, prior.gradient)):
        numeric = approx_fprime(w.ravel(), lambda flat, value=value: value(flat.reshape(w.shape)).item(), 1e-7)
        np.testing.assert_allclose(gradient(w).ravel(), numeric, rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize("form", ["diagonal", "block", "full"])
def test_a_known_transform_is_recovered_from_frames_drawn_through_it(form):
    true, blocks = of_form(form), [statistics_through(MODEL, of_form(form), 3, seed) for seed in range(25)]
    batch = cmllr.estimate(MODEL, sum(blocks[1:], blocks[0]), cmllr.CmllrOptions(form=form, depth=1))
    for adapted in (batch, online(blocks, form=form, depth=1)):
        np.testing.assert_allclose(adapted.trace.transforms[0].transforms[0].matrix, true, atol=0.03)
        covariance = adapted.model.streams[0].covariances_along(np.eye(6))[5]
        np.testing.assert_allclose(covariance, true[:, :6] * STREAM.variances[5] @ true[:, :6].T, atol=0.06)


@pytest.mark.parametrize("form", ["bias", "diagonal", "block"])
def test_cmllr_finds_the_maximum_that_a_general_optimiser_does(form):
    sums, free = root_sums(statistics_through(MODEL, FULL, 1)), free_coefficients(form, 6, 2)

    def cost(values):
        w = identity(6)
        w[free] = values
        return -sums.objective(w[None]).item() / sums.frames.item()

    assert cost(most_likely(sums, free)[0][free]) == pytest.approx(minimize(cost, identity(6)[free]).fun, abs=1e-4)


def test_a_heavy_tail_lets_a_far_speaker_go_sooner_and_no_step_goes_downhill():
    far = identity(6) + np.eye(6, 7, 6)[:1].repeat(6, axis=0) * 4
    sums, free, errors = root_sums(statistics_through(MODEL, far, 0.1)), free_coefficients("diagonal", 6, 2), []
    for shape in (2, 0.7):
        prior, w = (
            GeneralizedGaussian.with_variances(identity(6), plain_variances(STREAM), free, shape),
            identity(6)[None],
        )
        for _ in range(30):
            w, before = newton_step(sums, w, free, prior, 3), w
            assert sums.objective(w) + 3 * prior.log_density(w) >= sums.objective(before) + 3 * prior.log_density(
                before
            )
        errors.append(np.abs(w[0, :, -1] + 4).mean())
    assert errors[1] < errors[0] / 2


@pytest.mark.parametrize("shape", [2, 1, 0.7])
def test_the_prior_is_the_generalized_gaussian_and_its_fit_keeps_the_scale(shape):
    assert quad(lambda x: x**2 * unit_density(x, shape), -80, 80, points=[0])[0] == pytest.approx(1, 1e-3)
    samples = stats.gennorm.rvs(shape, size=(20000, 1, 1), random_state=0) / stats.gennorm.std(shape) + 3
    fitted = GeneralizedGaussian.fitted(samples, np.ones((1, 1), bool), shape, np.full((1, 1), 1e-3))
    assert (fitted.mean.item(), fitted.precision.item()) == pytest.approx((3, 1), abs=0.06)


def test_description_length_picks_the_form_and_depth_that_made_the_data():
    halves = gaussian_tree(STREAM, 3, 2).levels[1].node_of
    for form, transforms, count in (
        ("diagonal", of_form("diagonal"), 1),
        ("full", np.stack([FULL, identity(6)])[halves], 2),
    ):
        blocks = [statistics_through(MODEL, transforms, 2, seed) for seed in range(12)]
        (fitted,) = online(blocks, form="mdl", cut="mdl", depth=3).trace.transforms
        assert (fitted.transforms[0].form, len(np.unique(fitted.used_by))) == (form, count)


def test_cmllr_backs_off_when_the_frames_lie_in_a_plane():
    seen = random_statistics(MODEL, unseen=0).gaussians[0]
    flat = replace(seen, total=0 * seen.total, squares=0 * seen.total, products=np.zeros((len(seen.total), 6, 6)))
    adapted = cmllr.estimate(MODEL, replace(random_statistics(MODEL), gaussians=(flat,)), cmllr.CmllrOptions())
    assert "backed off to bias" in adapted.trace.notes[0]
