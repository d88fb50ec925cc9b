import os

from adaptlab.base.control import UNWATCHED
from adaptlab.experiment.source import open_source
from adaptlab.model.store import read_model, write_model
from adaptlab.papers import models
from support.places import DEMO
from support.toys import toy_model


def test_a_whole_word_model_is_trained_once_and_again_if_damaged_and_old_ones_go(tmp_path, monkeypatch):
    trained = []

    def train(manifest, out, recipe, **_):
        trained.append(out)
        write_model(toy_model(), out)

    monkeypatch.setattr(models, "train", train)
    monkeypatch.setattr(models, "cache_folder", lambda: tmp_path)
    for age in range(8):
        (tmp_path / f"{age}.zip").write_text("another corpus's")
        os.utime(tmp_path / f"{age}.zip", (age, age))
    corpus = open_source(DEMO)
    path = models.word_model(corpus, UNWATCHED, 1)
    assert models.word_model(corpus, UNWATCHED, 1) == path and trained == [path]
    assert {each.stem for each in tmp_path.iterdir()} == {*"1234567", path.stem}

    path.write_bytes(path.read_bytes()[:-100])
    assert read_model(models.word_model(corpus, UNWATCHED, 1)).state_count == toy_model().state_count
    assert trained == [path, path]
