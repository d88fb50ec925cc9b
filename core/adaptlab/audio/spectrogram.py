"""A spectrogram to look at."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats

HIGHEST_HERTZ = 8000


def spectrogram(sound: Sound) -> tuple[Floats, float]:
    """Decibels under full scale as (frequencies, frames), and the top frequency. Frames are 20 ms, every 10 ms."""
    size = sound.rate // 50
    samples = np.pad(np.diff(sound.samples, prepend=sound.samples[:1]), (0, max(size - len(sound.samples), 0)))
    frames = sliding_window_view(samples, size)[:: sound.rate // 100] * np.hanning(size)
    hertz = np.fft.rfftfreq(size, 1 / sound.rate)
    magnitudes = np.abs(np.fft.rfft(frames))[:, hertz <= HIGHEST_HERTZ] * 4 / size
    return 20 * np.log10(magnitudes.T + 1e-7), min(sound.rate / 2, HIGHEST_HERTZ)
