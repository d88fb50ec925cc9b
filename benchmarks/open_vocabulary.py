"""The open vocabulary on the readers, beside PocketSphinx with the same trigram.

python benchmarks/open_vocabulary.py [SHARED [accuracy|unsupervised|peer|pruning|speed ...]]

The search was tuned on the first five readers. All but `accuracy` use only the others.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from points import ADAPTLAB, rows_of

from adaptlab.experiment.source import open_source

TUNED_ON = 5  # readers
Rows = Iterable[dict[str, str]]


def ours(shared: Path, speakers: list[str], *flags: str) -> list[str]:
    return [*ADAPTLAB, str(shared / "corpora" / "readers"), "--speakers", ",".join(speakers), "--csv", "-", *flags]


def theirs(shared: Path, speakers: list[str], *flags: str) -> list[str]:
    manifest = shared / "corpora" / "readers" / "manifest.tsv"
    tool = [sys.executable, str(shared / "tools" / "sphinx_peer.py"), str(manifest)]
    return [*tool, "--grammar", "english", "--speakers", ",".join(speakers), *flags]


def show_pooled(title: str, rows: Rows, speakers: list[str]) -> None:
    right, words = defaultdict(float), defaultdict(int)
    for row in (row for row in rows if row["speaker"] in speakers):
        point = f"{row['method']} at {row['utterances']}"
        right[point] += float(row["accuracy"]) * int(row["words"])
        words[point] += int(row["words"])
    print(f"{title}:", ", ".join(f"{point}: {right[point] / words[point]:.1f}" for point in words), flush=True)


def accuracy(shared: Path, speakers: list[str]) -> None:
    rows, _ = rows_of(ours(shared, speakers, "--methods", "none,auto", "--sizes", "1,5,40"))
    for title, chosen in (("all", speakers), ("tuned on", speakers[:TUNED_ON]), ("held out", speakers[TUNED_ON:])):
        show_pooled(title, rows, chosen)


def unsupervised(shared: Path, speakers: list[str]) -> None:
    command = ours(shared, speakers[TUNED_ON:], "--methods", "auto", "--sizes", "40", "--unsupervised")
    show_pooled("held out, unsupervised", rows_of(command)[0], speakers)


def peer(shared: Path, speakers: list[str]) -> None:
    command = theirs(shared, speakers[TUNED_ON:], "--methods", "none,map-tuned", "--sizes", "40")
    show_pooled("held out, the peer", rows_of(command)[0], speakers)


def pruning(shared: Path, speakers: list[str]) -> None:
    command = ours(shared, speakers[TUNED_ON:], "--methods", "none,auto", "--sizes", "40", "--exact")
    show_pooled("held out, with the wide beam", rows_of(command)[0], speakers)


def speed(shared: Path, speakers: list[str]) -> None:
    """One reader. The peer shares nothing between points, so its curve is 15 times the mean of two of its points."""
    reader = speakers[TUNED_ON : TUNED_ON + 1]
    peer_rows, _ = rows_of(theirs(shared, reader, "--methods", "map", "--sizes", "5,20"))
    peer_point = sum(float(row["wall"]) for row in peer_rows) / len(peer_rows)
    rows, _ = rows_of(ours(shared, reader, "--methods", "map", "--sizes", "5,20", "--jobs", "1"))
    point = sum(float(row["wall"]) for row in rows) / len(rows)
    print(
        f"a point, one core: {peer_point / point:.1f}× the peer ({point:.1f} s against {peer_point:.1f} s)", flush=True
    )
    for jobs in ("1", "2"):
        start = time.perf_counter()
        _, gigabytes = rows_of(
            ours(shared, reader, "--methods", "map,mllr,auto", "--sizes", "1,5,10,20,40", "--jobs", jobs)
        )
        seconds = time.perf_counter() - start
        ratio = 15 * peer_point / seconds
        print(
            f"a curve, --jobs {jobs}: {ratio:.1f}× the peer ({seconds:.0f} s in all), in {gigabytes:.2f} GB", flush=True
        )


if __name__ == "__main__":
    shared = Path(sys.argv[1]).resolve() if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared"
    speakers = list(open_source(shared / "corpora" / "readers").speakers)
    for part in (accuracy, unsupervised, peer, pruning, speed):
        if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
            part(shared, speakers)
