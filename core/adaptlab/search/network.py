"""A grammar spelled out as HMMs, with triphones across words and optional fillers between them."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.model.acoustic import Model
from adaptlab.model.phones import Hmm, Position
from adaptlab.search.grammar import Grammar

START, END = 0, 1
NONE = -1
_PAUSE = -1  # in place of the next phone: a filler follows, or the utterance ends


@dataclass(frozen=True)
class Penalties:
    """How the grammar weighs against the sound. All but the weight are log probabilities, which it multiplies."""

    language_weight: float = 9.0
    word: float = -0.25
    silence: float = -1.0
    noise: float = -3.0


@dataclass(frozen=True, eq=False)
class Network:
    """A node is an HMM or a junction, which takes no time. Paths run from junction `START` to junction `END`.

    It holds no probability of the model, so every adapted model can use it.
    """

    matrices: Ints  # (nodes,) the transition matrix; NONE for a junction
    states: Ints  # (nodes, states in an HMM)
    labels: Ints  # (nodes,) the word or filler that is complete when the node is left, or NONE
    first_arcs: Ints  # (nodes + 1,) node n's arcs are first_arcs[n] up to first_arcs[n + 1]
    arc_targets: Ints
    arc_weights: Floats
    names: tuple[str, ...]  # by label; the fillers come first
    filler_count: int


def build_network(model: Model, grammar: Grammar, penalties: Penalties, control: Control = UNWATCHED) -> Network:
    """Every word of the grammar must have a pronunciation."""
    return _Builder(model, grammar, penalties).build(control)


class _Builder:
    """Words meet at junctions, one for each grammar state, last phone spoken and phone to come."""

    def __init__(self, model: Model, grammar: Grammar, penalties: Penalties) -> None:
        self.phones, self.grammar, self.penalties = model.phones, grammar, penalties
        self.fillers = np.flatnonzero(model.phones.is_filler).tolist()
        words = grammar.words
        self.names = (*(model.phones.names[filler] for filler in self.fillers), *words)
        self.label_of = {word: label for label, word in enumerate(words, len(self.fillers))}
        index = model.phones.index
        self.spoken = {
            word: [tuple(index[name] for name in phones.split()) for phones in model.dictionary.pronunciations(word)]
            for word in words
        }
        self.no_hmm: Hmm = (NONE, *[0] * model.phones.states.shape[1])
        self.hmms: list[Hmm] = [self.no_hmm, self.no_hmm]
        self.labels = [NONE, NONE]
        self.arcs: list[tuple[int, int, float]] = []
        self.junctions: dict[tuple[int, int, int], int] = {}
        self.bodies: dict[tuple[str, int, tuple[int, ...]], list[int]] = {}
        self.heads: dict[tuple[str, int, tuple[int, ...], int], list[int]] = {}
        self.shared_heads: dict[tuple[int, Hmm], int] = {}
        self.unlinked: list[tuple[int, int, int]] = []
        # For each state, by first phone: (word, target state, pronunciation, weight).
        self.leaving: list[dict[int, list[tuple[str, int, tuple[int, ...], float]]]] = []
        for arcs in grammar.arcs:
            self.leaving.append(defaultdict(list))
            for word, target, log_probability in arcs:
                weight = penalties.language_weight * (log_probability + penalties.word)
                for phones in self.spoken[word]:
                    self.leaving[-1][phones[0]].append((word, target, phones, weight))

    def build(self, control: Control) -> Network:
        self._link_pause(START, 0)
        while self.unlinked:
            control.check()
            self._link_junction(*self.unlinked.pop())
        hmms, arcs = np.array(self.hmms, np.int32), np.array(self.arcs)
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        return Network(
            matrices=hmms[:, 0].copy(),
            states=hmms[:, 1:].copy(),
            labels=np.array(self.labels, np.int32),
            first_arcs=np.searchsorted(arcs[:, 0], np.arange(len(hmms) + 1)).astype(np.int32),
            arc_targets=arcs[:, 1].astype(np.int32),
            arc_weights=arcs[:, 2].astype(np.float32),
            names=self.names,
            filler_count=len(self.fillers),
        )

    def _node(self, hmm: Hmm, successors: Iterable[int] = (), label: int = NONE) -> int:
        node = len(self.hmms)
        self.hmms.append(hmm)
        self.labels.append(label)
        self.arcs.extend((node, successor, 0.0) for successor in successors)
        return node

    def _junction(self, state: int, left: int, right: int) -> int:
        key = (state, _PAUSE if right == _PAUSE else left, right)
        if key not in self.junctions:
            self.junctions[key] = self._node(self.no_hmm)
            self.unlinked.append(key)
        return self.junctions[key]

    def _next_phones(self, state: int) -> list[int]:
        back_off = self.grammar.back_offs.get(state)
        return [*sorted({*self.leaving[state], *(self.leaving[back_off[0]] if back_off else ())}), _PAUSE]

    def _link_pause(self, node: int, state: int) -> None:
        """After a filler or at the start, any next word may follow, or another filler."""
        for right in self._next_phones(state):
            self.arcs.append((node, self._junction(state, self.phones.silence, right), 0.0))

    def _link_junction(self, state: int, left: int, right: int) -> None:
        node, scale = self.junctions[state, left, right], self.penalties.language_weight
        target, back_off = self.grammar.back_offs.get(state, (state, -math.inf))
        if right == _PAUSE:
            self._link_fillers(node, state)
            endings = self.grammar.endings
            ending = endings.get(state, back_off + endings.get(target, -math.inf))
            if ending > -math.inf:
                self.arcs.append((node, END, scale * ending))
            return
        for word, word_target, phones, weight in self.leaving[state].get(right, ()):
            for head in self._heads(word, word_target, phones, left):
                self.arcs.append((node, head, weight))
        if target != state and right in self.leaving[target]:
            self.arcs.append((node, self._junction(target, left, right), scale * back_off))

    def _link_fillers(self, node: int, state: int) -> None:
        after = self._node(self.no_hmm)
        self._link_pause(after, state)
        for label, filler in enumerate(self.fillers):
            penalty = self.penalties.silence if filler == self.phones.silence else self.penalties.noise
            hmm = self._node(self.phones.context_free(filler), [after], label)
            self.arcs.append((node, hmm, self.penalties.language_weight * penalty))

    def _heads(self, word: str, target: int, phones: tuple[int, ...], left: int) -> list[int]:
        """The nodes by which a word is entered after the phone `left`."""
        key = (word, target, phones, left)
        if key in self.heads:
            return self.heads[key]
        if len(phones) == 1:
            self.heads[key] = self._tails(word, target, phones[0], left, Position.SINGLE)
            return self.heads[key]
        body = self._body(word, target, phones)
        hmm = self.phones.in_context(phones[0], left, phones[1], Position.BEGIN)
        if (body[0], hmm) not in self.shared_heads:
            self.shared_heads[body[0], hmm] = self._node(hmm, body)
        self.heads[key] = [self.shared_heads[body[0], hmm]]
        return self.heads[key]

    def _body(self, word: str, target: int, phones: tuple[int, ...]) -> list[int]:
        """The nodes of a word's second phone. From there on, the word before no longer matters."""
        key = (word, target, phones)
        if key not in self.bodies:
            nodes = self._tails(word, target, phones[-1], phones[-2], Position.END)
            for at in range(len(phones) - 2, 0, -1):
                hmm = self.phones.in_context(phones[at], phones[at - 1], phones[at + 1], Position.INTERNAL)
                nodes = [self._node(hmm, nodes)]
            self.bodies[key] = nodes
        return self.bodies[key]

    def _tails(self, word: str, target: int, phone: int, left: int, position: Position) -> list[int]:
        """A word's last phone: a node for each distinct HMM that the next phone calls for."""
        exits: dict[Hmm, list[int]] = defaultdict(list)
        for right in self._next_phones(target):
            hmm = self.phones.in_context(phone, left, self.phones.silence if right == _PAUSE else right, position)
            exits[hmm].append(self._junction(target, phone, right))
        return [self._node(hmm, junctions, self.label_of[word]) for hmm, junctions in exits.items()]
