"""The cepstral mean of all a speaker's utterances, and how far to trust it over an utterance's own."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from adaptlab.base.arrays import Floats
from adaptlab.features.centring import SpeakerMean, centring_of
from adaptlab.model.acoustic import Model
from adaptlab.search.aligner import Alignment

# A pull is in variances. Sentences pull little, and so do words whose model was trained on them one at a time.
_HARMLESS_PULL = 0.04
_STRONG_PULL = 0.09


@dataclass(frozen=True, eq=False)
class MeanEvidence:
    frames: int = 0
    total: Floats | float = 0.0  # of those frames, before any mean was taken away
    utterances: int = 0
    pulls: float = 0.0  # the sum of their `pull_of_words`

    def with_sound(self, utterances: Iterable[Floats]) -> "MeanEvidence":
        frames, total = self.frames, self.total
        for features in utterances:
            if centring := centring_of(features):
                frames, total = frames + len(features), total + len(features) * centring.own_mean
        return replace(self, frames=frames, total=total)

    def with_words(self, model: Model, alignments: Iterable[Alignment]) -> "MeanEvidence":
        pulls = [pull_of_words(model, each) for each in alignments]
        return replace(self, utterances=self.utterances + len(pulls), pulls=self.pulls + sum(pulls))

    @property
    def mean(self) -> Floats | None:
        return np.asarray(self.total) / self.frames if self.frames else None

    @property
    def speaker_mean(self) -> SpeakerMean | None:
        """None where each utterance's own mean serves as well. That also keeps up with a channel that drifts."""
        pull = self.pulls / max(self.utterances, 1)
        trust = float(np.interp(pull, [_HARMLESS_PULL, _STRONG_PULL], [0, 1]))
        return SpeakerMean(self.mean, trust) if trust and self.mean is not None else None


def pull_of_words(model: Model, alignment: Alignment) -> float:
    """How far from 0 the model expects this utterance's mean to lie, squared: what centring it on 0 distorts."""
    states, rows = np.unique(alignment.states, return_inverse=True)
    shares = np.bincount(rows, alignment.posteriors) / alignment.posteriors.sum(dtype=float)
    is_centred, pulls = model.front_end.is_of_channel, []
    for stream, columns in zip(model.streams, model.columns, strict=True):
        if is_centred[columns].any():
            members = stream.members(model.codebook_of_state[states]).ravel()
            weights = (shares[:, None] * stream.weights[states]).ravel()
            mean, variance = weights @ stream.means[members], weights @ stream.variances[members]
            pulls += list((mean**2 / variance)[is_centred[columns]])
    return float(np.mean(pulls)) if pulls else 0.0
