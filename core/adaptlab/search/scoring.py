"""The log density of each frame in each state. Every Gaussian counts; nothing is shortlisted."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.kernels import kernel
from adaptlab.model.acoustic import Model
from adaptlab.model.stream import Stream

# A block's densities stay in the processor's cache. A power of two would make its rows collide there.
BLOCK_FRAMES = 240
# Together these keep float32 clear of denormal numbers, which are very slow.
_LOWEST_EXPONENT = np.float32(-50)
_LOWEST_WEIGHT = 1e-12


@dataclass(frozen=True, eq=False)
class StateSet:
    """The states that a network uses, in the order of the rows of their scores: grouped by codebook."""

    states: Ints
    codebooks: Ints
    first_rows: Ints  # (codebooks + 1,)

    @classmethod
    def covering(cls, model: Model, used: Ints) -> tuple["StateSet", Ints]:
        """The set, and the row of each of the states `used`."""
        keys = model.codebook_of_state[used].astype(np.int64) * model.state_count + used
        distinct, rows = np.unique(keys, return_inverse=True)
        codebooks, first_rows = np.unique(distinct // model.state_count, return_index=True)
        state_set = cls(distinct % model.state_count, codebooks, np.append(first_rows, len(distinct)))
        return state_set, rows.reshape(used.shape).astype(np.int32)


class _Layout:
    """A stream's coefficients in float32, as (codebooks, codebook size, coefficients).

    They are made on demand: an on-line method makes a model for each word, and a word needs few codebooks.
    """

    def __init__(self, stream: Stream) -> None:
        codebooks, width = len(stream.means) // stream.codebook_size, stream.coefficients(np.arange(1)).shape[1]
        self._table = np.empty((codebooks, stream.codebook_size, width), np.float32)
        self._is_made = np.zeros(codebooks, bool)

    def covering(self, stream: Stream, codebooks: Ints) -> Floats:
        if len(missing := codebooks[~self._is_made[codebooks]]):
            self._table[missing] = stream.coefficients(stream.members(missing))
            self._is_made[missing] = True
        return self._table


_layouts: WeakKeyDictionary[Stream, _Layout] = WeakKeyDictionary()


class Scorer:
    """A model laid out for float32 matrix products."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._layouts = [_layouts.get(s) or _layouts.setdefault(s, _Layout(s)) for s in model.streams]

    def weights(self, chosen: StateSet) -> Floats:
        """(streams, chosen states, codebook size), for `score` to use on many blocks."""
        stacked = np.stack([stream.weights[chosen.states] for stream in self.model.streams])
        return np.maximum(stacked, _LOWEST_WEIGHT).astype(np.float32, copy=False)

    def score(self, frames: Floats, chosen: StateSet, weights: Floats) -> Floats:
        """(chosen states, frames). It is fastest on `BLOCK_FRAMES` frames."""
        streams = self.model.streams
        coefficients = tuple(each.covering(s, chosen.codebooks) for each, s in zip(self._layouts, streams, strict=True))
        powers = tuple(
            np.ascontiguousarray(stream.powers(frames[:, columns]).T, np.float32)
            for stream, columns in zip(streams, self.model.columns, strict=True)
        )
        scores = np.zeros((len(chosen.states), len(frames)), np.float32)
        densities = np.empty((weights.shape[2], len(frames)), np.float32)
        mixed = np.empty((np.diff(chosen.first_rows).max(), len(frames)), np.float32)
        peaks = np.empty(len(frames), np.float32)
        _score(coefficients, weights, powers, chosen.codebooks, chosen.first_rows, scores, densities, mixed, peaks)
        return scores

    def score_all(self, frames: Floats, chosen: StateSet) -> Floats:
        weights = self.weights(chosen)
        starts = range(0, len(frames), BLOCK_FRAMES)
        return np.hstack([self.score(frames[at : at + BLOCK_FRAMES], chosen, weights) for at in starts])


@kernel
def _score(
    coefficients: tuple[Floats, ...],
    weights: Floats,
    powers: tuple[Floats, ...],
    codebooks: Ints,
    first_rows: Ints,
    scores: Floats,
    densities: Floats,
    mixed: Floats,
    peaks: Floats,
) -> None:
    # score[state] = Σ_streams (peak + log Σ_k weight[state, k] · exp(log density[k] − peak))
    for at in range(len(codebooks)):
        first, stop = first_rows[at], first_rows[at + 1]
        for stream in range(len(powers)):
            rows = coefficients[stream][codebooks[at]]
            if rows.shape[1] == len(powers[stream]):
                np.dot(rows, powers[stream], densities)
            else:
                _student(rows, powers[stream], densities)
            _exponentiate(densities, peaks)
            np.dot(weights[stream, first:stop], densities, mixed[: stop - first])
            for row in range(stop - first):
                total, mixture = scores[first + row], mixed[row]
                for frame in range(len(peaks)):
                    total[frame] += peaks[frame] + _log(mixture[frame])


@kernel
def _student(rows: Floats, powers: Floats, densities: Floats) -> None:
    """`rows` are as `Stream.coefficients` gives them for Student's t."""
    dimensions = rows.shape[1] // 3
    for component in range(len(rows)):
        row, density = rows[component], densities[component]
        density[:] = row[0]
        for d in range(1, 1 + dimensions):
            mean, sharpness, exponent, x = row[d], row[dimensions + d], row[2 * dimensions + d], powers[d]
            for frame in range(len(density)):
                density[frame] -= exponent * _log(_f(1) + sharpness * (x[frame] - mean) * (x[frame] - mean))


@kernel
def _exponentiate(densities: Floats, peaks: Floats) -> None:
    """Turn each column of log densities into densities relative to its peak."""
    for frame in range(len(peaks)):
        peaks[frame] = densities[0, frame]
    for gaussian in range(1, len(densities)):
        row = densities[gaussian]
        for frame in range(len(peaks)):
            peaks[frame] = row[frame] if row[frame] > peaks[frame] else peaks[frame]
    for gaussian in range(len(densities)):
        row = densities[gaussian]
        for frame in range(len(peaks)):
            gap = row[frame] - peaks[frame]
            row[frame] = _exp(gap if gap > _LOWEST_EXPONENT else _LOWEST_EXPONENT)


# The C library's exp and log are calls, which keep a loop from using vector instructions. These two are not.
_f = np.float32


@kernel
def _exp(x: np.float32) -> np.float32:
    """For x ≤ 0: 2ⁿ from the exponent's bits, times a Taylor series in the remainder."""
    n = np.floor(x * _f(1.44269504) + _f(0.5))
    r = x - n * _f(0.69314718)
    series = _f(1) + r * (_f(1) + r * (_f(1 / 2) + r * (_f(1 / 6) + r * (_f(1 / 24) + r * _f(1 / 120)))))
    return series * np.int32((np.int32(n) + 127) << 23).view(np.float32)


@kernel
def _log(x: np.float32) -> np.float32:
    """For normal x > 0: split x into 2ⁿ·m with m near 1, where log m = 2 atanh((m − 1) / (m + 1))."""
    bits = _f(x).view(np.int32)
    n = np.int32(np.int32(bits - 0x3F3504F3) >> 23)  # the bits of √½
    m = np.int32(bits - (n << 23)).view(np.float32)
    z = (m - _f(1)) / (m + _f(1))
    return _f(n) * _f(0.69314718) + z * (_f(2) + z * z * (_f(2 / 3) + z * z * _f(2 / 5)))
