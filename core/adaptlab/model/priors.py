"""What a model knows about how its speakers differ, for the methods that take their priors from that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from adaptlab.base.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Counts:
    """The frames of the training speech, for each spoken instance of the HMM that they fell in."""

    gaussians: Floats  # (streams, Gaussians)
    states: Floats  # (states,)
    transitions: Floats  # (matrices, states in an HMM)


@dataclass(frozen=True, eq=False)
class StreamPriors:
    mean_spread: Floats  # (Gaussians, dimensions) the variance over speakers of a mean, as a share of σ²
    strengths: Floats  # (2,) how many frames a variance and a state's weights are worth, judged by their spread
    transforms: Floats  # (speakers, dimensions, dimensions + 1) each one's map [B, b] from speech to the model
    voices: Floats  # (eigenvoices, clusters, dimensions) shifts of the means; a speaker's weights are N(0, 1)
    cluster_of: Ints  # (Gaussians,)
    # What else each voice changes. Priors of version 1 lack these.
    slopes: Floats | None = None  # (eigenvoices, dimensions, dimensions) on a mean's place within its cluster
    variance_voices: Floats | None = None  # (eigenvoices, clusters, dimensions) logs of the variances' scales
    weight_voices: Floats | None = None  # (eigenvoices, Gaussians) logs of the mixture weights' scales

    def fits(self, shape: tuple[int, ...]) -> bool:
        """Whether these are for means of this shape."""
        gaussians, dimensions = shape
        optional = (
            (self.slopes, (len(self.voices), dimensions, dimensions)),
            (self.variance_voices, self.voices.shape),
            (self.weight_voices, (len(self.voices), gaussians)),
        )
        return bool(
            all(each is None or (each.shape == wanted and np.isfinite(each).all()) for each, wanted in optional)
            and (self.mean_spread.shape, self.strengths.shape, self.cluster_of.shape) == (shape, (2,), shape[:1])
            and (self.transforms.shape[1:], self.voices.shape[2:]) == ((dimensions, dimensions + 1), (dimensions,))
            and self.cluster_of.dtype.kind == "i"
            and 0 <= self.cluster_of.min() <= self.cluster_of.max() < self.voices.shape[1]
            and all(
                np.isfinite(each).all() for each in (self.mean_spread, self.strengths, self.transforms, self.voices)
            )
            and min(self.mean_spread.min(), self.strengths.min()) > 0
        )


@dataclass(frozen=True, eq=False)
class Priors:
    streams: tuple[StreamPriors, ...]
    counts: Counts | None
    credit: str  # the speech that they were learned from
    speakers: tuple[str, ...]
    recordings: Ints  # the checksum of each recording, which finds a speaker under another name

    @cached_property
    def sizes_of_voices(self) -> Floats:
        """(eigenvoices,) the mean square of each one's shifts, with every feature given the same weight."""
        squares = np.hstack([np.mean(each.voices[:, each.cluster_of] ** 2, axis=1) for each in self.streams])
        return np.mean(squares / squares.mean(axis=0).clip(min=1e-30), axis=1)
