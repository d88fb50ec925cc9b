"""Which HMM a phone has in each context."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from adaptlab.base.arrays import Flags, Ints, freeze

# A transition matrix, then the tied states from first to last.
Hmm = tuple[int, ...]
MOST_WITH_TRIPHONES = 255  # as in Sphinx; the table of contexts grows with the cube


class Position(IntEnum):
    """A phone's place in its word, numbered as in Sphinx's binary files."""

    INTERNAL = 0
    BEGIN = 1
    END = 2
    SINGLE = 3


@dataclass(frozen=True, eq=False)
class PhoneSet:
    """A table of HMMs. Its first rows are the context-free phones, and the rest are triphones."""

    names: tuple[str, ...]
    is_filler: Flags  # (phones,) silence and noises
    silence: int
    triphones: Ints  # (triphones, 4): position, phone, left phone, right phone
    matrices: Ints  # (phones + triphones,) each row's transition matrix
    states: Ints  # (phones + triphones, states in an HMM)

    def __post_init__(self) -> None:
        phones = len(self.names)
        if not (self.states.ndim == 2 and len(self.states) == len(self.matrices) == phones + len(self.triphones)):
            raise ValueError("the table of HMMs doesn't match the list of phones")
        if not (0 <= self.silence < phones == len(self.is_filler)):
            raise ValueError("there is no silence phone")
        if self.triphones.size and not (self.triphones.min() >= 0 and self.triphones[:, 1:].max() < phones):
            raise ValueError("a triphone names an unknown phone")
        if self.triphones.size and (self.triphones[:, 0].max() >= len(Position) or phones > MOST_WITH_TRIPHONES):
            raise ValueError(f"a triphone has an unknown position, or there are over {MOST_WITH_TRIPHONES} phones")
        freeze(self.is_filler, self.triphones, self.matrices, self.states)

    @cached_property
    def speech_matrices(self) -> Ints:
        """The transition matrices of the phones that are no fillers."""
        return np.unique(self.matrices[np.flatnonzero(~self.is_filler)])

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: phone for phone, name in enumerate(self.names)}

    @cached_property
    def state_range(self) -> Ints:
        """The least and the greatest. Every adapted model is checked against these, and the table is large."""
        return np.array([self.states.min(), self.states.max()])

    @cached_property
    def matrix_range(self) -> Ints:
        return np.array([self.matrices.min(), self.matrices.max()])

    def context_free(self, phone: int) -> Hmm:
        return self._hmm(phone)

    def in_context(self, phone: int, left: int, right: int, position: Position) -> Hmm:
        """The triphone; failing that, the same one at another place in the word; failing that, the bare phone."""
        row = int(self.rows_in_context[position, phone, left, right])
        return self._hmms.get(row) or self._hmm(row)

    def phone_of_states(self, state_count: int) -> Ints:
        """(states,) the phone to which each tied state belongs."""
        return np.pad(self._phone_of_states, (0, max(state_count - len(self._phone_of_states), 0)))

    def place_of_states(self, state_count: int) -> Ints:
        """(states,) whether each tied state comes first, second, and so on in its HMMs."""
        places = np.zeros(state_count, np.int32)
        places[self.states] = np.arange(self.states.shape[1])
        return places

    def _hmm(self, row: int) -> Hmm:
        return self._hmms.setdefault(row, (int(self.matrices[row]), *self.states[row].tolist()))

    @cached_property
    def _phone_of_states(self) -> Ints:
        phones = np.zeros(self.states.max() + 1, np.int32)
        phones[self.states] = np.concatenate([np.arange(len(self.names)), self.triphones[:, 1]])[:, None]
        return phones

    @cached_property
    def rows_in_context(self) -> Ints:
        """(position, phone, left, right). Without triphones it takes no memory, however many words are phones."""
        size, shape = len(self.names), (len(Position), *[len(self.names)] * 3)
        bare = np.broadcast_to(np.arange(size, dtype=np.int32)[:, None, None], shape)
        if not len(self.triphones):
            return bare
        own, fallback = np.full(shape, -1, np.int32), bare[0]
        own[tuple(self.triphones.T)] = np.arange(size, len(self.states))
        for at_position in own[::-1]:
            fallback = np.where(at_position < 0, fallback, at_position)
        context = np.where(self.is_filler, self.silence, np.arange(size))
        return np.where(own < 0, fallback, own)[:, :, context][:, :, :, context]

    @cached_property
    def _hmms(self) -> dict[int, Hmm]:
        return {}
