"""Noise removal on mel energies. The constants are Sphinx's, since its models were trained through them."""

from functools import cache

import numpy as np

from adaptlab.base.arrays import Floats
from adaptlab.base.kernels import kernel

_POWER_MEMORY = 0.7
_RISING_MEMORY = 0.995
_FALLING_MEMORY = 0.5
_PEAK_DECAY = 0.85
_MASKED_SHARE = 0.2
_LARGEST_GAIN = 20.0
_NEIGHBOURS = 4


def remove_noise(energies: Floats) -> Floats:
    """Scale (frames, filters) by each band's share of signal, averaged over neighbouring bands."""
    gains = np.empty_like(energies)
    _track_gains(energies, gains)
    return energies * (gains @ _smoothing(energies.shape[1]))


@cache
def _smoothing(filters: int) -> Floats:
    bands = np.arange(filters)
    near = np.abs(bands[:, None] - bands) <= _NEIGHBOURS
    return near / near.sum(axis=0)


@kernel
def _lower_envelope(envelope: float, value: float) -> float:
    memory = _RISING_MEMORY if value >= envelope else _FALLING_MEMORY
    return memory * envelope + (1 - memory) * value


@kernel
def _track_gains(energies: Floats, gains: Floats) -> None:
    for band in range(energies.shape[1]):
        power = energies[0, band]
        noise = floor = power / _LARGEST_GAIN
        peak = 0.0
        for frame in range(energies.shape[0]):
            power = _POWER_MEMORY * power + (1 - _POWER_MEMORY) * energies[frame, band]
            noise = _lower_envelope(noise, power)
            signal = max(power - noise, 1.0)
            floor = _lower_envelope(floor, signal)
            # What follows a loud sound closely is masked, as it is in the ear.
            peak *= _PEAK_DECAY
            heard = _MASKED_SHARE * peak if signal < _PEAK_DECAY * peak else signal
            peak = max(peak, signal)
            heard = max(heard, floor)
            gain = heard / power if heard < _LARGEST_GAIN * power else _LARGEST_GAIN
            gains[frame, band] = max(gain, 1 / _LARGEST_GAIN)
