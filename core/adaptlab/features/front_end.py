"""Cepstra with deltas: mel-frequency ones as CMU Sphinx models expect them, or those of a linear predictor."""

import zlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Flags, Floats
from adaptlab.features.arrangements import ARRANGEMENTS, CEPSTRA, arranged, block_of
from adaptlab.features.centring import Centring, remembering
from adaptlab.features.filters import WARPS, filter_corners, warp_knots
from adaptlab.features.levels import GAIN_CONTROLS, with_gain_control, without_mean
from adaptlab.features.lpc import lpc_cepstra
from adaptlab.features.noise import remove_noise

_ENERGY_FLOOR = 1e-4
_FRAMES_AT_ONCE = 4096
TRANSFORMS = ("legacy", "dct", "htk")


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
    arrangement: str = ARRANGEMENTS[0]
    dither: bool = False
    unit_variance: bool = False
    gain_control: str = "none"
    gain_threshold: float = 2.0
    double_bandwidth: bool = False
    warp: str = WARPS[0]
    warp_parameters: tuple[float, ...] = ()
    projection: tuple[tuple[float, ...], ...] = field(default=(), repr=False)  # the rows of an LDA or MLLT matrix
    picks: tuple[int, ...] = ()  # which features the streams then take, if not all of them in order

    def __post_init__(self) -> None:
        if not (0 < self.frame_rate <= self.rate <= 384000 and 0 < self.window_seconds < 1):
            raise ValueError("the sampling rate, frame rate or window length is out of range")
        if not self._shift <= self._window_size <= self.fft_size <= 65536:
            raise ValueError("the window must be no shorter than the frame shift, and no longer than the FFT")
        if not 0 <= self.lowest_hertz < self.highest_hertz <= self.rate / 2 + 1:
            raise ValueError("the filters must lie between 0 Hz and half the sampling rate")
        if not 0 < self.coefficients <= self.filters <= 1024 or (np.diff(self._corners, axis=0) <= 0).any():
            raise ValueError("the number of filters doesn't suit the FFT size and the number of cepstra")
        if not 0 <= self.lpc_order < min(self._window_size, 65):
            raise ValueError("the order of the linear predictor is out of range")
        if self.transform not in TRANSFORMS:
            raise ValueError(f"the transform {self.transform} is unknown")
        if self.arrangement not in ARRANGEMENTS or self.gain_control not in GAIN_CONTROLS or self.gain_threshold < 0:
            raise ValueError("the order of the features or the gain control is unknown")
        if any(len(row) != len(self.arranged) or not np.isfinite(row).all() for row in self.projection):
            raise ValueError(f"the feature transform is not one of {len(self.arranged)} features")
        if not all(type(pick) is int and 0 <= pick < len(self.projection or self.arranged) for pick in self.picks):
            raise ValueError("a stream takes a feature that there isn't")

    @property
    def dimensions(self) -> int:
        return len(self.layout)

    @property
    def block(self) -> int:
        """How many neighbouring features are of one kind."""
        if self.projection:
            return self.dimensions
        return block_of(self.arrangement, self.coefficients)

    @cached_property
    def layout(self) -> list[tuple[int, int]]:
        """Each feature's kind, and its cepstral coefficient. A projection mixes the kinds, so none is a delta."""
        features = [(CEPSTRA, row) for row in range(len(self.projection))] or self.arranged
        return [features[pick] for pick in self.picks] or features

    @cached_property
    def arranged(self) -> list[tuple[int, int]]:
        """The same, before any projection or picking."""
        return arranged(self.arrangement, self.coefficients)

    def features(self, sound: Sound) -> Floats:
        """Cepstra and their deltas, as (frames, dimensions)."""
        raw = self.cepstra(sound)
        cepstra = without_mean(raw, self.unit_variance) if self.subtract_mean else raw
        levelled = with_gain_control(cepstra, self.gain_control, self.gain_threshold)
        features = np.ascontiguousarray(self._laid_out(with_deltas(levelled)), np.float32)
        if not self.subtract_mean or self.unit_variance:
            return features
        mean = self.channel_in_features(raw[0] - cepstra[0])
        return remembering(features, Centring(mean, mean))

    def channel_in_features(self, cepstrum: Floats) -> Floats:
        """What it adds to the features, if it is in every frame. c0 is left out, since loudness varies by take."""
        return self._laid_out(with_deltas(np.append(0, cepstrum[1:])[None]))[0]

    @cached_property
    def is_of_channel(self) -> Flags:
        """(dimensions,) the features that a channel shifts."""
        return self.channel_in_features(np.ones(self.coefficients)) != 0

    def _laid_out(self, by_kind: Floats) -> Floats:
        kinds, coefficients = np.transpose(self.arranged)
        features = by_kind[:, kinds, coefficients]
        if self.projection:
            features = features @ np.transpose(self.projection)
        return features[:, self.picks] if self.picks else features

    def cepstra(self, sound: Sound) -> Floats:
        """(frames, coefficients), before the mean is subtracted."""
        frames = self._frames(sound)
        starts = range(0, len(frames), _FRAMES_AT_ONCE)
        if self.lpc_order:
            parts = (frames[at : at + _FRAMES_AT_ONCE] * self._window for at in starts)
            return (
                np.concatenate([lpc_cepstra(part, self.lpc_order, self.coefficients) for part in parts])
                * self.lifter_gains
            )
        energies = np.concatenate([self._mel_energies(frames[at : at + _FRAMES_AT_ONCE]) for at in starts])
        if self.remove_noise:
            energies = remove_noise(energies)
        return np.log(energies + _ENERGY_FLOOR) @ self.cosines

    def _frames(self, sound: Sound) -> Floats:
        # Models are trained on 16-bit audio. Its rounding noise also fills the band that upsampling leaves empty.
        samples = np.rint(sound.at_rate(self.rate).samples.astype(np.float64) * 32768)
        if self.dither:  # one step up on a quarter of the samples; the same recording always gets the same ones
            samples += np.random.default_rng(zlib.crc32(samples.astype("<i8").tobytes())).random(len(samples)) < 0.25
        samples[1:] -= self.pre_emphasis * samples[:-1]
        whole_frames = max(0, 1 + (len(samples) - self._window_size) // self._shift)
        padded = np.zeros(whole_frames * self._shift + self._window_size)  # one more frame takes the remainder
        padded[: len(samples)] = samples
        return sliding_window_view(padded, self._window_size)[:: self._shift]

    def _mel_energies(self, frames: Floats) -> Floats:
        if self.remove_dc:
            frames = frames - frames.mean(axis=1, keepdims=True)
        spectrum = np.fft.rfft(frames * self._window, self.fft_size)
        return (spectrum.real**2 + spectrum.imag**2) @ self._filter_bank

    @cached_property
    def _window(self) -> Floats:
        return np.hamming(self._window_size)

    @property
    def _window_size(self) -> int:
        return int(self.window_seconds * self.rate + 0.5)

    @property
    def _shift(self) -> int:
        return int(self.rate / self.frame_rate + 0.5)

    @property
    def _corners(self) -> Floats:
        warp = warp_knots(self.warp, self.warp_parameters, self.rate)
        edges = filter_corners(self.filters, self.lowest_hertz, self.highest_hertz, self.double_bandwidth, warp)
        bin_width = self.rate / self.fft_size
        return np.floor(edges / bin_width + 0.5) * bin_width if self.round_filters else edges

    @property
    def filter_centres(self) -> Floats:
        """In hertz."""
        return self._corners[1]

    @cached_property
    def _filter_bank(self) -> Floats:
        """Triangles, as (FFT bins, filters)."""
        left, centre, right = self._corners
        hertz = np.fft.rfftfreq(self.fft_size, 1 / self.rate)[:, None]
        bank = np.minimum((hertz - left) / (centre - left), (right - hertz) / (right - centre)).clip(min=0)
        bank[-1] = 0
        return bank * 2 / (right - left) if self.unit_area else bank

    @cached_property
    def cosines(self) -> Floats:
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
        return basis * self.lifter_gains

    @property
    def lifter_gains(self) -> Floats:
        return 1 + self.lifter // 2 * np.sin(np.pi * np.arange(self.coefficients) / (self.lifter or 1))


def delta_gains() -> Floats:
    """By how much each kind of `with_deltas` multiplies the variance of independent frames."""
    return (with_deltas(np.eye(15)[:, 7:8])[:, :, 0] ** 2).sum(axis=0)


def with_deltas(cepstra: Floats) -> Floats:
    """(frames, kinds, coefficients): c, Δ = c[t+2] − c[t−2], ΔΔ = Δ[t+1] − Δ[t−1], and the long c[t+4] − c[t−4].

    The first and last frames repeat outwards.
    """
    padded = cepstra.take(np.arange(-4, len(cepstra) + 4), axis=0, mode="clip")
    delta = padded[5:-1] - padded[1:-5]
    return np.stack([cepstra, delta[1:-1], delta[2:] - delta[:-2], padded[8:] - padded[:-8]], axis=1)
