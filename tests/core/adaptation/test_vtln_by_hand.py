"""Each step of `vtln`, worked out again by least squares and from densities."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import polar, sqrtm

from adaptlab.adaptation.methods import vtln
from adaptlab.features.warping import warp_matrix
from adaptlab.statistics.teacher import Example
from support.compare import assert_same_model
from support.toys import log_density, random_statistics, toy_model, toy_teacher

MODEL, VTLN = toy_model(coefficients=4, triphones=False), vtln.METHOD
STREAM, IS_SPEECH = MODEL.streams[0], MODEL.phone_of_gaussian > 1
OPTIONS = VTLN.default.changed(reach=0.1, step=0.1, strength=0, tau=3)
LOW, MIDDLE, HIGH = np.eye(3)  # scores that choose each warp


def fitted_means(seen, rows, of_speech, of_means, form):
    """Ridge regression of the observed means on the warped ones, a feature at a time."""
    warped, fitted = STREAM.means[rows] @ of_means.T, []
    observed = (seen.total / seen.occupancy.clip(1e-12))[rows] @ of_speech.T
    for d in range(STREAM.dimensions):
        root_weights = np.sqrt(seen.occupancy[rows, 0] / STREAM.variances[rows, d])
        inputs = np.column_stack([warped[:, d] if form == "diagonal" else np.zeros(len(warped)), np.ones(len(warped))])
        ridge = np.diag(np.sqrt([OPTIONS.tau, OPTIONS.tau / STREAM.variances[:, d].mean()]))
        targets = np.append(root_weights * (observed[:, d] - warped[:, d]), [0, 0])
        fitted.append(
            warped[:, d] + inputs @ np.linalg.lstsq(np.vstack([root_weights[:, None] * inputs, ridge]), targets)[0]
        )
    return np.linalg.solve(of_speech, np.array(fitted)).T


def nearest_rotation(matrix):
    """In the space where all speech is white."""
    centred = STREAM.means - STREAM.means.mean(axis=0)
    root = sqrtm(centred.T @ centred / len(centred) + np.diag(STREAM.variances.mean(axis=0)))
    return root @ polar(np.linalg.inv(root) @ matrix @ root)[0] @ np.linalg.inv(root)


@pytest.mark.parametrize("variances", [False, True])
@pytest.mark.parametrize("form", ["diagonal", "bias"])
def test_speech_is_warped_and_silence_is_not_and_each_has_its_own_regression(form, variances):
    statistics, same = random_statistics(MODEL, frames=1), np.eye(12)
    adapted = vtln.estimate(MODEL, statistics, OPTIONS.changed(form=form, variances=variances), HIGH)
    of_speech = nearest_rotation(warp_matrix(MODEL.front_end, 1 / 1.1)) if variances else same
    of_means = same if variances else warp_matrix(MODEL.front_end, 1.1)
    (stream,), (seen,) = adapted.model.streams, statistics.gaussians
    for rows, maps in ((IS_SPEECH, (of_speech, of_means)), (~IS_SPEECH, (same, same))):
        np.testing.assert_allclose(stream.means[rows], fitted_means(seen, rows, *maps, form), atol=1e-5)
        back = np.linalg.inv(maps[0])
        expected = back * STREAM.variances[rows, None] @ back.T
        np.testing.assert_allclose(stream.covariances_along(same)[rows], expected, atol=1e-5)
    shifts = (stream.means - STREAM.means) / np.sqrt(STREAM.variances)
    np.testing.assert_allclose(adapted.trace.pictures[0].values, shifts.reshape(4, -1, 12).mean(axis=1), atol=1e-5)


def test_the_picture_of_a_phone_with_one_gaussian_is_that_gaussians_shift():
    model = toy_model(length=1, size=1, triphones=False)
    adapted, (before,) = vtln.estimate(model, random_statistics(model), OPTIONS), model.streams
    shifts = (adapted.model.streams[0].means - before.means) / np.sqrt(before.variances)
    np.testing.assert_allclose(adapted.trace.pictures[0].values, shifts, atol=1e-6)


def test_no_warp_leaves_the_covariances_diagonal():
    adapted = vtln.estimate(MODEL, random_statistics(MODEL), OPTIONS.changed(variances=True), MIDDLE)
    assert adapted.model.streams[0].is_plain


@pytest.mark.parametrize(("most_frames", "stride"), [(3000, 1), (12, 3)])
def test_the_scores_are_the_densities_of_the_spoken_frames_or_of_an_even_sample(monkeypatch, most_frames, stride):
    monkeypatch.setattr(vtln, "_MOST_FRAMES", most_frames)
    teacher = toy_teacher(MODEL, 2, change=lambda frames: 0.4 * frames)  # between the Gaussians, so that both count
    statistics = teacher.statistics(MODEL, best_path=True)
    aligned = [
        pair for each in teacher.alignments for pair in zip(each.states, each.features[each.frames], strict=True)
    ]
    in_order = np.argsort(np.concatenate([1000 * at + each.frames for at, each in enumerate(teacher.alignments)]))
    spoken = [aligned[at] for at in in_order if MODEL.phone_of_state[aligned[at][0]] > 1]
    assert 24 < len(spoken) <= 36
    models = [vtln.estimate(MODEL, statistics, OPTIONS, scores).model for scores in (LOW, MIDDLE, HIGH)]
    means = np.array([np.mean([log_density(model, *pair) for pair in spoken[::stride]]) for model in models])
    expected = len(spoken) * (means + 12 * np.log(2 * np.pi) / 2)
    np.testing.assert_allclose(vtln.log_likelihoods(MODEL, teacher.alignments, statistics, OPTIONS), expected, 1e-5)


def test_silence_alone_gives_no_warp():
    teacher = toy_teacher(MODEL, 1)
    statistics = teacher.statistics(MODEL, best_path=True)
    all_noise = replace(MODEL, phones=replace(MODEL.phones, is_filler=np.ones(4, bool)))
    for model, alignments in ((all_noise, teacher.alignments), (MODEL, [])):
        trace = vtln.estimate(
            model, statistics, OPTIONS, vtln.log_likelihoods(model, alignments, statistics, OPTIONS)
        ).trace
        assert trace.warp == 1 and trace.notes == ("there is no speech to find a warp from",)


@pytest.mark.parametrize(
    ("scores", "strength", "warp"),
    [([0, 0, 1], 199, 1.1), ([0, 0, 1], 201, 1), ([1, 0, 0], 199, 0.9), ([1, 0, 0], 201, 1), ([1, 1, 1], 0, 1)],
)
def test_a_warp_must_gain_more_than_its_prior_costs(scores, strength, warp):
    """A tenth away from 1 costs strength / 200 nats."""
    trace = vtln.estimate(MODEL, random_statistics(MODEL), OPTIONS.changed(strength=strength), np.array(scores)).trace
    assert trace.warp == pytest.approx(warp) and bool(trace.notes) == (warp != 1)


@pytest.mark.parametrize(
    ("reach", "warps"), [(0, [1]), (0.19, [0.9, 1, 1.1]), (0.3, [0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3])]
)
def test_the_grid_has_every_step_within_reach(reach, warps):
    options = OPTIONS.changed(reach=reach)
    assert options.warps == pytest.approx(warps)
    assert not vtln.estimate(MODEL, random_statistics(MODEL), options, np.ones(len(warps))).trace.notes


@pytest.mark.parametrize("alignment", ["forward-backward", "viterbi"])
def test_each_pass_aligns_with_the_newest_model_and_live_the_scores_add_up(alignment):
    options, teacher = OPTIONS.changed(alignment=alignment), toy_teacher(MODEL, 2, change=lambda frames: 0.2 * frames)

    def heard(examples, model, earlier=None):
        own = replace(teacher, examples=[Example(each.features, each.words) for each in examples], first_passes={})
        statistics = own.statistics(model, best_path=alignment == "viterbi")
        statistics = earlier + statistics if earlier else statistics
        return statistics, vtln.log_likelihoods(MODEL, own.alignments, statistics, options)

    model = MODEL
    for _ in range(2):
        statistics, scores = heard(teacher.examples, model)
        model = vtln.estimate(MODEL, statistics, options, scores).model
    assert_same_model(VTLN.adapt(teacher, options).model, model, rtol=1e-5)

    first, first_scores = heard(teacher.examples[:1], MODEL)
    both, scores = heard(teacher.examples[1:], vtln.estimate(MODEL, first, options, first_scores).model, first)
    live = VTLN.adapt(teacher, options.changed(block=1))
    np.testing.assert_allclose(live.trace.log_likelihoods, first_scores + scores)
    assert_same_model(live.model, vtln.estimate(MODEL, both, options, first_scores + scores).model, rtol=1e-5)
