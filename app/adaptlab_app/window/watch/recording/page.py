"""The overview while recording: the prompt above, and the three plots live below."""

from weakref import ref

from adaptlab_app.window.look.fonts import GAP
from adaptlab_app.window.look.layouts import boxed, column, row
from adaptlab_app.window.look.panel import Panel
from adaptlab_app.window.state.recorder import Step
from adaptlab_app.window.state.state import State
from adaptlab_app.window.watch.recording.prompt_card import PromptCard
from adaptlab_app.window.watch.recording.result_cards import LastTakeCard, ResultCard
from adaptlab_app.window.watch.recording.set_up_cards import SetUpCards, StepsAhead
from adaptlab_app.window.watch.recording.transcripts import Transcripts
from adaptlab_app.window.watch.three_plots import ThreePlots


class LivePlots(Panel):
    def __init__(self, state: State) -> None:
        super().__init__(state.live.changed)
        self.live, self.transcripts = state.live, Transcripts(state)
        self._drawn: object = None
        self.plots = plots = ThreePlots(state)
        self.setLayout(row((plots.accuracy, 1), (plots.tree, 1), (plots.belief, 1), (self.transcripts, 2), gap=GAP))

    def make_room(self, for_transcripts: bool) -> None:
        self.plots.tree.setVisible(not for_transcripts)
        self.plots.belief.setVisible(not for_transcripts)
        self.transcripts.setVisible(for_transcripts)

    def redraw(self) -> None:
        """While a take is learned, drawing the same plots again would only hold it up."""
        live, passage = self.live, self.live.passage
        shown = (ref(passage), min(live.step, passage.done), live.focus) if passage and passage.tracks else None
        if not (shown and shown == self._drawn and live.is_behind) or live.failure:
            self.plots.redraw()
        self._drawn = None if live.failure else shown


class RecordingPage(Panel):
    def __init__(self, state: State) -> None:
        super().__init__(state.recorder.changed, state.live.changed)
        self.recorder = state.recorder
        self.prompt, self.set_up, self.ahead = PromptCard(state), SetUpCards(state), StepsAhead(state)
        self.result, self.last_take, self.plots = ResultCard(state), LastTakeCard(state), LivePlots(state)
        self.results = boxed(column((self.result, 1), (self.last_take, 1), gap=GAP))
        upper = row((self.prompt, 68), (self.set_up, 32), (self.results, 32), gap=GAP)
        self.setLayout(column((upper, 8), (self.plots, 7), self.ahead, gap=GAP))

    def redraw(self) -> None:
        step = self.recorder.step
        is_before_learning = step in (Step.MICROPHONE, Step.TESTS)
        self.set_up.setVisible(step is Step.MICROPHONE)
        self.results.setVisible(step is not Step.MICROPHONE)
        self.ahead.setVisible(is_before_learning)
        self.last_take.setVisible(not self.recorder.is_dictating)
        self.plots.make_room(for_transcripts=self.recorder.is_dictating)
        self.plots.setVisible(not is_before_learning)
