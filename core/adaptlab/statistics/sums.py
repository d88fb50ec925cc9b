"""Sufficient statistics: one value that adds up over utterances and serves every method."""

from dataclasses import dataclass

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.model.acoustic import Model


@dataclass(frozen=True, eq=False)
class GaussianSums:
    """Σγ, Σγx and Σγx² for each Gaussian of one stream."""

    occupancy: Floats  # (Gaussians, 1), so that it broadcasts over dimensions
    total: Floats  # (Gaussians, dimensions)
    squares: Floats  # (Gaussians, dimensions)

    def __add__(self, other: "GaussianSums") -> "GaussianSums":
        return GaussianSums(self.occupancy + other.occupancy, self.total + other.total, self.squares + other.squares)

    def rows(self, chosen: Ints) -> "GaussianSums":
        return GaussianSums(self.occupancy[chosen], self.total[chosen], self.squares[chosen])

    def residual(self, means: Floats) -> Floats:
        """Σγ(x − mean)."""
        return self.total - self.occupancy * means

    def scatter(self, means: Floats) -> Floats:
        """Σγ(x − mean)²."""
        return np.maximum(self.squares - 2 * means * self.total + self.occupancy * means**2, 0)


@dataclass(frozen=True, eq=False)
class Statistics:
    gaussians: tuple[GaussianSums, ...]  # by stream
    states: Ints  # the states that were seen, in rising order
    mixtures: Floats  # (streams, seen states, codebook size) Σγ
    transitions: Floats  # expected uses, shaped like the model's
    frames: int
    log_likelihood: float

    @classmethod
    def empty(cls, model: Model) -> "Statistics":
        gaussians = tuple(
            GaussianSums(np.zeros((len(stream.means), 1)), np.zeros(stream.means.shape), np.zeros(stream.means.shape))
            for stream in model.streams
        )
        mixtures = np.zeros((len(model.streams), 0, model.streams[0].codebook_size))
        return cls(gaussians, np.zeros(0, np.int32), mixtures, np.zeros(model.transitions.shape), 0, 0.0)

    def __add__(self, other: "Statistics") -> "Statistics":
        states = np.union1d(self.states, other.states)
        mixtures = np.zeros((len(self.mixtures), len(states), self.mixtures.shape[2]))
        for part in (self, other):
            mixtures[:, np.searchsorted(states, part.states)] += part.mixtures
        return Statistics(
            tuple(ours + theirs for ours, theirs in zip(self.gaussians, other.gaussians, strict=True)),
            states,
            mixtures,
            self.transitions + other.transitions,
            self.frames + other.frames,
            self.log_likelihood + other.log_likelihood,
        )
