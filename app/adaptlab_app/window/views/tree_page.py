"""The tree of Gaussians, and how its levels share the estimate."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.arrays import Floats
from adaptlab.base.errors import counted
from adaptlab.live.track import Track
from adaptlab_app.window import theme
from adaptlab_app.window.colours import ColourKey
from adaptlab_app.window.legend import Legend, under
from adaptlab_app.window.live import Live
from adaptlab_app.window.theme import Style
from adaptlab_app.window.views.icicle import Icicle, level_name
from adaptlab_app.window.views.takes_plot import TakesPlot
from adaptlab_app.window.views.view import Scene, View, list_streams
from adaptlab_app.window.widgets import boxed, column, label, row, split, tip, tool_button


def _layers(levels: int) -> list[Style]:
    """The unadapted model, and then the levels."""
    scale = pg.colormap.get("plasma")
    names = (scale.mapToQColor(at).name() for at in np.linspace(0.1, 0.95, levels))
    return [replace(theme.style_of(UNADAPTED), symbol="area"), *(Style(name, name, "area") for name in names)]


class WeightsPlot(TakesPlot):
    def __init__(self, live: Live, name: str) -> None:
        super().__init__(live, name, name, logarithmic=True)
        self.setYRange(0, 1, padding=0.02)

    def show_weights(self, weights: Floats) -> None:
        """(steps, layers). Each layer is filled down to zero, and the lower ones lie in front."""
        tops, styles = np.cumsum(weights, axis=1), _layers(weights.shape[1] - 1)
        fill = {"pen": None, "fillLevel": 0, "antialias": False}
        steps = np.arange(len(tops))
        lines = {str(at): (steps, tops[:, at], fill | {"brush": style.colour}) for at, style in enumerate(styles)}
        self.show_lines(lines, len(tops) - 1)
        for name, line in self.lines.items():
            line.setZValue(-int(name))


class TreePage(View):
    title = "Tree"
    meaning = "A Gaussian borrows from the clusters above it. With more data, weight moves from root to leaves."
    needs = "Tick smap, or another method that has a tree, on the left."

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.stream, self.icicle, self.key = self.stream_chooser(), Icicle(), ColourKey()
        self.key.show_ticks(["0", "weight 0.25", "1"])
        self.icicle.setToolTip(
            tip("Height is data. Double-click or scroll to zoom, drag to move, and right-click to collapse.")
        )
        self.collapse = tool_button(
            "Collapse", lambda: self.icicle.toggle(self.icicle.chosen), "Fold or unfold the node."
        )
        controls = row(
            self.stream,
            tool_button("Zoom in", self.icicle.zoom_in, "Towards the selection."),
            tool_button("Zoom out", self.icicle.zoom_out, "Show more of the tree."),
            self.collapse,
            tool_button("Show all", self.icicle.show_all, "The whole tree, unfolded."),
            None,
            self.key,
        )
        self.facts, self.legend = label(wrap=True), Legend()
        self.one, self.all = WeightsPlot(live, "One Gaussian"), WeightsPlot(live, "Weight, all Gaussians")
        plots = column(self.one, self.all)
        plots.setSpacing(0)
        tree = boxed(column(controls, self.icicle, self.facts, grow=self.icicle))
        self.set_content(column(split((tree, 3), (under(self.legend, boxed(plots)), 2))))
        self.icicle.picked.connect(self._pick)

    def suits(self, track: Track) -> bool:
        return track.tree is not None

    def draw(self, scene: Scene) -> None:
        history, stream, gaussian, atlas = scene.track.tree, scene.focus.stream, scene.row, scene.atlas
        assert history is not None
        tree, frames = history.trees[stream], scene.track.occupancy_at(scene.step)[stream]
        levels, weights = len(tree.levels), history.node_weights(stream, scene.step)
        level = levels - 1 if scene.focus.level is None else min(scene.focus.level, levels - 1)
        node = (level, int(tree.levels[level].node_of[gaussian]))
        list_streams(self.stream, scene)
        self.icicle.show_tree(tree, atlas, frames, weights, node, gaussian)
        self.collapse.setEnabled(level < levels - 1)
        rows = self.icicle.rows_of(node)
        what = f"{counted(len(rows), 'Gaussian')} of {atlas.cluster_name(rows, 5)}"
        self.facts.setText(
            f"{level_name(tree, level).capitalize()}: {atlas.row_name(gaussian) if level == levels - 1 else what}. "
            f"{frames[rows].sum(dtype=float):,.1f} frames, weight {weights[level][node[1]]:.2f}. "
            f"{scene.track.steps[scene.step].choices}"
        )
        if self.one.is_outdated(history, stream, gaussian):
            self.one.show_weights(history.leaves[stream].series(gaussian))
            self.one.name_axes(left=f"Weight, {atlas.row_name(gaussian)}")
        if self.all.is_outdated(history):
            self.all.show_weights(np.array(history.overall))
        names = ["unadapted", *(level_name(tree, at).removeprefix("level ") for at in range(levels))]
        self.legend.show_entries(list(zip(names, _layers(levels), strict=True)))
        for plot in (self.one, self.all):
            plot.show_step(scene.step)

    def _pick(self, level: int, node: int) -> None:
        if scene := self.scene:
            self.live.select(replace(scene.focus.among(self.icicle.rows_of((level, node)), scene.seen), level=level))
