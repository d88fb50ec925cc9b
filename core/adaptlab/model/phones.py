"""Which HMM a phone has in each context."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from adaptlab.base.arrays import Flags, Ints, freeze

# A transition matrix, then the tied states from first to last.
Hmm = tuple[int, ...]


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
        freeze(self.is_filler, self.triphones, self.matrices, self.states)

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
        key = (phone, left, right, position)
        if key not in self._found:
            left, right = (self.silence if self.is_filler[side] else side for side in (left, right))
            rows = (self._rows.get(self._code(place, phone, left, right)) for place in (position, *Position))
            self._found[key] = self._hmm(next((row for row in rows if row is not None), phone))
        return self._found[key]

    def phone_of_states(self, state_count: int) -> Ints:
        """(states,) the phone to which each tied state belongs."""
        return np.pad(self._phone_of_states, (0, max(state_count - len(self._phone_of_states), 0)))

    def place_of_states(self, state_count: int) -> Ints:
        """(states,) whether each tied state comes first, second, and so on in its HMMs."""
        places = np.zeros(state_count, np.int32)
        places[self.states] = np.arange(self.states.shape[1])
        return places

    def _hmm(self, row: int) -> Hmm:
        return (int(self.matrices[row]), *self.states[row].tolist())

    def _code(self, position: int, phone: int, left: int, right: int) -> int:
        size = len(self.names)
        return ((position * size + phone) * size + left) * size + right

    @cached_property
    def _phone_of_states(self) -> Ints:
        phones = np.zeros(self.states.max() + 1, np.int32)
        phones[self.states] = np.concatenate([np.arange(len(self.names)), self.triphones[:, 1]])[:, None]
        return phones

    @cached_property
    def _rows(self) -> dict[int, int]:
        codes = np.asarray(self._code(*self.triphones.astype(np.int64).T)).tolist()
        return dict(zip(codes, range(len(self.names), len(self.states)), strict=True))

    @cached_property
    def _found(self) -> dict[tuple[int, int, int, Position], Hmm]:
        return {}
