"""Features that remember the mean that was taken from them, so that it can be exchanged for their speaker's.

The cepstral mean stands for the channel. But the mean of one word is mostly the word, and taking it away distorts it.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from adaptlab.base.arrays import Floats

_SPEAKERS_WORTH = 100  # frames: an utterance of this length is centred half way between its own mean and its speaker's


class Centring(NamedTuple):
    """Both are (dimensions,), in the space of the features."""

    own_mean: Floats  # the utterance's
    removed: Floats  # what has been taken away


class Features(np.ndarray[Any, np.dtype[np.float32]]):
    """A whole utterance, as (frames, dimensions). A part of it, or anything computed from it, has no `centring`."""

    centring: Centring | None = None

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __reduce__(self) -> tuple[Any, ...]:
        """For a cluster's workers."""
        return remembering, (np.asarray(self), self.centring)


def remembering(frames: Floats, centring: Centring | None) -> Floats:
    features = frames.view(Features)
    features.centring = centring
    return features


def centring_of(features: Floats) -> Centring | None:
    return features.centring if isinstance(features, Features) else None


@dataclass(frozen=True, eq=False)
class SpeakerMean:
    """The mean of all that a speaker has said."""

    mean: Floats  # (dimensions,)
    trust: float  # from 0, at which each utterance keeps its own mean, to 1

    def fits(self, dimensions: int) -> bool:
        return self.mean.shape == (dimensions,) and bool(np.isfinite(self.mean).all()) and 0 <= self.trust <= 1

    def for_utterance(self, own_mean: Floats, frames: int) -> Floats:
        share = self.trust * _SPEAKERS_WORTH / (_SPEAKERS_WORTH + frames)
        return own_mean + share * (self.mean - own_mean)


def recentred(features: Floats, speaker: SpeakerMean | None) -> Floats:
    """Centred as a model with this speaker's mean expects, however they were centred before."""
    if (centring := centring_of(features)) is None:
        return features
    wanted = speaker.for_utterance(centring.own_mean, len(features)) if speaker else centring.own_mean
    if wanted is centring.removed or np.array_equal(wanted, centring.removed):
        return features
    return remembering(features + (centring.removed - wanted).astype(np.float32), Centring(centring.own_mean, wanted))
