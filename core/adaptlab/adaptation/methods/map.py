"""MAP estimation (Gauvain and Lee 1994): each parameter moves towards its own data, and unseen ones stay."""

from dataclasses import dataclass, replace

from adaptlab.adaptation.method import Adapted, Method, with_stream_values
from adaptlab.adaptation.options import Options, option
from adaptlab.adaptation.posterior import Dirichlet, NormalGamma, PosteriorTrace
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics


@dataclass(frozen=True)
class MapOptions(Options):
    tau: float = option(2.0, "Mean prior τ", "How many frames an unadapted mean is worth.", least=1e-6)
    tau_variances: float = option(30.0, "Variance prior", "How many frames an unadapted variance is worth.", least=1e-6)
    tau_weights: float = option(5.0, "Weight prior", "How many frames a state's mixture weights are worth.")
    tau_transitions: float = option(100.0, "Transition prior", "How many frames a state's transitions are worth.")
    variances: bool = option(True, "Adapt variances", "Estimate the variances as well as the means.")
    weights: bool = option(True, "Adapt weights", "Estimate the mixture weights too.")
    transitions: bool = option(True, "Adapt transitions", "Estimate the transition probabilities too.")


def prior_of(model: Model, options: MapOptions) -> PosteriorTrace:
    """The conjugate prior whose mode is the model."""
    return PosteriorTrace(
        tuple(NormalGamma.around(stream, options.tau, options.tau_variances) for stream in model.streams),
        tuple(Dirichlet.around(stream.weights, options.tau_weights) for stream in model.streams if options.weights),
        Dirichlet.around(model.transitions, options.tau_transitions) if options.transitions else None,
        known_variances=not options.variances,
    )


def mode_of(posterior: PosteriorTrace, model: Model) -> Model:
    values = {"means": [belief.m for belief in posterior.gaussians]}
    if not posterior.known_variances:
        values["variances"] = [belief.variances for belief in posterior.gaussians]
    if posterior.weights:
        values["weights"] = [belief.mode for belief in posterior.weights]
    if posterior.transitions:
        model = replace(model, transitions=posterior.transitions.mode.reshape(model.transitions.shape))
    return with_stream_values(model, **values)


def estimate(model: Model, statistics: Statistics, options: MapOptions) -> Adapted:
    prior, states = prior_of(model, options), statistics.states
    uses = statistics.transitions.reshape(-1, model.transitions.shape[2])
    posterior = replace(
        prior,
        gaussians=tuple(map(NormalGamma.updated, prior.gaussians, statistics.gaussians)),
        weights=tuple(
            belief.with_rows(states, belief.rows(states).updated(counts))
            for belief, counts in zip(prior.weights, statistics.mixtures, strict=False)
        ),
        transitions=prior.transitions and prior.transitions.updated(uses),
    )
    return Adapted(mode_of(posterior, model), posterior)


METHOD = Method(
    name="map",
    title="Maximum a posteriori",
    estimate=estimate,
    default=MapOptions(),
    paper=MapOptions(variances=False, weights=False, transitions=False, iterations=1),
)
