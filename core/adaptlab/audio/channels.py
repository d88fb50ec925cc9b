"""Simulated lines, rooms and microphones, which give a recogniser a mismatch to adapt to."""

import zlib
from collections.abc import Callable

import numpy as np
import scipy  # loads `scipy.signal`, which is slow to import, only when it is used

from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats

CLEAN = "clean"


def telephone(sound: Sound, random: np.random.Generator) -> Sound:
    """A 300 to 3,400 Hz band at 8 kHz, soft clipping, and noise 15 dB under the speech."""
    narrow = sound.at_rate(8000)
    speech = _filtered(narrow, (300, 3400), "bandpass", order=4)
    peak = max(float(np.abs(speech).max()), 1e-9)
    clipped = 0.4 * peak * np.tanh(2.5 * speech / peak)
    return Sound(_with_noise(clipped, 15, random), 8000)


def noisy(sound: Sound, random: np.random.Generator) -> Sound:
    """White noise 10 dB under the speech."""
    return Sound(_with_noise(sound.samples, 10, random), sound.rate)


def muffled(sound: Sound, random: np.random.Generator) -> Sound:
    """A covered microphone across a room: 0.3 s of echo, little above 900 Hz, and noise 25 dB under the speech."""
    time = np.arange(int(0.3 * sound.rate)) / sound.rate
    echo = np.random.default_rng(0).standard_normal(len(time)) * 1000 ** (-time / 0.3)  # always the same room
    echo *= 0.6 / np.linalg.norm(echo)
    echo[0] = 1
    distant = Sound(scipy.signal.fftconvolve(sound.samples, echo)[: len(sound.samples)], sound.rate)
    return Sound(_with_noise(_filtered(distant, 900, "lowpass", order=2), 25, random), sound.rate)


CHANNELS: dict[str, Callable[[Sound, np.random.Generator], Sound]] = {
    CLEAN: lambda sound, _: sound,
    "narrowband": lambda sound, _: sound.at_rate(8000),
    "telephone": telephone,
    "noise": noisy,
    "muffled": muffled,
}


def through(channel: str, sound: Sound) -> Sound:
    """The same recording always gets the same noise, so results can be repeated."""
    if channel == CLEAN:
        return sound
    return CHANNELS[channel](sound, np.random.default_rng(zlib.crc32(sound.samples.tobytes())))


def _filtered(sound: Sound, edges: float | tuple[float, float], kind: str, order: int) -> Floats:
    return scipy.signal.sosfilt(scipy.signal.butter(order, edges, kind, fs=sound.rate, output="sos"), sound.samples)


def _with_noise(samples: Floats, decibels_under: float, random: np.random.Generator) -> Floats:
    level = np.sqrt(np.mean(np.square(samples))) * 10 ** (-decibels_under / 20)
    return np.clip(samples + level * random.standard_normal(len(samples)), -1, 1).astype(np.float32)
