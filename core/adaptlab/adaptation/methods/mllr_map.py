"""MLLR and MAP in turn: in each EM iteration, the transformed model is the prior."""

from dataclasses import dataclass, replace

from adaptlab.adaptation.method import Adapted, Method
from adaptlab.adaptation.methods import map as map_method
from adaptlab.adaptation.methods import mllr
from adaptlab.adaptation.regression_tree import RegressionOptions
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics


@dataclass(frozen=True)
class MllrMapOptions(map_method.MapOptions, RegressionOptions):
    pass


def estimate(model: Model, statistics: Statistics, options: MllrMapOptions) -> Adapted:
    transformed = mllr.estimate(model, statistics, options)
    moved = map_method.estimate(transformed.model, statistics, options)
    return Adapted(moved.model, replace(transformed.trace, notes=transformed.trace.notes + moved.trace.notes))


METHOD = Method(
    name="mllr+map",
    title="Regression, then MAP",
    estimate=estimate,
    default=MllrMapOptions(silence=True, tau=2, tau_weights=5),
    paper=MllrMapOptions(silence=True, variances=False, weights=False, transitions=False),
)
