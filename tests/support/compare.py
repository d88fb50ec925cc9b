import numpy as np


def assert_same_model(ours, theirs, rtol=1e-9, atol=1e-12):
    assert (ours.front_end, ours.phones.names) == (theirs.front_end, theirs.phones.names)
    assert ours.dictionary.entries == theirs.dictionary.entries
    np.testing.assert_array_equal(ours.phones.states, theirs.phones.states)
    np.testing.assert_array_equal(ours.phones.triphones, theirs.phones.triphones)
    np.testing.assert_array_equal(ours.codebook_of_state, theirs.codebook_of_state)
    np.testing.assert_allclose(ours.transitions, theirs.transitions, rtol, atol)
    for mine, other in zip(ours.streams, theirs.streams, strict=True):
        for name in ("means", "variances", "weights"):
            np.testing.assert_allclose(getattr(mine, name), getattr(other, name), rtol, atol, err_msg=name)
