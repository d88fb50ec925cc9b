import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from adaptlab.base.errors import InputError
from adaptlab.features.centring import SpeakerMean
from adaptlab.features.front_end import FrontEnd
from adaptlab.model.store import read_model, read_priors, write_model
from support.compare import assert_same_model
from support.places import STORED
from support.toys import toy_model, with_toy_priors, with_whole_voices


@pytest.mark.parametrize("tied", [False, True])
def test_a_model_reads_back_exactly(tmp_path, tied):
    write_model(toy_model(tied=tied), tmp_path / "model")
    assert_same_model(read_model(tmp_path / "model"), toy_model(tied=tied), 0, 0)


def test_a_model_stored_in_version_1_still_opens():
    assert_same_model(read_model(STORED / "model-v1.zip"), toy_model(tied=True))


def npy(array):
    data = io.BytesIO()
    np.save(data, array, allow_pickle=True)
    return data.getvalue()


@pytest.mark.parametrize(
    ("member", "content", "cause"),
    [
        ("model.json", json.dumps({"format": "adaptlab-model", "version": 99}), "a newer adaptlab wrote this"),
        ("model.json", "[]", "not an adaptlab-model"),
        ("means0.npy", npy(np.array([{}], object)), "allow_pickle"),
        ("codebook_of_state.npy", npy(np.full(152, 9999)), "codebook that it doesn't have"),
    ],
)
def test_a_newer_damaged_or_pickled_model_is_refused(tmp_path, member, content, cause):
    with zipfile.ZipFile(STORED / "model-v1.zip") as good, zipfile.ZipFile(tmp_path / "bad", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, content if name == member else good.read(name))
    with pytest.raises(InputError, match=cause):
        read_model(tmp_path / "bad")


def test_a_model_of_version_2_and_priors_of_version_1_open_whole():
    model, toy = read_model(STORED / "model-v2.zip"), with_toy_priors(toy_model(tied=True, triphones=False))
    assert_same_model(model, toy)
    assert model.streams[0].shears.matrices.item() == 2 and (model.streams[1].degrees == 5).all()
    for priors in (model.priors, read_priors(STORED / "priors-v1.zip")):
        assert priors.speakers == ("trainee",) and (priors.counts.states == 6).all()
        for name, values in vars(toy.priors.streams[2]).items():
            assert getattr(priors.streams[2], name) == pytest.approx(values, abs=1e-3)


def adapted_toy():
    toy = with_whole_voices(toy_model(tied=True, triphones=False))
    return replace(toy, speaker_mean=SpeakerMean(np.array([0.0, 2.5, -1]), 0.5), grammar_weight=1.75)


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_model_of_version_4_keeps_its_speaker_and_its_whole_voices(tmp_path, is_stored):
    write_model(toy := adapted_toy(), tmp_path / "model")
    model = read_model(STORED / "model-v4.zip" if is_stored else tmp_path / "model")
    assert (model.speaker_mean.mean.tolist(), model.speaker_mean.trust, model.grammar_weight) == (
        [0, 2.5, -1],
        0.5,
        1.75,
    )
    for priors in (model.priors, read_priors(STORED / "priors-v2.zip")):
        for name, values in vars(toy.priors.streams[1]).items():
            assert getattr(priors.streams[1], name) == pytest.approx(values, abs=1e-3)


@pytest.mark.parametrize(
    "damage",
    [
        {"grammar_weight": 0},
        {"grammar_weight": "much"},
        {"speaker_mean": {"mean": [1], "trust": 1}},
        {"speaker_mean": 3},
    ],
)
def test_a_damaged_speaker_is_refused(tmp_path, damage):
    with zipfile.ZipFile(STORED / "model-v4.zip") as good, zipfile.ZipFile(tmp_path / "bad", "w") as bad:
        for name in good.namelist():
            content = good.read(name)
            bad.writestr(name, json.dumps(json.loads(content) | damage) if name == "model.json" else content)
    with pytest.raises(InputError, match="not a whole adaptlab model"):
        read_model(tmp_path / "bad")


def test_a_model_of_version_2_keeps_its_four_streams():
    with zipfile.ZipFile(STORED / "model-v2-s2_4x.zip") as stored:
        assert json.loads(stored.read("model.json"))["version"] == 2
    assert read_model(STORED / "model-v2-s2_4x.zip").front_end.arrangement == "s2_4x"


def test_a_model_of_version_3_opens_whole():
    model = read_model(STORED / "model-v3.zip")
    assert model.noise_words == {"++UM++": "+NSN+"} and model.sphinx_flags == {"-cmninit": "63,-1,1"}
    front_end = FrontEnd(
        coefficients=1,
        arrangement="1s_c_d_ld_dd",
        dither=True,
        unit_variance=True,
        gain_control="max",
        warp_parameters=(1.1,),
        projection=((1, 2, 3, 4), (0, 0.5, 0, 0), (0, 0, 0, -1)),
        picks=(2, 0, 1),
    )
    assert_same_model(model, replace(toy_model(triphones=False), front_end=front_end))
    assert hash(model.front_end) == hash(front_end)
