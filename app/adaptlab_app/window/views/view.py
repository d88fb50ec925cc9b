"""What the live pages have in common: a sentence, a method, and a reason when there is nothing to show."""

from dataclasses import dataclass, replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLayout, QStackedWidget

from adaptlab.base.arrays import Floats
from adaptlab.live.atlas import Atlas
from adaptlab.live.passage import Passage
from adaptlab.live.track import Track
from adaptlab_app.window.focus import Focus
from adaptlab_app.window.live import Live
from adaptlab_app.window.views.takes_plot import TakesPlot
from adaptlab_app.window.widgets import Panel, boxed, chooser, column, label, refill, row


@dataclass(frozen=True)
class Scene:
    """All that one redraw needs."""

    passage: Passage
    method: str
    step: int
    focus: Focus

    @property
    def track(self) -> Track:
        return self.passage.tracks[self.method]

    @property
    def atlas(self) -> Atlas:
        return self.passage.atlas

    @property
    def seen(self) -> Floats:
        """What ranks the Gaussians. It is the same in every view, wherever the slider is."""
        return self.passage.occupancy

    @property
    def row(self) -> int:
        return self.focus.row_in(self.atlas, self.seen)

    @property
    def phone(self) -> int:
        return int(self.atlas.phone_of_row[self.row])


class View(Panel):
    title = ""
    meaning = ""
    needs = "Tick a method on the left."  # shown when no ticked method suits the view
    needs_a_take = True

    def __init__(self, live: Live) -> None:
        super().__init__()
        self.live = live
        self.scene: Scene | None = None
        self.method = chooser("Method shown")
        self.excuse = label(faint=True, wrap=True)
        self.excuse.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.excuse.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._stack, self._stage = QStackedWidget(), "Starting"
        self._stack.addWidget(self.excuse)
        sentence = label(self.meaning, faint=True, wrap=True)
        self.setLayout(layout := column(row(sentence, self.method, grow=sentence), self._stack, grow=self._stack))
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(4)
        self.method.activated.connect(lambda: live.select(replace(live.focus, method=self.method.currentData())))
        self._followed: object = None
        live.changed.connect(self._follow)
        live.worker.progressed.connect(self._note_stage)

    def set_content(self, layout: QLayout) -> None:
        layout.setSpacing(4)
        self._stack.addWidget(boxed(layout))

    def suits(self, track: Track) -> bool:
        return track.recipe.method is not None

    def draw(self, scene: Scene) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        live, passage = self.live, self.live.passage
        live.want()
        names = [name for name, track in passage.tracks.items() if self.suits(track)] if passage else []
        method = next((name for name in (live.focus.method, "smap", "qb", *names) if name in names), "")
        refill(self.method, [(name, name) for name in names], method)
        self.method.setVisible(bool(names))
        self.scene = None
        if passage and method and not live.failure:
            self.scene = Scene(passage, method, min(live.step, passage.tracks[method].done), live.focus)
        self.excuse.setText(self._excuse())
        self._stack.setCurrentIndex(not self.excuse.text())
        if self.scene and not self.excuse.text():
            self.draw(self.scene)

    def _excuse(self) -> str:
        live = self.live
        if live.workbench.source is None:
            return "Open speech from the File menu, or record your own."
        if live.failure:
            return live.failure
        if not (live.passage and live.passage.tracks):
            return f"{self._stage}…"
        if not self.scene:
            return self.needs
        return self.advice() if self.needs_a_take and not self.scene.track.done else ""

    def advice(self) -> str:
        """How to get the first take."""
        if self.live.length:
            return "Nothing has been learned yet. Press Play below, or drag the slider."
        if self.live.workbench.session:
            return "Nothing has been learned yet. Hold the space bar, and read the prompt aloud."
        return "This speaker has no takes to learn from. Choose another below."

    def pick_phone(self, phone: int) -> None:
        if scene := self.scene:
            self.live.select(scene.focus.among(scene.atlas.rows_of_phone(phone), scene.seen))

    def pick_word(self, word: str) -> None:
        if scene := self.scene:
            self.live.select(scene.focus.on_word(word, scene.atlas, scene.seen))

    def stream_chooser(self) -> QComboBox:
        box = chooser("Stream of features")
        box.activated.connect(lambda stream: self.live.select(replace(self.live.focus, stream=stream, level=None)))
        return box

    def _follow(self) -> None:
        """A redraw for nothing would hold up the very take that it is waiting for."""
        live, passage = self.live, self.live.passage
        reached = max((track.done for track in passage.tracks.values()), default=0) if passage else 0
        before, self._followed = (
            self._followed,
            (passage, min(live.step, reached), live.focus, live.failure, live.speaker),
        )
        if before != self._followed or passage is None:
            self.outdate()
            if self.scene and self.scene.passage is not passage and not self.isVisible():
                self.let_go()

    def let_go(self) -> None:
        """Or each hidden page would keep the models of the take that it last drew."""
        self.scene = None
        for plot in self.findChildren(TakesPlot):
            plot.is_outdated(None)

    def _note_stage(self, stage: str) -> None:
        self._stage = stage
        if not self.scene:
            self.outdate()


def list_streams(box: QComboBox, scene: Scene) -> None:
    streams = range(len(scene.atlas.model.streams))
    refill(box, [(scene.atlas.stream_name(stream), stream) for stream in streams], scene.focus.stream)
    box.setVisible(len(streams) > 1)
