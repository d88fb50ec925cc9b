"""Eigenvoices: a speaker differs from the model by a weighted sum of the ways in which training speakers did."""

from dataclasses import dataclass

import numpy as np

from adaptlab.adaptation.method import Adapted, Method, Picture, Trace, with_stream_values
from adaptlab.adaptation.options import Options, option
from adaptlab.adaptation.voices import shifts_of, voices_at
from adaptlab.model.acoustic import Model
from adaptlab.model.priors import StreamPriors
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


def _one_bias(model: Model) -> list[StreamPriors]:
    """Voices for a model that has none: each shifts one feature by its σ."""
    deviations = np.diag(np.concatenate([np.sqrt(stream.variances.mean(axis=0)) for stream in model.streams]))
    everywhere, nothing = np.zeros(len(model.streams[0].means), np.int64), np.zeros(0)
    return [StreamPriors(nothing, nothing, nothing, deviations[:, None, part], everywhere) for part in model.columns]


def estimate(model: Model, statistics: Statistics, options: EigenvoiceOptions) -> Adapted:
    basis = model.priors.streams if model.priors else _one_bias(model)
    count = min(len(basis[0].voices), options.voices) if model.priors else len(basis[0].voices)
    # (strength·I + Σ c·r·eeᵀ) w = Σ c·r·(x̄ − μ)·e, over all Gaussians and dimensions
    information, evidence = options.strength * np.eye(count), np.zeros(count)
    for stream, seen, priors in zip(model.streams, statistics.gaussians, basis, strict=True):
        rows = np.flatnonzero(seen.occupancy)
        own, variances = seen.rows(rows), stream.variances[rows]
        flat = voices_at(stream, priors, rows)[:count].reshape(count, variances.size)
        information += (flat * (own.occupancy / variances).ravel()) @ flat.T
        evidence += flat @ (own.residual(stream.means[rows]) / variances).ravel()
    weights = np.linalg.solve(information, evidence)
    means, pictures, names = [], [], [f"{at + 1}: {weight:+.1f}" for at, weight in enumerate(weights)]
    for stream, priors in zip(model.streams, basis, strict=True):
        means.append(stream.means + shifts_of(stream, priors, weights))
        in_sigmas = weights[:, None] * priors.voices[:count].mean(axis=1) / np.sqrt(stream.variances.mean(axis=0))
        pictures.append(Picture("Each voice's mean shift (σ)", "Voice: weight", names, in_sigmas))
    trace = Trace(notes=() if model.priors else (_NO_BASIS,), pictures=tuple(pictures))
    return Adapted(with_stream_values(model, means=means), trace)


METHOD = Method(
    name="eigenvoice",
    title="Eigenvoices",
    estimate=estimate,
    default=EigenvoiceOptions(),
    paper=EigenvoiceOptions(voices=10, strength=1, iterations=1),
)
