"""MAP estimates of mixture weights and transitions, under Dirichlet priors whose mode is the unadapted model."""

import numpy as np

from adaptlab.adaptation.gaussian_tree import Level
from adaptlab.base.arrays import Floats
from adaptlab.model.acoustic import Model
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


def shared_weights(model: Model, statistics: Statistics, strength: float) -> list[Floats]:
    """Where states share a codebook, a Gaussian that was used more than expected gains weight in all of them."""
    codebooks, shared = model.codebook_of_state, []
    if len(np.unique(codebooks)) == len(codebooks):
        return [stream.weights for stream in model.streams]
    classes = Level(codebooks[statistics.states], np.zeros(codebooks.max() + 1, np.int64))
    for stream, counts in zip(model.streams, statistics.mixtures, strict=True):
        expected = classes.sums(counts.sum(axis=1, keepdims=True) * stream.weights[statistics.states])
        ratios = (classes.sums(counts) + strength) / (expected + strength)  # the posterior mean of a gamma-Poisson rate
        weights = ratios.astype(stream.weights.dtype)[codebooks]
        weights *= stream.weights
        weights /= weights.sum(axis=1, keepdims=True)
        shared.append(weights)
    return shared
