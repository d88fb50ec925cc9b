"""How the belief about each Gaussian moved, take by take."""

from dataclasses import dataclass, replace
from itertools import repeat

import numpy as np
import scipy

from adaptlab.adaptation.posterior import Dirichlet, NormalGamma, PosteriorTrace
from adaptlab.base.arrays import Floats
from adaptlab.live.count_history import CountHistory
from adaptlab.live.gaussian_history import GaussianHistory, Tolerance, shifts_in_sigmas
from adaptlab.live.packed_journal import PackedJournal, continued
from adaptlab.model.acoustic import Model

TOLERANCE = 2e-3  # of a standard deviation for m, and of their own size for τ, α, β and the variance
FINE = Tolerance(mean=TOLERANCE, ratio=TOLERANCE)
COARSE = Tolerance(mean=5e-3, ratio=1e-2)  # for smap and auto, which move every Gaussian at every take


@dataclass(frozen=True, eq=False)
class Belief:
    """About one Gaussian in one dimension. Each array has a value for each step."""

    hyperparameters: dict[str, Floats]  # by their names in the paper
    normal_gamma: NormalGamma  # about the Gaussian's own mean and precision
    variances: Floats  # that the model used

    def credible_band(self) -> tuple[Floats, Floats]:
        """The central 95% of the mean."""
        belief = self.normal_gamma
        margin = scipy.special.stdtrit(2 * belief.alpha, 0.975) * np.sqrt(belief.beta / (belief.alpha * belief.tau))
        return belief.m - margin, belief.m + margin

    def density_of_mean(self, x: Floats, step: int) -> Floats:
        return self._student(x, step, 1 / self.normal_gamma.tau[step])

    def predictive_density(self, x: Floats, step: int) -> Floats:
        """Of the next frame."""
        return self._student(x, step, 1 + 1 / self.normal_gamma.tau[step])

    def _student(self, x: Floats, step: int, spread: float) -> Floats:
        m, alpha, beta = self.normal_gamma.m[step], self.normal_gamma.alpha[step], self.normal_gamma.beta[step]
        width = 2 * beta * spread
        return np.exp(-(alpha + 0.5) * np.log1p((x - m) ** 2 / width) - scipy.special.betaln(alpha, 0.5)) / np.sqrt(
            width
        )


@dataclass(frozen=True, eq=False)
class PosteriorHistory:
    model: Model  # unadapted
    tolerance: Tolerance = FINE
    gaussians: tuple[GaussianHistory, ...] = ()  # by stream
    weights: tuple[CountHistory, ...] = ()  # by stream
    transitions: CountHistory | None = None
    shifts: PackedJournal | None = None  # stream after stream
    is_about_transforms: bool = False

    def with_step(self, trace: PosteriorTrace, adapted: Model) -> "PosteriorHistory":
        gaussians, shifts = [], []
        for number, (stream, now) in enumerate(zip(self.model.streams, adapted.streams, strict=True)):
            if self.gaussians:
                gaussians.append(self.gaussians[number].with_step(trace.gaussians[number], now))
            else:
                gaussians.append(GaussianHistory.begin(stream, trace, number, now, self.tolerance))
            shift = shifts_in_sigmas(stream, trace.gaussians[number])
            shifts.append(np.sqrt(np.einsum("gd,gd->g", shift, shift) / stream.dimensions))
        transitions = None
        if trace.transitions:
            transitions = _with_counts(self.transitions, trace.transitions, self.model.transitions)
        unadapted_weights = (stream.weights for stream in self.model.streams)
        return replace(
            self,
            gaussians=tuple(gaussians),
            weights=tuple(map(_with_counts, self.weights or repeat(None), trace.weights, unadapted_weights)),
            transitions=transitions,
            shifts=continued(self.shifts, np.concatenate(shifts), TOLERANCE),
            is_about_transforms=trace.is_about_transforms,
        )

    def shifts_at(self, step: int) -> Floats:
        """(streams, rows) how far each mean has moved, in standard deviations."""
        assert self.shifts is not None
        return self.shifts.table(step).reshape(len(self.gaussians), -1)

    def of_gaussian(self, stream: int, row: int) -> NormalGamma:
        """With a row for each step."""
        return self.gaussians[stream].series(row).normal_gamma

    def belief(self, stream: int, row: int, dimension: int) -> Belief:
        history = self.gaussians[stream]
        whole, variances = history.series(row)
        one = NormalGamma(*(each[:, dimension] for each in (whole.m, whole.tau, whole.alpha, whole.beta)))
        unit = self.model.streams[stream].variances[row, dimension] if self.is_about_transforms else 1
        named = {"m": one.m, "τ": one.tau / unit}
        named |= {} if history.known_variances else {"α": one.alpha, "β": one.beta / unit}
        return Belief(named, one, variances[:, dimension])

    def dirichlet_counts(self, stream: int, row: int, state: int) -> dict[str, Floats]:
        """By step: the Gaussian's count in this state's mixture, and the counts of the state's transitions."""
        counts, phones = {}, self.model.phones
        if self.weights:
            size = self.model.streams[stream].codebook_size
            counts["ν"] = self.weights[stream].series(state)[:, row % size]
        if self.transitions and len(found := np.argwhere(phones.states == state)):
            hmm, place = found[0]
            series = self.transitions.series(phones.matrices[hmm] * phones.states.shape[1] + place)
            counts |= {"η stay": series[:, place], "η go on": series[:, place + 1]}
        return counts


def _with_counts(history: CountHistory | None, now: Dirichlet, unadapted: Floats) -> CountHistory:
    return history.with_step(now) if history else CountHistory.begin(now, unadapted)
