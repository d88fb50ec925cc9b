import pytest

from adaptlab.corpus.manifest import format_manifest
from adaptlab.corpus.sexes import sex_of_speaker
from support.corpus_files import lay_out, note_with, read


def table_of(folder, sexes, around="{}"):
    rows = "".join(f"{at}.wav\tkim\tgo\t{sex}\n" for at, sex in enumerate(sexes))
    audio = " ".join(f"{at}.wav" for at in range(len(sexes)))
    return read(lay_out(folder, {"m": around.format("audio\tspeaker\ttext\tSex\n" + rows)}, audio) / "m")


@pytest.mark.parametrize(
    ("written", "sex"),
    [
        (["F", " Female ", "female.", "ｆｅｍａｌｅ", "(f)", "W", "Woman", "female_feminine", "♀", "女"], "f"),
        (["M", "MALE", "m.", "ｍ", "boy", "male_masculine", "ma\u0308nnlich", "♂\ufe0f"], "m"),
        (["", " ", "-", "?", "N/A", "other", "Non-binary", "do_not_wish_to_say"], ""),
    ],
)
def test_the_usual_spellings_are_read_with_no_note(tmp_path, written, sex):
    source = table_of(tmp_path, written)
    assert [row.sex for row in source.utterances] == [sex] * len(written) and not note_with(source, "a sex of")


def test_what_cannot_be_told_is_unknown_and_named(tmp_path):
    source = table_of(tmp_path, ["1", "m/f", "femal", "1"])
    assert not any(row.sex for row in source.utterances) and note_with(source, "“1”, “m/f”, “femal” counts as unknown")


@pytest.mark.parametrize(("written", "sex"), [(["", "f", ""], "f"), (["M", "male"], "m"), (["f", "m"], "")])
def test_one_row_gives_a_speakers_sex_unless_another_disagrees(tmp_path, written, sex):
    assert sex_of_speaker(table_of(tmp_path, written).utterances) == sex


def test_a_saved_manifest_keeps_the_column(tmp_path):
    saved = format_manifest(table_of(tmp_path, ["female", "", "M"]).utterances, tmp_path)
    assert [row.sex for row in read(lay_out(tmp_path, {"saved": saved}) / "saved").utterances] == ["f", "", "m"]


def test_a_table_may_be_pasted_with_its_code_fence(tmp_path):
    assert [row.sex for row in table_of(tmp_path, ["f", "m"], "```tsv\n{}```\n").utterances] == ["f", "m"]
