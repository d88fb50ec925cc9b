"""The posterior of any one Gaussian, and a map of them all."""

from dataclasses import replace

import numpy as np

from adaptlab.live.posterior_history import PosteriorHistory
from adaptlab.live.track import Track
from adaptlab_app.window.colours import ColourKey
from adaptlab_app.window.legend import Legend
from adaptlab_app.window.live import Live
from adaptlab_app.window.views.belief_plots import (
    COUNT_STYLES,
    FRAMES,
    POSTERIOR,
    PREDICTIVE,
    PRIOR,
    DensityPlot,
    MeanPlot,
    SeriesPlot,
)
from adaptlab_app.window.views.gaussian_map import GaussianMap
from adaptlab_app.window.views.gaussian_table import GaussianTable
from adaptlab_app.window.views.view import Scene, View
from adaptlab_app.window.widgets import boxed, chooser, column, label, refill, row, split

_UNSEEN = 0.05  # frames
_MOST_STATES = 40
_AXES = {"τ": "Strength τ", "α": "Shape α", "β": "Rate β"}


class PosteriorPage(View):
    title = "Posterior"
    meaning = (
        "What the method believes about one Gaussian, and how firmly. On the map of them all, grey ones are unseen."
    )
    needs = "Tick qb, or another method that has a posterior, on the left."

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.word, self.phone = chooser("Word", width=6), chooser("Phone", width=3)
        self.state, self.dimension = chooser("State", width=17), chooser("Feature", width=5)
        self.colouring, self.key = chooser("What the map shows", ["frames seen", "moved (σ)"]), ColourKey()
        self.map, self.table, self.legend = GaussianMap(), GaussianTable(), Legend()
        self.mean, self.densities = MeanPlot(live), DensityPlot()
        self.series = {name: SeriesPlot(live, axis, axis) for name, axis in _AXES.items()}
        self.counts = SeriesPlot(live, "Dirichlet counts", "Counts ν, η")
        upper, lower = row(self.mean, self.densities), row(*self.series.values(), self.counts)
        plots = column(self.legend, upper, lower)
        for layout in (upper, lower, plots):
            layout.setSpacing(0)
        plots.setStretch(1, 5)
        plots.setStretch(2, 4)
        pickers = [
            part
            for box in (self.word, self.phone, self.state, self.dimension)
            for part in (label(box.accessibleName()), box)
        ]
        body = split((self.table, 3), (boxed(plots), 8))
        content = column(row(*pickers, None, self.colouring, self.key), self.map, body)
        content.setStretch(1, 1)
        content.setStretch(2, 4)
        self.set_content(content)
        self._listed: object = None
        self.word.activated.connect(lambda: self.pick_word(self.word.currentData()))
        self.phone.activated.connect(lambda: self.pick_phone(self.phone.currentData()))
        self.state.activated.connect(self._pick_state)
        self.dimension.activated.connect(lambda at: live.select(replace(live.focus, dimension=at)))
        for signal in (self.map.picked, self.table.chosen):
            signal.connect(lambda stream, row: live.select(live.focus.on_gaussian(stream, row)))
        for signal in (self.table.resorted, self.colouring.currentIndexChanged):
            signal.connect(self.outdate)

    def suits(self, track: Track) -> bool:
        return track.posterior is not None

    def draw(self, scene: Scene) -> None:
        history, stream, gaussian = scene.track.posterior, scene.focus.stream, scene.row
        assert history is not None
        names = scene.atlas.dimension_names(stream)
        dimension = min(scene.focus.dimension, len(names) - 1)
        if self.mean.is_outdated(history, scene.focus, gaussian):
            refill(self.dimension, list(zip(names, range(len(names)), strict=True)), dimension)
            self._draw_series(scene, history, dimension, self._list_pickers(scene, history))
        self.densities.show_belief(self._belief, scene.step, self._frames, names[dimension])
        for plot in (self.mean, self.counts, *self.series.values()):
            plot.show_step(scene.step)
        frames, shifts = scene.track.occupancy_at(scene.step), history.shifts_at(scene.step)
        by_frames = self.colouring.currentIndex() == 0
        amounts = (np.log10(frames + 1e-9) + 1) / 4 if by_frames else np.sqrt(shifts / 2)
        is_blank = frames < _UNSEEN if by_frames else shifts < 0.01
        self.key.show_ticks(["0.1", "10", "1000"] if by_frames else ["0", "0.5", "2"])
        self.map.show_amounts(scene.atlas, np.where(is_blank, np.nan, amounts), stream, gaussian)
        self.table.show_gaussians(scene.atlas, frames, shifts, stream, gaussian)

    def _list_pickers(self, scene: Scene, history: PosteriorHistory) -> int:
        """Returns the state whose mixture is shown: the chosen one, or the one in which the Gaussian was seen most."""
        atlas, grammar, word = scene.atlas, scene.passage.recogniser.grammar, scene.focus.word
        if self._listed is not grammar:
            self._listed, self._words = grammar, [("(any)", ""), *((each, each) for each in grammar.words)]
        refill(self.word, self._words, word)
        phones = atlas.phones_of_word(word) or range(len(atlas.phone_names))
        refill(self.phone, [(atlas.phone_names[phone], phone) for phone in phones], scene.phone)
        seen = scene.track.frames_by_state(atlas.model.state_count)
        states = np.flatnonzero(atlas.phone_of_state == scene.phone)
        states = states[np.argsort(-seen[states], kind="stable")[: max(np.count_nonzero(seen[states]), _MOST_STATES)]]
        own = atlas.states_of_row(scene.row)
        weights = scene.track.adapted.model.streams[scene.focus.stream].weights[own, scene.row % atlas.size]
        state = int(own[np.argmax((seen[own] + 1e-9) * weights)]) if scene.focus.state is None else scene.focus.state
        refill(self.state, [(atlas.state_name(each), each) for each in dict.fromkeys([*states.tolist(), state])], state)
        return state

    def _draw_series(self, scene: Scene, history: PosteriorHistory, dimension: int, state: int) -> None:
        stream, gaussian = scene.focus.stream, scene.row
        self._belief = belief = history.belief(stream, gaussian, dimension)
        self._frames = scene.track.frames_of(stream, gaussian, scene.atlas.model.columns[stream].start + dimension)
        self.mean.show_belief(belief)
        for name, plot in self.series.items():
            plot.explain("" if name in belief.hyperparameters else f"No {name}: variances stay.")
            plot.show_series({name: belief.hyperparameters[name]} if name in belief.hyperparameters else {})
        counts = history.dirichlet_counts(stream, gaussian, state)
        self.counts.explain("" if counts else "No counts: weights stay.")
        self.counts.show_series(counts)
        densities = [("prior", PRIOR), ("posterior", POSTERIOR), ("predictive", PREDICTIVE), ("frames", FRAMES)]
        self.legend.show_entries([*densities, *((name, COUNT_STYLES[name]) for name in counts)])

    def _pick_state(self) -> None:
        if scene := self.scene:
            state, stream = self.state.currentData(), scene.focus.stream
            rows, weights = scene.atlas.rows_of_state(state), scene.track.adapted.model.streams[stream].weights[state]
            self.live.select(replace(scene.focus, row=int(rows[weights.argmax()]), state=state, level=None))
