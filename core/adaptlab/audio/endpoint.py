"""Cutting a stream of samples into takes, by a held key or by the rise and fall of its energy."""

from collections import deque

import numpy as np

from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats

LONGEST_TAKE = 60.0  # seconds
_FRAMES_A_SECOND = 100
_LEAD_IN, _ONSET, _NOISE_MEMORY = 30, 6, 300  # frames
_SPEECH_OVER_NOISE, _PAUSE_OVER_NOISE = 12, 6  # dB
_QUIETEST_NOISE, _RANGE_OF_SPEECH = -70, 40  # dB


class Endpointer:
    """`pause` is the silence, in seconds, that ends a hands-free take."""

    def __init__(self, rate: int, pause: float = 0.25) -> None:
        self.rate, self.pause, self.hands_free = rate, pause, False
        self._size = rate // _FRAMES_A_SECOND
        self._rest: Floats = np.zeros(0, np.float32)
        self._recent: deque[Floats] = deque(maxlen=_LEAD_IN)  # a word starts a little before the key or the onset
        self._levels: deque[float] = deque(maxlen=_NOISE_MEMORY)
        self._take: list[Floats] | None = None
        self._is_held, self._run, self._peak = False, 0, -np.inf

    @property
    def is_taking(self) -> bool:
        return self._take is not None

    def press(self) -> None:
        self._is_held = True
        if self._take is None:
            self._begin()

    def release(self) -> Sound | None:
        was_held, self._is_held = self._is_held, False
        return self._finish() if was_held and self._take else None

    def abandon(self) -> None:
        self._take, self._is_held, self._run = None, False, 0
        self._recent.clear()

    def feed(self, samples: Floats) -> list[Sound]:
        """The takes that ended within these samples."""
        samples = np.concatenate([self._rest, samples])
        frames, self._rest = np.split(samples, [len(samples) - len(samples) % self._size])
        return [self._finish() for frame in frames.reshape(-1, self._size) if self._ends_with(frame)]

    def _ends_with(self, frame: Floats) -> bool:
        level = 10 * np.log10(frame.var() + 1e-12)
        self._levels.append(level)
        noise = max(sorted(self._levels)[len(self._levels) // 10], _QUIETEST_NOISE)
        if self._take is None:
            self._recent.append(frame)
            self._run = self._run + 1 if self.hands_free and level > noise + _SPEECH_OVER_NOISE else 0
            if self._run >= _ONSET:  # a click is shorter
                self._begin()
            return False
        self._take.append(frame)
        self._peak = max(self._peak, level)
        self._run = self._run + 1 if level < max(noise + _PAUSE_OVER_NOISE, self._peak - _RANGE_OF_SPEECH) else 0
        has_paused = not self._is_held and self._run >= self.pause * _FRAMES_A_SECOND
        return has_paused or len(self._take) >= LONGEST_TAKE * _FRAMES_A_SECOND

    def _begin(self) -> None:
        self._take, self._run, self._peak = list(self._recent), 0, -np.inf

    def _finish(self) -> Sound:
        samples = np.concatenate(self._take or [self._rest])
        self.abandon()
        # A noise gate gives exact zeros, which are like no silence that a model was trained on.
        return Sound(np.trim_zeros(samples) if samples.any() else samples, self.rate)
