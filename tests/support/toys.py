"""Models small enough for brute force, and data drawn from them."""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp
from scipy.stats import norm

from adaptlab.features.front_end import FrontEnd
from adaptlab.language.dictionary import Dictionary
from adaptlab.model.acoustic import Model
from adaptlab.model.phones import PhoneSet
from adaptlab.model.priors import Counts, Priors, StreamPriors
from adaptlab.model.stream import Stream
from adaptlab.search.aligner import Aligner
from adaptlab.statistics.sums import GaussianSums, Statistics
from adaptlab.statistics.teacher import Example, Teacher

NAMES = ("SIL", "+NSN+", "A", "B")
WORDS = {"a": ("A",), "ab": ("A B",), "ba": ("B A", "B B A")}


def toy_model(seed=0, tied=False, length=2, size=2, coefficients=1, triphones=True, skips=False):
    """Every triphone has states of its own, so a wrong context gives a wrong score."""
    random = np.random.default_rng(seed)
    contexts = [(p, b, left, r) for p in range(4) for b in (2, 3) for left in (0, 2, 3) for r in (0, 2, 3)]
    contexts = np.array(contexts if triphones else [], np.int32).reshape(-1, 4)
    bases = np.concatenate([np.arange(4), contexts[:, 1]]).astype(np.int32)
    states = np.arange(len(bases) * length, dtype=np.int32).reshape(-1, length)
    phones = PhoneSet(NAMES, np.array([True, True, False, False]), 0, contexts, bases, states)
    codebooks = bases.repeat(length) if tied else states.ravel()
    gaussians = (codebooks.max() + 1) * size
    streams = tuple(
        Stream(
            random.normal(0, 2, (gaussians, width)),
            random.uniform(0.5, 1.5, (gaussians, width)),
            random.dirichlet(np.full(size, 5.0), states.size),
        )
        for width in ([coefficients] * 3 if tied else [3 * coefficients])
    )
    reach = np.arange(length + 1) - np.arange(length)[:, None]
    transitions = random.uniform(0.3, 1, (4, length, length + 1)) * ((reach >= 0) & (reach <= 1 + skips))
    transitions /= transitions.sum(axis=2, keepdims=True)
    return Model(FrontEnd(coefficients=coefficients), phones, Dictionary(WORDS), streams, codebooks, transitions)


def component_log_densities(model, number, state, frame):
    """log w + log N for each Gaussian of a state's mixture in one stream."""
    stream = model.streams[number]
    rows = model.codebook_of_state[state] * stream.codebook_size + np.arange(stream.codebook_size)
    densities = norm.logpdf(frame[model.columns[number]], stream.means[rows], np.sqrt(stream.variances[rows]))
    return np.log(stream.weights[state].astype(float)) + densities.sum(axis=1)


def log_density(model, state, frame):
    return sum(logsumexp(component_log_densities(model, n, state, frame)) for n in range(len(model.streams)))


def random_statistics(model, seed=0, frames=20.0, unseen=0.3, shift=1.0):
    """Sums as if each Gaussian had seen about `frames` frames, away from its mean. Some saw none."""
    random = np.random.default_rng(seed)
    size, gaussians, mixtures = model.streams[0].codebook_size, [], []
    for stream in model.streams:
        counts = random.uniform(0.5, 1.5, stream.weights.shape) * frames
        occupancy = np.zeros((len(stream.means) // size, size))
        counts *= (random.random(occupancy.shape) >= unseen)[model.codebook_of_state]
        np.add.at(occupancy, model.codebook_of_state, counts)
        mean = stream.means + shift + random.normal(0, 0.5, stream.means.shape)
        variance = stream.variances * random.uniform(0.5, 2, stream.means.shape)
        gaussians.append(sums_with(occupancy.reshape(-1, 1), mean, variance))
        mixtures.append(counts)
    transitions = random.uniform(0, frames, model.transitions.shape) * (model.transitions > 0)
    total = round(gaussians[0].occupancy.sum())
    return Statistics(tuple(gaussians), np.arange(model.state_count), np.array(mixtures), transitions, total, 0.0)


def sums_with(occupancy, mean, variance):
    return GaussianSums(occupancy, occupancy * mean, occupancy * (variance + mean**2))


def speak(model, word, random, change=lambda frames: frames):
    """Frames of a word between silences, from a model without triphones."""
    frames = []
    for name in ["SIL", *model.dictionary.pronunciations(word)[0].split(), "SIL"]:
        for state in np.repeat(model.phones.states[model.phones.index[name]], 5):
            parts = []
            for stream in model.streams:
                weights = stream.weights[state]
                row = model.codebook_of_state[state] * len(weights) + random.choice(len(weights), p=weights)
                parts.append(random.normal(stream.means[row], np.sqrt(stream.variances[row])))
            frames.append(np.concatenate(parts))
    return change(np.array(frames)).astype(np.float32)


def toy_teacher(model, count, seed=0, change=lambda frames: frames + 0.7):
    random = np.random.default_rng(seed)
    words = [list(WORDS)[at % len(WORDS)] for at in range(count)]
    return Teacher(model, [Example(speak(model, word, random, change), (word,)) for word in words], Aligner(model))


def statistics_through(model, transforms, frames, seed=0):
    """Of about `frames` frames a Gaussian, drawn from the model and put through [A, b], or through one each."""
    random, (stream,) = np.random.default_rng(seed), model.streams
    rows = random.integers(len(stream.means), size=round(frames * len(stream.means)))
    matrices = np.broadcast_to(transforms, (len(stream.means), *transforms.shape[-2:]))[rows]
    drawn = random.normal(stream.means[rows], np.sqrt(stream.variances[rows]))
    x = np.einsum("tij,tj->ti", matrices[:, :, :-1], drawn) + matrices[:, :, -1]
    statistics = Statistics.empty(model, with_products=True)
    for sums, values in zip(
        vars(statistics.gaussians[0]).values(), (1, x, x**2, x[:, :, None] * x[:, None]), strict=True
    ):
        np.add.at(sums, rows, values)
    return replace(
        statistics, states=np.arange(model.state_count), mixtures=np.zeros((1, *stream.weights.shape)), frames=len(rows)
    )


def with_toy_priors(model):
    random, streams = np.random.default_rng(0), []
    for count, width in (stream.means.shape for stream in model.streams):
        transforms = np.eye(width, width + 1) + random.normal(0, 0.3, (9, width, width + 1))
        voices = np.concatenate([np.ones((1, 4, width)), random.normal(0, 0.3, (2, 4, width))])
        streams.append(
            StreamPriors(np.full((count, width), 0.25), np.array([20.0, 7.0]), transforms, voices, np.arange(count) % 4)
        )
    counts = Counts(
        np.full((len(streams), count), 3.0), np.full(model.state_count, 6.0), np.full(model.transitions.shape[:2], 6.0)
    )
    return model.with_priors(Priors(tuple(streams), counts, "a toy", ("trainee",), np.array([7])))


def with_whole_voices(model):
    """Its voices also have slopes, and move the variances and the weights."""
    random, priors = np.random.default_rng(1), with_toy_priors(model).priors
    streams = (
        replace(
            each,
            slopes=random.normal(0, 0.2, (3, stream.dimensions, stream.dimensions)),
            variance_voices=random.normal(0, 0.2, each.voices.shape),
            weight_voices=random.normal(0, 0.2, (3, len(stream.means))),
        )
        for each, stream in zip(priors.streams, model.streams, strict=True)
    )
    return model.with_priors(replace(priors, streams=tuple(streams)))
