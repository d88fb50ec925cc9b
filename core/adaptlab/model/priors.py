"""What a model knows about how its speakers differ, for the methods that take their priors from that."""

from dataclasses import dataclass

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

    def fits(self, shape: tuple[int, ...]) -> bool:
        """Whether these are for means of this shape."""
        dimensions = shape[1]
        return bool(
            (self.mean_spread.shape, self.strengths.shape, self.cluster_of.shape) == (shape, (2,), shape[:1])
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
