"""What a study adds to the Curves page: a heat map of all curves, and a paired test between two."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.experiment.results import COMPARISON_HEADINGS, Results
from adaptlab_app.window.colours import ink_on, pixels
from adaptlab_app.window.plot import Plot
from adaptlab_app.window.table import Table
from adaptlab_app.window.views.marks import Mark, Marks
from adaptlab_app.window.widgets import Panel, chooser, column, label, refill, row


class HeatMap(Plot):
    def __init__(self) -> None:
        super().__init__("Word accuracy as a heat map", "Adaptation utterances (each cell is word accuracy, in %)", "")
        self.image, self.cells = pg.ImageItem(), Marks()
        self.addItem(self.image)
        self.addItem(self.cells, ignoreBounds=True)
        self.invertY(True)

    def draw(self, results: Results, speaker: str | None) -> None:
        sizes = [0, *results.sizes_of(speaker)]
        found = [[results.pooled(m if size else UNADAPTED, size, speaker) for size in sizes] for m in results.methods]
        values = np.array([[each.errors.accuracy if each else np.nan for each in line] for line in found])
        self.explain("" if np.isfinite(values).any() else "Tick some methods, and press Run.")
        if not np.isfinite(values).any():
            return
        self.grid = [["method", *sizes], *([name, *line] for name, line in zip(results.methods, values, strict=True))]
        shades = (values - np.nanmin(values)) / max(np.nanmax(values) - np.nanmin(values), 1e-9)
        self.image.setImage(pixels(shades), levels=None, autoLevels=False)
        places = np.argwhere(np.isfinite(values))
        self.cells.show_marks(
            [Mark(f"{values[y, x]:.1f}", QRectF(x + 0.5, y + 0.5, 0, 0), ink_on(shades[y, x])) for y, x in places]
        )
        for side, names in (("bottom", sizes), ("left", results.methods)):
            self.getAxis(side).setTicks([[(at + 0.5, str(name)) for at, name in enumerate(names)]])
        self.getAxis("left").setWidth(max(map(self.fontMetrics().horizontalAdvance, results.methods)) + 14)
        self.setRange(QRectF(0, 0, len(sizes), len(results.methods)), padding=0)


class Comparison(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.first, self.second = chooser("First method"), chooser("Second method")
        self.table = Table("Paired test", 0, "The gap at each size comes here, once both methods have their points.")
        meaning = label("Intervals by bootstrap, and p by a paired permutation test.", faint=True)
        self.setLayout(layout := column(row(self.first, label("against"), self.second, meaning, None), self.table))
        layout.setContentsMargins(0, 2, 0, 0)
        self._shown: tuple[Results, str | None] = (Results({}, (), ()), None)
        for box in (self.first, self.second):
            box.activated.connect(self.outdate)

    def show_results(self, results: Results, speaker: str | None) -> None:
        self._shown = (results, speaker)
        self.outdate()

    def redraw(self) -> None:
        results, speaker = self._shown
        names = [*results.methods[::-1], UNADAPTED] if results.methods else []
        for box, usual in ((self.first, names[:1]), (self.second, names[-1:])):
            chosen = box.currentData() if box.currentData() in names else next(iter(usual), None)
            refill(box, [(name, name) for name in names], chosen)
        rows = results.comparison(self.first.currentData(), self.second.currentData(), speaker) if names else []
        self.table.show_rows(COMPARISON_HEADINGS, rows)
