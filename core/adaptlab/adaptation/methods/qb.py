"""On-line quasi-Bayes learning (Huo and Lee 1997): one utterance's posterior is the next one's prior."""

from dataclasses import dataclass, replace

import numpy as np

from adaptlab.adaptation.method import Adapted, OnlineMethod
from adaptlab.adaptation.methods.map import MapOptions, mode_of, prior_of
from adaptlab.adaptation.options import option
from adaptlab.adaptation.posterior import Dirichlet, PosteriorTrace
from adaptlab.base.arrays import Floats, Ints
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics


@dataclass(frozen=True)
class QbOptions(MapOptions):
    forgetting: float = option(
        1.0, "Forgetting ρ", "What is kept of the past at each utterance. 1 forgets nothing.", least=0.01, most=1
    )
    refreshing: float = option(0.05, "Refreshing ε₂", "What a refresh keeps of the past.", least=1e-3, most=1)
    keep_strength: bool = option(
        True, "Keep the first strength", "Never forget so much that a prior is weaker than it was at the start."
    )


def start(model: Model, options: QbOptions) -> Adapted:
    return Adapted(model, prior_of(model, options))


def update(model: Model, before: Adapted, statistics: Statistics, options: QbOptions) -> Adapted:
    """(13) to (19), in the HMMs that the utterance used. Forgetting in the others would lose their prior."""
    prior, states = before.trace, statistics.states
    assert isinstance(prior, PosteriorTrace)
    used = model.streams[0].members(np.unique(model.codebook_of_state[states])).ravel()

    def dirichlet_step(belief: Dirichlet, rows: Ints, counts: Floats, first_strength: float) -> Dirichlet:
        part = belief.rows(rows)
        rho = _kept(options.forgetting, part.strength, first_strength, options)
        return belief.with_rows(rows, part.discounted(rho).updated(counts))

    gaussians = []
    for belief, seen in zip(prior.gaussians, statistics.gaussians, strict=True):
        part = belief.rows(used)
        rho = _kept(options.forgetting, part.tau, options.tau, options)
        gaussians.append(belief.with_rows(used, part.discounted(rho).updated(seen.rows(used))))
    weights = (
        dirichlet_step(belief, states, counts, options.tau_weights)
        for belief, counts in zip(prior.weights, statistics.mixtures, strict=False)
    )
    posterior = replace(prior, gaussians=tuple(gaussians), weights=tuple(weights))
    if prior.transitions:
        uses = statistics.transitions.reshape(prior.transitions.mode.shape)
        rows = np.flatnonzero(uses.any(axis=1))
        transitions = dirichlet_step(prior.transitions, rows, uses[rows], options.tau_transitions)
        posterior = replace(posterior, transitions=transitions)
    return Adapted(mode_of(posterior, model), posterior)


def refresh(before: Adapted, options: QbOptions) -> Adapted:
    """(45) to (51): the model stays, but it is held weakly enough for a new speaker to move it."""
    prior, epsilon = before.trace, options.refreshing
    assert isinstance(prior, PosteriorTrace)

    def weakened(belief: Dirichlet, first_strength: float) -> Dirichlet:
        return belief.discounted(_kept(epsilon, belief.strength, first_strength, options))

    refreshed = replace(
        prior,
        gaussians=tuple(each.discounted(_kept(epsilon, each.tau, options.tau, options)) for each in prior.gaussians),
        weights=tuple(weakened(each, options.tau_weights) for each in prior.weights),
        transitions=prior.transitions and weakened(prior.transitions, options.tau_transitions),
    )
    return Adapted(before.model, refreshed)


def _kept(share: float, strength: Floats, first_strength: float, options: QbOptions) -> Floats:
    """In a tied model, most Gaussians of a used HMM get no data. Plain forgetting leaves those with no prior."""
    least = first_strength if options.keep_strength else 1e-9
    return np.clip(least / np.maximum(strength, 1e-300), share, 1)


METHOD = OnlineMethod(
    name="qb",
    title="On-line quasi-Bayes",
    start=start,
    update=update,
    refresh=refresh,
    default=QbOptions(iterations=1),
    paper=QbOptions(iterations=3, keep_strength=False),
)
