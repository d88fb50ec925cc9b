"""MAP estimation (Gauvain and Lee 1994): each parameter moves towards its own data, and unseen ones stay."""

from dataclasses import dataclass, replace

from adaptlab.adaptation.discrete import map_transitions, map_weights
from adaptlab.adaptation.method import Adapted, Method, Trace, with_stream_values
from adaptlab.adaptation.options import Options, option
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


def estimate(model: Model, statistics: Statistics, options: MapOptions) -> Adapted:
    means, variances = [], []
    for stream, seen in zip(model.streams, statistics.gaussians, strict=True):
        # The mode of the normal-gamma posterior, under a prior whose mode is the given model.
        mean = (options.tau * stream.means + seen.total) / (options.tau + seen.occupancy)
        spread = (
            options.tau_variances * stream.variances + seen.scatter(mean) + options.tau * (mean - stream.means) ** 2
        )
        means.append(mean)
        variances.append(spread / (options.tau_variances + seen.occupancy) if options.variances else stream.variances)
    weights = [stream.weights for stream in model.streams]
    if options.weights:
        weights = map_weights(weights, statistics, options.tau_weights)
    adapted = with_stream_values(model, means=means, variances=variances, weights=weights)
    if options.transitions:
        adapted = replace(adapted, transitions=map_transitions(model, statistics, options.tau_transitions))
    return Adapted(adapted, Trace())


METHOD = Method(
    name="map",
    title="Maximum a posteriori",
    estimate=estimate,
    default=MapOptions(),
    paper=MapOptions(variances=False, weights=False, transitions=False, iterations=1),
)
