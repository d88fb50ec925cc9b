"""What is kept of a take's frames, for showing which Gaussians they taught."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from adaptlab.base.arrays import Floats, Ints, narrowed
from adaptlab.features.centring import centring_of
from adaptlab.statistics.gather import Shares

_WHOLE_FRAME = 255  # parts


class KeptShares(NamedTuple):
    """`Shares` in two bytes an entry. Entries go frame by frame, and all of one frame are in one codebook."""

    counts: Ints  # (frames,) of entries
    codebooks: Ints  # (frames,)
    members: Ints  # of the codebook
    parts: NDArray[np.uint8]  # of the frame
    codebook_size: int

    @classmethod
    def of(cls, shares: Shares, codebook_size: int) -> "KeptShares":
        counts, order = np.bincount(shares.frames), np.argsort(shares.frames, kind="stable")
        codebooks = np.zeros_like(counts)
        codebooks[shares.frames], members = np.divmod(shares.gaussians.astype(np.int64), codebook_size)
        parts = np.rint(_WHOLE_FRAME * shares.weights[order].astype(np.float32)).astype(np.uint8)
        return cls(narrowed(counts), narrowed(codebooks), narrowed(members[order]), parts, codebook_size)

    def given_to(self, row: int) -> tuple[Ints, Floats]:
        """The frames of which this Gaussian has a share, and those shares."""
        codebook, member = divmod(int(row), self.codebook_size)
        entries = np.flatnonzero(self.members == member)
        frames = self.counts.cumsum(dtype=np.int64).searchsorted(entries, "right")
        is_ours = self.codebooks[frames] == codebook
        return frames[is_ours], self.parts[entries[is_ours]] / _WHOLE_FRAME


class KeptFeatures(NamedTuple):
    """A method that only centres a take differently needs no copy of it."""

    base: Floats
    offset: Floats | None = None  # (dimensions,)

    @classmethod
    def of(cls, learned_from: Floats, spoken: Floats) -> "KeptFeatures":
        was, now = centring_of(spoken), centring_of(learned_from)
        if was and now and learned_from is not spoken:
            shifted = cls(spoken, (was.removed - now.removed).astype(np.float32))
            if np.array_equal(shifted.whole, learned_from):
                return shifted
        return cls(learned_from)

    @property
    def whole(self) -> Floats:
        return self.base if self.offset is None else self.base + self.offset
