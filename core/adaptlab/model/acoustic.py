"""One GMM-HMM type for continuous and tied mixtures."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from adaptlab.base.arrays import Floats, Ints, freeze
from adaptlab.features.front_end import FrontEnd
from adaptlab.model.dictionary import Dictionary
from adaptlab.model.phones import PhoneSet


@dataclass(frozen=True, eq=False)
class Stream:
    """The mixtures over some neighbouring features. Gaussian `k` of codebook `c` is row `c * size + k`."""

    means: Floats  # (Gaussians, dimensions)
    variances: Floats  # (Gaussians, dimensions)
    weights: Floats  # (states, codebook size)

    def __post_init__(self) -> None:
        if self.means.ndim != 2 or self.means.shape != self.variances.shape or self.weights.ndim != 2:
            raise ValueError("the means and variances differ in shape")
        if not self.codebook_size or len(self.means) % self.codebook_size:
            raise ValueError("the mixture weights don't match the Gaussians")
        if not (np.isfinite(self.means).all() and np.isfinite(self.variances).all() and self.variances.min() > 0):
            raise ValueError("a mean is not finite, or a variance is not positive")
        freeze(self.means, self.variances, self.weights)

    @property
    def codebook_size(self) -> int:
        return self.weights.shape[1]

    @property
    def dimensions(self) -> int:
        return self.means.shape[1]

    def members(self, codebooks: Ints) -> Ints:
        """(codebooks, codebook size) the rows of these codebooks' Gaussians."""
        return codebooks[:, None] * self.codebook_size + np.arange(self.codebook_size)

    def coefficients(self, gaussians: Ints) -> Floats:
        """Rows that give these Gaussians' log densities when multiplied by `moments(frames)`."""
        means, variances = self.means[gaussians], self.variances[gaussians]
        constant = -0.5 * (np.log(2 * np.pi * variances) + means**2 / variances).sum(axis=-1, keepdims=True)
        return np.concatenate([constant, means / variances, -0.5 / variances], axis=-1)


def moments(frames: Floats) -> Floats:
    """Each frame x as [1, x, x²]. Log densities and sufficient statistics are both linear in these."""
    return np.hstack([np.ones((len(frames), 1), frames.dtype), frames, frames**2])


@dataclass(frozen=True, eq=False)
class Model:
    """Immutable. A state weights one codebook in each stream, and its density is the product over the streams.

    In a continuous model each state has its own codebook; in a tied one, many states share it.
    """

    front_end: FrontEnd
    phones: PhoneSet
    dictionary: Dictionary
    streams: tuple[Stream, ...]
    codebook_of_state: Ints  # (states,)
    transitions: Floats  # (matrices, states in an HMM, the same + 1); the last column leaves the HMM

    def __post_init__(self) -> None:
        if sum(stream.dimensions for stream in self.streams) != self.front_end.dimensions:
            raise ValueError(f"the Gaussians don't have the {self.front_end.dimensions} dimensions of the features")
        # The kernels don't check their indices, so every index is checked here.
        for stream in self.streams:
            if stream.weights.shape != (self.state_count, self.streams[0].codebook_size):
                raise ValueError("the mixture weights don't match the states")
            _check_indices(self.codebook_of_state, len(stream.means) // stream.codebook_size, "codebook")
        length = self.phones.states.shape[1]
        if self.transitions.shape[1:] != (length, length + 1):
            raise ValueError("the transition matrices don't match the HMMs")
        if not (self.transitions >= 0).all() or np.tril(self.transitions, -1).any():
            raise ValueError("the transitions are not probabilities that lead from left to right")
        _check_indices(self.phones.state_range, self.state_count, "state")
        _check_indices(self.phones.matrix_range, len(self.transitions), "transition matrix")
        freeze(self.codebook_of_state, self.transitions)

    @property
    def state_count(self) -> int:
        return len(self.codebook_of_state)

    @property
    def phone_of_state(self) -> Ints:
        return self.phones.phone_of_states(self.state_count)

    @property
    def columns(self) -> list[slice]:
        """Each stream's place in a feature vector."""
        ends = accumulate((stream.dimensions for stream in self.streams), initial=0)
        return [slice(start, stop) for start, stop in pairwise(ends)]

    @property
    def log_transitions(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self.transitions)


def _check_indices(indices: Ints, count: int, noun: str) -> None:
    if indices.dtype.kind != "i" or indices.min() < 0 or indices.max() >= count:
        raise ValueError(f"the model refers to a {noun} that it doesn't have")
