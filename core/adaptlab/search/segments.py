"""An alignment as words and phones with times."""

from typing import NamedTuple

import numpy as np

from adaptlab.model.acoustic import Model
from adaptlab.search.aligner import Alignment
from adaptlab.search.decoder import TimedWord
from adaptlab.search.network import NONE


class TimedPhone(NamedTuple):
    phone: int
    start: float  # seconds
    end: float


class Segments(NamedTuple):
    words: tuple[TimedWord, ...] = ()
    phones: tuple[TimedPhone, ...] = ()


def segments_of(alignment: Alignment, model: Model) -> Segments:
    """Each frame goes to its likeliest state."""
    places, trellis, rate = alignment.likeliest_places, alignment.trellis, model.front_end.frame_rate
    starts = np.flatnonzero(np.diff(trellis.nodes[places], prepend=NONE)).tolist()
    words, phones, word_start, phone_of_state = [], [], 0, model.phone_of_state
    for start, end in zip(starts, [*starts[1:], len(places)], strict=True):
        phone, label = int(phone_of_state[trellis.states[places[start]]]), trellis.labels[places[start]]
        phones.append(TimedPhone(phone, start / rate, end / rate))
        if label != NONE:
            if not model.phones.is_filler[phone]:
                words.append(TimedWord(trellis.names[label], word_start / rate, end / rate))
            word_start = end
    return Segments(tuple(words), tuple(phones))
