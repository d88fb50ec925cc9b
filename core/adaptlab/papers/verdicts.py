"""Whether a paper's finding holds in our run. Every verdict comes from a paired test."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.experiment.results import Results
from adaptlab.experiment.significance import Gap, Tally, paired_test
from adaptlab.papers.paper_file import Finding
from adaptlab.papers.rerun import Rerun

HOLDS, FAILS, TOO_CLOSE = "holds", "fails", "too close to call"
CLOSE = 2.0  # points of accuracy within which two methods match


class Verdict(NamedTuple):
    word: str
    gap: Gap | None = None

    def __str__(self) -> str:
        if self.gap is None:
            return self.word
        return "{}: {:+.1f} ({:+.1f} to {:+.1f})".format(self.word, self.gap.points, *self.gap.interval)


def judge(finding: Finding, rerun: Rerun, preset: str) -> Verdict:
    results = rerun.results[preset]
    if not {finding.first, finding.second} <= {"", UNADAPTED, *rerun.curves}:
        return Verdict("not tested: it needs two speakers")
    if len(results.sizes) < 2:
        return Verdict("not tested: it needs two amounts of data")
    if not results.is_complete:
        return Verdict("not measured yet")
    if finding.test == "deepens":
        return _deepens(finding, rerun, preset)
    return TESTS[finding.test](finding, results)


def sizes_meant(name: str, sizes: Sequence[int]) -> Sequence[int]:
    half = len(sizes) // 2
    return {"all": sizes, "first": sizes[:1], "little": sizes[:half], "much": sizes[half:], "last": sizes[-1:]}[name]


def _tally(results: Results, curve: str, sizes: Sequence[int]) -> Tally:
    """Each test utterance's errors, as the mean over the sizes."""
    each = [results.tally(curve, 0 if curve == UNADAPTED else size) for size in sizes]
    return Tally(each[0].words, np.mean([tally.errors for tally in each], axis=0))


def _gap(finding: Finding, results: Results, sizes: Sequence[int]) -> Gap:
    return paired_test(_tally(results, finding.first, sizes), _tally(results, finding.second, sizes))


def _by_sign(gap: Gap) -> Verdict:
    return Verdict(TOO_CLOSE if not gap.is_real else HOLDS if gap.points > 0 else FAILS, gap)


def _beats(finding: Finding, results: Results) -> Verdict:
    return _by_sign(_gap(finding, results, sizes_meant(finding.sizes, results.sizes)))


def _always_beats(finding: Finding, results: Results) -> Verdict:
    """The size that speaks most against it decides."""
    each = [_by_sign(_gap(finding, results, [size])) for size in results.sizes]
    return min(each, key=lambda verdict: ((FAILS, TOO_CLOSE, HOLDS).index(verdict.word), verdict.gap))


def _matches(finding: Finding, results: Results) -> Verdict:
    """Finding no gap is not enough: the whole interval must be small."""
    gap = _gap(finding, results, sizes_meant(finding.sizes, results.sizes))
    low, high = gap.interval
    return Verdict(
        HOLDS if low >= -CLOSE and high <= CLOSE else FAILS if low > CLOSE or high < -CLOSE else TOO_CLOSE, gap
    )


def _leads_most(finding: Finding, results: Results) -> Verdict:
    """Its lead at the named half of the sizes, against its lead at the other half."""
    named = sizes_meant(finding.sizes, results.sizes)
    excesses = []
    for sizes in (named, [size for size in results.sizes if size not in named]):
        first, second = (_tally(results, curve, sizes) for curve in (finding.first, finding.second))
        excesses.append(Tally(first.words, first.errors - second.errors))
    return _by_sign(paired_test(*excesses))


def _deepens(finding: Finding, rerun: Rerun, preset: str) -> Verdict:
    """The share of the weight in the root's half of the tree, paired over each speaker's phones."""
    sizes, shares = rerun.results[preset].sizes, []
    for size in (sizes[-1], sizes[0]):
        weights = rerun.weights_at(preset, finding.first, size)
        shares.append(Tally(np.ones(len(weights)), weights[None, :, : (weights.shape[1] + 1) // 2].sum(axis=2)))
    return _by_sign(paired_test(*shares))


TESTS: dict[str, Callable[[Finding, Results], Verdict]] = {
    "beats": _beats,
    "always beats": _always_beats,
    "matches": _matches,
    "leads most": _leads_most,
}
