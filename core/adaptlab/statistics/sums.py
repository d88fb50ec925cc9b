"""Sufficient statistics: one value that adds up over utterances and serves every method."""

from dataclasses import dataclass, replace

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.model.acoustic import Model

_CRUMB = 1e-6  # frames


@dataclass(frozen=True, eq=False)
class GaussianSums:
    """Σγ, Σγx and Σγx² for each Gaussian of one stream."""

    occupancy: Floats  # (Gaussians, 1), so that it broadcasts over dimensions
    total: Floats  # (Gaussians, dimensions)
    squares: Floats  # (Gaussians, dimensions)
    products: Floats | None = None  # (Gaussians, dimensions, dimensions) Σγxxᵀ, if a method asked for it

    def plus(self, other: "GaussianSums", times: float = 1) -> "GaussianSums":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return GaussianSums(
            *(ours + times * theirs for ours, theirs in pairs if ours is not None and theirs is not None)
        )

    def rows(self, chosen: Ints) -> "GaussianSums":
        return GaussianSums(*(sums[chosen] for sums in vars(self).values() if sums is not None))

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
    utterances: int = 0

    @classmethod
    def empty(cls, model: Model, with_products: bool = False) -> "Statistics":
        gaussians = []
        for count, width in (stream.means.shape for stream in model.streams):
            shapes = [(count, 1), (count, width), (count, width), (count, width, width)]
            gaussians.append(GaussianSums(*map(np.zeros, shapes[: 3 + with_products])))
        mixtures = np.zeros((len(model.streams), 0, model.streams[0].codebook_size))
        return cls(tuple(gaussians), np.zeros(0, np.int32), mixtures, np.zeros(model.transitions.shape), 0, 0.0)

    @property
    def tokens(self) -> Floats:
        """(matrices,) how often an HMM with each transition matrix was spoken."""
        return self.transitions[:, :, -1].sum(axis=1)

    def of_speech(self, model: Model) -> "Statistics":
        """Without what fell to silence and noises."""
        phones = model.phones
        gaussians, is_speech = (
            ~phones.is_filler[model.phone_of_gaussian],
            ~phones.is_filler[model.phone_of_state[self.states]],
        )
        transitions = self.transitions.copy()
        transitions[phones.matrices[np.flatnonzero(phones.is_filler)]] = 0
        kept = tuple(
            GaussianSums(*((each.T * gaussians).T for each in vars(sums).values() if each is not None))
            for sums in self.gaussians
        )
        return replace(
            self,
            gaussians=kept,
            states=self.states[is_speech],
            mixtures=self.mixtures[:, is_speech],
            transitions=transitions,
        )

    def __add__(self, other: "Statistics") -> "Statistics":
        return self._plus(other, 1)

    def __sub__(self, part: "Statistics") -> "Statistics":
        """Rounding leaves crumbs where the part was all that a Gaussian had, so those are swept away."""
        rest = self._plus(part, -1)
        for sums in rest.gaussians:
            is_crumb = sums.occupancy[:, 0] < _CRUMB
            for each in vars(sums).values():
                if each is not None:
                    each[is_crumb] = 0
        np.maximum(rest.mixtures, 0, out=rest.mixtures)
        np.maximum(rest.transitions, 0, out=rest.transitions)
        return rest

    def _plus(self, other: "Statistics", sign: int) -> "Statistics":
        states = np.union1d(self.states, other.states)
        mixtures = np.zeros((len(self.mixtures), len(states), self.mixtures.shape[2]))
        mixtures[:, np.searchsorted(states, self.states)] = self.mixtures
        mixtures[:, np.searchsorted(states, other.states)] += sign * other.mixtures
        return Statistics(
            tuple(ours.plus(theirs, sign) for ours, theirs in zip(self.gaussians, other.gaussians, strict=True)),
            states,
            mixtures,
            self.transitions + sign * other.transitions,
            self.frames + sign * other.frames,
            self.log_likelihood + sign * other.log_likelihood,
            self.utterances + sign * other.utterances,
        )
