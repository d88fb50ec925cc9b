"""A tree as columns of boxes: the root at the left, single Gaussians at the right."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from adaptlab.base.arrays import Floats
from adaptlab.base.errors import counted
from adaptlab.live.names import level_names
from adaptlab_app.window.charts.axes import BELOW, number
from adaptlab_app.window.charts.canvas import CENTRE, LINE, RIGHT, Canvas, Hit, shortened, width_of, wrapped
from adaptlab_app.window.charts.chart import Beside, Chart, Rows
from adaptlab_app.window.charts.picks import Node
from adaptlab_app.window.charts.tree_layout import TreeLayout, layout_of
from adaptlab_app.window.charts.weight_stack import groups_of, weights_of_all
from adaptlab_app.window.charts.zoom import Zoom
from adaptlab_app.window.look.colours import mixed
from adaptlab_app.window.state.scene import Scene

_GUTTER = 2
_PATH_ROWS = 3 * LINE + 10


@dataclass(frozen=True, eq=False)
class Icicle(Chart):
    """Colour is depth, as in the stack of weights. Height is frames, and a box is filled as far as its weight."""

    method: str
    layout: TreeLayout
    edges: Floats  # by rank
    frames: Floats  # by row
    weights: Sequence[Floats]  # by level and place
    path: Floats  # the selected Gaussian's weight on each of its ancestors
    row: int
    chosen: Node
    with_silence: bool
    zoom: Zoom
    collapsed: frozenset[Node]
    is_small: bool

    def draw(self, canvas: Canvas, box: QRectF) -> None:
        colours, depth = canvas.colours, self.layout.depth
        if self.is_small:
            plot = box.adjusted(0, 6, 0, -BELOW)
            canvas.text(plot.left(), plot.bottom() + 13, "root")
            canvas.text(plot.right(), plot.bottom() + 13, "Gaussians", align=RIGHT)
            canvas.text(plot.center().x(), plot.bottom() + 13 + LINE, "outlined: one path", align=CENTRE)
        else:
            plot = box.adjusted(width_of("weight") + 10, 2 * LINE + 6, 0, -_PATH_ROWS)
            canvas.upright_text(
                box.left() + 18, plot.center().y(), shortened("height: frames of speech", plot.height())
            )
            self._draw_path_table(canvas, box, plot)
            canvas.plot = plot
        for level, ink in enumerate(colours.ramp(colours.of_method(self.method), depth)):
            self._draw_level(canvas, plot, level, ink)
        for level in range(depth):
            node = self.layout.above(self.row, level)
            place = self.box_of(plot, node)
            if plot.top() < place.center().y() < plot.bottom():
                grown = max(3 - place.height(), 0) / 2
                canvas.outline(place.adjusted(0, -grown, 0, grown), colours.ink, 2.2 if node == self.chosen else 1.3)
        canvas.probes.append(partial(self._probe, plot))

    def height_for(self, width: float) -> float:
        return max(0.65 * width, 360)

    def numbers(self) -> Rows:
        rows: Rows = [["level", "node", "holds", "frames", "weight"]]
        for level in range(self.layout.depth):
            frames = np.bincount(self.layout.tree.levels[level].node_of, self.frames)
            for place, weight in enumerate(self.weights[level].tolist()):
                node = self.layout.node(level, place)
                if frames[node.number] > 0:
                    rows.append([level, node.number, self.layout.name(node, True), frames[node.number], weight])
        return rows

    def box_of(self, plot: QRectF, node: Node) -> QRectF:
        ranks, width = self.layout.ranks_of(node), plot.width() / self.layout.depth
        top, bottom = self._heights(plot, self.edges[[ranks.start, ranks.stop]])
        return QRectF(plot.left() + node.level * width, top, width - _GUTTER, bottom - top)

    def _heights(self, plot: QRectF, edges: Floats) -> Floats:
        return plot.top() + plot.height() * ((edges - self.zoom.low) / self.zoom.span).clip(0, 1)

    def _draw_level(self, canvas: Canvas, plot: QRectF, level: int, ink: str) -> None:
        colours, firsts = canvas.colours, self.layout.firsts[level]
        left, width = plot.left() + level * plot.width() / self.layout.depth, plot.width() / self.layout.depth - _GUTTER
        edges = self._heights(plot, self.edges[firsts])
        canvas.fill(
            QRectF(left, plot.top(), width, plot.height()), mixed(colours.paper, colours.of_method(self.method), 0.09)
        )
        # The profile of the weights is sampled at each pixel, since most nodes are far thinner than one.
        ys = np.linspace(plot.top(), plot.bottom(), int(plot.height()) + 1)
        under = np.searchsorted(edges, (ys[:-1] + ys[1:]) / 2).clip(1, len(edges) - 1) - 1
        starts = np.flatnonzero(np.diff(under, prepend=-1))
        reaches, bounds = left + width * self.weights[level][under[starts]].clip(0, 1), ys[np.append(starts, -1)]
        canvas.shape(np.r_[left, reaches.repeat(2), left], bounds.repeat(2), ink)
        hidden = [self.layout.ranks_of(node) for node in self.collapsed if node.level < level]
        heights = np.diff(edges)
        for place in np.flatnonzero(heights >= (7 if self.is_small else 4)).tolist():
            if any(ranks.start <= firsts[place] < ranks.stop for ranks in hidden):
                continue
            canvas.fill(QRectF(left, edges[place] - 0.5, width, 1), colours.paper)
            if not self.is_small and heights[place] >= LINE - 1:
                self._draw_name(
                    canvas, QRectF(left, edges[place], width, heights[place]), self.layout.node(level, place)
                )
        for ranks in hidden:
            top, bottom = self._heights(plot, self.edges[[ranks.start, ranks.stop]])
            canvas.fill(QRectF(left, top, width, bottom - top), colours.paper)

    def _draw_name(self, canvas: Canvas, box: QRectF, node: Node) -> None:
        name = ("+ " if node in self.collapsed else "") + self.layout.name(node, self.with_silence)
        lines, room = wrapped(name, box.width() - 4), max(int(box.height() // 14), 1)
        if len(lines) > room:
            lines = wrapped(_brief(name), box.width() - 4)
        if len(lines) > room:
            return
        for at, line in enumerate(lines):
            x, y = box.center().x(), box.center().y() + 14 * (at - (len(lines) - 1) / 2)
            canvas.fill(canvas.box_of(x, y, line, CENTRE).adjusted(-2, -1, 2, 1), canvas.colours.paper, 3, 0.72)
            canvas.text(x, y, line, canvas.colours.ink, CENTRE)

    def _draw_path_table(self, canvas: Canvas, box: QRectF, plot: QRectF) -> None:
        colours, width, y = canvas.colours, plot.width() / self.layout.depth, plot.bottom() + 14
        for at, heading in enumerate(("path", "frames", "weight")):
            canvas.text(box.left(), y + at * LINE, heading)
        levels = level_names(self.layout.atlas, self.layout.tree)
        inks = colours.ramp(colours.of_method(self.method), len(levels))
        for name, run in groups_of(levels):
            lines = wrapped(name, width * (run.stop - run.start) - 2)[:2]
            for at, line in enumerate(reversed(lines)):
                canvas.text(
                    plot.left() + width * (run.start + run.stop) / 2, plot.top() - 17 - 14 * at, line, align=CENTRE
                )
        for level, ink in enumerate(inks):
            canvas.fill(QRectF(plot.left() + level * width, plot.top() - 8, width - _GUTTER, 5), ink, 2)
            x, node = plot.left() + (level + 0.5) * width - 1, self.layout.above(self.row, level)
            name = _brief(self.layout.name(node, self.with_silence))
            frames = number(self.frames[self.layout.rows_of(node)].sum())
            for at, text in enumerate((shortened(name, width - 4), frames, f"{self.path[level]:.0%}")):
                canvas.text(x, y + at * LINE, text, colours.ink, CENTRE, bold=at == 2)

    def _probe(self, plot: QRectF, point: QPointF) -> Hit | None:
        if not plot.contains(point):
            return None
        share = self.zoom.low + self.zoom.span * (point.y() - plot.top()) / plot.height()
        row = int(
            self.layout.order[min(int(np.searchsorted(self.edges, share, "right")) - 1, len(self.layout.order) - 1)]
        )
        level = min(int((point.x() - plot.left()) / plot.width() * self.layout.depth), self.layout.depth - 1)
        level = min([level, *(node.level for node in self.collapsed if self.layout.above(row, node.level) == node)])
        node = self.layout.above(row, level)
        rows, weight = self.layout.rows_of(node), self.weights[level][self.layout.place(node)]
        facts = f"{counted(len(rows), 'Gaussian')}, {number(self.frames[rows].sum())} frames, weight {weight:.0%}"
        return Hit(node, f"{self.layout.name(node, self.with_silence)}\n{facts}")


def _brief(name: str) -> str:
    return name.removeprefix("mostly ").replace(" and others", "…").replace(" and ", ", ")


def tree_chart(
    scene: Scene,
    ranks: tuple[float, float] | None = None,
    collapsed: frozenset[Node] = frozenset(),
    is_small: bool = False,
) -> Icicle:
    """`ranks` are the leaves that it is zoomed to."""
    history, stream = scene.track.tree, scene.stream
    assert history is not None
    layout, shown = layout_of(scene.atlas, history.trees[stream]), scene.shown_rows
    frames = scene.track.occupancy_at(scene.step)[stream].astype(np.float64)
    *clusters, leaves = history.node_weights(stream, scene.step)
    key = ("weights", scene.method, (stream, scene.row))
    shares = scene.live.remembered(key, lambda: history.leaf_weights(stream, scene.row))[scene.step]
    level = layout.depth - 1 if scene.focus.level is None else min(scene.focus.level, layout.depth - 1)
    with_silence = bool(shown.all())
    if (heaviest := int(shares.argmax())) == 0:
        source = "the unadapted model"
    elif heaviest == layout.depth:
        source = "its own frames"
    else:
        source = f"the node “{layout.name(layout.above(scene.row, heaviest - 1), with_silence)}”"
    sentence = (
        f"Outlined: the path to {scene.gaussian}. It draws most, {shares[heaviest]:.0%}, on {source}. "
        "Colour is depth, and each box is filled as far as its mean weight."
    )
    edges = layout.edges(frames, shown, collapsed)
    zoom = Zoom(*np.interp(ranks, np.arange(len(edges)), edges)) if ranks else Zoom()
    return Icicle(
        f"The tree of {scene.method}",
        sentence,
        scene.method,
        layout,
        edges,
        frames,
        [*clusters, leaves[layout.order]],
        shares[1:],
        scene.row,
        layout.above(scene.row, level),
        with_silence,
        zoom if zoom.span > 0 else Zoom(),
        collapsed,
        is_small,
    )


def evidence_chart(scene: Scene) -> Chart:
    """The stack of weights, with the tree in small beside it."""
    stack = weights_of_all(scene)
    return Beside(stack.title, stack.sentence, stack, tree_chart(scene, is_small=True), 0.27, 540)
