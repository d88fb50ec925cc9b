"""Slow speech: longer states, and a grammar that counts for more.

A sound that is held twice as long gives twice the frames, but no more evidence. Unless the grammar gains weight, it
pays to hear extra words in it.
"""

from dataclasses import replace

import numpy as np

from adaptlab.base.arrays import Floats
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics

_PRIOR_FRAMES = 30.0  # at the model's own tempo
_MOST_SLOWNESS = 3.0
_GRAMMAR_POWER = 1.3  # above 1, since those who speak slowly also hesitate and add sounds


def slowness_of(model: Model, statistics: Statistics) -> float:
    """The frames that the speaker's phones took, over those that the model expects. Fast speech counts as 1."""
    speech = model.phones.speech_matrices
    expected = statistics.tokens[speech] @ expected_frames(model.transitions[speech])
    taken = statistics.transitions[speech].sum()
    return float(np.clip((taken + _PRIOR_FRAMES) / (expected + _PRIOR_FRAMES), 1, _MOST_SLOWNESS))


def expected_frames(transitions: Floats) -> Floats:
    """(matrices,) from entering an HMM to leaving it: the first row's sum in (I − Q)⁻¹."""
    length = transitions.shape[1]
    return np.linalg.pinv(np.eye(length) - transitions[:, :, :length])[:, 0].sum(axis=1)


def slowed(model: Model, slowness: float) -> Model:
    """Each way out of a state of speech is that much less likely, so every stay is that much longer."""
    if slowness == 1:
        return model
    speech, transitions = model.phones.speech_matrices, model.transitions.copy()
    staying = np.eye(*transitions.shape[1:])
    transitions[speech] = staying + (transitions[speech] - staying) / slowness
    return replace(model, transitions=transitions, grammar_weight=model.grammar_weight * slowness**_GRAMMAR_POWER)
