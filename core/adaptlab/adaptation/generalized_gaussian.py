"""The generalized Gaussian prior of Wang and Zhao 2000, whose equation numbers these are. Its Σ is diagonal."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from adaptlab.base.arrays import Flags, Floats

_FLOOR = 0.1  # of a typical speaker's f. Below shape 2, the information (4) is infinite at the prior's mean.
_ROUNDS = 40
_LEAST_SPREAD = 1e-4  # of the plain prior's variance


def _rho(shape: float) -> float:
    return float(np.exp(scipy.special.gammaln(3 / shape) - scipy.special.gammaln(1 / shape)))


def unit_density(x: Floats, shape: float) -> Floats:
    """(3) in one dimension, with variance 1."""
    scale = np.sqrt(_rho(shape))
    return shape * scale / 2 * np.exp(-scipy.special.gammaln(1 / shape) - (scale * np.abs(x)) ** shape)


@dataclass(frozen=True, eq=False)
class GeneralizedGaussian:
    """Over matrices. Arguments may have one more axis in front."""

    mean: Floats
    precision: Floats  # Σ⁻¹, which is 0 for an entry that is not free
    shape: float  # γ: 2 is Gaussian, and 1 Laplacian
    floor: float = _FLOOR

    @classmethod
    def with_variances(cls, mean: Floats, variances: Floats, free: Flags, shape: float) -> "GeneralizedGaussian":
        return cls(mean, free * _typical_f(free.sum(), shape) / (free.sum() * variances), shape)

    @classmethod
    def fitted(cls, samples: Floats, free: Flags, shape: float, plain_variances: Floats) -> "GeneralizedGaussian":
        """Maximum likelihood, by iterating (8) and the fixed point that (9) should have been."""
        least = _LEAST_SPREAD * plain_variances
        prior = cls.with_variances(samples.mean(axis=0), samples.var(axis=0) + least, free, shape)
        for _ in range(_ROUNDS):
            weights = GeneralizedGaussian(prior.mean, prior.precision, shape, 1e-9).information_scale(samples)
            mean = np.einsum("s,sij->ij", weights / weights.sum(), samples)  # (8)
            sigma = np.einsum("s,sij->ij", weights / len(samples), (samples - mean) ** 2 + least)
            prior = cls(mean, free / sigma, shape)
        return prior

    def log_density(self, eta: Floats) -> Floats:
        """(3), without its constant."""
        return -((_rho(self.shape) * self._f(eta)) ** (self.shape / 2))

    def gradient(self, eta: Floats) -> Floats:
        return -self.information(eta) * (eta - self.mean)

    def information(self, eta: Floats) -> Floats:
        """The first term of (4). The second makes it indefinite below shape 1."""
        return self.information_scale(eta)[..., None, None] * self.precision

    def information_scale(self, eta: Floats) -> Floats:
        return self.shape * _rho(self.shape) ** (self.shape / 2) * self._f(eta) ** (self.shape / 2 - 1)

    def _f(self, eta: Floats) -> Floats:
        return np.einsum("...ij,ij->...", (eta - self.mean) ** 2, self.precision) + self._least_f

    @cached_property
    def _least_f(self) -> float:
        return self.floor * _typical_f(int(np.count_nonzero(self.precision)), self.shape)


def _typical_f(parameters: int, shape: float) -> float:
    """At the maximum of the likelihood, the mean of γ(ρf)^(γ/2) is the number of parameters."""
    return (parameters / shape) ** (2 / shape) / _rho(shape)
