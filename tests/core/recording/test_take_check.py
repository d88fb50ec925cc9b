from pathlib import Path

import numpy as np
import pytest

from adaptlab.audio.sound import Sound, read_sound
from adaptlab.experiment.source import open_source
from adaptlab.model.words import split_words
from adaptlab.recording.prompts import PROMPT_SETS, parse_prompts, prompt_set
from adaptlab.recording.take_check import TakeChecker, check_levels
from adaptlab.search.grammar import word_pairs
from support.places import CORPORA, demo_rows

WORD = Path(demo_rows("adapt", 1)[0][0])


@pytest.mark.parametrize(
    ("gain", "warning", "holds"), [(1, "", False), (40, "clipped", False), (0.04, "quiet", False), (0, "silent", True)]
)
def test_levels(gain, warning, holds):
    sound = read_sound(WORD)
    verdict = check_levels(Sound((gain * sound.samples).clip(-1, 1), sound.rate))
    assert warning in verdict.warning and bool(warning) == bool(verdict.warning) and verdict.holds == holds


def test_steady_noise_is_silence_and_a_word_is_no_sentence(en_us):
    assert "silent" in check_levels(Sound(np.random.default_rng(0).normal(0, 0.05, 16000), 16000)).warning
    verdict = TakeChecker(en_us).check(read_sound(WORD), split_words(prompt_set("sentences")[0]))
    assert verdict.holds and "match" in verdict.warning


@pytest.mark.corpora
@pytest.mark.parametrize("corpus", ["digits", "an4"])
def test_most_wrong_prompts_are_held_and_few_right_ones(en_us, corpus):
    rows = open_source(CORPORA / corpus).utterances[::23][:60]
    checker, held, vocabulary = TakeChecker(en_us), [], {word for row in rows for word in row.words}
    for at, row in enumerate(rows):
        other = next(each.words for each in rows[at:] + rows if each.words != row.words)
        held.append([checker.check(read_sound(row.audio), words, vocabulary).holds for words in (row.words, other)])
    right, wrong = np.mean(held, axis=0)
    print(f"{corpus}: {right:.0%} of right takes held, and {wrong:.0%} of wrong ones")
    assert right < 0.1 and wrong > 0.7


@pytest.mark.parametrize("name", PROMPT_SETS)
def test_every_prompt_can_be_pronounced_and_is_in_its_grammar(en_us, name):
    sentences = [split_words(prompt) for prompt in prompt_set(name)]
    grammar = word_pairs(sentences)
    for sentence in sentences:
        state = 0
        for word in sentence:
            assert en_us.dictionary.pronunciations(word)
            state = next(arc.target for arc in grammar.arcs[state] if arc.word == word)
            assert len(grammar.arcs[state]) >= 9
        assert state in grammar.endings


def test_pasted_prompts():
    assert parse_prompts("\ufeffOne\tword \r\n\r\n---\n two\u2028three") == ("One word", "two", "three")
