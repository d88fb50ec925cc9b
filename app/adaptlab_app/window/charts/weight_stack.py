"""How the levels of a tree share the estimate, take by take."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from adaptlab.base.arrays import Floats
from adaptlab.live.names import level_names
from adaptlab.live.track import Track
from adaptlab_app.window.charts.axes import Axis, Frame, draw_frame, percent, spread, takes_axis
from adaptlab_app.window.charts.canvas import LINE, Canvas, Hit, width_of
from adaptlab_app.window.charts.chart import Chart, Rows
from adaptlab_app.window.charts.live_accuracy import take_under
from adaptlab_app.window.state.scene import Scene

UNADAPTED_MODEL = "unadapted model"
_NEGLIGIBLE = 0.02  # a layer that is never thicker has no label


def has_tree(track: Track) -> bool:
    return track.tree is not None


def groups_of(names: Sequence[str]) -> list[tuple[str, slice]]:
    """Neighbouring layers of one name."""
    runs = ((name, list(layers)) for name, layers in groupby(range(len(names)), names.__getitem__))
    return [(name, slice(layers[0], layers[-1] + 1)) for name, layers in runs]


@dataclass(frozen=True, eq=False)
class WeightStack(Chart):
    method: str
    names: Sequence[str]  # the unadapted model, and then the levels from the root down
    weights: Floats  # (steps, layers)
    span: int
    quantity: str

    def draw(self, canvas: Canvas, box: QRectF) -> None:
        colours, room = canvas.colours, max(map(width_of, self.names)) + 22
        frame = draw_frame(canvas, box, takes_axis(self.span), Axis(self.quantity, 0, 100, percent, (0, 50, 100)), room)
        weights, steps = self.weights, np.arange(len(self.weights), dtype=float)
        if len(steps) == 1:  # a sliver, for the moment before any take
            weights, steps = weights[[0, 0]], np.array([0, 0.02 * self.span])
        tops = 100 * np.cumsum(weights[:, ::-1], axis=1)[:, ::-1].clip(0, 1)
        inks = [colours.border, *colours.ramp(colours.of_method(self.method), len(self.names) - 1)]
        xs, floors = frame.x(steps), np.column_stack([tops[:, 1:], np.zeros(len(tops))])
        for layer, ink in enumerate(inks):
            # Each reaches a little under the next, so that no seam shows.
            canvas.area(xs, np.minimum(frame.y(floors[:, layer]) + 1, frame.box.bottom()), frame.y(tops[:, layer]), ink)
        self._draw_labels(canvas, frame, xs[-1], tops[-1], inks)
        canvas.probes.append(lambda point: self._probe(frame, point))

    def numbers(self) -> Rows:
        headings = [self.names[0], *(f"level {at}: {name}" for at, name in enumerate(self.names[1:]))]
        return [["takes", *headings], *([step, *row] for step, row in enumerate(self.weights.tolist()))]

    def _draw_labels(self, canvas: Canvas, frame: Frame, x: float, tops: Floats, inks: list[str]) -> None:
        groups = [each for each in groups_of(self.names) if self.weights[:, each[1]].sum(axis=1).max() > _NEGLIGIBLE]
        edges = np.append(tops, 0)
        middles = [float(frame.y((edges[layers.start] + edges[layers.stop]) / 2)) for _, layers in groups]
        gap = min(LINE - 1, max(frame.box.height() / max(len(groups), 1), 12.5))
        for (name, layers), y in zip(
            groups, spread(middles, frame.box.top() + 2, frame.box.bottom() - 3, gap), strict=True
        ):
            count = layers.stop - layers.start
            for at, ink in enumerate(inks[layers]):
                canvas.fill(QRectF(x + 7, y - 5 + 10 * at / count, 8, 10 / count), ink)
            canvas.text(x + 19, y, name, canvas.colours.ink)

    def _probe(self, frame: Frame, point: QPointF) -> Hit | None:
        if not frame.box.contains(point):
            return None
        step = min(max(round(frame.value_across(point)), 0), len(self.weights) - 1)
        parts = (f"{name}: {self.weights[step, layers].sum():.0%}" for name, layers in groups_of(self.names))
        return take_under(frame, point)._replace(tip="\n".join([f"After take {step}", *parts]))


def _read_aloud(names: Sequence[str], weights: Floats) -> str:
    if len(weights) == 1:
        return "Before any take, all the weight is on the unadapted model."
    groups = groups_of(names)
    first, now = (np.array([weights[step, layers].sum() for _, layers in groups]) for step in (1, -1))
    heaviest, grown = int(now.argmax()), int((now - first).argmax())
    sentence = f"Largest weight: {groups[heaviest][0]}, {now[heaviest]:.0%}"
    if now[grown] - first[grown] < _NEGLIGIBLE:
        return f"{sentence}."
    if grown == heaviest:
        return f"{sentence}, up from {first[grown]:.0%} after one take."
    return f"{sentence}. Risen most: {groups[grown][0]}, from {first[grown]:.0%} to {now[grown]:.0%}."


def _stack(scene: Scene, title: str, weights: Floats, quantity: str = "weight") -> WeightStack:
    assert scene.track.tree is not None
    levels = level_names(scene.atlas, scene.track.tree.trees[scene.stream])
    names, shown = [UNADAPTED_MODEL, *levels], weights[: scene.step + 1]
    return WeightStack(title, _read_aloud(names, shown), scene.method, names, shown, scene.span, quantity)


def weights_of_all(scene: Scene) -> WeightStack:
    assert scene.track.tree is not None
    overall = np.array(scene.track.tree.overall)
    return _stack(scene, f"Where {scene.method} takes its evidence from", overall, "mean weight")


def weights_of_one(scene: Scene) -> WeightStack:
    history, where = scene.track.tree, (scene.stream, scene.row)
    assert history is not None
    series = scene.live.remembered(("weights", scene.method, where), lambda: history.leaf_weights(*where))
    return _stack(scene, f"Where {scene.gaussian} takes its evidence from", series)
