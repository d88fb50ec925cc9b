import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

from adaptlab.audio.sound import Sound, read_sound
from adaptlab.features.front_end import FrontEnd, with_deltas
from adaptlab.model.catalogue import en_us_folder
from adaptlab.model.sphinx.parameters import read_front_end
from support.places import CORPORA, demo_rows, need

SETTINGS = {
    "en-us": (en_us_folder() / "feat.params").read_text(),
    "defaults": "",
    "telephone": "-samprate 8000\n-nfft 256\n-nfilt 31\n-lowerf 200\n-upperf 3500\n-remove_noise no\n",
    "htk": "-transform htk\n-lifter 21\n-remove_dc yes\n-round_filters no\n-unit_area no\n-alpha 0.9\n-frate 80\n",
}


def compare_with_sphinx_fe(audio, settings, folder):
    (folder / "feat.params").write_text(settings + "-dither no\n")
    front_end = read_front_end(folder / "feat.params", [13, 13, 13])
    sound = read_sound(audio).at_rate(front_end.rate)
    soundfile.write(folder / "in.wav", sound.samples, sound.rate, "PCM_16")
    flags = ["-argfile", "feat.params", "-i", "in.wav", "-o", "out", "-mswav", "yes", "-ofmt", "text"]
    subprocess.run([need("sphinx_fe"), *flags, "-remove_silence", "no"], cwd=folder, check=True, capture_output=True)
    ours = front_end.cepstra(read_sound(folder / "in.wav"))
    np.testing.assert_allclose(ours, np.loadtxt(folder / "out"), atol=0.01)


@pytest.mark.parametrize("name", SETTINGS)
def test_cepstra_agree_with_sphinx_fe(tmp_path, name):
    compare_with_sphinx_fe(Path(demo_rows("test", 1)[0][0]), SETTINGS[name], tmp_path)


@pytest.mark.corpora
@pytest.mark.parametrize("audio", ["accents/0120/001200350.flac", "digits/george/6_george_20.flac"])
def test_cepstra_of_real_speech_agree_with_sphinx_fe(tmp_path, audio):
    compare_with_sphinx_fe(CORPORA / audio, SETTINGS["en-us"], tmp_path)


def test_deltas_follow_their_definition():
    c = np.random.default_rng(0).normal(size=(9, 2))
    np.testing.assert_allclose(with_deltas(c)[4], [c[4], c[6] - c[2], (c[7] - c[3]) - (c[5] - c[1]), c[8] - c[0]])


def test_digital_silence_stays_out_of_the_mean(en_us):
    sound = Sound(np.append(np.random.default_rng(0).normal(0, 0.1, 8000), np.zeros(8000)), 16000)
    audible = en_us.front_end.cepstra(sound)[:, 0] >= 0
    assert 0.4 < audible.mean() < 0.6
    np.testing.assert_allclose(en_us.front_end.features(sound)[audible, :13].mean(axis=0), 0, atol=1e-4)


@pytest.mark.parametrize("samples", [np.zeros(1), np.zeros(4000), np.ones(409), np.full(570, 1e6)])
def test_odd_sounds_give_finite_features(samples):
    for rate in (16000, 48000):
        features = FrontEnd().features(Sound(samples, rate))
        assert len(features) and np.isfinite(features).all()
