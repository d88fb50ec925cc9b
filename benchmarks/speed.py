"""Every speed and memory target, from one run of about ten minutes.

python benchmarks/speed.py [SHARED [PART...]]
"""

import sys
from pathlib import Path

from kernels import forward_backward, scoring
from points import beside_first_release, beside_peer, cluster, memory, pruning, scaling, two_cores
from window import start, window

PARTS = (
    beside_peer,
    pruning,
    scoring,
    forward_backward,
    two_cores,
    beside_first_release,
    cluster,
    start,
    window,
    memory,
    scaling,
)

if __name__ == "__main__":
    shared = Path(sys.argv[1]).resolve() if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared"
    print("| what | target | measured |\n|---|---|---|")
    for part in (each for each in PARTS if each.__name__ in sys.argv[2:] or not sys.argv[2:]):
        for row in part(shared):
            print(f"| {' | '.join(row)} |", flush=True)
