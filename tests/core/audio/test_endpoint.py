import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adaptlab.audio.endpoint import Endpointer

RATE = 44100


def stream(*parts, noise=1e-3):
    """Each part is (seconds, whether a tone sounds)."""
    tone = np.concatenate([np.full(round(seconds * RATE), 0.2 * sounds) for seconds, sounds in parts])
    hiss = np.random.default_rng(0).normal(0, noise, len(tone))
    return (tone * np.sin(np.arange(len(tone)) / 20) + hiss).astype(np.float32)


@given(st.integers(100, 9000), st.sampled_from([1e-4, 1e-2]))
def test_hands_free_finds_each_word_whole_whatever_the_block_size(block, noise):
    samples = stream((1, 0), (0.3, 1), (0.1, 0), (0.2, 1), (1, 0), (0.02, 1), (1, 0), (0.4, 1), (1, 0), noise=noise)
    endpointer = Endpointer(RATE)
    endpointer.hands_free = True
    takes = [take for at in range(0, len(samples), block) for take in endpointer.feed(samples[at : at + block])]
    assert [take.seconds for take in takes] == pytest.approx([0.24 + 0.6 + 0.25, 0.24 + 0.4 + 0.25], abs=0.03)


def test_a_held_key_takes_everything_with_a_lead_in_and_nothing_else_does():
    endpointer = Endpointer(RATE)
    assert endpointer.feed(stream((1, 0), (0.5, 1), (1, 0))) == [] and endpointer.release() is None
    endpointer.press()
    assert endpointer.feed(stream((0.5, 1), (2, 0))) == []
    assert endpointer.release().seconds == pytest.approx(2.8, abs=0.02)
