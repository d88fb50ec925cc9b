"""Speech and peers that tests use."""

import os
import shutil
from pathlib import Path

import pytest

from adaptlab.experiment.source import open_source, sample_sessions

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
CORPORA = SHARED / "corpora"
STORED = ROOT / "tests" / "stored"
DEMO = sample_sessions()[0]


def need(program):
    """A peer's program. CI installs them all, so there a missing one is a failure."""
    found = shutil.which(program)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed; see CONTRIBUTING.md")
    return found


def demo_rows(role, count):
    """[audio, speaker, role, text] of the demo's first voice."""
    utterances = next(iter(open_source(DEMO).speakers.values()))
    return [[str(each.audio), "voice", role, each.text] for each in utterances if each.role == role][:count]


def write_manifest(folder, rows, header=("audio", "speaker", "role", "text")):
    path = folder / "manifest.tsv"
    path.write_text("".join("\t".join(row) + "\n" for row in [header, *rows]), encoding="utf-8")
    return path


def sphinx_test_data():
    data = Path("/usr/share/pocketsphinx/test/data")
    if not data.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Debian's pocketsphinx-testdata is not installed")
    return data
