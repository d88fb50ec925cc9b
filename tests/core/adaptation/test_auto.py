from dataclasses import replace
from functools import reduce
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import norm

from adaptlab.adaptation.change import CHANGED, Watch
from adaptlab.adaptation.discrete import shared_weights
from adaptlab.adaptation.gaussian_tree import gaussian_tree
from adaptlab.adaptation.methods import auto, qb, smaplr
from adaptlab.adaptation.misfits import MISFIT, Vigil
from adaptlab.adaptation.regression import extended
from adaptlab.adaptation.screening import Screen
from adaptlab.adaptation.self_tuning import best_factor, evidence_for_level, held_out_gains, unheard_share
from adaptlab.adaptation.structural import NodeSums, structural_map
from adaptlab.adaptation.tempo import slowed, slowness_of
from adaptlab.adaptation.voices import by_visits, likeliest_speaker, speaking_as
from adaptlab.language.grammar import isolated
from adaptlab.search.decoder import Decoder
from support.by_hand import geometric_mean, moments_of, weighted_fit
from support.toys import WORDS, random_statistics, sums_with, toy_model, toy_teacher, with_whole_voices

TOY = toy_model(triphones=False, coefficients=2)
MODEL = replace(TOY, streams=(replace(TOY.streams[0], means=2 * TOY.streams[0].means),))
AUTO = auto.METHOD


@pytest.mark.parametrize("tau", [1, 4, 32])
def test_the_evidence_finds_the_strength_that_made_the_nodes(tau):
    random = np.random.default_rng(0)
    frames = random.uniform(1.1, 5 * tau, (2000, 1))
    means = random.normal(0, np.sqrt(1 / tau + 1 / frames), (2000, 13))
    node = NodeSums(frames, frames * np.ones(13), frames * means, None)
    assert evidence_for_level(node, np.zeros_like(means), np.ones_like(means), 4) == tau


def test_a_transform_is_trusted_as_far_as_the_phones_agree_on_it():
    model = toy_model()
    means, own = model.streams[0].means, np.array([2.0, -2, 2, -2])[model.phone_of_gaussian, None]
    agreed, quarrelled = (
        auto.regression_strength(model, [sums_with(np.ones((len(means), 1)), means + shift, 1)], 50)
        for shift in (2, own)
    )
    assert 4 * agreed < quarrelled


def test_an_unseen_state_learns_from_those_that_share_its_codebook():
    model = toy_model(tied=True)
    statistics = random_statistics(model, unseen=0)
    seen = np.flatnonzero(model.codebook_of_state == 2)[:-1]
    statistics = replace(statistics, states=seen, mixtures=statistics.mixtures[:, seen] * [1, 0])
    weights = shared_weights(model, statistics, 0.3)[0]
    assert weights[np.flatnonzero(model.codebook_of_state == 2)[-1], 0] > 0.99
    np.testing.assert_allclose(
        weights[model.codebook_of_state != 2], model.streams[0].weights[model.codebook_of_state != 2]
    )


def test_a_shared_weight_is_scaled_by_how_much_more_its_gaussian_was_used_than_expected():
    model = toy_model(tied=True, size=3)
    statistics = random_statistics(model, frames=0.2)
    for stream, counts, found in zip(
        model.streams, statistics.mixtures, shared_weights(model, statistics, 2), strict=True
    ):
        for own in (model.codebook_of_state == codebook for codebook in range(4)):
            expected = counts[own].sum(axis=1) @ stream.weights[own]
            scaled = stream.weights[own] * (counts[own].sum(axis=0) + 2) / (expected + 2)
            np.testing.assert_allclose(found[own], scaled / scaled.sum(axis=1, keepdims=True))
    assert shared_weights(MODEL, random_statistics(MODEL), 2)[0] is MODEL.streams[0].weights


@pytest.mark.parametrize("switched_off", ["tuning", "voices", "regression", "biases", "sharing", "caution", "tempo"])
def test_untuned_it_is_eigenvoices_then_smaplr_then_smap_then_weights_then_tempo(switched_off):
    model = with_whole_voices(toy_model(tied=True, size=6, coefficients=2, triphones=False))
    options = AUTO.default.changed(**{"tuning": False, switched_off: False})
    statistics = random_statistics(model, frames=3)
    statistics.transitions[2:] = [[[30, 1, 0], [0, 30, 1]], np.zeros((2, 3))]  # one slow A, and no B
    risk, visits = 0.25 if options.caution else 0, by_visits(model, statistics)
    voiced = speaking_as(model, likeliest_speaker(model, visits)) if options.voices else model
    shifts = [new.means - old.means for new, old in zip(voiced.streams, model.streams, strict=True)]
    rest = tuple(
        sums_with(seen.occupancy, moments_of(seen)[1] - shift, 1) for seen, shift in zip(visits, shifts, strict=True)
    )
    regression = smaplr.SmaplrOptions(tau=130 * (1 + 1.5 * risk) if options.regression else 1e9, depth=3)
    transformed = smaplr.estimate(model, replace(statistics, gaussians=rest), regression).model
    weights = shared_weights(voiced, statistics, 0.3) if options.sharing else [each.weights for each in voiced.streams]
    caution = 1 + 10 * risk
    tau, xi = (30 * (1 + 25 * risk), 100 * caution) if options.biases else (1e9, None)
    adapted = auto.estimate(model, statistics, options).model
    for at, found in enumerate(adapted.streams):
        start = replace(voiced.streams[at], means=transformed.streams[at].means + shifts[at])
        leaves = NodeSums.of_gaussians(start, statistics.gaussians[at])
        bias, scale, _ = structural_map(leaves, gaussian_tree(model.streams[at], 7, 4), tau, xi)
        exponents = 1.5 * caution * weights[at] + statistics.mixtures[at]
        np.testing.assert_allclose(found.means, start.means + bias)
        np.testing.assert_allclose(found.variances, start.variances * scale)
        np.testing.assert_allclose(found.weights, exponents / exponents.sum(axis=1, keepdims=True), 1e-6)
    paced = slowed(model, slowness_of(model, statistics) if options.tempo else 1)
    assert adapted.grammar_weight == paced.grammar_weight and (paced.grammar_weight > 2) == options.tempo
    np.testing.assert_array_equal(adapted.transitions, paced.transitions)


@pytest.mark.parametrize(
    ("tokens", "share"), [((0, 0, 0, 0), 1), ((1, 0, 0, 0), 3 / 4), ((1, 4, 0, 0), 1 / 5), ((1, 1, 1, 1), 0)]
)
def test_an_unheard_phone_is_as_likely_as_one_heard_once_but_only_while_some_are_left(tokens, share):
    model = SimpleNamespace(phones=SimpleNamespace(speech_matrices=np.arange(1, 5)))
    assert unheard_share(model, SimpleNamespace(tokens=np.array([7, *tokens]) + 0.01)) == share


def test_the_strength_of_the_transforms_is_that_which_best_predicts_held_out_phones():
    model = toy_model(coefficients=1)
    stream, seen = model.streams[0], random_statistics(model, frames=0.3, shift=0.4).gaussians[0]
    (frames, average, _), xi, gains = moments_of(seen), extended(stream.means), np.zeros(9)
    prior = 50 * smaplr.one_frame(stream, 1 / geometric_mean(stream.variances))
    folds = np.unique(model.phone_of_gaussian, return_inverse=True)[1] % 3
    for (at, factor), fold, d in product(enumerate(2.0 ** np.arange(-3, 6)), range(3), range(3)):
        weights, errors, free = frames[:, 0] / stream.variances[:, d], average[:, d] - stream.means[:, d], [d, 3]
        inputs = np.vstack([xi[:, free], np.linalg.cholesky(factor * prior[d][np.ix_(free, free)]).T])
        step = weighted_fit(inputs, np.append(errors, [0, 0]), np.append(weights * (folds != fold), [1, 1]))
        gains[at] += (weights * (folds == fold)) @ (errors**2 - (errors - xi[:, free] @ step) ** 2) / 2
    arguments = frames / stream.variances, seen.total / stream.variances, model.phone_of_gaussian, prior
    np.testing.assert_allclose(
        held_out_gains(stream.means, *arguments, np.eye(3, 4, dtype=bool) | (np.arange(4) == 3)), gains
    )
    assert auto.regression_strength(model, [seen], 50) == 50 * best_factor(gains)


@pytest.mark.parametrize(("lead", "factor"), [(11.9, 1), (12.1, 4)])
def test_two_doublings_of_a_strength_need_twelve_nats(lead, factor):
    assert best_factor(lead * (np.arange(-3, 6) == 2)) == factor


def test_a_wrong_transcript_is_discounted_and_reported():
    def adapted(swap, screening):
        teacher = replace(toy_teacher(MODEL, 12), decoder=Decoder(MODEL, isolated(WORDS)))
        teacher.examples[1] = replace(teacher.examples[1], words=("ba",) if swap else ("ab",))
        return AUTO.adapt(teacher, AUTO.default.changed(screening=screening))

    right, screened, spoiled = adapted(False, True), adapted(True, True), adapted(True, False)
    harm = [np.abs(each.model.streams[0].means - right.model.streams[0].means).max() for each in (screened, spoiled)]
    assert harm[0] < harm[1] / 2 and not right.trace.notes and "discounted 1 utterance" in screened.trace.notes[0]


@pytest.mark.parametrize("method", [AUTO, qb.METHOD], ids=lambda method: method.name)
def test_a_new_speaker_is_noticed_once_and_then_followed(method):
    options, alarms = method.default.changed(detect=True), []
    state, shifts = method.begin(MODEL, options), [1.0] * 25 + [-1.0] * 15
    for number, shift in enumerate(shifts):
        teacher = toy_teacher(MODEL, 3, seed=number, change=lambda frames, shift=shift: frames + shift)
        state = method.learn(state, teacher, options)
        alarms += [number] * (CHANGED in state.trace.notes)
    moved = (state.model.streams[0].means - MODEL.streams[0].means)[~MODEL.phones.is_filler[MODEL.phone_of_gaussian]]
    assert len(alarms) == 1 and 25 <= alarms[0] <= 27 and moved.mean() < -0.6


def test_one_odd_utterance_is_no_change():
    watch = Watch()
    for gain in [5, 6, 5, 7, 6, 5, 6, -20, 6, 5, 6, 7]:
        watch = watch.after(gain)
        assert not watch.is_alarmed


def watched(gains):
    return reduce(Watch.after, gains, Watch())


def test_what_is_usual_is_the_mean_and_variance_of_the_first_gains_and_then_a_fading_mean():
    gains = [5, 7, 4, 6, 5, 8, 6, 7]
    watch = watched(gains)
    assert (watch.utterances, watch.usual, watch.variance) == pytest.approx((8, np.mean(gains), np.var(gains)))
    assert watch.after(9).usual == pytest.approx(0.88 * np.mean(gains) + 0.12 * 9)


@pytest.mark.parametrize("usual", [[10] * 5, [8.5, 11.5] * 3])
def test_the_evidence_adds_up_each_fall_beyond_the_allowance(usual):
    deviation = max(np.std(usual), 0.6)
    gains = 10 - deviation * np.array([2.25, 3.25, 50, 50])
    watches = [watched([*usual, *gains[:count]]) for count in (1, 2, 3, 4)]
    assert [each.evidence for each in watches] == pytest.approx([1, 3, 5.5, 8])
    assert [each.is_alarmed for each in watches] == [False, False, False, True]
    assert watches[-1].usual == pytest.approx(10) and watches[-1].after(3) == Watch(1, 3)
    assert watched([*usual, 10 - 1.75 * deviation]).usual < 10  # so small a fall is still learned from
    assert watched([*usual[:4], -50]).evidence == watched([-1] * 6 + [-50]).evidence == 0


def test_the_evidence_is_the_density_of_each_nodes_distance_from_its_parent():
    random, factors = np.random.default_rng(0), 2.0 ** np.arange(-3, 6)
    for count, tau in product(range(2, 40, 3), (0.5, 60)):
        frames, typical, parents = (
            random.uniform(1.1, 60, (count, 1)),
            random.uniform(3, 9, (count, 2)),
            random.normal(size=(count, 2)),
        )
        distances = random.normal(0, np.sqrt((1 / tau + 1 / frames) / typical))
        node = NodeSums(frames, frames * typical, frames * typical * (parents + distances), None)
        z = np.sqrt((frames * typical * distances**2).mean(axis=1, keepdims=True))
        likelihoods = [
            max(norm.logpdf(z, 0, np.sqrt(phi * (1 + frames / (4 * factor)))).sum() for phi in (0.25, 0.5, 1, 2, 4))
            for factor in factors
        ]
        assert evidence_for_level(node, parents, typical, 4) == 4 * best_factor(np.array(likelihoods))


@pytest.mark.parametrize("shift", [0.1, 0.4, 2])
def test_the_tuned_strength_of_the_transforms_is_used_and_does_not_depend_on_the_units(shift):
    model = toy_model()
    statistics, stream = random_statistics(model, frames=0.3, shift=shift), model.streams[0]
    seen, options = statistics.gaussians[0], AUTO.default.changed(voices=False, caution=False)
    larger = replace(model, streams=(replace(stream, means=30 * stream.means, variances=900 * stream.variances),))
    found = auto.regression_strength(model, [seen], 130)
    assert auto.regression_strength(larger, [replace(seen, total=30 * seen.total)], 130) == found
    assert auto.with_regression(model, model, [seen], 0, options).tau == found


@pytest.mark.parametrize(
    ("alarm", "kept"),
    [
        ({"are_many": True}, [0, 3]),
        ({"are_many": True, "poor": True}, [0]),
        ({"in_stretch": True}, [0]),
        ({"in_stretch": True, "is_all_stretch": True}, []),
    ],
)
def test_live_an_alarm_unlearns_the_takes_that_fit_poorly(monkeypatch, alarm, kept):
    script, state, takes = iter([{}, {"poor": True}, {"poor": True}, dict(alarm)]), AUTO.begin(MODEL, AUTO.default), []

    def after(vigil, teacher):
        said = next(script)
        return replace(vigil, heard=(SimpleNamespace(is_poor=said.pop("poor", False)),), **said)

    monkeypatch.setattr(Vigil, "after", after)
    for seed in range(4):
        state = AUTO.learn(state, teacher := toy_teacher(MODEL, 1 + seed, seed), AUTO.default)
        takes.append(teacher.latest.frames)
    assert state.statistics.frames == sum(takes[at] for at in kept) and state.trace.notes == (MISFIT,)


def test_live_a_wrong_transcript_is_discounted():
    teacher = replace(toy_teacher(MODEL, 12), decoder=Decoder(MODEL, isolated(WORDS)))
    state = AUTO.learn(AUTO.begin(MODEL, AUTO.default), teacher, AUTO.default)
    wrong = replace(teacher, examples=[replace(teacher.examples[1], words=("ba",))])
    assert "discounted 1 utterance" in AUTO.learn(state, wrong, AUTO.default).trace.notes[0]


def test_a_doubted_text_can_be_acquitted_in_the_last_pass_and_live(monkeypatch):
    asked, statistics = [], Screen.statistics
    monkeypatch.setattr(Screen, "statistics", lambda *given, **how: asked.append(how) or statistics(*given, **how))
    AUTO.adapt(toy_teacher(MODEL, 5), AUTO.default)
    AUTO.learn(AUTO.begin(MODEL, AUTO.default), toy_teacher(MODEL, 1), AUTO.default)
    assert asked == [{}, {"accuse": True}, {"acquit": True}, {"accuse": True, "acquit": True}]


def test_switched_off_it_neither_tunes_the_biases_nor_watches_for_a_change():
    model, options = toy_model(size=32), AUTO.default.changed(tuning=False, caution=False, detect=False)
    priors = auto.estimate(model, random_statistics(model, frames=200), options).trace.priors
    assert set(priors[0].taus) == {30}
    assert AUTO.learn(AUTO.begin(MODEL, options), toy_teacher(MODEL, 1), options).watch == Watch()
