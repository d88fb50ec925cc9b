from bisect import bisect_right
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from adaptlab.live.packing import pack

CLASSES = [0.005, 0.04, 0.12, 0.25, 0.45, 0.7, 1, 1.5, 2.2, 3.2, 4.5]


def random_table(seed, rows, columns, bits):
    random = np.random.default_rng(seed)
    numbers = random.integers(1 - 2**bits, 2**bits, (rows, columns)) >> random.integers(bits + 1, size=(rows, 1))
    return np.where(random.random((rows, columns)) < random.random(), 0, numbers).astype(np.int32)


def plain_words(table, odds):
    """One block, coded in Python's unbounded integers, where nothing is carried or written early."""
    low, width, words, recent = 0, 2**48, 1, 0

    def narrow(bits, start, units):
        nonlocal low, width, words
        low, width = low + start * (width >> bits), units * (width >> bits)
        if width < 2**32:
            low, width, words = low << 16, width << 16, words + 1

    for (row, column), number in np.ndenumerate(table):
        length, above = int(number).bit_length(), int(table[row - 1, column]).bit_length() if row else 0
        weights = [root**2 for root in odds[3 * bisect_right(CLASSES, recent / 256) + min(above, 2)].tolist()]
        unit = (2**16 - 32) * 2**16 // (1 + sum(weights))
        sizes = [weight * unit // 2**16 + 1 if weight else 0 for weight in weights]
        narrow(16, [0, *accumulate(sizes)][length], sizes[length])
        plain = (2 * abs(int(number)) + (1 if number < 0 else 0)) % 2**length
        narrow(max(length - 16, 0), plain >> 16, 1)
        narrow(min(length, 16), plain % 2**16, 1)
        recent = (3 * recent + 256 * length) // 4
    return np.frombuffer((-(-low // 2**32)).to_bytes(2 * words), ">u2")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(0, 400), st.sampled_from([1, 3, 40, 5000]), st.integers(0, 31))
def test_every_number_comes_back(seed, rows, columns, bits):
    table = random_table(seed, rows if columns < 99 else rows % 4, columns, bits)
    table[:110] *= seed % 2
    packed, found = pack(table), np.zeros_like(table)
    packed.add_to(found)
    np.testing.assert_array_equal(found, table)
    for row in range(len(table))[::-37]:
        np.testing.assert_array_equal(packed.row(row), table[row])


@pytest.mark.parametrize("bits", [1, 4, 17, 31])
def test_the_kernels_write_what_plain_arithmetic_coding_does(bits):
    table = random_table(bits, 100, 13, bits)
    packed = pack(table)
    np.testing.assert_array_equal(packed.words, plain_words(table, packed.odds))


@pytest.mark.parametrize("spread", [0.2, 1, 30])
def test_the_size_is_near_the_entropy(spread):
    table = np.rint(np.random.default_rng(0).normal(0, spread, (5000, 40))).astype(np.int32)
    entropy = stats.entropy(np.unique(table, return_counts=True)[1], base=2) * table.size / 8
    assert 0.98 * entropy < pack(table).words.nbytes < 1.04 * entropy
