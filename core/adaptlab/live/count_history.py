"""The Dirichlet counts of many distributions at every step. A take reaches few of them, and few outcomes in each."""

from dataclasses import dataclass, replace

import numpy as np

from adaptlab.adaptation.posterior import Dirichlet
from adaptlab.base.arrays import Floats, Ints, narrowed
from adaptlab.live.packing import Packed, pack

TOLERANCE = 8e-4  # of a count's own size
_TICK = 2 * np.log1p(TOLERANCE)


@dataclass(frozen=True, eq=False)
class CountHistory:
    """Logarithms of counts are rounded to ticks. Changes are whole ticks, so errors don't add up."""

    first: Dirichlet  # these two share their modes with the unadapted and the adapted model
    latest: Dirichlet
    entries: tuple[tuple[Ints, Packed], ...] = ()  # for each step after the first, rising rows and their changes

    @classmethod
    def begin(cls, prior: Dirichlet, unadapted: Floats) -> "CountHistory":
        """`unadapted` is the model's own probabilities, of which the prior's mode is usually a mere copy."""
        if np.array_equal(prior.mode, unadapted) and prior.mode.dtype == unadapted.dtype:
            prior = replace(prior, mode=unadapted)
        return cls(prior, prior)

    def with_step(self, now: Dirichlet) -> "CountHistory":
        before = self.latest
        rows = np.flatnonzero((now.strength != before.strength)[:, 0] | (now.mode != before.mode).any(axis=1))
        changes = _ticks(now.rows(rows)) - _ticks(before.rows(rows))
        has_changed = changes.any(axis=1)
        entry = (narrowed(rows[has_changed]), pack(changes[has_changed]))
        return replace(self, latest=now, entries=(*self.entries, entry))

    def series(self, row: int) -> Floats:
        """(steps, outcomes)."""
        first = self.first.rows(np.array([row]))
        changes = np.zeros((len(self.entries), first.mode.shape[1]))
        for step, (rows, packed) in enumerate(self.entries):
            for at in np.flatnonzero(rows == row).tolist():
                changes[step] = packed.row(at)
        return np.vstack([first.counts, np.exp(_TICK * (_ticks(first) + changes.cumsum(axis=0)))])


def _ticks(belief: Dirichlet) -> Ints:
    return np.rint(np.log(belief.counts) / _TICK).astype(np.int32)
