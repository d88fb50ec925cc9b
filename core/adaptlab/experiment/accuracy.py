"""Word accuracy, counted as NIST's sclite counts it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter

import numpy as np

_GAP_COST, _SUBSTITUTION_COST = 3, 4


@dataclass(frozen=True)
class Errors:
    words: int = 0
    substitutions: int = 0
    deletions: int = 0
    insertions: int = 0

    def __add__(self, other: "Errors") -> "Errors":
        return Errors(
            self.words + other.words,
            self.substitutions + other.substitutions,
            self.deletions + other.deletions,
            self.insertions + other.insertions,
        )

    @property
    def total(self) -> int:
        return self.substitutions + self.deletions + self.insertions

    @property
    def accuracy(self) -> float:
        """In per cent. Insertions can take it below zero."""
        return 100 * (self.words - self.total) / self.words


shared_errors = lru_cache(maxsize=8192)(Errors)  # a study keeps one for each utterance of each point


def added_up(errors: Iterable[Errors]) -> Errors:
    """As `sum` gives, several times sooner."""
    counts = map(attrgetter("words", "substitutions", "deletions", "insertions"), errors)
    return Errors(*map(sum, zip(*counts, strict=True)))


def pair_words(reference: Sequence[str], hypothesis: Sequence[str]) -> list[tuple[str | None, str | None]]:
    """The cheapest alignment as (said, heard) pairs. None marks a deletion or an insertion.

    Libraries give either sclite's costs or an alignment, but not both.
    """
    costs = [[_GAP_COST * heard for heard in range(len(hypothesis) + 1)]]
    for said in reference:
        above, row = costs[-1], [costs[-1][0] + _GAP_COST]
        for at, heard in enumerate(hypothesis):
            row.append(min(above[at] + _SUBSTITUTION_COST * (said != heard), min(above[at + 1], row[at]) + _GAP_COST))
        costs.append(row)
    pairs: list[tuple[str | None, str | None]] = []
    i, j = len(reference), len(hypothesis)
    while i or j:
        if (
            i
            and j
            and costs[i][j] == costs[i - 1][j - 1] + _SUBSTITUTION_COST * (reference[i - 1] != hypothesis[j - 1])
        ):
            i, j = i - 1, j - 1
            pairs.append((reference[i], hypothesis[j]))
        elif j and costs[i][j] == costs[i][j - 1] + _GAP_COST:
            j -= 1
            pairs.append((None, hypothesis[j]))
        else:
            i -= 1
            pairs.append((reference[i], None))
    return pairs[::-1]


def count_errors(reference: Sequence[str], hypothesis: Sequence[str]) -> Errors:
    if reference == hypothesis:
        return shared_errors(len(reference), 0, 0, 0)
    wrong = [(said, heard) for said, heard in pair_words(reference, hypothesis) if said != heard]
    deletions, insertions = sum(heard is None for _, heard in wrong), sum(said is None for said, _ in wrong)
    return shared_errors(len(reference), len(wrong) - deletions - insertions, deletions, insertions)


def accuracy_interval(utterances: Sequence[Errors], orders: int = 1) -> tuple[float, float]:
    """A 95% interval. Errors come in bursts, so the utterance is the unit that is sampled.

    Two right and two wrong one-word utterances are added. For isolated words, that is the Agresti-Coull interval.
    Each utterance's errors are summed over `orders` recognitions.
    """
    words = np.array([errors.words for errors in utterances] + [orders] * 4)
    wrong = np.array([errors.total for errors in utterances] + [0, 0, orders, orders])
    rate = wrong.sum() / words.sum()
    margin = 1.96 * np.linalg.norm(wrong - rate * words) / words.sum()
    accuracy = added_up(utterances).accuracy
    return min(float(100 * (1 - rate - margin)), accuracy), min(max(float(100 * (1 - rate + margin)), accuracy), 100)
