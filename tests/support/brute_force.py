"""Every path through a sentence, written out with no network and no recursion over time."""

import itertools
import math
from functools import cache

from adaptlab.model.phones import Position
from support.toys import log_density


def paths(model, words, frames, penalties):
    """Yield (log score without the grammar, states, transitions used, word spans in frames)."""
    density = cache(lambda state, time: log_density(model, state, frames[time]))
    length = model.phones.states.shape[1]
    shortest = math.ceil(length / 2) if model.transitions[0, 0, 2:].any() else length
    for units in _unit_sequences(model, words, len(frames) // shortest):
        hmms = [_hmm(model, units, at) for at in range(len(units))]
        fillers = [penalties.silence if phone == 0 else penalties.noise for phone, word, _ in units if word is None]
        price = penalties.language_weight * (sum(fillers) + len(words) * penalties.word)
        for walk in _walks(model, hmms, 0, 0, len(frames)):
            states = [hmms[unit][1 + source] for unit, source, _ in walk]
            moves = [(hmms[unit][0], source, target) for unit, source, target in walk]
            score = price + sum(math.log(model.transitions[move]) for move in moves)
            times = [[t for t, (unit, _, _) in enumerate(walk) if units[unit][1] == w] for w in range(len(words))]
            spans = [(spoken[0], spoken[-1] + 1) for spoken in times]
            yield score + sum(density(state, time) for time, state in enumerate(states)), states, moves, spans


def _unit_sequences(model, words, most):
    """Lists of (phone, index of its word or None, position), with any run of fillers in each gap."""
    for spoken in itertools.product(*(model.dictionary.pronunciations(word) for word in words)):
        parts = [[model.phones.index[name] for name in phones.split()] for phones in spoken]
        spare = most - sum(map(len, parts))
        runs = [run for count in range(spare + 1) for run in itertools.product((0, 1), repeat=count)]
        for gaps in itertools.product(runs, repeat=len(words) + 1):
            units = []
            for index, (gap, phones) in enumerate(zip(gaps, [*parts, []], strict=True)):
                units += [(filler, None, None) for filler in gap]
                units += [(phone, index, _position(at, len(phones))) for at, phone in enumerate(phones)]
            if 0 < len(units) <= most:
                yield units


def _position(at, count):
    if count == 1:
        return Position.SINGLE
    return Position.BEGIN if at == 0 else Position.END if at == count - 1 else Position.INTERNAL


def _hmm(model, units, at):
    phone, word, position = units[at]
    left, right = (units[n][0] if 0 <= n < len(units) and units[n][1] is not None else 0 for n in (at - 1, at + 1))
    row = phone if word is None else 4 + model.phones.triphones.tolist().index([position, phone, left, right])
    return (model.phones.matrices[row], *model.phones.states[row])


def _walks(model, hmms, unit, state, frames):
    if unit == len(hmms) or not frames:
        if unit == len(hmms) and not frames:
            yield []
        return
    for target in model.transitions[hmms[unit][0], state].nonzero()[0]:
        following = (unit + 1, 0) if target == len(hmms[unit]) - 1 else (unit, target)
        for rest in _walks(model, hmms, *following, frames - 1):
            yield [(unit, state, target), *rest]
