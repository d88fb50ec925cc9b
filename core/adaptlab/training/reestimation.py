"""The two ways in which training changes a model: a maximum-likelihood update, and more Gaussians."""

from dataclasses import replace

import numpy as np

from adaptlab.adaptation.discrete import dirichlet_mode
from adaptlab.base.arrays import Floats
from adaptlab.model.acoustic import Model
from adaptlab.model.stream import Stream
from adaptlab.statistics.sums import Statistics

_FEWEST_FRAMES = 3.0  # a Gaussian with fewer stays as it is
_SPLIT = 0.2  # standard deviations


def most_likely(model: Model, statistics: Statistics, variance_floor: Floats) -> Model:
    """Baum and Welch's update, from statistics that were gathered under `model`."""
    (stream,), (seen,) = model.streams, statistics.gaussians
    enough, frames = seen.occupancy >= _FEWEST_FRAMES, np.maximum(seen.occupancy, _FEWEST_FRAMES)
    means = np.where(enough, seen.total / frames, stream.means)
    variances = np.maximum(np.where(enough, seen.scatter(means) / frames, stream.variances), variance_floor)
    weights = stream.weights.copy()
    weights[statistics.states] = dirichlet_mode(weights[statistics.states], statistics.mixtures[0], 0)
    # A trace of every allowed transition stays, so that rare words can still be spoken quickly or slowly.
    transitions = dirichlet_mode(model.transitions, statistics.transitions + 0.1 * (model.transitions > 0), 0)
    return replace(model, streams=(Stream(means, variances, weights),), transitions=transitions)


def with_floor(model: Model, variance_floor: Floats) -> Model:
    (stream,) = model.streams
    return replace(model, streams=(replace(stream, variances=np.maximum(stream.variances, variance_floor)),))


def split(model: Model, size: int) -> Model:
    """Each state's heaviest Gaussians become two, until it has `size`, which is at most twice what it has."""
    (stream,) = model.streams
    shape = (*stream.weights.shape, stream.dimensions)
    means, variances, weights = (
        stream.means.reshape(shape).copy(),
        stream.variances.reshape(shape),
        stream.weights.copy(),
    )
    heaviest = np.arange(len(weights))[:, None], np.argsort(-weights, axis=1, kind="stable")[:, : size - shape[1]]
    step = _SPLIT * np.sqrt(variances[heaviest])
    means[heaviest] -= step
    weights[heaviest] /= 2
    means, variances = np.hstack([means, means[heaviest] + 2 * step]), np.hstack([variances, variances[heaviest]])
    grown = Stream(
        means.reshape(-1, shape[2]), variances.reshape(-1, shape[2]), np.hstack([weights, weights[heaviest]])
    )
    return replace(model, streams=(grown,))
