"""What a `Screen` lets through, apart from any method."""

from dataclasses import replace

import numpy as np
import pytest

from adaptlab.adaptation import screening
from adaptlab.adaptation.misfits import Misfits
from adaptlab.adaptation.screening import Screen
from adaptlab.language.grammar import isolated
from adaptlab.search.decoder import Decoder, Rival
from adaptlab.statistics.teacher import Example
from support.toys import WORDS, toy_model, toy_teacher

MODEL = toy_model(triphones=False)
DECODER = Decoder(MODEL, isolated(WORDS))


def teacher_of(*texts):
    """Who says a, ab, ba, a and so on, whatever the texts are."""
    teacher = replace(toy_teacher(MODEL, len(texts)), decoder=DECODER)
    teacher.examples = [
        Example(each.features, text and (text,)) for each, text in zip(teacher.examples, texts, strict=True)
    ]
    return teacher


def frames_in(statistics):
    return pytest.approx(statistics.gaussians[0].occupancy.sum(), 1e-4)


@pytest.fixture
def first_in_a_stretch_and_two_scattered(monkeypatch):
    monkeypatch.setattr(screening, "find_misfits", lambda _: Misfits(np.arange(4) == 0, np.isin(range(4), [1, 2])))


@pytest.mark.usefixtures("first_in_a_stretch_and_two_scattered")
def test_barred_texts_count_for_nothing_and_only_a_scattered_one_that_fits_is_acquitted():
    screen = Screen(teacher_of("a", "ab", "a", "a"), False, True)
    assert screen.notes == ()
    screen.bar_misfits()
    assert frames_in(screen.statistics(MODEL)) == 30 and "discounted 3 utterances" in screen.notes[0]
    assert frames_in(screen.statistics(MODEL, acquit=True)) == 40 + 30
    assert screen.barred.tolist() == [True, False, True, False] and screen.scattered.tolist() == [
        False,
        False,
        True,
        False,
    ]


@pytest.mark.usefixtures("first_in_a_stretch_and_two_scattered")
@pytest.mark.parametrize(("texts", "is_on"), [(("a", "a", "a", "a"), False), ((None,) * 4, True)])
def test_nothing_is_barred_or_doubted_if_it_is_off_or_there_are_no_texts(texts, is_on):
    screen = Screen(teacher_of(*texts), False, is_on)
    screen.bar_misfits()
    screen.statistics(MODEL, accuse=True, acquit=True)
    assert not screen.barred.any() and (screen.trust == 1).all() and screen.misfits == ()


def test_trust_changes_only_when_asked_and_less_than_half_is_reported():
    screen = Screen(teacher_of("a", "ab", "ba"), False, True)
    screen.trust[:] = [0.4, 0.6, 0.6]
    assert frames_in(screen.statistics(MODEL)) == 0.4 * 30 + 0.6 * 80
    assert screen.notes == ("it discounted 1 utterance that fit the text badly",)


def test_with_no_decoder_nothing_is_acquitted():
    screen = Screen(replace(teacher_of("a"), decoder=None), False, True)
    screen.trust[:] = 0.1
    assert frames_in(screen.statistics(MODEL, acquit=True)) == 3


def test_where_a_speakers_fits_vary_the_limit_is_four_median_deviations_above_the_usual():
    first = Screen(teacher_of("a"), False, True)
    first.statistics(MODEL, accuse=True)
    usual = first.misfits[0] - 4
    screen = Screen(teacher_of("a"), False, True, (usual - 1, usual, usual + 1) * 5)
    screen.statistics(MODEL, accuse=True)
    assert screen.trust == pytest.approx([0.5])


def test_a_word_that_leads_its_rival_by_far_counts_once(monkeypatch):
    teacher = teacher_of(None)
    (best,) = DECODER.decode(MODEL, [teacher.examples[0].features], teacher.control)
    monkeypatch.setattr(Decoder, "decode", lambda *_: [replace(best, rivals=(Rival(("ab",), 0, 1000),))])
    assert frames_in(Screen(teacher, False, True).statistics(MODEL)) == 30


def test_the_last_fifty_misfits_are_remembered():
    screen = Screen(teacher_of("a"), False, True, tuple(range(60)))
    screen.statistics(MODEL, accuse=True)
    assert screen.misfits[:-1] == tuple(range(11, 60))


def test_a_recognised_word_counts_by_its_posterior_where_there_is_one(monkeypatch):
    teacher = teacher_of(None)
    (best,) = DECODER.decode(MODEL, [teacher.examples[0].features], teacher.control)
    monkeypatch.setattr(Decoder, "decode", lambda *_: [replace(best, confidences=(0.25,))])
    ((_, start, end),) = best.timed_words
    assert frames_in(Screen(teacher, False, True).statistics(MODEL)) == 30 - 0.75 * 100 * (end - start)
