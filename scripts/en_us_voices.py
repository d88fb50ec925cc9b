"""The eigenvoices of `en-us`, for make_models.py. Each speaker also counts with other vocal tracts, rooms and lines."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import scipy

from adaptlab.adaptation.methods import smaplr
from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats
from adaptlab.base.control import Control
from adaptlab.base.threads import map_in_threads
from adaptlab.corpus.utterance import Utterance
from adaptlab.model.acoustic import Model
from adaptlab.model.priors import Priors
from adaptlab.search.aligner import Aligner, Alignment
from adaptlab.statistics.gather import gather
from adaptlab.statistics.teacher import Example, Teacher
from adaptlab.training.corpus import open_corpus
from adaptlab.training.vocabulary import completed
from adaptlab.training.voices import Voice, VoiceLearner

# Each corpus, the simulated copies of each of its speakers, and the most utterances that one gives.
CORPORA = (("learners/train.tsv", 3, 20), ("readers/train.tsv", 3, 13), ("an4", 1, 20))


@dataclass(frozen=True)
class Conditions:
    """Drawn at random, so that the voices span many channels and fit no one of them."""

    speed: float  # playing faster raises the formants, as a shorter vocal tract does
    rate: int  # Hz
    band: tuple[float, float] | None  # Hz
    echo_seconds: float
    echo_level: float
    drive: float  # into soft clipping
    noise_decibels: float | None  # under the speech
    noise_redness: float
    gain: float

    @classmethod
    def drawn(cls, draws: np.random.Generator) -> "Conditions":
        is_narrow = draws.random() < 0.5
        top = draws.uniform(3200, 3950) if is_narrow else draws.uniform(4000, 7900)
        return cls(
            speed=round(draws.uniform(0.9, 1.1), 2),
            rate=8000 if is_narrow else 16000,
            band=(draws.uniform(50, 400), top) if draws.random() < 2 / 3 else None,
            echo_seconds=draws.uniform(0.1, 0.5),
            echo_level=draws.uniform(0.2, 0.8) if draws.random() < 0.3 else 0,
            drive=draws.uniform(1, 3) if draws.random() < 0.25 else 0,
            noise_decibels=draws.uniform(8, 30) if draws.random() < 0.65 else None,
            noise_redness=draws.choice([0, 0, 0.9, 0.98]),
            gain=10 ** (draws.uniform(-20, 0) / 20),
        )

    def heard(self, sound: Sound, draws: np.random.Generator) -> Sound:
        samples = Sound(sound.samples, round(self.speed * sound.rate)).at_rate(self.rate).samples
        if self.echo_level:
            time = np.arange(int(self.echo_seconds * self.rate)) / self.rate
            echo = draws.standard_normal(len(time)) * 1000 ** (-time / self.echo_seconds)
            echo *= self.echo_level / np.linalg.norm(echo)
            samples = samples + scipy.signal.fftconvolve(samples, echo)[: len(samples)]
        if self.band:
            sections = scipy.signal.butter(4, self.band, "bandpass", fs=self.rate, output="sos")
            samples = scipy.signal.sosfilt(sections, samples)
        if self.drive:
            ceiling = np.abs(samples).max() / self.drive
            samples = ceiling * np.tanh(samples / ceiling)
        if self.noise_decibels is not None:
            noise = scipy.signal.lfilter([1], [1, -self.noise_redness], draws.standard_normal(len(samples)))
            samples = samples + noise * samples.std() / noise.std() * 10 ** (-self.noise_decibels / 20)
        return Sound((self.gain * samples).clip(-1, 1).astype(np.float32), self.rate)


def copies_of(model: Model, sounds: list[Sound], aligned: list[Alignment], seed: int) -> list[Alignment]:
    """They keep the clean speech's alignments, which are better than any made in noise."""
    draws = np.random.default_rng(seed)
    conditions = Conditions.drawn(draws)

    def in_step(features: Floats, frames: int) -> Floats:
        return features[np.rint(np.arange(frames) / conditions.speed).astype(int).clip(max=len(features) - 1)]

    return [
        replace(each, features=in_step(model.front_end.features(conditions.heard(sound, draws)), len(each.features)))
        for sound, each in zip(sounds, aligned, strict=True)
    ]


def voices_of(learner: VoiceLearner, model: Model, job: tuple[list[Utterance], range]) -> list[list[Voice]]:
    rows, seeds = job
    sounds = [row.sound() for row in rows]
    examples = [Example(model.front_end.features(sound), row.words) for sound, row in zip(sounds, rows, strict=True)]
    teacher, nearer = Teacher(model, examples, Aligner(model)), partial(smaplr.estimate, options=smaplr.METHOD.default)
    found = [learner.voice_of(teacher.statistics(nearer(model, teacher.statistics(model, False)).model, False))]
    sounds = [sound for at, sound in enumerate(sounds) if at not in teacher.left_out]
    for seed in seeds:
        copies = copies_of(model, sounds, teacher.alignments, seed)
        found.append(learner.voice_of(gather(nearer(model, gather(model, copies[::2])).model, copies)))
    return found


def by_speaker(rows: tuple[Utterance, ...], most: int) -> Iterator[list[Utterance]]:
    for name in dict.fromkeys(row.speaker for row in rows):
        own = [row for row in rows if row.speaker == name]
        yield own[:: max(len(own) // most, 1)][:most]


def telling_name(row: Utterance) -> str:
    """Many a user has a speaker 19, so such a reader is known by how their files' names begin, as in “19-198”."""
    return row.audio.stem.rpartition("-")[0] if row.speaker.isdigit() and len(row.speaker) < 4 else row.speaker


def with_varied_voices(model: Model, corpora: Path, credit: str, control: Control) -> Priors:
    assert model.priors is not None
    learner, speakers, used = VoiceLearner.of(model), list[list[Voice]](), list[Utterance]()
    for name, copies, most in CORPORA:
        corpus = open_corpus(corpora / name, control)
        worded = replace(model, dictionary=completed(model.dictionary, corpus.texts, control))
        groups = list(by_speaker(corpus.checked(worded.dictionary, control, None).rows, most))
        seeds = np.arange(len(groups)) * copies + len(speakers)
        jobs = [(rows, range(seed, seed + copies)) for rows, seed in zip(groups, seeds, strict=True)]
        for found in map_in_threads(partial(voices_of, learner, worded), jobs, f"Hearing {name}", control, None):
            speakers += found
        used += [row for rows in groups for row in rows]
    return Priors(
        streams=learner.with_voices(model.priors.streams, speakers),
        counts=model.priors.counts,
        credit=credit,
        speakers=tuple(dict.fromkeys([*model.priors.speakers, *map(telling_name, used)])),
        recordings=np.union1d(model.priors.recordings, [row.sound().checksum for row in used]),
    )
