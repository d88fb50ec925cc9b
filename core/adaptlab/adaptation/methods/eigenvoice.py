"""Eigenvoices: a speaker differs from the model by a weighted sum of the ways in which training speakers did."""

from dataclasses import dataclass

import numpy as np

from adaptlab.adaptation.gaussian_tree import Level
from adaptlab.adaptation.method import Adapted, Method, Picture, Trace, with_stream_values
from adaptlab.adaptation.options import Options, option
from adaptlab.base.arrays import Floats, Ints
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics

_NO_BASIS = "the model has no eigenvoices, so it backed off to one bias; “adaptlab priors” can learn them"


@dataclass(frozen=True)
class EigenvoiceOptions(Options):
    voices: int = option(30, "Eigenvoices", "How many are used, if the model has that many.", least=1, most=1000)
    strength: float = option(
        10.0,
        "Prior strength",
        "The precision of a weight's prior. Frames are not independent, so it exceeds 1.",
        least=1e-6,
    )


def basis(model: Model, count: int) -> list[tuple[Floats, Ints]]:
    """By stream: the voices as (voices, clusters, dimensions), and each Gaussian's cluster."""
    if model.priors:
        return [(each.voices[:count].astype(np.float64), each.cluster_of) for each in model.priors.streams]
    deviations = np.diag(np.concatenate([np.sqrt(stream.variances.mean(axis=0)) for stream in model.streams]))
    return [(deviations[:, None, part], np.zeros(len(model.streams[0].means), np.int64)) for part in model.columns]


def estimate(model: Model, statistics: Statistics, options: EigenvoiceOptions) -> Adapted:
    voices = basis(model, options.voices)
    count = len(voices[0][0])
    # (strength·I + Σ c·r·eeᵀ) w = Σ c·r·(x̄ − μ)·e, over all Gaussians and dimensions
    information, evidence = options.strength * np.eye(count), np.zeros(count)
    for stream, seen, (shifts, cluster_of) in zip(model.streams, statistics.gaussians, voices, strict=True):
        clusters, flat = Level(cluster_of, np.zeros(shifts.shape[1], np.int64)), shifts.reshape(count, -1)
        information += (flat * clusters.sums(seen.occupancy / stream.variances).ravel()) @ flat.T
        evidence += flat @ clusters.sums(seen.residual(stream.means) / stream.variances).ravel()
    weights = np.linalg.solve(information, evidence)
    means = [
        s.means + np.tensordot(weights, shifts, 1)[of] for s, (shifts, of) in zip(model.streams, voices, strict=True)
    ]
    names = [f"{at + 1}: {weight:+.1f}" for at, weight in enumerate(weights)]
    pictures = (
        Picture("Each voice's mean shift (σ)", "Voice: weight", names, weights[:, None] * shifts.mean(axis=1) / sigma)
        for (shifts, _), sigma in zip(voices, (np.sqrt(s.variances.mean(axis=0)) for s in model.streams), strict=True)
    )
    trace = Trace(notes=() if model.priors else (_NO_BASIS,), pictures=tuple(pictures))
    return Adapted(with_stream_values(model, means=means), trace)


METHOD = Method(
    name="eigenvoice",
    title="Eigenvoices",
    estimate=estimate,
    default=EigenvoiceOptions(),
    paper=EigenvoiceOptions(voices=10, strength=1, iterations=1),
)
