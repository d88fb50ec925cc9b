"""MAP estimates of mixture weights and transitions, under Dirichlet priors whose mode is the unadapted model."""

import numpy as np

from adaptlab.base.arrays import Floats
from adaptlab.statistics.sums import Statistics

_SMALLEST = 1e-8  # with no prior, an unseen component would become impossible for good


def dirichlet_mode(prior: Floats, counts: Floats, strength: float | Floats) -> Floats:
    """Gauvain and Lee 1994, with ν − 1 = strength × prior. Rows lie along the last axis."""
    totals = strength * prior + counts + _SMALLEST * prior
    return totals / np.maximum(totals.sum(axis=-1, keepdims=True), 1e-300)


def map_weights(priors: list[Floats], statistics: Statistics, strength: float) -> list[Floats]:
    """By stream, (states, codebook size)."""
    adapted = [prior.copy() for prior in priors]
    for weights, counts in zip(adapted, statistics.mixtures, strict=True):
        weights[statistics.states] = dirichlet_mode(weights[statistics.states], counts, strength)
    return adapted
