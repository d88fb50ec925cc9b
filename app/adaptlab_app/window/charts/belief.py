"""What a method believes about one Gaussian's mean, and how firmly."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.errors import counted
from adaptlab.live.posterior_history import Belief
from adaptlab.live.track import Track
from adaptlab_app.window.charts.axes import Axis, Frame, around, draw_frame, number, spread, takes_axis
from adaptlab_app.window.charts.canvas import LINE, RIGHT, Canvas, shortened
from adaptlab_app.window.charts.chart import Beside, Chart, Rows
from adaptlab_app.window.charts.live_accuracy import take_under
from adaptlab_app.window.state.scene import Scene

_MEANINGS = {"τ": "strength τ", "α": "shape α", "β": "rate β", "ν": "count ν"}
_LEAST_SHARE = 0.3  # of a frame, for it to get a dot
_MOST_DOTS = 160
_PROFILE = 44  # the width of the densities at the end of the band


def has_posterior(track: Track) -> bool:
    return track.posterior is not None


class Evidence(NamedTuple):
    """One Gaussian in one feature, over all steps."""

    belief: Belief
    feature: str
    sigma: float  # unadapted
    values: Floats  # of the frames that it explained
    shares: Floats
    steps: Ints
    band: tuple[Floats, Floats]

    @property
    def reach(self) -> Floats:
        """What an axis must hold. A prior that has been forgotten has no bounds, and would flatten all the rest."""
        mean = self.belief.normal_gamma.m
        edges = np.concatenate(self.band).clip(mean.min() - 4 * self.sigma, mean.max() + 4 * self.sigma)
        return np.concatenate(
            [edges, self.values[self.shares > _LEAST_SHARE], mean[:1] + self.sigma * np.array([-1, 1])]
        )


def evidence_of(scene: Scene) -> Evidence:
    history, stream, row, dimension = scene.track.posterior, scene.stream, scene.row, scene.dimension
    assert history is not None

    def find() -> Evidence:
        model, belief = scene.atlas.model, history.belief(stream, row, dimension)
        frames = scene.track.frames_of(stream, row, model.columns[stream].start + dimension)
        sigma = float(np.sqrt(model.streams[stream].variances[row, dimension]))
        return Evidence(belief, scene.atlas.dimension_names(stream)[dimension], sigma, *frames, belief.credible_band())

    return scene.live.remembered(("belief", scene.method, stream, row, dimension), find)


@dataclass(frozen=True, eq=False)
class CredibleBand(Chart):
    method: str
    evidence: Evidence
    step: int
    span: int
    up: Axis

    def draw(self, canvas: Canvas, box: QRectF) -> None:
        evidence, ink, until = self.evidence, canvas.colours.of_method(self.method), slice(self.step + 1)
        frame = draw_frame(canvas, box, takes_axis(self.span), self.up, _PROFILE + 42)
        xs = frame.x(np.arange(self.step + 1))
        lows, highs = (frame.y(edge[until].clip(self.up.low, self.up.high)) for edge in evidence.band)
        canvas.area(xs, lows, highs, ink, 0.16)
        dotted = np.flatnonzero(evidence.shares > _LEAST_SHARE)
        dotted = dotted[:: len(dotted) // _MOST_DOTS + 1]
        dotted = dotted[evidence.steps[dotted] <= self.step]
        canvas.dots(frame.x(evidence.steps[dotted]), frame.y(evidence.values[dotted]), 1.7, canvas.colours.faint, 0.8)
        canvas.curve(xs, frame.y(evidence.belief.normal_gamma.m[until]), ink, 2.2)
        self._draw_profiles(canvas, frame, xs[-1] + 7, ink)
        canvas.probes.append(lambda point: take_under(frame, point) if frame.box.contains(point) else None)

    def numbers(self) -> Rows:
        belief, (lows, highs) = self.evidence.belief, self.evidence.band
        rows = ([step, belief.normal_gamma.m[step], lows[step], highs[step]] for step in range(self.step + 1))
        return [["takes", f"mean of {self.evidence.feature}", "95% from", "95% to"], *rows]

    def _draw_profiles(self, canvas: Canvas, frame: Frame, left: float, ink: str) -> None:
        """The densities of the mean, lying on their side, on one scale."""
        belief, means = self.evidence.belief, self.evidence.belief.normal_gamma.m
        shown = {"prior": (0, canvas.colours.faint)} | ({"now": (self.step, ink)} if self.step else {})
        values = fine_grid(self.evidence, self.step, self.up)
        densities = {name: belief.density_of_mean(values, step) for name, (step, _) in shown.items()}
        scale = _PROFILE / max(density.max() for density in densities.values())
        places = spread([frame.y(means[step]) for step, _ in shown.values()], frame.box.top(), frame.box.bottom() - 6)
        for (name, (step, colour)), y in zip(shown.items(), places, strict=True):
            canvas.curve(left + scale * densities[name], frame.y(values), colour, 1.6 if step else 1.1)
            near = np.abs(frame.y(values) - y) < LINE / 2
            reach = max(scale * density[near].max(initial=0) for density in densities.values())
            canvas.text(left + reach + 5, y, name, colour)


def fine_grid(evidence: Evidence, step: int, axis: Axis) -> Floats:
    """Along the axis, with more points where the posterior is, so that a sharp peak is whole."""
    low, high = evidence.band[0][step], evidence.band[1][step]
    near = evidence.belief.normal_gamma.m[step] + (high - low) * np.linspace(-1, 1, 41)
    return np.union1d(np.linspace(axis.low, axis.high, 70), near[(near > axis.low) & (near < axis.high)])


@dataclass(frozen=True, eq=False)
class Sparklines(Chart):
    method: str
    series: Mapping[str, Floats]  # over all steps
    step: int
    span: int

    def draw(self, canvas: Canvas, box: QRectF) -> None:
        colours = canvas.colours
        columns = max(min(int((box.width() + 20) // 125), len(self.series)), 1)
        rows = min(-(-len(self.series) // columns), max(int(box.height() // 38), 1))
        width, height = (box.width() + 20) / columns - 20, box.height() / rows
        for at, (name, values) in enumerate(list(self.series.items())[: rows * columns]):
            left, top = box.left() + at % columns * (width + 20), box.top() + at // columns * height
            value = canvas.text(left + width, top + 7, number(values[self.step]), colours.ink, RIGHT, bold=True)
            canvas.text(left, top + 7, shortened(name, value.left() - left - 4))
            place = QRectF(left, top + LINE + 2, width, height - LINE - 12)
            frame = Frame(place, takes_axis(self.span), around(name, values))
            canvas.line(left, place.bottom() + 1, place.right(), place.bottom() + 1, colours.grid)
            xs, ys = frame.x(np.arange(self.step + 1)), frame.y(values[: self.step + 1])
            canvas.curve(xs, ys, colours.of_method(self.method), 1.5)
            canvas.dot(xs[-1], ys[-1], 2.2, colours.of_method(self.method))

    def numbers(self) -> Rows:
        rows = ([step, *(values[step] for values in self.series.values())] for step in range(self.step + 1))
        return [["takes", *self.series], *rows]


def _frames_seen(scene: Scene) -> Floats:
    """By step."""
    where = (scene.stream, scene.row)
    return scene.live.remembered(("seen", scene.method, where), lambda: scene.track.occupancy_of(*where))


def band_chart(scene: Scene, up: Axis | None = None) -> CredibleBand:
    evidence, step = evidence_of(scene), scene.step
    mean = evidence.belief.normal_gamma.m
    frames, moved = _frames_seen(scene)[step], abs(mean[step] - mean[0]) / evidence.sigma
    opening = "One Gaussian’s mean, with its 95% band."
    dots = " (dots)" if np.any((evidence.shares > _LEAST_SHARE) & (evidence.steps <= step)) else ""
    if not step:
        sentence = f"{opening} This is the prior."
    elif frames > 0.5:
        sentence = f"{opening} It has moved {moved:.1f} σ, and seen {counted(round(frames), 'frame')}{dots}."
    elif moved >= 0.05:
        sentence = f"{opening} With no frames of its own, it has borrowed a move of {moved:.1f} σ."
    else:
        sentence = f"{opening} It has no frames yet, and has not moved."
    title = f"What {scene.method} believes: {scene.gaussian}"
    up = up or around(f"feature {evidence.feature}", evidence.reach)
    return CredibleBand(title, sentence, scene.method, evidence, step, scene.span, up)


def strengths_chart(scene: Scene, counts: Mapping[str, Floats] | None = None) -> Sparklines:
    """With `counts`, those of a state's Dirichlet beliefs, it has every hyperparameter. Without, only plain things."""
    evidence, step = evidence_of(scene), scene.step
    named = {name: values for name, values in evidence.belief.hyperparameters.items() if name != "m"}
    scale = {"variance ×": evidence.belief.variances / evidence.sigma**2}
    if counts is None:
        named = {"frames seen": _frames_seen(scene).round(1), "τ": named["τ"]}
    series = {_MEANINGS.get(name, name): values for name, values in {**named, **scale, **(counts or {})}.items()}
    tau = evidence.belief.hyperparameters["τ"]
    sentence = f"Its strength τ has gone from {number(tau[0])} to {number(tau[step])}. Each line runs over the takes."
    return Sparklines(f"How firmly {scene.method} believes it", sentence, scene.method, series, step, scene.span)


def belief_chart(scene: Scene) -> Chart:
    """The band, with the strengths in small beside it."""
    band = band_chart(scene)
    return Beside(band.title, band.sentence, band, strengths_chart(scene), 0.23, 520)
