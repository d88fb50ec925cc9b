"""How the belief about each Gaussian moved, take by take."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import scipy

from adaptlab.adaptation.method import Adapted
from adaptlab.adaptation.posterior import NormalGamma, PosteriorTrace
from adaptlab.adaptation.tree_posterior import belief_about
from adaptlab.base.arrays import Floats
from adaptlab.live.count_history import CountHistory
from adaptlab.live.gaussian_history import GaussianHistory, Tolerance
from adaptlab.live.later import Later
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
    tolerance: Tolerance
    gaussians: tuple[Later[GaussianHistory], ...]  # by stream
    weights: tuple[Later[CountHistory], ...]  # by stream, if they adapt
    transitions: CountHistory | None
    is_about_transforms: bool

    @classmethod
    def begin(cls, model: Model, prior: PosteriorTrace, adapted: Model, tolerance: Tolerance) -> "PosteriorHistory":
        streams = enumerate(zip(model.streams, adapted.streams, strict=True))
        gaussians = (GaussianHistory.begin(stream, prior, number, now, tolerance) for number, (stream, now) in streams)
        weights = map(CountHistory.begin, prior.weights, (stream.weights for stream in model.streams))
        return cls(
            model,
            tolerance,
            tuple(map(Later.done, gaussians)),
            tuple(map(Later.done, weights)),
            CountHistory.begin(prior.transitions, model.transitions) if prior.transitions else None,
            prior.is_about_transforms,
        )

    def with_step(self, adapted: Adapted) -> "PosteriorHistory":
        def moved(past: GaussianHistory, stream: int) -> GaussianHistory:
            return past.with_step(belief_about(adapted, stream), adapted.model.streams[stream])

        gaussians = (Later(partial(moved, past.get(), stream)) for stream, past in enumerate(self.gaussians))
        history, trace = replace(self, gaussians=tuple(gaussians)), adapted.trace
        if not isinstance(trace, PosteriorTrace):
            return history
        pairs = zip(self.weights, trace.weights, strict=True)
        weights = tuple(Later(partial(past.get().with_step, now)) for past, now in pairs)
        transitions = self.transitions.with_step(trace.transitions) if self.transitions and trace.transitions else None
        return replace(history, weights=weights, transitions=transitions)

    def shifts_at(self, step: int) -> Floats:
        """(streams, rows) how far each mean has moved, in standard deviations."""
        return np.array([each.get().shifts.table(step)[:, 0] for each in self.gaussians])

    def of_gaussian(self, stream: int, row: int) -> NormalGamma:
        """With a row for each step."""
        return self.gaussians[stream].get().series(row).normal_gamma

    def belief(self, stream: int, row: int, dimension: int) -> Belief:
        history = self.gaussians[stream].get()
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
            counts["ν"] = self.weights[stream].get().series(state)[:, row % size]
        if self.transitions and len(found := np.argwhere(phones.states == state)):
            hmm, place = found[0]
            series = self.transitions.series(phones.matrices[hmm] * phones.states.shape[1] + place)
            counts |= {"η stay": series[:, place], "η go on": series[:, place + 1]}
        return counts
