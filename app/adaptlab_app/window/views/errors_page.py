"""Confusions before and after adaptation, and the words that it mended or broke."""

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.errors import counted
from adaptlab.live.mistakes import WordChange, Words, confusions, word_changes
from adaptlab_app.window.live import Live
from adaptlab_app.window.table import Table
from adaptlab_app.window.views.confusion_grid import ConfusionGrid
from adaptlab_app.window.views.view import Scene, View
from adaptlab_app.window.widgets import chooser, column, label, refill, row, split

_HEADINGS = ("Word", "Said", "Mended", "Broken", "Left")


class ErrorsPage(View):
    title = "Errors"
    meaning = "Which words were taken for which, up to the slider, and which of them adaptation mended or broke."

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.speech, self.facts = chooser("Speech that is scored"), label()
        self.before, self.after = ConfusionGrid("Confusions, unadapted"), ConfusionGrid("Confusions, adapted")
        self.table = Table("Words that were mended, broken or left wrong", 1, when_empty="No word was misheard.")
        body = split((self.before, 6), (self.after, 6), (self.table, 5))
        self.set_content(column(row(self.speech, self.facts, None), body, grow=body))
        self.speech.activated.connect(self.outdate)
        live.scored.connect(self.outdate)
        self.table.picked.connect(lambda at: self.pick_word(self.table.cells.rows[at][0]))
        for grid in (self.before, self.after):
            grid.picked.connect(self.pick_word)

    def draw(self, scene: Scene) -> None:
        choices = [("takes as they came", False), ("test takes", True)][: 1 + bool(scene.passage.tests)]
        refill(self.speech, choices, self.speech.currentData())
        rows, title, excuse = self._tests(scene) if self.speech.currentData() else self._takes(scene)
        said, before, after = zip(*rows, strict=True) if rows else ((), (), ())
        room = min(self.before.room, self.after.room)
        first, second = confusions(said, [before, after], room)
        self.before.show_confusions(first, "Unadapted", scene.focus.word)
        self.after.show_confusions(second, title, scene.focus.word)
        changes = word_changes(said, before, after)
        self.table.show_rows(_HEADINGS, [[word, *map(str, counts)] for word, *counts in changes])
        self.table.mark_row(next((at for at, each in enumerate(changes) if each.word == scene.focus.word), None))
        mended, broken, left = (sum(getattr(each, name) for each in changes) for name in WordChange._fields[2:])
        total = counted(sum(map(len, said)), "word")
        self.facts.setText(f"Of {total}: {mended} mended, {broken} broken, {left} left wrong." if rows else excuse)

    def _takes(self, scene: Scene) -> tuple[list[tuple[Words, Words, Words]], str, str]:
        steps = zip(
            scene.passage.takes,
            scene.passage.tracks[UNADAPTED].steps[1:],
            scene.track.steps[1 : scene.step + 1],
            strict=False,
        )
        rows = [(take.utterance.words, was.heard, now.heard) for take, was, now in steps if take.utterance.words]
        return rows, f"{scene.method}, learning as it went", "No take with a text lies before the slider. Move it on."

    def _tests(self, scene: Scene) -> tuple[list[tuple[Words, Words, Words]], str, str]:
        start = self.live.examiner.scores(scene.passage, UNADAPTED)
        scores, excuse = start | self.live.examiner.scores(scene.passage, scene.method), "They are being recognised…"
        if not start:
            return [], scene.method, excuse
        at = max(step for step in scores if step <= scene.step)
        rows = zip(
            (take.utterance.words for take in scene.passage.tests), start[0].heard, scores[at].heard, strict=True
        )
        return list(rows), f"{scene.method} after {counted(at, 'take')}", excuse
