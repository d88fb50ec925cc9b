"""Transforms as heat maps, and the shapes that a transform's prior can have."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from adaptlab.adaptation.generalized_gaussian import unit_density
from adaptlab.adaptation.method import Picture
from adaptlab.live.track import Track
from adaptlab_app.window import theme
from adaptlab_app.window.colours import ColourKey, signed_pixels
from adaptlab_app.window.legend import Legend, under
from adaptlab_app.window.live import Live
from adaptlab_app.window.plot import Plot
from adaptlab_app.window.theme import Style
from adaptlab_app.window.views.view import Scene, View, list_streams
from adaptlab_app.window.widgets import column, label, row, split

_SHAPES = {
    2.0: Style("#0072b2", "#56b4e9", "line"),
    1.0: Style("#009e73", "#2fc79b", "line"),
    0.7: Style("#d55e00", "#ff8a3d", "line"),
}
_OTHER_SHAPE = Style("#1c1e21", "#e6e7e9", "line")
_PIXELS_A_NAME = (34, 16)  # across and up


class TransformsPage(View):
    title = "Transforms"
    meaning = "How the method moves the selected Gaussian: red where it adds, blue where it takes away."
    needs = "Tick mllr, or another method that has transforms, on the left."

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.stream, self.facts, self.key = self.stream_chooser(), label(wrap=True), ColourKey(is_signed=True)
        self.map, self.image = Plot("Transform", "", ""), pg.ImageItem()
        self.map.addItem(self.image)
        self.map.invertY(True)
        self.shapes, self.legend = (
            Plot("Shapes of the prior", "A coefficient (σ from its mean)", "Prior density (log)"),
            Legend(),
        )
        self.shapes.getAxis("left").setTicks([[(power, f"{10.0**power:g}") for power in range(-4, 1)]])
        self.shapes.setRange(xRange=(-6, 6), yRange=(-4.3, 0.3), padding=0)
        self.priors = under(self.legend, self.shapes)
        body = split((self.map, 3), (self.priors, 2))
        self.set_content(column(row(self.stream, self.facts, self.key, grow=self.facts), body, grow=body))
        self._shape: object = None

    def suits(self, track: Track) -> bool:
        return bool(track.steps[-1].transforms or track.steps[-1].pictures)

    def draw(self, scene: Scene) -> None:
        step, stream, atlas = scene.track.steps[scene.step], scene.focus.stream, scene.atlas
        list_streams(self.stream, scene)
        self._draw_shapes(getattr(scene.track.recipe.options, "shape", None))
        names, notes = atlas.dimension_names(stream), "".join(f" Note: {note}." for note in step.notes)
        if step.pictures:
            self._draw_map(step.pictures[stream], names, "Feature")
            self.facts.setText(f"{step.pictures[stream].title}.{notes}")
        elif used := step.transforms[stream].of(scene.row):
            sharing = np.flatnonzero(step.transforms[stream].used_by == step.transforms[stream].used_by[scene.row])
            change = used.change_in_sigmas(atlas.model.streams[stream])
            self._draw_map(
                Picture("", "Feature that changes", names, change),
                [*names, "bias"],
                "Change (σ) for one σ of this feature",
            )
            self.facts.setText(
                f"{atlas.row_name(scene.row)} takes the {used.form} transform of level {used.level}, from "
                f"{used.frames:,.0f} frames. "
                f"It serves {len(sharing):,} Gaussians of {atlas.cluster_name(sharing)}.{notes}"
            )
        else:
            self.facts.setText(notes.strip())
            self.map.explain("There is no transform yet. Move the slider on.")

    def _draw_map(self, picture: Picture, columns: list[str], across: str) -> None:
        values, limit = picture.values, max(float(f"{np.abs(picture.values).max():.1g}"), 0.1)
        self.map.explain("")
        self.map.grid = [
            [picture.row_title, *columns],
            *([n, *row] for n, row in zip(picture.row_names, values, strict=True)),
        ]
        self.image.setImage(signed_pixels(values / limit), levels=None, autoLevels=False)
        self.map.setRange(QRectF(0, 0, values.shape[1], values.shape[0]), padding=0)
        self.map.name_axes(bottom=across, left=picture.row_title)
        self.key.show_ticks([f"−{limit:g}", "0", f"+{limit:g}"])
        sides = (("bottom", columns, self.map.width()), ("left", picture.row_names, self.map.height()))
        for (side, names, pixels), need in zip(sides, _PIXELS_A_NAME, strict=True):
            every = len(names) * need // max(pixels - 70, 1) + 1
            self.map.getAxis(side).setTicks([[(at + 0.5, names[at]) for at in range(len(names) - 1, -1, -every)]])

    def _draw_shapes(self, chosen: float | None) -> None:
        self.priors.setVisible(chosen is not None)
        if chosen is None or self._shape == (chosen, theme.look()):
            return
        self._shape, x, styles = (chosen, theme.look()), np.linspace(-6, 6, 241), {chosen: _OTHER_SHAPE} | _SHAPES
        self.shapes.clear()
        for shape, style in styles.items():
            density = np.log10(unit_density(x, shape) + 1e-9)
            self.shapes.plot(x, density, pen=theme.pen(style.colour, width=4 if shape == chosen else 1.5))
        self.legend.show_entries(
            [(f"γ = {shape:g}" + " (in use)" * (shape == chosen), style) for shape, style in styles.items()]
        )
