"""Empirical Bayes: priors from how the speakers of a corpus differ from a model, and from each other."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import cycle

import numpy as np

from adaptlab.adaptation.constrained import AffineSums, newton_step, plain_variances
from adaptlab.adaptation.gaussian_tree import gaussian_tree
from adaptlab.adaptation.generalized_gaussian import GeneralizedGaussian
from adaptlab.adaptation.methods import smap
from adaptlab.adaptation.regression import identity
from adaptlab.audio.channels import CHANNELS, CLEAN
from adaptlab.base.arrays import Floats
from adaptlab.base.control import Control
from adaptlab.base.errors import counted, refusal
from adaptlab.base.threads import as_finished, default_jobs
from adaptlab.experiment.task import Speech, speech_of
from adaptlab.model.acoustic import Model
from adaptlab.model.priors import Counts, Priors, StreamPriors
from adaptlab.model.stream import Stream
from adaptlab.search.aligner import Aligner
from adaptlab.statistics.sums import GaussianSums, Statistics
from adaptlab.statistics.teacher import Example, Teacher
from adaptlab.training.voices import Voice, VoiceLearner

_FEW_SPEAKERS = 30
_FEW_FRAMES, _MANY_FRAMES, _POOLING_FRAMES = 3, 15, 100


@dataclass(frozen=True, eq=False)
class _Deviation:
    """One speaker's, in one stream."""

    voice: Voice
    affine: AffineSums
    # For each moment estimate, the sums above and below its fraction bar.
    mean_spread: tuple[Floats, Floats]
    strengths: Floats  # (2, 2)


def learn_priors(
    model: Model, speech: Sequence[Speech], credit: str, simulate: bool, control: Control, jobs: int | None = None
) -> Priors:
    """With `simulate`, each speaker counts a second time, through one of the simulated channels."""
    speakers: dict[str, list[Speech]] = {}
    for each in speech:
        speakers.setdefault(each.utterance.speaker, []).append(each)
    groups = [(own, CLEAN) for own in speakers.values()]
    groups += zip(speakers.values(), cycle(name for name in CHANNELS if name != CLEAN)) if simulate else ()
    aligner, learner, found = Aligner(model), VoiceLearner.of(model), {}

    def measure(at: int, inner: Control) -> tuple[int, tuple[Floats, ...], list[_Deviation]]:
        own, channel = groups[at]
        heard = own if channel == CLEAN else [speech_of(each.utterance, model.front_end, channel) for each in own]
        teacher = Teacher(model, [Example(each.features, each.words) for each in heard], aligner, control=inner)
        first = teacher.statistics(model, best_path=False)
        if not first.frames:
            return at, (), []
        nearer = smap.estimate(model, first, smap.METHOD.default.changed(weights=False)).model
        second = teacher.statistics(nearer, best_path=False, with_products=True)
        deviations = [_deviation(model, number, second, voice) for number, voice in enumerate(learner.voice_of(second))]
        return at, _frames(model, first) if channel == CLEAN else (), deviations

    with closing(
        as_finished([partial(measure, at) for at in range(len(groups))], jobs or default_jobs(), control)
    ) as done:
        for at, frames, deviations in done:
            found[at] = frames, deviations
            control.progress("Learning the priors", len(found), len(groups))
    in_order = [found[at] for at in sorted(found)]
    frames_by_speaker = [frames for frames, _ in in_order if frames]
    by_speaker = [deviations for _, deviations in in_order if deviations]
    if not frames_by_speaker:
        raise refusal("no utterance could be aligned with its text", "Check that the texts belong to the audio.")
    if len(speakers) < _FEW_SPEAKERS:
        control.on_note(
            f"With only {counted(len(speakers), 'speaker')}, the priors say little about how speakers differ."
        )
    voiceless = list(map(partial(_stream_priors, control), model.streams, zip(*by_speaker, strict=True)))
    streams = learner.with_voices(voiceless, [[each.voice for each in deviations] for deviations in by_speaker])
    counts = _counts(model, speech, *(np.sum(each, axis=0) for each in zip(*frames_by_speaker, strict=True)))
    return Priors(streams, counts, credit, tuple(speakers), np.array([each.checksum for each in speech]))


def counts_of(model: Model, speech: Sequence[Speech], statistics: Statistics) -> Counts:
    return _counts(model, speech, *_frames(model, statistics))


def _frames(model: Model, statistics: Statistics) -> tuple[Floats, Floats, Floats]:
    states = np.bincount(statistics.states, statistics.mixtures[0].sum(axis=1), model.state_count).astype(float)
    return np.array([seen.occupancy[:, 0] for seen in statistics.gaussians]), states, statistics.transitions.sum(axis=2)


def _counts(model: Model, speech: Sequence[Speech], gaussians: Floats, states: Floats, transitions: Floats) -> Counts:
    """Divided by W, the number of tokens of each HMM: Huo and Lee 1997 set ε₁ = 1/W."""
    phones = model.phones
    said = (name for each in speech for word in each.words for name in model.dictionary.pronunciations(word)[0].split())
    tokens = np.bincount([phones.index[name] for name in said], minlength=len(phones.names)).clip(min=1)
    tokens[phones.is_filler] = 2 * len(speech)
    tokens_of_matrix = np.ones(len(transitions))
    tokens_of_matrix[phones.matrices[: len(tokens)]] = tokens
    counts = Counts(
        gaussians / tokens[model.phone_of_gaussian],
        states / tokens[model.phone_of_state],
        transitions / tokens_of_matrix[:, None],
    )
    is_continuous = np.array_equal(model.codebook_of_state, np.arange(model.state_count))
    return _for_each_visit(model, counts) if is_continuous and len(phones.triphones) else counts


def _for_each_visit(model: Model, counts: Counts) -> Counts:
    """A token of a phone visits only one leaf of each of its trees, so a leaf is given the frames of the whole tree."""
    phones, tied_states = model.phones, np.unique(model.phones.states[len(model.phones.names) :])
    tree_of = phones.states[model.phone_of_state, phones.place_of_states(model.state_count)]  # its context-free state
    of_trees = np.bincount(tree_of[tied_states], counts.states[tied_states], model.state_count)[tree_of]
    states = np.where(of_trees > 0, of_trees, counts.states)
    gaussians = np.array([(states[:, None] * stream.weights).ravel() for stream in model.streams])
    return Counts(gaussians, states, counts.transitions)


def _deviation(model: Model, number: int, statistics: Statistics, voice: Voice) -> _Deviation:
    stream, seen = model.streams[number], statistics.gaussians[number]
    # With spread s, the mean of c frames has E[c·(x̄ − μ)²/σ²] = c·s + (1 − s).
    is_seen = seen.occupancy >= _FEW_FRAMES
    squares = seen.residual(stream.means) ** 2 / (np.maximum(seen.occupancy, _FEW_FRAMES) * stream.variances)
    spread = (is_seen * (squares.clip(max=4 * seen.occupancy) - 1)).astype(np.float32), is_seen * (seen.occupancy - 1)
    strengths = [_variance_moments(stream, seen), _weight_moments(stream, statistics, number)]
    return _Deviation(
        voice, AffineSums.of_clusters(stream, seen, gaussian_tree(stream, 1, 2)), spread, np.array(strengths)
    )


def _variance_moments(stream: Stream, seen: GaussianSums) -> tuple[float, float]:
    """A log variance from c frames varies by 2/c by chance, and by 2/n more under a prior that is worth n frames."""
    rows = np.flatnonzero(seen.occupancy >= _MANY_FRAMES)
    own = seen.rows(rows)
    ratios = own.scatter(own.total / own.occupancy) / (own.occupancy * stream.variances[rows])
    return float(np.sum(np.log(ratios.clip(0.05, 20)) ** 2 / 2 - 1 / own.occupancy)), ratios.size


def _weight_moments(stream: Stream, statistics: Statistics, number: int) -> tuple[float, float]:
    """Under a Dirichlet that is worth n frames, c frames give E Σ(ŵ − w)² = (1 − Σw²)·(1/c + (1 − 1/c)/(1 + n))."""
    frames = statistics.mixtures[number].sum(axis=1)
    is_seen = frames >= _MANY_FRAMES
    weights, frames = stream.weights[statistics.states[is_seen]], frames[is_seen]
    errors = ((statistics.mixtures[number, is_seen] / frames[:, None] - weights) ** 2).sum(axis=1)
    impurity = 1 - (weights**2).sum(axis=1)
    return float(np.sum(errors - impurity / frames)), float(np.sum(impurity * (1 - 1 / frames)))


def _stream_priors(control: Control, stream: Stream, speakers: Sequence[_Deviation]) -> StreamPriors:
    above, below = (sum(each.mean_spread[side] for each in speakers) for side in range(2))
    pooled = (np.sum(above, axis=0) + 0.2 * _POOLING_FRAMES) / (np.sum(below) + _POOLING_FRAMES)
    spread = ((above + _POOLING_FRAMES * pooled) / (below + _POOLING_FRAMES)).clip(0.02, 4)
    excess, amounts = np.sum([each.strengths for each in speakers], axis=0).T
    strengths = ((amounts + 1) / np.maximum(excess + 0.1, 1e-9) - (0, 1)).clip(1, 1000)
    no_voices, one_cluster = np.zeros((0, 1, stream.dimensions)), np.zeros(len(stream.means), np.int32)
    return StreamPriors(spread, strengths, _transforms(stream, speakers, control), no_voices, one_cluster)


def _transforms(stream: Stream, speakers: Sequence[_Deviation], control: Control) -> Floats:
    """Wang and Zhao 2000 alternate each speaker's MAP transform (6) with the prior that fits them all (7)."""
    sums = AffineSums(*map(np.concatenate, zip(*(vars(each.affine).values() for each in speakers), strict=True)))
    start, plain = identity(stream.dimensions), plain_variances(stream)
    free, maps = np.ones(start.shape, bool), np.tile(start, (len(speakers), 1, 1))
    prior = GeneralizedGaussian.with_variances(start, plain, free, shape=2)
    for _ in range(2):
        for _ in range(8):
            control.progress("Fitting the transforms' prior")
            maps = newton_step(sums, maps, free, prior, 1)
        prior = GeneralizedGaussian.fitted(maps, free, 2, plain) if len(speakers) > 3 else prior
    return maps.astype(np.float32)
