"""The Gaussian that is shown until the user chooses one."""

from typing import NamedTuple

import numpy as np

from adaptlab.base.arrays import Floats
from adaptlab.live.names import is_speech, is_vowel
from adaptlab.live.passage import Passage

_LOYALTY = 1.6  # how much more telling another must be to take over, so that the picture doesn't jump at each take
_FAR_ENOUGH = 1.5  # σ
_LOW_CEPSTRA = slice(1, 5)  # they carry a vowel's quality; c0 is only loudness


class Spot(NamedTuple):
    row: int  # in the first stream
    dimension: int


def most_seen(passage: Passage, stream: int) -> int:
    return int(np.argmax(np.where(is_speech(passage.atlas), passage.occupancy[stream], -1)))


def vowel_that_moved(passage: Passage, method: str, shown: Spot | None) -> Spot:
    """One that has come far, on many frames from many takes. A model whose units are not phones offers any speech."""
    atlas, track = passage.atlas, passage.tracks[method]
    before, after = atlas.model.streams[0], track.adapted.model.streams[0]
    candidates = is_vowel(atlas) if is_vowel(atlas).any() else is_speech(atlas)
    shifts = np.minimum(np.abs(after.means - before.means) / np.sqrt(before.variances), _FAR_ENOUGH)
    interest: Floats = np.full(shifts.shape, -1.0)
    interest[candidates, _LOW_CEPSTRA] = ((track.occupancy[0] * np.sqrt(1 + track.takes_seen_in))[:, None] * shifts)[
        candidates, _LOW_CEPSTRA
    ]
    best = Spot(*map(int, np.unravel_index(interest.argmax(), interest.shape)))
    return shown if shown and _LOYALTY * interest[shown] >= interest[best] else best
