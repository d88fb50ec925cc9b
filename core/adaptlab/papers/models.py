"""The kinds of model that the papers used, and training the whole-word kind."""

import hashlib
from dataclasses import asdict
from pathlib import Path

import numpy as np

from adaptlab.base.cache import Cache, cache_root
from adaptlab.base.control import Control
from adaptlab.base.files import stamp
from adaptlab.base.versions import __version__
from adaptlab.corpus.utterance import TRAIN, Utterance
from adaptlab.experiment.source import Source
from adaptlab.model.acoustic import Model
from adaptlab.model.store import read_model, write_model
from adaptlab.training.recipe import Recipe
from adaptlab.training.trainer import train

WHOLE_WORDS, TRIPHONES = KINDS = ("whole-word HMMs", "context-dependent continuous HMMs")
TIED, PHONES = "HMMs whose states share codebooks", "context-free phone HMMs"
WORD_RECIPE = Recipe(units="words", states=5, gaussians=4, features="lpc", skips=True)


def kind_of(model: Model) -> str:
    if len(np.unique(model.codebook_of_state)) < model.state_count:
        return TIED
    if len(model.phones.triphones):
        return TRIPHONES
    is_one_unit = (len(phones.split()) == 1 for each in model.dictionary.entries.values() for phones in each)
    return WHOLE_WORDS if all(is_one_unit) else PHONES


def training_rows(corpus: Source) -> list[Utterance]:
    return [row for row in corpus.utterances if row.role == TRAIN]


def untrained_words(source: Source, corpus: Source) -> list[str]:
    """Those of the source's speakers that the corpus's train rows never say."""
    said = {word for rows in source.speakers.values() for row in rows for word in row.words}
    return sorted(said - {word for row in training_rows(corpus) for word in row.words})


def word_model(corpus: Source, control: Control, jobs: int | None) -> Path:
    """Trained once on the corpus's train rows, and then found in the cache."""
    rows = [(row.recording, row.speaker, row.text, stamp(row.audio)) for row in training_rows(corpus)]
    name = hashlib.sha256(repr([__version__, asdict(WORD_RECIPE), rows]).encode()).hexdigest()[:16]

    def train_to(path: Path) -> None:
        train(corpus.manifest, path, WORD_RECIPE, control=control, jobs=jobs, reading=corpus.reading)

    return Cache(cache_folder, read_model, write_model).file(f"whole-words-{name}.zip", train_to)


def cache_folder() -> Path:
    return cache_root() / "paper-models"
