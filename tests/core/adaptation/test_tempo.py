from dataclasses import replace

import numpy as np
import pytest

from adaptlab.adaptation.tempo import expected_frames, slowed, slowness_of
from adaptlab.statistics.sums import Statistics
from support.toys import toy_model

MODEL = toy_model(length=3, skips=True, triphones=False)


def walked(transitions, tokens):
    """How often each transition is used by so many random walks through each HMM."""
    random, uses = np.random.default_rng(0), np.zeros(transitions.shape)
    for matrix, counts in zip(transitions, uses, strict=True):
        inside = np.array([tokens, 0, 0])
        while inside.any():
            moves = random.multinomial(inside, matrix)
            counts += moves
            inside = moves.sum(axis=0)[:3]
    return uses


def test_an_hmm_lasts_as_long_as_random_walks_through_it():
    frames = walked(MODEL.transitions, 100_000).sum(axis=(1, 2)) / 100_000
    assert expected_frames(MODEL.transitions) == pytest.approx(frames, rel=0.01)


@pytest.mark.parametrize(("made", "found"), [(0.9, 1), (1, 1), (1.8, 1.8), (5, 3)])
def test_it_finds_the_slowness_that_made_the_speech_and_ignores_the_pauses(made, found):
    uses = walked(slowed(MODEL, made).transitions, 50_000)
    uses[:2, 0, 0] *= 50
    assert slowness_of(MODEL, replace(Statistics.empty(MODEL), transitions=uses)) == pytest.approx(found, rel=0.01)


def test_one_long_phone_weighs_against_thirty_frames_at_the_usual_tempo():
    uses = np.zeros(MODEL.transitions.shape)
    uses[2, 0, 0], uses[2, 2, 3] = 19, 1
    usual = expected_frames(MODEL.transitions)[2]
    assert slowness_of(MODEL, replace(Statistics.empty(MODEL), transitions=uses)) == pytest.approx(50 / (30 + usual))


def test_slowing_lengthens_only_speech_and_adds_to_an_earlier_slowing():
    slow = slowed(slowed(MODEL, 2), 1.5)
    np.testing.assert_allclose(expected_frames(slow.transitions) / expected_frames(MODEL.transitions), [1, 1, 3, 3])
    np.testing.assert_allclose(slow.transitions.sum(axis=2), 1)
    assert slow.grammar_weight == pytest.approx(3**1.3) and slowed(MODEL, 1) is MODEL
