"""The rules by which texts are barred, on lists whose fits are dictated, a letter for each row."""

from dataclasses import replace

import numpy as np
import pytest

from adaptlab.adaptation import misfits
from adaptlab.adaptation.misfits import Vigil, find_misfits, is_cleared, judge_of
from adaptlab.language.grammar import isolated
from adaptlab.search.decoder import Decoder
from adaptlab.statistics.stretches import SHIFTS
from adaptlab.statistics.teacher import Example
from adaptlab.statistics.text_fit import Fit
from support.toys import WORDS, toy_model, toy_teacher

TEACHER = toy_teacher(toy_model(triphones=False), 0)


def fit_of(share, behind, is_word=True):
    """Of 100 frames. `behind` the best is in nats a frame."""
    return Fit(-100 * behind, -100 * behind / (1 - share), 0, 100, is_word)


# The fit, and the log odds that the text is wrong.
ROWS = {
    ".": (Fit(0, -100, 0, 100, True), -3),  # a word that beats its rivals
    "p": (fit_of(0.5, 2), -2.5),  # poor, but with a fair share
    "n": (fit_of(0.3, 1.4), -2.5),  # poor, but near the best
    "g": (fit_of(0.3, 1.6), -2.5),  # glaring, but with too little evidence to make a stretch
    "W": (fit_of(0.5, 1), 20),  # enough for a stretch by itself
    "s": (fit_of(0.3, 1, is_word=False), -1.9),  # a poor sentence
    "r": (fit_of(0.3, 1, is_word=False), -2.1),  # as poor, but better than its neighbours' texts
    "S": (fit_of(0.1, 1, is_word=False), 2.1),  # a glaring sentence
    "t": (fit_of(0.1, 1, is_word=False), 1.9),  # not quite
    "?": (None, 0),
}


@pytest.fixture(autouse=True)
def hearings(monkeypatch):
    """For each hearing, the row's number, and the texts from five rows above it to five below."""
    heard = []

    def evidence_of(judge, features, fit, text_at):
        heard.append((features[0], [text_at(down) for down in range(-5, 6)]))
        return np.array([0, ROWS[features[1]][1], *[-30] * (len(SHIFTS) - 2)], float)

    monkeypatch.setattr(misfits, "evidence_of", evidence_of)
    monkeypatch.setattr(misfits, "try_fit", lambda judge, features, words: ROWS[features[1]][0] if words else None)
    return heard


def examples_of(letters, texts=None):
    """The row's number and its letter stand in for its features. Unless they are given, all texts differ."""
    return [Example((at, letter), (texts[at] if texts else str(at),)) for at, letter in enumerate(letters)]


def barred(letters, texts=None):
    """By row, “=” in a stretch and “x” if scattered."""
    found = find_misfits(replace(TEACHER, examples=examples_of(letters, texts)))
    assert not (found.in_stretch & found.scattered).any()
    return "".join(np.select(found, ["=", "x"], "."))


def vigils(letters, vigil=None):
    vigil, found = vigil or Vigil(), []
    for example in examples_of(letters):
        found.append(vigil := vigil.after(replace(TEACHER, examples=[example])))
    return found


@pytest.mark.parametrize(
    ("letters", "rows"),
    [
        ("." * 27, [*range(8), 11, 16, 21, 26]),
        ("." * 11, [*range(8), 10]),
        ("." * 16 + "p" + "." * 10, [*range(8), *range(11, 22), 26]),
        ("." * 16 + "p" + "." * 15, [*range(8), *range(11, 22), 26, 31]),
        ("." * 15 + "p" + "." * 15, [*range(8), *range(10, 21), 25, 30]),
        ("." * 20 + "p", [*range(8), 10, *range(15, 21)]),
        ("p" + "." * 10, [*range(8), 10]),
        ("." * 7 + "p" + "." * 11, [*range(12), 13, 18]),
    ],
)
def test_the_first_eight_and_every_fifth_are_heard_and_then_those_near_a_poor_one(hearings, letters, rows):
    barred(letters)
    assert sorted(row for row, _ in hearings) == rows


def test_a_row_is_heard_beside_the_texts_around_it(hearings):
    barred("...")
    assert dict(hearings)[1] == [None] * 4 + [("0",), ("1",), ("2",)] + [None] * 4


@pytest.mark.parametrize(
    ("letters", "expected"),
    [
        ("g.g.g.gp", "x.x.x.xx"),
        ("g.g.g.pp", "........"),
        ("g.g.g.np", "........"),
        ("g.g.g.g......", "x.x.x.x......"),  # 4 of 13
        ("g.g.g.g.......", ".............."),  # 4 of 14
        ("S.S.S.S.sr?", "x.x.x.x.x.."),
        ("S.S.S.t.sr?", "..........."),
        ("..pWWp..p", "..====..."),
        ("WWW.g.g.g.g.....", "===.x.x.x.x....."),  # 4 of the 13 outside the stretch
        ("Wgggg..p", "=====..."),
    ],
)
def test_stretches_are_barred_and_so_are_poor_fits_where_many_are_glaring(letters, expected):
    assert barred(letters) == expected


def test_the_glaring_ones_must_have_four_different_texts_or_all_that_there_are():
    assert "x" in barred("gggg....", "abcdabce") and "x" in barred("gggg....", "abcabcab")
    assert "x" not in barred("ggg.g...", "abcdabce")


def test_a_glaring_word_that_repeats_the_row_above_does_not_count():
    assert "x" not in barred(".gggg...", "aabcdxyz")
    assert "x" in barred(".gggg...", "xabcddyz")


@pytest.mark.parametrize(
    ("fit", "expected"),
    [
        (fit_of(0.1, 1.4), True),
        (fit_of(0.9, 1.6), False),
        (fit_of(0.4, 2, False), True),
        (fit_of(0.3, 1, False), False),
    ],
)
def test_a_word_is_cleared_by_its_distance_from_the_best_and_a_sentence_by_its_share(fit, expected):
    assert is_cleared(fit) == expected


def test_a_words_rivals_are_the_other_texts_and_then_the_grammars_words():
    examples, decoder = [Example(None, ("ba",)), Example(None, None)], Decoder(TEACHER.model, isolated(WORDS))
    assert judge_of(TEACHER, TEACHER.model, examples).rivals == (("ba",),)
    assert judge_of(replace(TEACHER, decoder=decoder), TEACHER.model, examples).rivals == (("ba",), ("a",), ("ab",))


def marks(found, name):
    return "".join("x" if getattr(each, name) else "." for each in found)


def test_live_the_alarm_is_on_in_a_stretch_and_from_many_glaring_takes_until_they_are_a_quarter():
    found = vigils("W.." + "." * 3 + "W..")
    assert marks(found, "is_poor") == "x.....x.." and not Vigil().is_poor
    assert marks(found, "is_all_stretch")[0] == "x" and "x" not in marks(found, "is_all_stretch")[3:]
    found = vigils("......W.....")
    assert marks(found, "is_alarmed") == marks(found, "in_stretch") == "......xx...."
    assert marks(vigils("g.g.g.g.........."), "is_alarmed") == "......xxxxxxxxx.."
    assert "x" not in marks(vigils(".......g.g.g.g"), "is_alarmed")


def test_live_only_the_last_hundred_takes_are_remembered():
    found = Vigil().after(replace(TEACHER, examples=examples_of("W" * 101)))
    assert len(found.heard) == 100 and found.in_stretch and not found.is_all_stretch
    assert [each.features[0] for each in found.recent] == list(range(91, 101))


def test_live_poor_takes_stay_in_doubt_until_four_fit_well():
    after_one = replace(vigils("p")[0], doubtful="its statistics")
    assert marks(vigils(".....", after_one), "doubtful") == "xxx.."


@pytest.mark.parametrize(
    ("letters", "again"),
    [("....p..", []), ("p....p.", []), (".p...p.", [1, 2, 3, 4, 5]), ("pp.", [0, 1]), ("......pp.", [3, 4, 5, 6, 7])],
)
def test_live_the_last_five_are_heard_again_if_two_were_poor(hearings, letters, again):
    *earlier, newest = examples_of(letters)
    before = Vigil().after(replace(TEACHER, examples=earlier))
    hearings.clear()
    after = before.after(replace(TEACHER, examples=[newest]))
    assert sorted(row for row, _ in hearings) == [*again, len(earlier)]
    assert [each.words for each in after.heard] == [each.words for each in (*earlier, newest)]
