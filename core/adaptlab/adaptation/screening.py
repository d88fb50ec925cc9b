"""How far each utterance's words deserve to be believed."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from adaptlab.base.arrays import Floats
from adaptlab.model.acoustic import Model
from adaptlab.search.aligner import Alignment
from adaptlab.search.decoder import Hypothesis
from adaptlab.search.scoring import Scorer, StateSet

# In nats a frame: how much worse than is usual an utterance may fit its words, and how soft that limit is.
_LEAST_ALLOWANCE, _SOFTNESS = 1.2, 0.15
_TYPICAL_MISFIT = 3.0  # joins the utterances' own, so that even the first has something to be compared with
_CONFIDENT_MARGIN = 20.0  # nats


def misfits(model: Model, alignments: Sequence[Alignment]) -> list[float]:
    """How much better the best phone at each frame fits than the words do, for each frame of speech."""
    phones, scorer = model.phones, Scorer(model)
    free = StateSet.covering(model, phones.states[: len(phones.names)].ravel())[0]
    is_speech, found = ~phones.is_filler[model.phone_of_state], []
    for alignment in alignments:
        spoken = alignment.posteriors[is_speech[alignment.states]].sum()
        best = scorer.score_all(alignment.features, free).max(axis=0)
        found.append(float(best.sum(dtype=float) - alignment.log_likelihood) / (0.5 * spoken + 0.5 * len(best)))
    return found


def trust_in_transcripts(own: Sequence[float], earlier: Sequence[float] = ()) -> Floats:
    """Near 0 for an utterance that fits its words far worse than the speaker's others do."""
    everyone = np.array([*own, *earlier, _TYPICAL_MISFIT])
    usual = np.median(everyone)
    return expit((usual + max(_LEAST_ALLOWANCE, 4 * np.median(np.abs(everyone - usual))) - np.array(own)) / _SOFTNESS)


def confidence(hypothesis: Hypothesis, frames: int, frame_rate: int) -> Floats:
    """For each frame: low in a word that had a close rival."""
    weights = np.ones(frames, np.float32)
    for rival in hypothesis.rivals:
        _, start, end = hypothesis.timed_words[rival.place]
        weights[round(start * frame_rate) : round(end * frame_rate)] = np.clip(
            rival.margin / _CONFIDENT_MARGIN, 0.05, 1
        )
    return weights
