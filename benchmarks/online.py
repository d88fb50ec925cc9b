"""Whether an on-line method's update costs the same at the 300th utterance as at the 10th.

    python benchmarks/online.py [SHARED]

Both states learn from the same ten digits, in turn, so the ratio is free of the utterances' lengths.
"""

import sys
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

from adaptlab.adaptation.method import OnlineMethod
from adaptlab.adaptation.registry import all_methods
from adaptlab.base.threads import one_blas_thread
from adaptlab.experiment.source import open_source
from adaptlab.experiment.task import prepare
from adaptlab.statistics.teacher import Example, Teacher


@one_blas_thread()
def main(digits: Path) -> None:
    source = open_source(digits)
    task = prepare(source, replace(source.settings, speakers=(next(iter(source.speakers)),), sizes=(300,)))
    model, examples = task.recogniser.model, [Example(each.features, each.words) for each in task.speakers[0].adapt]
    print("| method | update at the 10th | time, 300th ÷ 10th | memory, 300th ÷ 10th |\n|---|---|---|---|")
    for method in (each for each in all_methods().values() if isinstance(each, OnlineMethod)):
        seconds, memory, states = [0.0, 0.0], [], []
        for count in (9, 299):
            tracemalloc.start()
            states.append(method.adapt(Teacher(model, examples[:count], task.recogniser.aligner), method.default))
            tracemalloc.reset_peak()
            method.learn(states[-1], Teacher(model, examples[:1], task.recogniser.aligner), method.default)
            memory.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        for example in examples[:10] * 3:
            for at, state in enumerate(states):
                start = time.perf_counter()
                method.learn(state, Teacher(model, [example], task.recogniser.aligner), method.default)
                seconds[at] += (time.perf_counter() - start) / 30
        print(
            f"| `{method.name}` | {1000 * seconds[0]:.0f} ms "
            f"| {seconds[1] / seconds[0]:.2f} | {memory[1] / memory[0]:.2f} |"
        )


if __name__ == "__main__":
    main((Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared") / "corpora" / "digits")
