"""The time and memory of one curve point, beside the CMU Sphinx tools in the same run.

    python benchmarks/beside_peer.py [SHARED]

The point is `map` at 50 utterances: statistics, update and decoding one speaker's test set, on one thread.
"""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

POINT = ["--methods", "map", "--sizes", "50"]
CORPORA = {"digits": ("manifest.tsv", None), "sentences": ("tel.tsv", "word-pairs.arpa")}


def measure(command: list[str]) -> tuple[dict[str, str], float]:
    """The point's row, and the process's peak memory in GB."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    return next(row for row in csv.DictReader(io.StringIO(output)) if row["method"] == "map"), usage.ru_maxrss / 1e6


def main(shared: Path) -> None:
    print("| corpus | our time | peer's time | ratio | our accuracy | peer's accuracy | our peak memory |")
    print("|---|---|---|---|---|---|---|")
    for corpus, (manifest_name, grammar) in CORPORA.items():
        manifest = shared / "corpora" / corpus / manifest_name
        speaker = next(csv.DictReader(manifest.read_text().splitlines(), delimiter="\t"))["speaker"]
        words = [str(manifest), *POINT, "--speakers", speaker]
        words += ["--grammar", str(manifest.with_name(grammar))] if grammar else []
        ours, memory = measure([sys.executable, "-m", "adaptlab_app", "run", *words, "--jobs", "1", "--csv", "-"])
        peer, _ = measure([sys.executable, str(shared / "tools" / "sphinx_peer.py"), *words])
        our_time, peer_time = float(ours["wall"]), float(peer["wall"])
        print(
            f"| {corpus} | {our_time:.2f} s | {peer_time:.2f} s | {peer_time / our_time:.1f}× "
            f"| {float(ours['accuracy']):.1f} | {float(peer['accuracy']):.1f} | {memory:.2f} GB |"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared")
