"""A tree as columns of boxes: the root at the left, single Gaussians at the right."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QWidget

from adaptlab.adaptation.gaussian_tree import GaussianTree
from adaptlab.base.arrays import Floats, Ints
from adaptlab.live.atlas import Atlas
from adaptlab_app.window import theme
from adaptlab_app.window.colours import ink_on, picture

Node = tuple[int, int]  # level, and number in the level
_UNSEEN_SHARE = 0.15  # of the height goes to all Gaussians alike, so that unseen ones can be reached
_COLLAPSED_SHARE = 0.03
_OUTLINE = QColor("#ff4b3e")  # it shows on every colour of the scale
_CENTRED = Qt.AlignmentFlag.AlignCenter


def level_name(tree: GaussianTree, level: int) -> str:
    return "root" if level == 0 else "Gaussian" if level == len(tree.levels) - 1 else f"level {level}"


class Icicle(QWidget):
    """The zoom is a range of leaves, so it stays on the same Gaussians while their sizes change."""

    picked = Signal(int, int)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The tree of Gaussians")
        self.setMinimumSize(300, 160)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.tree: GaussianTree | None = None
        self.collapsed: set[Node] = set()
        self._dragged_from: QPointF | None = None

    def show_tree(
        self, tree: GaussianTree, atlas: Atlas, frames: Floats, weights: Sequence[Floats], chosen: Node, row: int
    ) -> None:
        if tree is not self.tree:
            self.tree, self.collapsed, self._names = tree, set(), dict[Node, str]()
            self._order = np.argsort(tree.levels[-1].parents, kind="stable")
            # Nodes are numbered in the order of their parents, so each is one run of the ordered leaves.
            self._firsts = [np.append(0, np.cumsum(level.sizes)) for level in tree.levels]
            self.zoom = (0.0, float(len(self._order)))
        self._atlas, self._frames, self._row, self.chosen = atlas, frames.astype(np.float64), row, chosen
        self._shades = [np.sqrt(each.astype(np.float32)) for each in (*weights[:-1], weights[-1][self._order])]
        self._measure()

    def numbers(self) -> list[list[object]]:
        nodes = ((level, at, shade) for level, shades in enumerate(self._shades) for at, shade in enumerate(shades))
        rows = ([level, self._node(level, at)[1], shade**2] for level, at, shade in nodes)
        return [["level", "node", "weight"], *rows]

    def rows_of(self, node: Node) -> Ints:
        first, stop = self._leaves_of(node)
        return self._order[first:stop]

    def zoom_in(self) -> None:
        """Half-way to the selection, and at last to the selected Gaussian's own few neighbours."""
        first, stop = self._leaves_of(self.chosen)
        span = max((self.zoom[1] - self.zoom[0]) / 4, 4)
        self._set_zoom((first + stop - span) / 2, (first + stop + span) / 2)

    def zoom_out(self) -> None:
        low, high = self.zoom
        self._set_zoom(low - 1.5 * (high - low), high + 1.5 * (high - low))

    def show_all(self) -> None:
        self.collapsed.clear()
        self._set_zoom(0, len(self._order))

    def toggle(self, node: Node) -> None:
        if node[0] < len(self._firsts) - 1:
            self.collapsed ^= {node}
            self._measure()

    def node_at(self, point: QPointF) -> Node:
        level = min(max(int(point.x() / self._column_width), 0), len(self._firsts) - 1)
        rank = min(int(self._rank_at(point.y())), len(self._order) - 1)
        hiding = (node[0] for node in self.collapsed if rank in range(*self._leaves_of(node)))
        level = min([level, *hiding])
        return self._node(level, int(np.searchsorted(self._firsts[level], rank, "right")) - 1)

    def box_of(self, node: Node) -> QRectF:
        top, bottom = self._pixels(np.array(self._leaves_of(node))).clip(self._top, self.height())
        return QRectF(node[0] * self._column_width, top, self._column_width - 2, bottom - top)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper())
            if self.tree is None:
                return
            for level in range(len(self._firsts)):
                self._paint_level(painter, self.tree, level)
            for level, each in enumerate(self.tree.levels):
                node = (level, int(each.node_of[self._row]))
                box = self.box_of(node)
                if self._top < box.center().y() < self.height():
                    painter.setPen(QPen(_OUTLINE, 4 if node == self.chosen else 2))
                    painter.drawRect(box)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.tree and event.button() == Qt.MouseButton.RightButton:
            self.toggle(self.node_at(event.position()))
        elif self.tree:
            self._dragged_from = event.position()
            self.picked.emit(*self.node_at(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        acts: dict[int, Callable[[], object]] = {
            key.Key_Left: partial(self._walk, -1, 0),
            key.Key_Right: partial(self._walk, 1, 0),
            key.Key_Up: partial(self._walk, 0, -1),
            key.Key_Down: partial(self._walk, 0, 1),
            key.Key_Plus: self.zoom_in,
            key.Key_Minus: self.zoom_out,
            key.Key_Return: lambda: self.toggle(self.chosen),
        }
        if self.tree and event.key() in acts:
            acts[event.key()]()
        else:
            super().keyPressEvent(event)

    def _walk(self, levels: int, places: int) -> None:
        """Along the selected Gaussian's ancestors, or to a neighbour at the same level."""
        level = min(max(self.chosen[0] + levels, 0), len(self._firsts) - 1)
        place = int(np.searchsorted(self._firsts[level], np.argmax(self._order == self._row), "right")) - 1
        self.picked.emit(*self._node(level, min(max(place + places, 0), len(self._firsts[level]) - 2)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged_from is not None and event.buttons() & Qt.MouseButton.LeftButton:
            shift, self._dragged_from = self._dragged_from.y() - event.position().y(), event.position()
            self._set_zoom(self._rank_at(self._top + shift), self._rank_at(self.height() + shift))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tree:
            self._set_zoom(*self._leaves_of(self.node_at(event.position())))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.tree:
            y, scale = event.position().y(), 0.7 ** (event.angleDelta().y() / 120)
            self._set_zoom(*(self._rank_at(y + (end - y) * scale) for end in (self._top, self.height())))

    def _paint_level(self, painter: QPainter, tree: GaussianTree, level: int) -> None:
        left, width, firsts = level * self._column_width, self._column_width - 2, self._firsts[level]
        painter.setPen(theme.ink())
        painter.drawText(QRectF(left, 0, width, self._top), _CENTRED, level_name(tree, level))
        shades, edges = self._shades[level].copy(), self._pixels(firsts).clip(self._top, self.height())
        for node in self.collapsed:
            if node[0] < level:
                shades[slice(*np.searchsorted(firsts, self._leaves_of(node)))] = np.nan
        under = np.searchsorted(edges, np.arange(self._top, self.height()) + 0.5).clip(1, len(shades)) - 1
        painter.drawImage(QRectF(left, self._top, width, len(under)), picture(shades[under, None]))
        heights, metrics = np.diff(edges), self.fontMetrics()
        for at in np.flatnonzero((heights >= 5) & np.isfinite(shades)).tolist():
            painter.fillRect(QRectF(left, edges[at], width, 1), theme.paper())
            if heights[at] >= metrics.height() - 3:
                node = self._node(level, at)
                name = "+ " * (node in self.collapsed) + self._name(node)
                painter.setPen(ink_on(shades[at]))
                box = QRectF(left, edges[at], width, heights[at])
                painter.drawText(box, _CENTRED, self._fitted(name, box))

    def _fitted(self, name: str, box: QRectF) -> str:
        """As many whole phones as there is room for."""
        metrics, lines = self.fontMetrics(), [""]
        for word in name.split():
            if metrics.horizontalAdvance(f"{lines[-1]} {word}…") <= box.width() or not lines[-1]:
                lines[-1] = f"{lines[-1]} {word}".strip()
            elif (len(lines) + 1) * metrics.height() <= box.height():
                lines.append(word)
            else:
                return "\n".join(lines) + "…"
        return "\n".join(lines)

    def _name(self, node: Node) -> str:
        if node not in self._names:
            is_leaf = node[0] == len(self._firsts) - 1
            atlas = self._atlas
            self._names[node] = atlas.row_name(node[1]) if is_leaf else atlas.cluster_name(self.rows_of(node), 6)
        return self._names[node]

    def _node(self, level: int, place: int) -> Node:
        return level, int(self._order[place]) if level == len(self._firsts) - 1 else place

    def _leaves_of(self, node: Node) -> tuple[int, int]:
        level, number = node
        place = int(np.argmax(self._order == number)) if level == len(self._firsts) - 1 else number
        return int(self._firsts[level][place]), int(self._firsts[level][place + 1])

    def _measure(self) -> None:
        sizes = self._frames[self._order] + max(_UNSEEN_SHARE * self._frames.mean(), 1e-6)
        whole = sizes.sum()
        for node in self.collapsed:
            part = sizes[slice(*self._leaves_of(node))]
            part *= min(_COLLAPSED_SHARE * whole / part.sum(), 1)
        self._edges = np.append(0, np.cumsum(sizes))
        self.update()

    def _set_zoom(self, low: float, high: float) -> None:
        if high - low > 0.5:
            self.zoom = (max(low, 0), min(high, len(self._order)))
        self._measure()

    @property
    def _top(self) -> int:
        return self.fontMetrics().height() + 4

    @property
    def _column_width(self) -> float:
        return self.width() / len(self._firsts)

    @property
    def _visible(self) -> Floats:
        return np.interp(self.zoom, np.arange(len(self._edges)), self._edges)

    def _pixels(self, ranks: Ints) -> Floats:
        low, high = self._visible
        return self._top + (self._edges[ranks] - low) / (high - low) * (self.height() - self._top)

    def _rank_at(self, y: float) -> float:
        low, high = self._visible
        size = low + (y - self._top) / (self.height() - self._top) * (high - low)
        return float(np.interp(size, self._edges, np.arange(len(self._edges))))
