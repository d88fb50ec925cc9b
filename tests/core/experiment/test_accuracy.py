import random
import re
import subprocess

import numpy as np
import pytest

from adaptlab.experiment.accuracy import Errors, accuracy_interval, count_errors
from support.places import need


def test_counts_agree_with_sclite(tmp_path):
    draw = random.Random(0)
    pairs = [[draw.choices("abcde", k=draw.randint(least, 12)) for least in (1, 0)] for _ in range(2000)]
    for name, sentences in zip(("ref", "hyp"), zip(*pairs, strict=True), strict=True):
        (tmp_path / name).write_text("".join(f"{' '.join(words)} (s_{n:04})\n" for n, words in enumerate(sentences)))
    command = [need("sctk"), "sclite", "-r", "ref", "trn", "-h", "hyp", "trn", "-i", "spu_id"]
    command += ["-o", "pralign", "stdout"]
    report = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    theirs = [tuple(map(int, counts)) for counts in re.findall(r"\(#C #S #D #I\) \d+ (\d+) (\d+) (\d+)", report)]
    assert [(e.substitutions, e.deletions, e.insertions) for e in (count_errors(*pair) for pair in pairs)] == theirs


def test_insertions_take_accuracy_and_its_interval_below_zero():
    errors = count_errors(["a"], ["b", "b", "b"])
    assert (errors, errors.accuracy) == (Errors(1, 1, 0, 2), -200)
    low, high = accuracy_interval([errors, Errors(1, 1, 0, 1)] * 20)
    assert low < -150 < high < 0


def test_a_perfect_score_still_has_an_interval():
    assert accuracy_interval([Errors(1)] * 50) == (pytest.approx(91.3, abs=0.1), 100)


def test_the_interval_covers_the_truth_when_errors_come_in_bursts():
    draw = np.random.default_rng(0)
    intervals = [accuracy_interval([Errors(10, n) for n in draw.binomial(10, draw.beta(1, 4, 75))]) for _ in range(400)]
    assert 0.92 < np.mean([low < 80 < high for low, high in intervals]) < 0.98
