"""Cutting a recording at its pauses, by its loudness alone."""

from itertools import pairwise

import numpy as np
import scipy  # loads `scipy.ndimage`, which is slow to import, only when it is used

from adaptlab.base.arrays import Flags, Floats
from adaptlab.base.control import Control
from adaptlab.cutting.tape import LEVELS_A_SECOND, Span, Tape

LONGEST = 20.0  # seconds
SILENCE_BETWEEN_SENTENCES, SILENCE_BETWEEN_COMMANDS = 1.5, 0.35  # seconds; a longer one always ends a piece
# These are in hundredths of a second.
_SHORTEST, _MARGIN, _CLICK = 300, 30, 5
_SYLLABLE, _PAUSE, _SURROUNDINGS = 10, 30, 2000
_OVER_NOISE, _RANGE_OF_SPEECH = 6, 45  # dB
_NO_SOUND = -100  # dB of full scale
_WORTH_A_CUT = 0.15  # how loud a pause may be, from 0 for the room to 1 for the loudest speech


def cut_at_pauses(tape: Tape, control: Control, silence: float = SILENCE_BETWEEN_SENTENCES) -> list[Span]:
    """Pieces of at most `LONGEST` seconds. Only silence is left out."""
    pieces = pieces_of(tape.powers(control), silence)
    return [Span(*(round(tape.start + at / LEVELS_A_SECOND, 3) for at in piece)) for piece in pieces]


def pieces_of(powers: Floats, silence: float = SILENCE_BETWEEN_SENTENCES) -> list[tuple[int, int]]:
    if not len(powers):
        return []
    levels, slow_levels = _levels(powers, _SYLLABLE), _levels(powers, _PAUSE)
    loudest = scipy.ndimage.maximum_filter1d(levels, _SURROUNDINGS)
    room = np.maximum(scipy.ndimage.minimum_filter1d(slow_levels, _SURROUNDINGS), loudest - _RANGE_OF_SPEECH)
    loudness = (slow_levels - room).clip(min=0) / (loudest - room).clip(min=_OVER_NOISE)
    pieces: list[tuple[int, int]] = []
    for start, stop in _sounding(levels > room + _OVER_NOISE, round(silence * LEVELS_A_SECOND)):
        pieces += pairwise(start + cut for cut in _cuts(loudness[start:stop]))
    return pieces


def _levels(powers: Floats, width: int) -> Floats:
    return 10 * np.log10(scipy.ndimage.uniform_filter1d(powers, width).clip(min=10 ** (_NO_SOUND / 10)))


def _sounding(is_loud: Flags, silence: int) -> list[tuple[int, int]]:
    """The stretches between long silences, with a margin."""
    loud = np.flatnonzero(is_loud)
    margin = min(_MARGIN, silence // 2)
    stretches = np.split(loud, np.flatnonzero(np.diff(loud) > silence) + 1)
    return [
        (max(int(each[0]) - margin, 0), min(int(each[-1]) + 1 + margin, len(is_loud)))
        for each in stretches
        if len(each) > _SYLLABLE + _CLICK
    ]


def _cuts(loudness: Floats) -> list[int]:
    """The quietest places that leave no piece too long or too short, by dynamic programming. Both ends are cuts."""
    longest = round(LONGEST * LEVELS_A_SECOND)
    if len(loudness) <= longest:
        return [0, len(loudness)]
    # In a flat silence, the middle is best.
    loudness = loudness + 0.1 * scipy.ndimage.uniform_filter1d(loudness, 2 * _PAUSE)
    blocks = loudness[: len(loudness) // _PAUSE * _PAUSE].reshape(-1, _PAUSE)
    quietest = blocks.argmin(axis=1) + _PAUSE * np.arange(len(blocks))
    places = np.concatenate([[0], quietest, [len(loudness)]])
    costs = np.concatenate([[0], np.maximum(loudness[quietest] - _WORTH_A_CUT, 0) + 0.1 * loudness[quietest], [0]])
    totals, before = np.full(len(places), np.inf), np.zeros(len(places), int)
    totals[0] = 0
    for at in range(1, len(places)):
        first, stop = np.searchsorted(places, [places[at] - longest, places[at] - _SHORTEST])
        if first < stop:
            before[at] = first + totals[first:stop].argmin()
            totals[at] = totals[before[at]] + costs[at]
    chosen = [len(places) - 1]
    while chosen[-1]:
        chosen.append(before[chosen[-1]])
    return places[chosen[::-1]].tolist()
