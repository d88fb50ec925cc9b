"""What `auto` says that it hears must be what was done to the speech."""

from functools import partial

import pytest

from adaptlab.adaptation.methods import auto
from adaptlab.audio.channels import through
from adaptlab.audio.sound import Sound
from adaptlab.experiment.source import open_source
from adaptlab.search.aligner import Aligner
from adaptlab.statistics.teacher import Example, Teacher
from support.places import CORPORA
from support.toys import toy_model, toy_teacher

OPTIONS = auto.AutoOptions(screening=False, tuning=False, detect=False)


def heard_in(teacher):
    return auto.METHOD.learn(auto.METHOD.begin(teacher.model, OPTIONS), teacher, OPTIONS).trace.learned


def played_at(speed):
    return lambda sound: Sound(sound.samples, round(speed * sound.rate))


@pytest.mark.corpora
@pytest.mark.parametrize(
    ("reader", "change", "found"),
    [
        ("3915", played_at(1), ""),
        ("3915", played_at(1.12), "a shorter vocal tract"),
        ("116", played_at(0.9), "a longer vocal tract"),
        ("116", partial(through, "narrowband"), "a dull channel"),
        ("116", partial(through, "noise"), "noise"),
        ("116", partial(through, "telephone"), "a dull channel and noise"),
    ],
)
def test_it_names_what_was_done_to_a_reader_and_nothing_else(en_us, reader, change, found):
    rows = open_source(CORPORA / "readers").speakers[reader]
    rows = [row for row in rows if all(map(en_us.dictionary.pronunciations, row.words))][:2]
    examples = [Example(en_us.front_end.features(change(row.sound())), row.words) for row in rows]
    assert heard_in(Teacher(en_us, examples, Aligner(en_us))) == found


def test_it_names_slow_speech_but_not_from_a_few_phones():
    model = toy_model(triphones=False, coefficients=3)
    few, many = (heard_in(toy_teacher(model, count, change=lambda frames: frames)) for count in (3, 12))
    assert (few, many) == ("", "slow speech")
