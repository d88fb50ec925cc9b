"""One GMM-HMM type for continuous and tied mixtures."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

import numpy as np

from adaptlab.base.arrays import Floats, Ints, freeze
from adaptlab.features.centring import SpeakerMean, recentred
from adaptlab.features.front_end import FrontEnd
from adaptlab.language.dictionary import Dictionary
from adaptlab.model.phones import PhoneSet
from adaptlab.model.priors import Priors, StreamPriors
from adaptlab.model.stream import Stream


@dataclass(frozen=True, eq=False)
class Model:
    """Immutable. A state weights one codebook in each stream, and its density is the product over the streams.

    In a continuous model each state has its own codebook; in a tied one, many states share it.
    """

    front_end: FrontEnd
    phones: PhoneSet
    dictionary: Dictionary
    streams: tuple[Stream, ...]
    codebook_of_state: Ints  # (states,)
    transitions: Floats  # (matrices, states in an HMM, the same + 1); the last column leaves the HMM
    priors: Priors | None = None
    # The words of a Sphinx `noisedict` as written, each with its phone. Several phones have spaces between them.
    noise_words: Mapping[str, str] = field(default_factory=dict)
    sphinx_flags: Mapping[str, str] = field(default_factory=dict)  # a `feat.params` as written, to be handed on
    # What adaptation learns besides the HMMs.
    speaker_mean: SpeakerMean | None = None
    grammar_weight: float = 1.0  # multiplies all that the search weighs against the sound

    def __post_init__(self) -> None:
        if sum(stream.dimensions for stream in self.streams) != self.front_end.dimensions:
            raise ValueError(f"the Gaussians don't have the {self.front_end.dimensions} dimensions of the features")
        # The kernels don't check their indices, so every index is checked here.
        for stream in self.streams:
            if stream.weights.shape != (self.state_count, self.streams[0].codebook_size):
                raise ValueError("the mixture weights don't match the states")
            _check_indices(self.codebook_of_state, len(stream.means) // stream.codebook_size, "codebook")
        length = self.phones.states.shape[1]
        if self.transitions.shape[1:] != (length, length + 1):
            raise ValueError("the transition matrices don't match the HMMs")
        if not (self.transitions >= 0).all() or np.tril(self.transitions, -1).any():
            raise ValueError("the transitions are not probabilities that lead from left to right")
        _check_indices(self.phones.state_range, self.state_count, "state")
        _check_indices(self.phones.matrix_range, len(self.transitions), "transition matrix")
        if self.speaker_mean and not self.speaker_mean.fits(self.front_end.dimensions):
            raise ValueError("the speaker's mean doesn't match the features")
        if not 0 < self.grammar_weight < np.inf:
            raise ValueError("the grammar's weight is not a positive number")
        freeze(self.codebook_of_state, self.transitions)

    def centred(self, features: Floats) -> Floats:
        """An utterance as this model expects it."""
        return recentred(features, self.speaker_mean)

    @property
    def state_count(self) -> int:
        return len(self.codebook_of_state)

    @property
    def phone_of_state(self) -> Ints:
        return self.phones.phone_of_states(self.state_count)

    @property
    def phone_of_gaussian(self) -> Ints:
        """The same in every stream."""
        size = self.streams[0].codebook_size
        phone_of_codebook = np.zeros(len(self.streams[0].means) // size, np.int32)
        phone_of_codebook[self.codebook_of_state] = self.phone_of_state
        return phone_of_codebook.repeat(size)

    def with_priors(self, priors: Priors | None) -> "Model":
        """Priors are checked here and not for every adapted model, since that takes time."""
        if priors:
            shapes = [stream.means.shape for stream in self.streams]
            fits = len(priors.streams) == len(shapes) and all(map(StreamPriors.fits, priors.streams, shapes))
            expected = [(len(shapes), shapes[0][0]), (self.state_count,), self.transitions.shape[:2]]
            if not fits or (priors.counts and [each.shape for each in vars(priors.counts).values()] != expected):
                raise ValueError("the priors don't match the model")
        return replace(self, priors=priors)

    @property
    def columns(self) -> list[slice]:
        """Each stream's place in a feature vector."""
        ends = accumulate((stream.dimensions for stream in self.streams), initial=0)
        return [slice(start, stop) for start, stop in pairwise(ends)]

    @property
    def log_transitions(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self.transitions)


def _check_indices(indices: Ints, count: int, noun: str) -> None:
    if indices.dtype.kind != "i" or indices.min() < 0 or indices.max() >= count:
        raise ValueError(f"the model refers to a {noun} that it doesn't have")
