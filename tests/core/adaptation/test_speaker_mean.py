from dataclasses import replace

import numpy as np
import pytest

from adaptlab.adaptation import speaker_mean
from adaptlab.adaptation.methods import auto
from adaptlab.adaptation.speaker_mean import MeanEvidence, pull_of_words
from adaptlab.features.centring import Centring, remembering
from adaptlab.language.grammar import isolated
from adaptlab.search.decoder import Decoder
from adaptlab.search.scoring import Scorer
from adaptlab.statistics.teacher import Example
from support.toys import WORDS, toy_model, toy_teacher

MODEL, AUTO = toy_model(triphones=False, coefficients=3), auto.METHOD
IS_OF_CHANNEL = np.isin(np.arange(9), [1, 2])
CHANNEL = 5.0 * IS_OF_CHANNEL


def centred_teacher(count, seed=0):
    teacher = toy_teacher(MODEL, count, seed, change=lambda frames: frames + CHANNEL)
    for at, example in enumerate(teacher.examples):
        mean = example.features.mean(axis=0) * IS_OF_CHANNEL
        teacher.examples[at] = Example(remembering(example.features - mean, Centring(mean, mean)), example.words)
    return teacher


@pytest.mark.parametrize("tied", [False, True])
def test_the_pull_is_the_mean_that_the_model_expects_of_the_aligned_frames(tied):
    model = toy_model(triphones=False, coefficients=3, tied=tied)
    teacher, stream = toy_teacher(model, 1), model.streams[0]
    alignment = teacher.aligner.align(Scorer(model), teacher.examples[0].features, ("ab",))
    mean = variance = 0
    for state, share in zip(alignment.states, alignment.posteriors / len(alignment.features), strict=True):
        rows = 2 * model.codebook_of_state[state] + np.arange(2)
        mean += share * stream.weights[state] @ stream.means[rows]
        variance += share * stream.weights[state] @ stream.variances[rows]
    assert pull_of_words(model, alignment) == pytest.approx(np.mean((mean**2 / variance)[1:3]), rel=1e-3)


@pytest.mark.parametrize(("pull", "trust"), [(0.04, None), (0.05, 0.2), (0.5, 1)])
def test_the_speakers_mean_is_trusted_only_where_the_words_pull(pull, trust):
    found = MeanEvidence(frames=10, total=10 * CHANNEL, utterances=4, pulls=4 * pull).speaker_mean
    assert (found and found.trust) == pytest.approx(trust)
    assert MeanEvidence(utterances=4, pulls=4 * pull).speaker_mean is None


def test_in_one_batch_or_take_by_take_it_is_the_mean_of_all_frames():
    teacher, options = centred_teacher(5), AUTO.default.changed(screening=False)
    frames = np.concatenate([each.features for each in toy_teacher(MODEL, 5, change=lambda x: x + CHANNEL).examples])
    for each in (options, options.changed(block=1)):
        found = AUTO.adapt(teacher, each).model.speaker_mean
        np.testing.assert_allclose(found.mean, frames.mean(axis=0) * IS_OF_CHANNEL, atol=1e-5)
    assert AUTO.adapt(teacher, options.changed(centring=False)).model.speaker_mean is None


def test_the_aligner_the_scorer_and_the_decoder_all_centre_as_the_model_asks():
    teacher, decoder = centred_teacher(6), Decoder(MODEL, isolated(WORDS))
    model, (features, words) = AUTO.adapt(teacher, AUTO.default).model, vars(teacher.examples[0]).values()
    by_hand, plain = np.array(model.centred(features)), replace(model, speaker_mean=None)
    assert np.abs(by_hand - features).max() > 0.1
    assert decoder.decode(model, [features]) == decoder.decode(plain, [by_hand])
    np.testing.assert_array_equal(teacher.aligner.align(Scorer(model), features, words).features, by_hand)
    np.testing.assert_array_equal(
        Scorer(model).score_all(features, decoder.states), Scorer(plain).score_all(by_hand, decoder.states)
    )


@pytest.mark.parametrize("count", [1, 3])
def test_the_trust_follows_the_mean_pull_of_all_takes(monkeypatch, count):
    monkeypatch.setattr(speaker_mean, "pull_of_words", lambda model, alignment: alignment)
    evidence = MeanEvidence(frames=10, total=CHANNEL)
    for _ in range(count):
        evidence = evidence.with_words(MODEL, [0.065])
    assert evidence.speaker_mean.trust == pytest.approx(0.5)
