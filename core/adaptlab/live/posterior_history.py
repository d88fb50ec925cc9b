"""How the belief about each Gaussian moved, take by take."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from adaptlab.adaptation.posterior import NormalGamma, PosteriorTrace
from adaptlab.base.arrays import Floats, Ints
from adaptlab.live.journal import Journal
from adaptlab.model.acoustic import Model

TOLERANCE = 2e-3  # of a standard deviation for m, and of their own size for τ, α and β
_ROUNDING = 1e-6  # of sums that are kept in single precision
_LEAST = 1e-7  # what half precision would round to zero
_CERTAIN = 1e6  # an α at which Student's t is a Gaussian


@dataclass(frozen=True, eq=False)
class Belief:
    """About one Gaussian in one dimension. Each array has a value for each step."""

    hyperparameters: dict[str, Floats]  # by their names in the paper
    normal_gamma: NormalGamma  # about the Gaussian's own mean and precision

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
    gaussians: tuple[Journal, ...] = ()  # by stream: m, τ, α and β side by side, in units of the unadapted Gaussian
    weights: tuple[Journal, ...] = ()  # by stream: each state's Dirichlet counts
    transitions: Journal | None = None
    shifts: Journal | None = None  # stream after stream
    latest: PosteriorTrace | None = None

    def with_step(self, trace: PosteriorTrace) -> "PosteriorHistory":
        gaussians, shifts = [], []
        for number, (stream, belief) in enumerate(zip(self.model.streams, trace.gaussians, strict=True)):
            shift = (belief.m - stream.means) / np.sqrt(stream.variances)
            spread = [] if trace.known_variances else [belief.alpha, belief.beta / stream.variances]
            table = np.hstack([shift, belief.tau, *spread], dtype=np.float32)
            scale = np.hstack([np.ones_like(shift), table[:, stream.dimensions :]], dtype=np.float32)
            journal = self.gaussians[number] if self.gaussians else Journal()
            gaussians.append(journal.with_table(table, TOLERANCE * scale))
            shifts.append(np.sqrt(np.einsum("gd,gd->g", shift, shift) / stream.dimensions))
        weights = []
        for number, counts in enumerate(trace.weights):
            rows: Ints = np.arange(len(counts.mode))
            if self.latest:
                before = self.latest.weights[number]
                is_same = np.isclose(counts.strength, before.strength, _ROUNDING, 0)[:, 0]
                rows = rows[~(is_same & np.isclose(counts.mode[:, 0], before.mode[:, 0], _ROUNDING, 0))]
            weights.append(
                (self.weights[number] if self.weights else Journal()).with_rows(rows, counts.rows(rows).counts)
            )
        transitions = None
        if trace.transitions:
            transitions = (self.transitions or Journal()).with_table(trace.transitions.counts, 0)
        return replace(
            self,
            gaussians=tuple(gaussians),
            weights=tuple(weights),
            transitions=transitions,
            shifts=(self.shifts or Journal()).with_table(np.concatenate(shifts)[:, None], TOLERANCE),
            latest=trace,
        )

    def shifts_at(self, step: int) -> Floats:
        """(streams, rows) how far each mean has moved, in standard deviations."""
        assert self.shifts is not None
        return self.shifts.table(step).reshape(len(self.gaussians), -1)

    def of_gaussian(self, stream: int, row: int) -> NormalGamma:
        """With a row for each step."""
        assert self.latest is not None
        like, unadapted = self.latest.gaussians[stream], self.model.streams[stream]
        ends = np.cumsum([each.shape[1] for each in (like.m, like.tau, like.alpha)])
        shift, *strengths = np.hsplit(self.gaussians[stream].series(row), ends)
        tau, alpha, beta = (np.maximum(each, _LEAST) for each in strengths)
        if self.latest.known_variances:
            alpha = beta = np.full_like(shift, _CERTAIN)
        mean, variance = unadapted.means[row], unadapted.variances[row]
        return NormalGamma(*np.broadcast_arrays(mean + shift * np.sqrt(variance), tau, alpha, beta * variance))

    def belief(self, stream: int, row: int, dimension: int) -> Belief:
        assert self.latest is not None
        whole = self.of_gaussian(stream, row)
        one = NormalGamma(*(each[:, dimension] for each in (whole.m, whole.tau, whole.alpha, whole.beta)))
        unit = self.model.streams[stream].variances[row, dimension] if self.latest.is_about_transforms else 1
        named = {"m": one.m, "τ": one.tau / unit}
        named |= {} if self.latest.known_variances else {"α": one.alpha, "β": one.beta / unit}
        return Belief(named, one)

    def dirichlet_counts(self, stream: int, row: int, state: int) -> dict[str, Floats]:
        """By step: the Gaussian's count in this state's mixture, and the counts of the state's transitions."""
        counts, phones = {}, self.model.phones
        if self.weights:
            counts["ν"] = self.weights[stream].series(state)[:, row % self.model.streams[stream].codebook_size]
        if self.transitions and len(found := np.argwhere(phones.states == state)):
            hmm, place = found[0]
            series = self.transitions.series(phones.matrices[hmm] * phones.states.shape[1] + place)
            counts |= {"η stay": series[:, place], "η go on": series[:, place + 1]}
        return counts
