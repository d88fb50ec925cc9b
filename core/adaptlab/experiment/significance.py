"""How sure a figure is, and whether a gap between two methods is real.

The test utterance is the unit, since errors come in bursts. So these speak of other speech by the same speakers.
"""

from typing import NamedTuple

import numpy as np

from adaptlab.base.arrays import Floats

_DRAWS = 2000
_AT_ONCE = 100  # draws, so that memory stays small for any test set


class Tally(NamedTuple):
    words: Floats  # (utterances,)
    errors: Floats  # (orders of the adaptation data, utterances)


class Gap(NamedTuple):
    points: float  # of accuracy, in favour of the first
    interval: tuple[float, float]
    p: float

    @property
    def is_real(self) -> bool:
        return self.p < 0.05 and not self.interval[0] <= 0 <= self.interval[1]


def bootstrap_interval(tally: Tally) -> tuple[float, float]:
    """The central 95% of the accuracy, when utterances and orders are both drawn again."""
    low, high = _resampled_rates(tally)
    return 100 - high, 100 - low


def paired_test(first: Tally, second: Tally) -> Gap:
    """If the methods were alike, each utterance's difference could as well have had the other sign."""
    differences = Tally(first.words, second.errors - first.errors)
    by_utterance, random, as_extreme = differences.errors.mean(axis=0), np.random.default_rng(0), 1
    for _ in range(_DRAWS // _AT_ONCE):
        flipped = random.choice([-1.0, 1.0], (_AT_ONCE, len(by_utterance))) @ by_utterance
        as_extreme += int(np.sum(np.abs(flipped) >= abs(by_utterance.sum()) - 1e-9))
    return Gap(100 * by_utterance.sum() / first.words.sum(), _resampled_rates(differences), as_extreme / (_DRAWS + 1))


def _resampled_rates(tally: Tally) -> tuple[float, float]:
    random, (orders, count), rates = np.random.default_rng(0), tally.errors.shape, []
    for _ in range(_DRAWS // _AT_ONCE):
        utterances = random.integers(count, size=(_AT_ONCE, count))
        errors = random.multinomial(orders, np.full(orders, 1 / orders), _AT_ONCE) @ tally.errors / orders
        rates.append(np.take_along_axis(errors, utterances, 1).sum(axis=1) / tally.words[utterances].sum(axis=1))
    low, high = 100 * np.quantile(rates, [0.025, 0.975])
    return float(low), float(high)
