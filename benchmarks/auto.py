"""How `auto` meets its targets on real speech, and what each of its parts is worth.

    python benchmarks/auto.py [SHARED [PART...]]

All parts but `rivals` take about half an hour on two cores. With names of methods, `rivals` runs only those.
"""

import random
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from adaptlab.adaptation.change import CHANGED
from adaptlab.adaptation.methods import auto
from adaptlab.adaptation.registry import all_methods
from adaptlab.base.control import UNWATCHED
from adaptlab.base.threads import as_finished, default_jobs
from adaptlab.experiment.curves import run
from adaptlab.experiment.results import Results
from adaptlab.experiment.source import open_source
from adaptlab.experiment.task import Task, prepare
from adaptlab.model.catalogue import en_us_folder
from adaptlab.statistics.teacher import Example, Teacher
from adaptlab.training.recipe import Recipe
from adaptlab.training.trainer import train

SHARED = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared"
SIZES = {"digits": (1, 2, 5, 10, 50, 300), "sentences": (1, 2, 5, 10, 50, 300), "accents": (1, 2, 5, 10)}
RIVALS_SIZES = {"digits": (1, 5, 10, 50, 300), "sentences": (1, 5, 10, 50, 300), "accents": (1, 10)}
SIZES["commands"] = (1, 2, 5)
AUTO = auto.METHOD
PARTS = ("voices", "centring", "regression", "biases", "sharing", "caution", "tuning", "tempo")
CLEAR_LOSS = 5  # points


@cache
def task_of(corpus: str, model: str = "en-us") -> Task:
    source = open_source(SHARED / "corpora" / corpus)
    return prepare(source, replace(source.settings, model=model, sizes=SIZES.get(corpus, (1, 2, 5, 20, 50))))


def measured(task: Task, methods: Iterable[str], sizes: tuple[int, ...] = (), **settings: object) -> Results:
    task = replace(task, sizes=sizes or task.sizes, settings=replace(task.settings, methods=tuple(methods), **settings))
    return Results.of(task, run(task, may_fork=True))


def accuracies(results: Results, method: str = "auto", speaker: str | None = None) -> list[float]:
    return [pooled.errors.accuracy for pooled in results.curve(method, speaker)]


def show(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def show_curve(title: str, results: Results) -> None:
    """With, in brackets, the single speakers who are clearly below `none`."""
    falls = [
        np.subtract(accuracies(results, "none", each), accuracies(results, "auto", each)) for each in results.speakers()
    ]
    cells = zip(results.sizes, accuracies(results), np.sum(np.array(falls) > CLEAR_LOSS, axis=0), strict=True)
    show(
        title, *accuracies(results, "none"), *(f"{size}: {accuracy:.1f} ({harmed})" for size, accuracy, harmed in cells)
    )


def listed() -> None:
    for corpus in SIZES:
        show_curve(corpus, measured(task_of(corpus), ("none", "auto")))


def orders() -> None:
    """Five seeded ones. On a fifth of the accents' speakers and half of the commands', to save time."""
    for corpus, every in (("digits", 1), ("commands", 2), ("sentences", 1), ("accents", 5)):
        task, sizes = task_of(corpus), tuple(size for size in SIZES[corpus] if size <= 10)
        task = replace(task, speakers=task.speakers[::every])
        results = measured(task, ("none", "auto"), sizes, orders=5)
        show(corpus, *accuracies(results, "none"), *accuracies(results))


@cache
def other_tasks() -> dict[str, Task]:
    """On models of our trainer, and on one with no priors."""
    with TemporaryDirectory() as folder:
        train(SHARED / "corpora" / "words", Path(folder, "words.zip"), Recipe(states=5, gaussians=4, features="lpc"))
        tasks = {"words, whole-word model": task_of("words", str(Path(folder, "words.zip")))}
    tasks["commands, read-speech"] = task_of("commands", "read-speech")
    tasks["digits, alphadigits"] = replace(task_of("digits", "alphadigits"), sizes=(1, 2, 5, 10, 50))
    tasks["digits, en-us with no priors"] = replace(task_of("digits", str(en_us_folder())), sizes=(1, 2, 5, 10, 50))
    return tasks


def other_models() -> None:
    for name, task in other_tasks().items():
        results = measured(task, ("none", "auto", "map", "smap", "qb"))
        show(name, *accuracies(results, "none"), *results.sizes)
        for method in ("auto", "map", "smap", "qb"):
            show(method, "", *accuracies(results, method))


def rivals() -> None:
    named = [name for name in sys.argv[2:] if name in all_methods()]
    for corpus, sizes in RIVALS_SIZES.items():
        results = measured(task_of(corpus), named or all_methods(), sizes)
        show(corpus, *results.sizes, "mean")
        for method in results.methods:
            show(method, *(curve := accuracies(results, method)), float(np.mean(curve)))


def with_swaps(task: Task) -> Task:
    """Every tenth transcript is another utterance's."""
    speakers, draws = [], random.Random(0)
    for speaker in task.speakers:
        adapt = list(speaker.adapt)
        for at in range(0, len(adapt), 10):
            own = adapt[at := at + draws.randrange(10)]
            text = draws.choice([each.utterance.text for each in speaker.adapt if each.words != own.words])
            adapt[at] = replace(own, utterance=replace(own.utterance, text=text))
        speakers.append(replace(speaker, adapt=tuple(adapt)))
    return replace(task, speakers=tuple(speakers))


def robustness() -> None:
    """The share of the gain at 50 that is kept, with screening and without."""
    show("corpus", "unsupervised", "unscreened", "a tenth swapped", "unscreened", "time ÷ smap's")
    for corpus in ("digits", "sentences"):
        task, kept = task_of(corpus), []
        results = measured(task, ("none", "smap", "auto"), (50,))
        (none,), (told,) = accuracies(results, "none"), accuracies(results)
        for each, unsupervised in ((task, True), (with_swaps(task), False)):
            for screening in (True, False):
                found = measured(
                    each, ["auto"], (50,), unsupervised=unsupervised, options={"auto": {"screening": screening}}
                )
                kept.append(f"{(accuracies(found)[0] - none) / (told - none):.0%}")
        auto, smap = (sum(p.wall for p in results.points.values() if p.method == name) for name in ("auto", "smap"))
        show(corpus, *kept, auto / smap)


def changes() -> None:
    """Each speaker says a run of utterances, and the next speaker follows."""
    show("corpus", "utterances until a change is noticed", "false alarms")
    for corpus, length, more in (("digits", 150, 10), ("sentences", 50, 3)):
        task = task_of(corpus)

        def alarms(at: int, _: object, task: Task = task, length: int = length, more: int = more) -> list[int]:
            recogniser, following = task.recogniser, task.speakers[(at + 1) % len(task.speakers)]
            state, found = AUTO.begin(recogniser.model, AUTO.default), []
            for count, speech in enumerate(
                task.speakers[at].adapt[:length] + following.adapt[length : length + more], 1 - length
            ):
                examples, decoder = [Example(speech.features, speech.words)], recogniser.decoder(UNWATCHED)
                state = AUTO.learn(
                    state, Teacher(recogniser.model, examples, recogniser.aligner, decoder), AUTO.default
                )
                found += [count] * (CHANGED in state.trace.notes)
            return found

        found = list(as_finished([partial(alarms, at) for at in range(len(task.speakers))], default_jobs(), UNWATCHED))
        delays = ", ".join(str(next((count for count in each if count > 0), "missed")) for each in found)
        show(corpus, delays, f"{sum(count <= 0 for each in found for count in each)} in {length * len(found)}")


def trial_tasks() -> dict[str, Task]:
    """Small enough to switch each part off on."""
    accents = task_of("accents")
    return {
        "commands": replace(task_of("commands"), sizes=(2,)),
        "digits": replace(task_of("digits"), sizes=(1, 5, 10, 50)),
        "sentences": replace(task_of("sentences"), sizes=(1, 10)),
        "accents": replace(accents, sizes=(10,), speakers=accents.speakers[::3]),
    }


def ablation() -> None:
    tasks = trial_tasks()
    show("auto", *(f"{corpus} {size}" for corpus, task in tasks.items() for size in task.sizes), "mean")
    for name, options in ({"as shipped": {}} | {f"without {part}": {part: False} for part in PARTS}).items():
        row = [
            each for task in tasks.values() for each in accuracies(measured(task, ["auto"], options={"auto": options}))
        ]
        show(name, *row, f"{np.mean(row):.2f}")


def unseen() -> None:
    """AN4's test speakers had no part in any choice. Their first two utterances adapt, and the rest test."""
    for model in ("en-us", "alphadigits"):
        task = task_of("an4", model)
        speakers = tuple(replace(each, adapt=each.test[:2], test=each.test[2:]) for each in task.speakers)
        show_curve(f"AN4 on {model}", measured(replace(task, speakers=speakers), ("none", "auto"), (1, 2)))


def restraint() -> None:
    """Caution and self-tuning matter most where the voices say little."""
    for name, task in other_tasks().items():
        sizes = (1,) if len(task.speakers) > 20 else (1, 2, 5)
        for part in ("caution", "tuning"):
            show(name, f"without {part}", *accuracies(measured(task, ["auto"], sizes, options={"auto": {part: False}})))


if __name__ == "__main__":
    for part in (listed, orders, other_models, rivals, robustness, changes, ablation, restraint, unseen):
        if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
            print(f"\n{part.__name__}\n")
            part()
