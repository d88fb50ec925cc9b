"""What `auto` makes of lists whose texts are shifted or mostly wrong, at once and take by take.

    python benchmarks/shifted_texts.py [--shared FOLDER] [--sizes 6,30] [--speakers N] [--tests N] [CORPUS...]

Each cell is the pooled word accuracy, and in brackets the speakers who end below `none`.
"""

import random
from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from adaptlab.base.control import UNWATCHED
from adaptlab.base.threads import one_blas_thread
from adaptlab.experiment.accuracy import Errors, added_up
from adaptlab.experiment.curves import Key, measure
from adaptlab.experiment.source import open_source
from adaptlab.experiment.task import Speaker, Task, prepare
from adaptlab.statistics.text_fit import Words


def scattered(texts: list[Words]) -> list[Words]:
    draws = random.Random(0)
    wrong = draws.sample(range(len(texts)), round(2 * len(texts) / 3))
    return [
        draws.choice([other for other in texts if other != text] or texts) if at in wrong else text
        for at, text in enumerate(texts)
    ]


def shifted(texts: list[Words], rows: int, start: int = 0) -> list[Words]:
    return [text if at < start else texts[(at + rows) % len(texts)] for at, text in enumerate(texts)]


DAMAGES: dict[str, Callable[[list[Words]], list[Words]]] = {
    "right": lambda texts: texts,
    "shifted by 1": lambda texts: shifted(texts, 1),
    "by 2 the other way": lambda texts: shifted(texts, -2),
    "by 1 after a third": lambda texts: shifted(texts, 1, len(texts) // 3),
    "two in three wrong": scattered,
}


def damaged(speaker: Speaker, size: int, damage: Callable[[list[Words]], list[Words]]) -> Speaker:
    given = speaker.adapt[:size]
    texts = damage([speech.words for speech in given])
    rows = (replace(speech.utterance, spelled=words) for speech, words in zip(given, texts, strict=True))
    return replace(speaker, adapt=tuple(replace(each, utterance=row) for each, row in zip(given, rows, strict=True)))


def errors_of(task: Task, speakers: list[Speaker], method: str) -> list[Errors]:
    return [measure(task, each, Key(each.name, method, len(each.adapt)), None, UNWATCHED).errors for each in speakers]


@one_blas_thread()
def main() -> None:
    parser = ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpora", nargs="*", default=("digits", "sentences"))
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--sizes", default="6,30")
    parser.add_argument("--speakers", type=int, help="only the first so many")
    parser.add_argument("--tests", type=int, help="only the first so many test rows of each")
    arguments = parser.parse_args()
    sizes = tuple(map(int, arguments.sizes.split(",")))
    print("| corpus | rows | learning | `none` |", " | ".join(DAMAGES), "|")
    for name in arguments.corpora:
        source = open_source(arguments.shared / "corpora" / name)
        chosen = tuple(source.speakers)[: arguments.speakers]
        task = prepare(source, replace(source.settings, sizes=sizes, speakers=chosen), jobs=1)
        speakers = [replace(each, test=each.test[: arguments.tests]) for each in task.speakers]
        none = errors_of(task, speakers, "none")
        for size in sizes:
            for learning, block in (("at once", 0), ("take by take", 1)):
                learner = replace(task, settings=replace(task.settings, options={"auto": {"block": block}}))
                cells = []
                for damage in DAMAGES.values():
                    auto = errors_of(learner, [damaged(each, size, damage) for each in speakers], "auto")
                    harmed = sum(after.total > before.total for before, after in zip(none, auto, strict=True))
                    cells.append(f"{added_up(auto).accuracy:.1f} ({harmed})")
                row = [name, str(size), learning, f"{added_up(none).accuracy:.1f}", *cells]
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
