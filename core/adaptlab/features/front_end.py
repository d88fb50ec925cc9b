"""Cepstra with deltas: mel-frequency ones as CMU Sphinx models expect them, or those of a linear predictor."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats
from adaptlab.features.lpc import lpc_cepstra
from adaptlab.features.noise import remove_noise

_ENERGY_FLOOR = 1e-4
_FRAMES_AT_ONCE = 4096
TRANSFORMS = ("legacy", "dct", "htk")
CEPSTRA, DELTAS, SECOND_DELTAS, LONG_DELTAS = range(4)


@dataclass(frozen=True)
class FrontEnd:
    """The settings of a model's features. The defaults are those of Sphinx."""

    rate: int = 16000
    frame_rate: int = 100
    window_seconds: float = 0.025625
    pre_emphasis: float = 0.97
    fft_size: int = 512
    filters: int = 40
    lowest_hertz: float = 133.33334
    highest_hertz: float = 6855.4976
    round_filters: bool = True
    unit_area: bool = True
    remove_dc: bool = False
    remove_noise: bool = True
    transform: str = "legacy"
    coefficients: int = 13
    lifter: int = 0
    subtract_mean: bool = True
    lpc_order: int = 0  # above 0, a linear predictor takes the place of the filters
    four_streams: bool = False  # the order that Sphinx calls s2_4x, as most of its semi-continuous models have

    def __post_init__(self) -> None:
        if not (0 < self.frame_rate <= self.rate <= 384000 and 0 < self.window_seconds < 1):
            raise ValueError("the sampling rate, frame rate or window length is out of range")
        if not self._shift <= self._window_size <= self.fft_size <= 65536:
            raise ValueError("the window must be no shorter than the frame shift, and no longer than the FFT")
        if not 0 <= self.lowest_hertz < self.highest_hertz <= self.rate / 2 + 1:
            raise ValueError("the filters must lie between 0 Hz and half the sampling rate")
        if not 0 < self.coefficients <= self.filters <= 1024 or (np.diff(self._filter_edges) <= 0).any():
            raise ValueError("the number of filters doesn't suit the FFT size and the number of cepstra")
        if not 0 <= self.lpc_order < min(self._window_size, 65):
            raise ValueError("the order of the linear predictor is out of range")
        if self.transform not in TRANSFORMS:
            raise ValueError(f"the transform {self.transform} is unknown")

    @property
    def dimensions(self) -> int:
        return len(self.layout)

    @property
    def block(self) -> int:
        """How many neighbouring features are of one kind."""
        return self.coefficients - self.four_streams

    @cached_property
    def layout(self) -> list[tuple[int, int]]:
        """Each feature's kind, and its cepstral coefficient."""
        if not self.four_streams:
            return list(product((CEPSTRA, DELTAS, SECOND_DELTAS), range(self.coefficients)))
        shape, power = range(1, self.coefficients), product((CEPSTRA, DELTAS, SECOND_DELTAS), [0])
        return [*product((CEPSTRA, DELTAS, LONG_DELTAS), shape), *power, *product([SECOND_DELTAS], shape)]

    def features(self, sound: Sound) -> Floats:
        """Cepstra, deltas and second deltas, as (frames, dimensions)."""
        cepstra = self.cepstra(sound)
        if self.subtract_mean:
            audible = cepstra[cepstra[:, 0] >= 0]  # digital silence would drag the mean down
            cepstra = cepstra - (audible if len(audible) else cepstra).mean(axis=0)
        kinds, coefficients = np.transpose(self.layout)
        return np.ascontiguousarray(with_deltas(cepstra)[:, kinds, coefficients], np.float32)

    def cepstra(self, sound: Sound) -> Floats:
        """(frames, coefficients), before the mean is subtracted."""
        frames = self._frames(sound)
        starts = range(0, len(frames), _FRAMES_AT_ONCE)
        if self.lpc_order:
            parts = (frames[at : at + _FRAMES_AT_ONCE] * np.hamming(self._window_size) for at in starts)
            return (
                np.concatenate([lpc_cepstra(part, self.lpc_order, self.coefficients) for part in parts]) * self._lifter
            )
        energies = np.concatenate([self._mel_energies(frames[at : at + _FRAMES_AT_ONCE]) for at in starts])
        if self.remove_noise:
            energies = remove_noise(energies)
        return np.log(energies + _ENERGY_FLOOR) @ self._cosines

    def _frames(self, sound: Sound) -> Floats:
        # Models are trained on 16-bit audio. Its rounding noise also fills the band that upsampling leaves empty.
        samples = np.rint(sound.at_rate(self.rate).samples.astype(np.float64) * 32768)
        samples[1:] -= self.pre_emphasis * samples[:-1]
        whole_frames = max(0, 1 + (len(samples) - self._window_size) // self._shift)
        padded = np.zeros(whole_frames * self._shift + self._window_size)  # one more frame takes the remainder
        padded[: len(samples)] = samples
        return sliding_window_view(padded, self._window_size)[:: self._shift]

    def _mel_energies(self, frames: Floats) -> Floats:
        if self.remove_dc:
            frames = frames - frames.mean(axis=1, keepdims=True)
        spectrum = np.fft.rfft(frames * np.hamming(self._window_size), self.fft_size)
        return (spectrum.real**2 + spectrum.imag**2) @ self._filter_bank

    @property
    def _window_size(self) -> int:
        return int(self.window_seconds * self.rate + 0.5)

    @property
    def _shift(self) -> int:
        return int(self.rate / self.frame_rate + 0.5)

    @property
    def _filter_edges(self) -> Floats:
        low, high = np.log10(1 + np.array([self.lowest_hertz, self.highest_hertz]) / 700)
        edges = 700 * (10 ** np.linspace(low, high, self.filters + 2) - 1)  # evenly spaced in mel
        bin_width = self.rate / self.fft_size
        return np.floor(edges / bin_width + 0.5) * bin_width if self.round_filters else edges

    @cached_property
    def _filter_bank(self) -> Floats:
        """Triangles, as (FFT bins, filters)."""
        edges = self._filter_edges
        left, centre, right = edges[:-2], edges[1:-1], edges[2:]
        hertz = np.fft.rfftfreq(self.fft_size, 1 / self.rate)[:, None]
        bank = np.minimum((hertz - left) / (centre - left), (right - hertz) / (right - centre)).clip(min=0)
        bank[-1] = 0
        return bank * 2 / (right - left) if self.unit_area else bank

    @cached_property
    def _cosines(self) -> Floats:
        """The cosine transform and the lifter, as (filters, coefficients)."""
        order = np.arange(self.coefficients)
        basis = np.cos(np.pi * np.outer(np.arange(self.filters) + 0.5, order) / self.filters)
        if self.transform == "legacy":
            basis /= self.filters
            basis[0] /= 2
        else:
            basis *= np.sqrt(2 / self.filters)
        if self.transform == "dct":
            basis[:, 0] /= np.sqrt(2)
        return basis * self._lifter

    @property
    def _lifter(self) -> Floats:
        return 1 + self.lifter // 2 * np.sin(np.pi * np.arange(self.coefficients) / (self.lifter or 1))


def delta_gains() -> Floats:
    """By how much each kind of `with_deltas` multiplies the variance of independent frames."""
    return (with_deltas(np.eye(15)[:, 7:8])[:, :, 0] ** 2).sum(axis=0)


def with_deltas(cepstra: Floats) -> Floats:
    """(frames, kinds, coefficients): c, Δ = c[t+2] − c[t−2], ΔΔ = Δ[t+1] − Δ[t−1], and the long c[t+4] − c[t−4].

    The first and last frames repeat outwards.
    """
    padded = np.pad(cepstra, ((4, 4), (0, 0)), mode="edge")
    delta = padded[5:-1] - padded[1:-5]
    return np.stack([cepstra, delta[1:-1], delta[2:] - delta[:-2], padded[8:] - padded[:-8]], axis=1)
