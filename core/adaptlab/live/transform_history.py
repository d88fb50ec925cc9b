"""The transforms that one stream used at one step, kept as changes from the step before."""

from dataclasses import dataclass

import numpy as np

from adaptlab.adaptation.regression import NodeTransform, TreeTransforms, identity
from adaptlab.base.arrays import Floats, Ints, narrowed
from adaptlab.live.packed_journal import MOST_TICKS
from adaptlab.live.packing import Packed, pack
from adaptlab.model.stream import Stream

TOLERANCE = 1e-3  # of a coefficient, in σ of the adapted mean for each σ of the unadapted one
_LONGEST_CHAIN = 16  # steps, so that no matrix is more than this many changes away
_HEADING = np.dtype([("level", np.uint8), ("node", np.int32), ("frames", np.float32), ("form", np.uint8)])


@dataclass(frozen=True, eq=False)
class KeptTransforms:
    """W − I is rounded to ticks. Changes are whole ticks, so errors don't add up."""

    used_by: Ints  # (Gaussians,) the place of each one's transform, counted from 1; 0 is none
    headings: np.ndarray  # (transforms,) of `_HEADING`
    forms: tuple[str, ...]
    tick: Floats  # shaped like a matrix
    changes: Packed  # a row for each transform, from that of the same node in `before`, or else from zeros
    before: "KeptTransforms | None"
    chain: int  # how many come before

    @classmethod
    def following(cls, last: "KeptTransforms | None", fitted: TreeTransforms, unadapted: Stream) -> "KeptTransforms":
        indices = np.unique(fitted.used_by[fitted.used_by >= 0])
        used = [fitted.transforms[at] for at in indices]
        used_by = narrowed(np.searchsorted(indices, fitted.used_by, "right"))
        if last and np.array_equal(used_by, last.used_by):
            used_by = last.used_by
        forms = tuple(dict.fromkeys(each.form for each in used))
        headings = np.array([(each.level, each.node, each.frames, forms.index(each.form)) for each in used], _HEADING)
        tick = last.tick if last else _tick_for(unadapted)
        matrices = np.reshape([each.matrix for each in used], (len(used), *tick.shape))
        ticks = np.rint((matrices - identity(len(tick))) / tick).clip(-MOST_TICKS, MOST_TICKS)
        changes = ticks.astype(np.int32).reshape(len(used), tick.size)
        if last is None or last.chain + 1 == _LONGEST_CHAIN:
            return cls(used_by, headings, forms, tick, pack(changes), None, 0)
        return cls(used_by, headings, forms, tick, pack(changes - last._ticks_of(headings)), last, last.chain + 1)

    def of(self, gaussian: int) -> NodeTransform | None:
        if not (place := int(self.used_by[gaussian])):
            return None
        heading = self.headings[place - 1 : place]
        level, node, frames, form = heading.item()
        matrix = identity(len(self.tick)) + self.tick * self._ticks_of(heading).reshape(self.tick.shape)
        return NodeTransform(level, node, frames, self.forms[form], matrix)

    def _ticks_of(self, headings: np.ndarray) -> Ints:
        """A row for each of these nodes. It is zeros for one whose transform is not in use."""
        ours = self.before._ticks_of(self.headings) if self.before else self._zeros(len(self.headings))
        self.changes.add_to(ours)
        found = self._zeros(len(headings))
        _, wanted, places = np.intersect1d(_keys(headings), _keys(self.headings), True, return_indices=True)
        found[wanted] = ours[places]
        return found

    def _zeros(self, rows: int) -> Ints:
        return np.zeros((rows, self.tick.size), np.int32)


def _keys(headings: np.ndarray) -> Ints:
    return headings["level"].astype(np.int64) << 32 | headings["node"]


def _tick_for(stream: Stream) -> Floats:
    sigma = np.sqrt(stream.variances.mean(axis=0))
    return 2 * TOLERANCE * sigma[:, None] / np.append(sigma, 1)
