import re

import pytest

from adaptlab.base.errors import InputError
from adaptlab.experiment.source import open_source
from adaptlab.lessons.lesson_file import read_lesson, shipped_lessons
from adaptlab.lessons.measures import Measure
from adaptlab.lessons.stage import stage
from support.places import ROOT, STORED, demo_rows, write_manifest

GOOD = (STORED / "short-v1.lesson").read_text("utf-8")


def read(tmp_path, text):
    (tmp_path / "my.lesson").write_text(text, "utf-8")
    return read_lesson(tmp_path / "my.lesson")


def test_a_stored_lesson_opens_whole():
    first, second = read_lesson(STORED / "short-v1.lesson").steps
    assert first.say == "A <b>prior</b> that goes on over two lines." and first.second == Measure("doubt", "map", 1)
    assert first.choices["lower"] == ("Narrower", "Frames rule things out.") and first.start == 1
    assert second.changes["methods"] == ("none", "map") and second.changes["sizes"] == (1, 3)


def test_the_manuals_example_is_a_lesson(tmp_path):
    example = re.search(r"```text\n(.*?)```", (ROOT / "docs" / "lessons.md").read_text("utf-8"), re.DOTALL)[1]
    assert read(tmp_path, example).steps[0].first.quantity == "accuracy"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("lesson 1", "lesson 2", None, "a newer adaptlab"),
        ("format: adaptlab-lesson 1", "", 1, "not a lesson"),
        ("page: Posterior", "page: Posterier", 5, "not a value for page"),
        ("page: Posterior", "colour: red\npage: Posterior", 5, "no key “colour”"),
        ("  two lines", "two lines", 7, "no key"),
        ("ask: Wider?\n", "", 4, "has no “ask”"),
        ("start: 1", "start: 1\nstart: 2", 10, "twice"),
        ("doubt of map after 3", "doubt of mapp after 3", 10, "mapp"),
        ("doubt of map after 3", "fear of map after 3", 10, "no quantity"),
        ("doubt of map after 1", "shift of map after 1", 11, "cannot be compared"),
        ("doubt of map after 1", "previous", 11, "the step before"),
        ("map.tau=1,9", "map.tau=1,lots", 19, "“lots”"),
        ("map[tau=9]", "map[tau=8]", 23, "not run in this step"),
    ],
)
def test_a_fault_is_placed_at_its_line(tmp_path, old, new, line, cause):
    with pytest.raises(InputError) as caught:
        read(tmp_path, GOOD.replace(old, new))
    assert [(fault.line, cause in fault.problem) for fault in caught.value.faults] == [(line, True)]


def test_no_shipped_explanation_states_a_figure():
    steps = [step for path in shipped_lessons() for step in read_lesson(path).steps]
    texts = [text for step in steps for text in (step.explain, *(each.remark for each in step.choices.values()))]
    assert len(shipped_lessons()) == 6 and all(texts)
    assert not [text for text in texts if re.search(r"\d|%", text.replace("(1 − ρ)", ""))]


def test_a_students_takes_are_split_and_follow_a_sample_voice(tmp_path):
    lesson = read(tmp_path, GOOD.replace("\n\n", "\nlead-in: 1\n\n", 1))
    own = open_source(write_manifest(tmp_path, demo_rows("adapt", 11) + demo_rows("test", 1)))
    staged = stage(lesson, tmp_path / "staged", own, "voice")
    assert [row.role for row in staged.utterances] == ["adapt"] * 3 + ["test"] * 10 and staged.about.synthetic
    assert [row.audio for row in staged.utterances[1:3]] == [row.audio for row in own.utterances[:2]]
    few = open_source(write_manifest(tmp_path, demo_rows("adapt", 7) + demo_rows("test", 1)))
    with pytest.raises(InputError, match="Record 4 more takes"):
        stage(lesson, tmp_path / "again", few, "voice")
