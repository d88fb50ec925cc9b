"""Maximum likelihood linear regression of the means, on a regression tree."""

from adaptlab.adaptation.gaussian_tree import gaussian_tree
from adaptlab.adaptation.method import Adapted, Method, with_stream_values
from adaptlab.adaptation.regression_tree import RegressionOptions, fit_classes, transform_trace
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics


def estimate(model: Model, statistics: Statistics, options: RegressionOptions) -> Adapted:
    fitted = []
    for stream, seen in zip(model.streams, statistics.gaussians, strict=True):
        # For each row w of W: (Σ c·r·ξξᵀ) w = Σ c·r·x̄·ξ, where r is the precision
        weights, targets = seen.occupancy / stream.variances, seen.total / stream.variances
        tree = gaussian_tree(stream, options.depth, options.branching)
        fitted.append(fit_classes(tree, stream.means, seen.occupancy, weights, targets, options, model))
    means = [transforms.applied_to(stream.means) for stream, transforms in zip(model.streams, fitted, strict=True)]
    return Adapted(with_stream_values(model, means=means), transform_trace(fitted, options))


METHOD = Method("mllr", "Linear regression", estimate, RegressionOptions(), paper=RegressionOptions(iterations=1))
