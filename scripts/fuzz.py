"""Fuzz our parsers. An input that raises or hangs is written to the current folder.

pip install atheris
python scripts/fuzz.py SECONDS
"""

import sys
import tempfile
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
PARSERS = ("search.jsgf", "search.arpa", "search.grammar_file", "model.dictionary", "model.words", "base.files")
READERS = ("tables", "manifest", "layouts", "study_file", "session_file")
with atheris.instrument_imports(
    include=[*(f"adaptlab.{name}" for name in PARSERS), *(f"adaptlab.experiment.{name}" for name in READERS)]
):
    from support.parsers import SAMPLES, parse

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as seeds, tempfile.TemporaryDirectory() as scratch:
        names = list(SAMPLES)
        for number, name in enumerate(names):  # an input's first byte picks the parser
            Path(seeds, name).write_bytes(bytes([number]) + SAMPLES[name].encode())

        def one_input(data: bytes) -> None:
            if data:
                parse(names[data[0] % len(names)], data[1:], Path(scratch))

        flags = [sys.argv[0], seeds, f"-max_total_time={int(sys.argv[1])}", "-timeout=20", "-max_len=1000"]
        atheris.Setup(flags, one_input)
        atheris.Fuzz()
