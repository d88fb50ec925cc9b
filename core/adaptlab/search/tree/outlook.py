"""Acoustic look-ahead: how well each phone, and the phone after it, will fit the frames to come.

It is a backward pass through a loop of bare phones, in which each state sounds like the best of its triphones' states.
Only pruning looks at it, so it changes no path's score.
"""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.kernels import kernel
from adaptlab.model.acoustic import Model
from adaptlab.search.network import Penalties
from adaptlab.search.scoring import BLOCK_FRAMES, Scorer, StateSet
from adaptlab.search.tokens import DEAD

_HORIZON = 48  # frames past a block's end, by when all paths of the loop have merged
_LOG_PHONE_PROBABILITY = -1.5  # about what an n-gram gives to each phone that is not yet known


class Forecaster:
    def __init__(self, model: Model, states: StateSet, penalties: Penalties) -> None:
        phones, length = len(model.phones.names), model.phones.states.shape[1]
        places = model.phones.place_of_states(model.state_count)
        self._states, self._groups = states, (model.phone_of_state * length + places)[states.states]
        self._shape = phones, phones + 1 if len(model.phones.triphones) else 2, length + 1
        self._phone_weight = np.float32(penalties.language_weight * _LOG_PHONE_PROBABILITY)

    def blocks(self, scorer: Scorer, weights: Floats, frames: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Scores as (frames, rows), and their outlook as (frames, a phone with the next one, states + 1)."""
        parts = (frames[at : at + BLOCK_FRAMES] for at in range(0, len(frames), BLOCK_FRAMES))
        scored = (self._scored(scorer, weights, part) for part in parts)
        room = np.empty((BLOCK_FRAMES + _HORIZON, *self._shape), np.float32)
        for block, following in pairwise(chain(scored, [None])):
            assert block is not None
            scores, fits = block
            if following:
                fits = np.concatenate([fits, following[1][:_HORIZON]])
            outlook = room[: len(fits)]
            outlook[-1] = 0
            _look_back(fits, self._phone_weight, outlook)
            yield scores, outlook[: len(scores)].reshape(len(scores), -1, self._shape[2])

    def _scored(self, scorer: Scorer, weights: Floats, frames: Floats) -> tuple[Floats, Floats]:
        scores, (phones, _, length) = scorer.score(frames, self._states, weights), self._shape
        if scorer.model.grammar_weight != 1:
            scores /= scorer.model.grammar_weight
        best = np.full((phones * (length - 1), len(frames)), DEAD)
        _best_by_group(scores, self._groups, best)
        # A state that two phones share counts for one of them. The other is given the benefit of the doubt.
        best = np.where(best > DEAD, best, scores[:, : len(frames)].max(axis=0)) if (best[:, 0] == DEAD).any() else best
        return scores[:, : len(frames)].T.copy(), best.T.reshape(len(frames), phones, -1).copy()


@kernel
def _best_by_group(scores: Floats, groups: Ints, best: Floats) -> None:
    """best[group, frame] = the greatest of scores[row, frame] over the group's rows."""
    for row in range(len(scores)):
        for frame in range(best.shape[1]):
            best[groups[row], frame] = max(best[groups[row], frame], scores[row, frame])


@kernel
def _look_back(fits: Floats, phone_weight: np.float32, outlook: Floats) -> None:
    """`fits` is (frames, phones, states), and `outlook` (frames, phones, next phones + 1, states + 1).

    outlook[t, p, n, j] is the best score of the frames after t, from state j of phone p, if phone n comes next.
    The last n is any phone, and the last j is having left p. In each frame the greatest is 0.
    """
    frames, phones, nexts, length = outlook.shape[0], outlook.shape[1], outlook.shape[2] - 1, fits.shape[2]
    for frame in range(frames - 2, -1, -1):
        now, later, fit = outlook[frame], outlook[frame + 1], fits[frame + 1]
        best = entering_any = DEAD
        for phone in range(phones):
            entering_any = max(entering_any, fit[phone, 0] + later[phone, nexts, 0])
            for state in range(length):
                for following in range(nexts + 1):
                    best = max(best, fit[phone, state] + later[phone, following, state])
        for following in range(nexts + 1):
            is_known = following < nexts and nexts == phones
            leaving = fit[following, 0] + later[following, nexts, 0] if is_known else entering_any + phone_weight
            for phone in range(phones):
                onward = leaving - best
                now[phone, following, length] = onward
                for state in range(length - 1, -1, -1):
                    staying = fit[phone, state] + later[phone, following, state] - best
                    now[phone, following, state] = max(staying, onward)
                    onward = staying
