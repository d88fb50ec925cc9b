"""The plots of one Gaussian's belief, in one dimension."""

import numpy as np
import pyqtgraph as pg

from adaptlab.base.arrays import Floats, Ints
from adaptlab.live.posterior_history import Belief
from adaptlab_app.window import theme
from adaptlab_app.window.live import Live
from adaptlab_app.window.plot import Plot, dashed
from adaptlab_app.window.theme import Style
from adaptlab_app.window.views.takes_plot import TakesPlot

PRIOR, POSTERIOR = Style("#6b7078", "#a2a7af", "dashes"), Style("#5b3fd1", "#a89cf5", "line")
PREDICTIVE, FRAMES = Style("#d55e00", "#ff8a3d", "line"), Style("#a9c8e0", "#3f5f78", "area")
COUNT_STYLES = {
    "ν": POSTERIOR,
    "η stay": Style("#009e73", "#2fc79b", "line"),
    "η go on": Style("#a98600", "#e5cf4a", "line"),
}
_BINS = 30


def _pen(style: Style) -> object:
    return dashed(style.colour, 1.5) if style.symbol == "dashes" else theme.pen(style.colour, width=2)


class SeriesPlot(TakesPlot):
    def show_series(self, series: dict[str, Floats]) -> None:
        lines = {
            name: (np.arange(len(values)), values, {"pen": _pen(COUNT_STYLES.get(name, POSTERIOR))})
            for name, values in series.items()
        }
        self.show_lines(lines, max(map(len, series.values()), default=1) - 1)


class MeanPlot(SeriesPlot):
    def __init__(self, live: Live) -> None:
        super().__init__(live, "The mean with its credible band", "Mean m, 95% band")
        self.low, self.high = pg.PlotCurveItem(), pg.PlotCurveItem()
        self.band = pg.FillBetweenItem(self.low, self.high)
        self.addItem(self.band)

    def show_belief(self, belief: Belief) -> None:
        mean, (low, high) = belief.normal_gamma.m, belief.credible_band()
        # A prior that has been forgotten has no bounds, and would flatten all the rest.
        reach = 1.5 * max(high[0] - mean[0], np.median(high - mean)) + np.ptp(mean)
        low, high = (edge.clip(mean.min() - reach, mean.max() + reach) for edge in (low, high))
        self.show_series({"m": mean})
        self.low.setData(low)
        self.high.setData(high)
        self.band.setBrush(theme.translucent(POSTERIOR.colour, 0.2))
        self.setYRange(low.min(), high.max())


class DensityPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Prior, posterior and predictive densities", "Feature", "Density")
        self.getAxis("left").setStyle(maxTickLevel=0)
        self.getAxis("bottom").setStyle(maxTickLevel=1, maxTextLevel=0)
        self.frames = pg.PlotCurveItem()
        self.curves = {style: pg.PlotCurveItem() for style in (PRIOR, POSTERIOR, PREDICTIVE)}
        for item in (self.frames, *self.curves.values()):
            self.addItem(item)

    def show_belief(self, belief: Belief, step: int, frames: tuple[Floats, Floats, Ints], name: str) -> None:
        """The range is that of all steps, so that the curves move and the axis doesn't."""
        values, shares, steps = frames
        whole = belief.normal_gamma
        reach = 3.5 * np.sqrt(whole.variances[0])
        low, high = min([whole.m.min() - reach, *values]), max([whole.m.max() + reach, *values])
        x = np.union1d(np.linspace(low, high, 120), whole.m[step] + np.linspace(-0.1, 0.1, 41) * reach)
        densities = (belief.density_of_mean(x, 0), belief.density_of_mean(x, step), belief.predictive_density(x, step))
        for (style, curve), density in zip(self.curves.items(), densities, strict=True):
            curve.setData(x, density, pen=_pen(style))
        mass, edges = np.histogram(values[steps <= step], _BINS, (low, high), weights=shares[steps <= step])
        heights = mass / (max(mass.sum(), 1) * (edges[1] - edges[0]))
        self.frames.setData(edges, heights, stepMode="center", fillLevel=0, brush=FRAMES.colour, pen=None)
        # A sharp posterior runs off the top, or the frames could not be seen.
        top = min(max(map(np.max, (*densities, heights))), 4 * densities[2].max())
        self.setRange(xRange=(low, high), yRange=(0, top), padding=0.03)
        self.name_axes(bottom=f"Feature {name}")
