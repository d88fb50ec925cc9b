"""Which speech `auto` learns from, and how much each frame of it counts, worked out again step by step."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit

from adaptlab.adaptation.change import CHANGED
from adaptlab.adaptation.methods import auto
from adaptlab.adaptation.screening import Screen
from adaptlab.base.control import UNWATCHED
from adaptlab.language.grammar import isolated
from adaptlab.search.decoder import Decoder
from adaptlab.search.scoring import Scorer
from adaptlab.statistics.gather import gather
from adaptlab.statistics.teacher import Example
from support.compare import assert_same_model
from support.toys import WORDS, log_density, random_statistics, toy_model, toy_teacher

MODEL, AUTO = toy_model(triphones=False), auto.METHOD
SHARED = auto.shared_stages
DECODER = Decoder(MODEL, isolated(WORDS))


def teacher_of(count, is_told=True, wrong=(), shift=0.7, seed=0):
    teacher = replace(toy_teacher(MODEL, count, seed, change=lambda frames: frames + shift), decoder=DECODER)
    texts = [("a",) if at in wrong else each.words for at, each in enumerate(teacher.examples)]
    teacher.examples = [
        Example(e.features, words if is_told else None) for e, words in zip(teacher.examples, texts, strict=True)
    ]
    return teacher


def spoken_frames(alignment):
    is_filler = MODEL.phones.is_filler[MODEL.phone_of_state[alignment.states]]
    return alignment.posteriors[~is_filler].sum() + alignment.posteriors[is_filler].sum() / 2


@pytest.mark.parametrize(
    ("count", "is_told", "stages"),
    [(4, True, [SHARED]), (5, True, [SHARED, auto.estimate]), (5, False, [SHARED] * 4)],
)
@pytest.mark.parametrize("alignment", ["forward-backward", "viterbi"])
def test_the_shared_stages_align_until_states_have_many_frames_of_told_words(count, is_told, stages, alignment):
    options, teacher = AUTO.default.changed(screening=False, alignment=alignment), teacher_of(count, is_told)

    def gathered(model):
        return replace(teacher, first_passes={}).statistics(model, best_path=alignment == "viterbi")

    statistics = gathered(MODEL)
    for stage in stages:
        statistics = gathered(stage(MODEL, statistics, options).model)
    assert_same_model(AUTO.adapt(teacher, options).model, auto.estimate(MODEL, statistics, options).model, rtol=1e-4)


@pytest.mark.parametrize(("frames", "stage"), [(4, SHARED), (6, auto.estimate)])
def test_many_frames_are_over_ten_in_most_states(frames, stage):
    statistics = random_statistics(MODEL, frames=frames, unseen=0)  # two Gaussians a state
    found = auto.aligning_model(MODEL, statistics, teacher_of(5), AUTO.default)
    assert_same_model(found, stage(MODEL, statistics, AUTO.default).model)


def test_live_it_adds_up_the_takes_and_after_a_change_keeps_those_that_gave_evidence_of_it():
    options = AUTO.default.changed(screening=False)
    state, takes, suspects = AUTO.begin(MODEL, options), [], []
    for seed, shift in enumerate([1.0] * 20 + [-1.0] * 6):
        teacher = teacher_of(3, shift=shift, seed=seed)
        takes.append(replace(teacher).statistics(state.model, best_path=False))
        state = AUTO.learn(state, teacher, options)
        suspects = [*suspects, takes[-1]] if state.watch.evidence else []
        if CHANGED in state.trace.notes:
            takes, suspects = suspects, []
        assert_same_model(state.model, auto.estimate(MODEL, sum(takes[1:], takes[0]), options).model, rtol=1e-4)
    assert 3 <= len(takes) <= 7


@pytest.mark.parametrize("earlier", [(), (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)])
def test_an_utterance_is_trusted_as_far_as_it_fits_like_the_others_or_no_other_words_fit_far_better(earlier):
    teacher = teacher_of(5, wrong=(1, 2))
    told, screen = teacher.align(MODEL, False, teacher.examples), Screen(teacher, False, True, earlier)
    best = [
        sum(max(log_density(MODEL, state, frame) for state in range(8)) for frame in each.features) for each in told
    ]
    misfits = np.array(
        [(top - each.log_likelihood) / spoken_frames(each) for top, each in zip(best, told, strict=True)]
    )
    usual = np.median([*earlier, *misfits, 3])
    limit = usual + max(1.2, 4 * np.median(np.abs([*earlier, *misfits, 3] - usual)))
    trust, statistics = expit((limit - misfits) / 0.15), screen.statistics(MODEL, accuse=True)
    np.testing.assert_allclose(screen.trust, trust, rtol=1e-2)
    assert screen.misfits == pytest.approx([*earlier, *misfits], 1e-3)
    assert statistics.gaussians[0].occupancy.sum() == pytest.approx(trust @ [len(each.features) for each in told], 1e-3)
    screen.trust[:] = [1e-30, 1e-30, 1e-30, 0.95, 0.95]
    screen.statistics(MODEL, acquit=True)
    heard = DECODER.decode(MODEL, [each.features for each in told[:3]], UNWATCHED)
    for at, hypothesis in enumerate(heard):
        rival = teacher.aligner.align(Scorer(MODEL), told[at].features, hypothesis.words, False)
        gap = (rival.log_likelihood - told[at].log_likelihood) / spoken_frames(told[at])
        assert 1 - screen.trust[at] == pytest.approx(expit((gap - 3.5) / 0.15), rel=1e-2, abs=1e-14)
    assert screen.trust[3:].tolist() == [0.95, 0.95]


def test_unsupervised_a_word_counts_by_its_lead_over_its_rival():
    teacher, weighted = teacher_of(6, is_told=False, shift=1.6), []
    features = [each.features for each in teacher.examples]
    for frames, best in zip(features, DECODER.decode(MODEL, features, UNWATCHED, with_rivals=True), strict=True):
        weights, seconds = np.ones(len(frames)), (np.arange(len(frames)) + 0.5) / 100
        for rival in best.rivals:
            _, start, end = best.timed_words[rival.place]
            weights[(start < seconds) & (seconds < end)] = min(max(rival.margin / 20, 0.05), 1)
        weighted.append(teacher.aligner.align(Scorer(MODEL), frames, best.words, False).weighted(weights))
    found, expected = Screen(teacher, False, True).statistics(MODEL), gather(MODEL, weighted)
    np.testing.assert_allclose(found.gaussians[0].total, expected.gaussians[0].total, atol=1e-3)
    assert found.gaussians[0].occupancy.sum() < found.frames - 5
