import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from adaptlab.search.scoring import Scorer
from adaptlab.statistics.gather import gather
from support.toys import toy_model, toy_teacher

MODEL = toy_model(tied=True, triphones=False)


@given(st.integers(0, 6), st.integers(0, 99))
def test_statistics_add_up_however_the_utterances_are_split(cut, seed):
    teacher = toy_teacher(MODEL, 6, seed)
    alignments = [teacher.aligner.align(Scorer(MODEL), each.features, each.words) for each in teacher.examples]
    whole, summed = gather(MODEL, alignments), gather(MODEL, alignments[:cut]) + gather(MODEL, alignments[cut:])
    assert summed.frames == whole.frames == round(whole.gaussians[0].occupancy.sum())
    for name in ("states", "mixtures", "transitions", "log_likelihood"):
        np.testing.assert_allclose(getattr(summed, name), getattr(whole, name))
    for ours, theirs in zip(summed.gaussians, whole.gaussians, strict=True):
        np.testing.assert_allclose(ours.squares, theirs.squares)
        np.testing.assert_allclose(ours.total, theirs.total, atol=1e-9)
