"""On-line quasi-Bayes learning (Huo and Lee 1997): one utterance's posterior is the next one's prior."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from adaptlab.adaptation.method import Adapted, OnlineMethod
from adaptlab.adaptation.methods.map import MapOptions, mode_of, prior_of
from adaptlab.adaptation.normal_wishart import first_matrices, updated_matrices, with_covariances
from adaptlab.adaptation.options import option
from adaptlab.adaptation.posterior import Dirichlet, PosteriorTrace
from adaptlab.base.arrays import Floats, Ints
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics


@dataclass(frozen=True)
class QbOptions(MapOptions):
    forgetting: float = option(
        1.0,
        "Forgetting ρ",
        "What is kept of the past at each utterance. 1 forgets nothing.",
        least=0.01,
        most=1,
        symbol="ρ",
    )
    refreshing: float = option(
        0.05,
        "Refreshing ε₂",
        "What a refresh keeps of the past. 0 keeps 1/W of each HMM's, where W is how often it has been heard.",
        most=1,
        symbol="ε₂",
    )
    keep_strength: bool = option(
        True, "Keep the first strength", "Never forget so much that a prior is weaker than it was at the start."
    )
    detect: bool = option(False, "Notice a new speaker", "Refresh the prior when the speaker or channel changes.")
    covariance: str = option(
        "diagonal", "Covariance", "Normal-gamma or normal-Wishart priors.", choices=("diagonal", "full")
    )

    @property
    def needs_products(self) -> bool:  # type: ignore[override]
        return self.covariance == "full" and self.variances


@dataclass(frozen=True, eq=False, kw_only=True)
class QbTrace(PosteriorTrace):
    first: PosteriorTrace  # the initial prior
    tokens: Floats  # by transition matrix, how often its HMMs have been passed through
    matrices: tuple[Floats, ...] = ()  # by stream, u for full covariances


def start(model: Model, options: QbOptions) -> Adapted:
    first = prior_of(model, options)
    matrices = tuple(first_matrices(belief) for belief in first.gaussians if options.needs_products)
    return Adapted(
        model, QbTrace(**vars(first), first=first, tokens=np.zeros(len(model.transitions)), matrices=matrices)
    )


def update(model: Model, before: Adapted, statistics: Statistics, options: QbOptions) -> Adapted:
    """(13) to (19), in the HMMs that the utterance used. Forgetting in the others would lose their prior."""
    statistics = statistics if options.silence else statistics.of_speech(model)
    prior, states = before.trace, statistics.states
    assert isinstance(prior, QbTrace)
    used = model.streams[0].members(np.unique(model.codebook_of_state[states])).ravel()

    def dirichlet_step(belief: Dirichlet, first: Dirichlet, rows: Ints, counts: Floats) -> Dirichlet:
        part = belief.rows(rows)
        rho = _kept(options.forgetting, part.strength, first.strength[rows], options)
        return belief.with_rows(rows, part.discounted(rho).updated(counts))

    gaussians, matrices = [], [each.copy() for each in prior.matrices]
    for at, belief in enumerate(prior.gaussians):
        rho = _kept(options.forgetting, belief.tau[used], prior.first.gaussians[at].tau[used], options)
        kept, seen = belief.rows(used).discounted(rho), statistics.gaussians[at].rows(used)
        gaussians.append(belief.with_rows(used, learned := kept.updated(seen)))
        if matrices:
            matrices[at][used] = updated_matrices(rho[:, :, None] * matrices[at][used], kept, learned.m, seen)
    weights = (
        dirichlet_step(belief, first, states, counts)
        for belief, first, counts in zip(prior.weights, prior.first.weights, statistics.mixtures, strict=False)
    )
    tokens = prior.tokens + statistics.tokens
    posterior = replace(
        prior, gaussians=tuple(gaussians), weights=tuple(weights), tokens=tokens, matrices=tuple(matrices)
    )
    if prior.transitions and prior.first.transitions:
        uses = statistics.transitions.reshape(prior.transitions.mode.shape)
        rows = np.flatnonzero(uses.any(axis=1))
        transitions = dirichlet_step(prior.transitions, prior.first.transitions, rows, uses[rows])
        posterior = replace(posterior, transitions=transitions)
    adapted = mode_of(posterior, model)
    if matrices:
        parts = zip(adapted.streams, before.model.streams, model.streams, matrices, gaussians, strict=True)
        streams = (with_covariances(now, was, first, used, u[used], g.alpha[used]) for now, was, first, u, g in parts)
        adapted = replace(adapted, streams=tuple(streams))
    return Adapted(adapted, posterior)


def refresh(before: Adapted, options: QbOptions) -> Adapted:
    """(45) to (51): the model stays, but it is held weakly enough for a new speaker to move it."""
    prior, model = before.trace, before.model
    assert isinstance(prior, QbTrace)
    by_hmm = np.full((len(prior.tokens), 1), options.refreshing or 1 / prior.tokens.clip(min=1)[:, None])
    by_phone = by_hmm[model.phones.matrices[: len(model.phones.names)]]

    def weakened(epsilon: Floats, belief: Dirichlet, first: Dirichlet) -> Dirichlet:
        return belief.discounted(_kept(epsilon, belief.strength, first.strength, options))

    pairs = zip(prior.gaussians, prior.first.gaussians, strict=True)
    shares = [_kept(by_phone[model.phone_of_gaussian], belief.tau, first.tau, options) for belief, first in pairs]
    refreshed = replace(
        prior,
        gaussians=tuple(belief.discounted(share) for belief, share in zip(prior.gaussians, shares, strict=True)),
        tokens=prior.tokens * by_hmm[:, 0],
        matrices=tuple(u * share[:, :, None] for u, share in zip(prior.matrices, shares, strict=False)),
        weights=tuple(map(partial(weakened, by_phone[model.phone_of_state]), prior.weights, prior.first.weights)),
        transitions=prior.transitions
        and prior.first.transitions
        and weakened(by_hmm.repeat(model.transitions.shape[1], axis=0), prior.transitions, prior.first.transitions),
    )
    return Adapted(before.model, refreshed)


def _kept(share: float | Floats, strength: Floats, first_strength: Floats, options: QbOptions) -> Floats:
    """In a tied model, most Gaussians of a used HMM get no data. Plain forgetting leaves those with no prior."""
    least = first_strength if options.keep_strength else 1e-9
    return np.clip(least / np.maximum(strength, 1e-300), share, 1)


METHOD = OnlineMethod(
    name="qb",
    title="On-line quasi-Bayes",
    start=start,
    update=update,
    refresh=refresh,
    default=QbOptions(iterations=1, block=1),
    paper=QbOptions(iterations=3, block=1, refreshing=0, keep_strength=False, silence=True, prior="counts"),
)
