"""The result so far, in one figure and two lines."""

from typing import NamedTuple

import numpy as np

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.errors import counted
from adaptlab_app.window.charts.axes import percent
from adaptlab_app.window.charts.live_accuracy import FEWEST_RECENT, RECENT_TAKES, recent_accuracy
from adaptlab_app.window.state.scene import Scene


class Headline(NamedTuple):
    figure: str
    basis: str
    verdict: str


def headline_of(scene: Scene) -> Headline:
    if not scene.passage.tests:
        return _on_recent_takes(scene)
    if not scene.scores:
        return Headline("…", "The test takes are being recognised.", "")
    step, before, after = scene.scored_step, scene.scores[0].errors, scene.scores[scene.scored_step].errors
    tested = f"of {counted(before.words, 'test word')}"
    if scene.step and not step:
        return Headline(percent(before.accuracy), f"{tested}, unadapted", "The adapted model is being scored…")
    if not step:
        errors = f"It makes {counted(before.total, 'error')}." if before.total else "It makes no error."
        return Headline(percent(before.accuracy), f"{tested}, before it has learned anything", errors)
    seconds = sum(scene.passage.speech[take].seconds for take in scene.passage.takes[:step])
    basis = f"{tested}, after {counted(step, 'take')} ({seconds:.0f} s of speech)"
    figure = f"{percent(before.accuracy)} → {percent(after.accuracy)}"
    findings = _findings(scene) if after.total <= before.total else ""
    return Headline(figure, basis, _verdict(scene.method, before.total, after.total) + findings)


def _findings(scene: Scene) -> str:
    learned = scene.track.steps[scene.step].learned
    return f" It hears {learned}." if learned else ""


def _verdict(method: str, before: int, after: int) -> str:
    if after > before:
        return f"So far {method} does harm: {counted(after, 'error')}, where there were {before:,}."
    if after == before:
        return f"{method} makes as many errors as before: {before:,}." if before else "There was no error to mend."
    return f"{method} has cut the errors from {before:,} to {after:,}."


def _on_recent_takes(scene: Scene) -> Headline:
    why = "There is no test speech to score."
    before, after = (recent_accuracy(scene, name, RECENT_TAKES)[: scene.step] for name in (UNADAPTED, scene.method))
    if not (len(before) == len(after) > 0 and np.isfinite(after[-1])):
        return Headline("…", f"A figure comes once {FEWEST_RECENT} takes have a text.", why)
    basis = f"on the last {min(scene.step, RECENT_TAKES)} takes, unadapted and with {scene.method}"
    return Headline(f"{percent(before[-1])} → {percent(after[-1])}", basis, why + _findings(scene))
