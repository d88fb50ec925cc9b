import numpy as np
import pytest
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

from adaptlab.audio.sound import Sound
from adaptlab.features.lpc import lpc_cepstra
from adaptlab.training.recipe import Recipe


@pytest.mark.parametrize(("order", "count"), [(10, 13), (16, 13)])
def test_they_are_the_cepstra_of_the_all_pole_spectrum(order, count):
    frame = lfilter([1], [1, -1.2, 0.8], np.random.default_rng(0).normal(0, 1000, 240)) * np.hamming(240)
    lags = np.correlate(frame, frame, "full")[239 : 240 + order]
    spectrum = np.fft.rfft(np.append(1, -solve_toeplitz(lags[:-1], lags[1:])), 4096)
    expected = np.fft.irfft(-2 * np.log(np.abs(spectrum)))[1:count]
    np.testing.assert_allclose(lpc_cepstra(frame[None], order, count)[0, 1:], expected, atol=1e-5)


@pytest.mark.parametrize("rate", ["8000", "16000"])
def test_digital_silence_gives_numbers(rate):
    features = Recipe(features="lpc", rate=rate).front_end.features(Sound(np.zeros(4410), 44100))
    assert features.shape == (9, 39) and np.isfinite(features).all()
