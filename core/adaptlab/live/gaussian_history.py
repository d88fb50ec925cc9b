"""The normal-gammas of one stream's Gaussians at every step, and the variances that the model used."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from adaptlab.adaptation.posterior import NormalGamma, PosteriorTrace
from adaptlab.base.arrays import Floats
from adaptlab.live.packed_journal import PackedJournal, continued
from adaptlab.model.stream import Stream

_SHIFT_TOLERANCE = 2e-3  # standard deviations
_LEAST = 1e-7  # stands for zero, which has no logarithm
_CERTAIN = 1e6  # an α at which Student's t is a Gaussian


class Tolerance(NamedTuple):
    mean: float  # in unadapted standard deviations
    ratio: float  # of their own size, for τ, α, β and the variance


class GaussianSeries(NamedTuple):
    """Of one Gaussian. Each array is (steps, dimensions)."""

    normal_gamma: NormalGamma
    variances: Floats


@dataclass(frozen=True, eq=False)
class GaussianHistory:
    unadapted: Stream
    # Side by side: the shift in σ, and then the logarithms of the scale, τ and whatever else α and β need.
    journal: PackedJournal
    widths: tuple[int, ...]  # of those parts, in columns
    shifts: PackedJournal  # how far each mean has moved, over all dimensions
    known_variances: bool
    mode_is_model: bool

    @classmethod
    def begin(
        cls, unadapted: Stream, trace: PosteriorTrace, number: int, adapted: Stream, tolerance: Tolerance
    ) -> "GaussianHistory":
        """`number` is the stream's."""
        parts = _parts(unadapted, trace.gaussians[number], adapted, trace.known_variances, trace.mode_is_model)
        tolerances = np.full(sum(part.shape[1] for part in parts), np.log1p(tolerance.ratio))
        tolerances[: unadapted.dimensions] = tolerance.mean
        journal = PackedJournal.begin(np.hstack(parts), tolerances)
        widths = tuple(part.shape[1] for part in parts)
        shifts = continued(None, _root_mean_square(parts[0]), _SHIFT_TOLERANCE)
        return cls(unadapted, journal, widths, shifts, trace.known_variances, trace.mode_is_model)

    def with_step(self, belief: NormalGamma, adapted: Stream) -> "GaussianHistory":
        parts = _parts(self.unadapted, belief, adapted, self.known_variances, self.mode_is_model)
        shifts = continued(self.shifts, _root_mean_square(parts[0]), _SHIFT_TOLERANCE)
        return replace(self, journal=self.journal.with_table(np.hstack(parts)), shifts=shifts)

    def series(self, row: int) -> GaussianSeries:
        mean, variance = self.unadapted.means[row], self.unadapted.variances[row]
        shift, *logs = np.hsplit(self.journal.series(row), np.cumsum(self.widths[:-1]))
        scale, tau, *rest = map(np.exp, logs)
        if self.known_variances:
            alpha, beta = np.full_like(shift, _CERTAIN), _CERTAIN * scale
        elif self.mode_is_model:
            (half_strength,) = rest
            alpha, beta = 0.5 + half_strength, half_strength * scale
        else:
            alpha, beta = rest
        belief = NormalGamma(*np.broadcast_arrays(mean + shift * np.sqrt(variance), tau, alpha, beta * variance))
        return GaussianSeries(belief, scale * variance)


def _shifts_in_sigmas(unadapted: Stream, belief: NormalGamma) -> Floats:
    return (belief.m - unadapted.means).astype(np.float32) / np.sqrt(unadapted.variances.astype(np.float32))


def _root_mean_square(rows: Floats) -> Floats:
    return np.sqrt(np.einsum("gd,gd->g", rows, rows) / rows.shape[1])


def _parts(
    unadapted: Stream, belief: NormalGamma, adapted: Stream, known_variances: bool, mode_is_model: bool
) -> list[Floats]:
    positive = [adapted.variances / unadapted.variances, belief.tau]
    if not known_variances:
        positive += [belief.alpha - 0.5] if mode_is_model else [belief.alpha, belief.beta / unadapted.variances]
    logs = (np.log(each.astype(np.float32).clip(min=_LEAST)) for each in positive)
    return [_shifts_in_sigmas(unadapted, belief), *logs]
