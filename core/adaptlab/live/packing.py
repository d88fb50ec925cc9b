"""Tables of small whole numbers, in a bit or so for each, by arithmetic coding.

A number is told by the length of its magnitude in bits, and then by as many plain bits: its sign, and its digits after
the leading 1. Large numbers come in company, so the odds of each length depend on the lengths before and above it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from adaptlab.base.arrays import Ints, narrowed
from adaptlab.base.kernels import inlined, kernel

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint16]

_BLOCK = 4096  # numbers that are coded together, in whole rows; reading a row unpacks its block up to there
_LENGTHS = 32  # from 0 to 31 bits
_LENGTH_OF_BYTE = np.array([number.bit_length() for number in range(256)], np.uint8)
# A context is a class of the recent lengths, and a class of the length above.
_RECENT_CLASSES = 12
_ABOVE_CLASSES = 3
_CONTEXTS = _RECENT_CLASSES * _ABOVE_CLASSES
_UNIT = 256  # the running mean of the lengths is a whole number, and this is a mean of one bit
_CLASS_OF_RECENT = np.digitize(
    np.arange(_LENGTHS * _UNIT) / _UNIT, [0.005, 0.04, 0.12, 0.25, 0.45, 0.7, 1, 1.5, 2.2, 3.2, 4.5]
).astype(np.uint8)
_WORD = 16  # bits, written at a time; odds are shares of 2¹⁶ too
_SETTLED = 32  # bits; an interval that is narrower gives up its first word
_WINDOW = _SETTLED + _WORD
_MOST_WORDS = 4  # for one number


class Packed(NamedTuple):
    rows: int
    columns: int
    odds: Bytes  # (contexts, lengths that occur) the roots of their counts, scaled to a byte
    words: Words  # block after block; one of zeros alone is empty
    bounds: Ints  # (blocks + 1,) in `words`

    def row(self, row: int) -> Ints:
        block, place = divmod(int(row), _rows_in_block(self.columns))
        numbers = np.zeros((place + 1, self.columns), np.int32)
        self._add_block(block, numbers)
        return numbers[place]

    def add_to(self, table: Ints) -> None:
        """`table` is of 32 bits."""
        height = _rows_in_block(self.columns)
        for block in range(len(self.bounds) - 1):
            self._add_block(block, table[block * height : (block + 1) * height])

    def _add_block(self, block: int, table: Ints) -> None:
        start, end = self.bounds[block : block + 2].tolist()
        if end > start:
            edges = np.empty((_CONTEXTS, _LENGTHS + 1), np.int64)
            _decode(self.words[start:end], self.odds, edges, np.zeros(self.columns, np.uint8), table)


def pack(numbers: Ints) -> Packed:
    """Magnitudes must be below 2³¹."""
    (rows, columns), height = numbers.shape, _rows_in_block(numbers.shape[1])
    flat, size = np.ascontiguousarray(numbers, np.int32).ravel(), height * columns
    lengths, contexts = np.empty((2, len(flat)), np.uint8)
    counts, is_used = np.zeros((_CONTEXTS, _LENGTHS), np.int64), np.zeros(-(-rows // height), np.bool_)
    _survey(flat, columns, size, is_used, lengths, contexts, counts)
    longest = np.flatnonzero(counts.any(axis=0)).max(initial=0)
    shares = counts[:, : longest + 1] / counts.max(axis=1, keepdims=True).clip(min=1)
    odds = np.ceil(255 * np.sqrt(shares)).astype(np.uint8)
    words, bounds = np.empty(_MOST_WORDS * len(flat), np.uint16), np.zeros(len(is_used) + 1, np.int64)
    _encode(flat, size, is_used, lengths, contexts, odds, np.empty((_CONTEXTS, _LENGTHS + 1), np.int64), words, bounds)
    return Packed(rows, columns, odds, words[: bounds[-1]].copy(), narrowed(bounds))


def _rows_in_block(columns: int) -> int:
    return max(_BLOCK // columns, 1)


@inlined
def _context(recent: int, above: int) -> int:
    return _CLASS_OF_RECENT[recent] * _ABOVE_CLASSES + min(above, _ABOVE_CLASSES - 1)


@inlined
def _faded(recent: int, length: int) -> int:
    """The running mean, in which the newest length has a quarter's weight."""
    return (3 * recent + _UNIT * length) >> 2


@inlined
def _share_out(odds: Bytes, edges: Ints) -> None:
    """In each context, a length gets the part of 2¹⁶ from its edge to the next. One that occurs gets at least 1."""
    for context in range(_CONTEXTS):
        total, edges[context, 0] = 1, 0
        for root in odds[context]:
            total += int(root) ** 2
        unit = (2**_WORD - _LENGTHS << _WORD) // total
        for length in range(odds.shape[1]):
            root = int(odds[context, length])
            edges[context, length + 1] = edges[context, length] + (root**2 * unit >> _WORD) + min(root, 1)


@kernel
def _survey(
    numbers: Ints, columns: int, size: int, is_used: NDArray[np.bool_], lengths: Bytes, contexts: Bytes, counts: Ints
) -> None:
    """Each number's length and context, and how often each pair occurs, in the blocks that are not all zeros."""
    for block in range(len(is_used)):
        part, any_bits = numbers[block * size : (block + 1) * size], 0
        for at in range(len(part)):
            any_bits |= part[at]
        is_used[block], recent = any_bits != 0, 0
        its_lengths, its_contexts = lengths[block * size :], contexts[block * size :]
        for at in range(len(part) if any_bits else 0):
            magnitude = abs(int(part[at]))
            length = int(_LENGTH_OF_BYTE[min(magnitude, 255)])
            while magnitude >> length:
                length += 1
            context = _context(recent, its_lengths[at - columns] if at >= columns else 0)
            its_lengths[at], its_contexts[at], recent = length, context, _faded(recent, length)
            counts[context, length] += 1


@kernel
def _encode(
    numbers: Ints,
    size: int,
    is_used: NDArray[np.bool_],
    lengths: Bytes,
    contexts: Bytes,
    odds: Bytes,
    edges: Ints,
    words: Words,
    bounds: Ints,
) -> None:
    """Each number narrows an interval, from `low` and of `width`. A block's words are a fraction inside its last."""
    _share_out(odds, edges)
    end = 0
    for block in range(len(is_used)):
        if is_used[block]:
            low, width = 0, 2**_WINDOW
            for at in range(block * size, min((block + 1) * size, len(numbers))):
                number, length, context = int(numbers[at]), int(lengths[at]), contexts[at]
                start, stop = edges[context, length], edges[context, length + 1]
                low, width, end = _narrow(low, width >> _WORD, start, stop - start, words, end)
                plain = (2 * abs(number) + (1 if number < 0 else 0)) & ((1 << length) - 1)
                if length > _WORD:
                    low, width, end = _narrow(low, width >> (length - _WORD), plain >> _WORD, 1, words, end)
                    length, plain = _WORD, plain % 2**_WORD
                low, width, end = _narrow(low, width >> length, plain, 1, words, end)
            _write(low + 2**_SETTLED - 1, words, end)  # rounded up, it lies inside if only zeros follow
            end += 1
        bounds[block + 1] = end


@inlined
def _narrow(low: int, unit: int, start: int, units: int, words: Words, end: int) -> tuple[int, int, int]:
    low, width = low + start * unit, units * unit
    if width >= 2**_SETTLED:
        return low, width, end
    _write(low, words, end)
    return (low & (2**_SETTLED - 1)) << _WORD, width << _WORD, end + 1


@inlined
def _write(low: int, words: Words, end: int) -> None:
    """The first word of `low`. What has outgrown the window is carried into the words before."""
    words[end], carry = low >> _SETTLED & (2**_WORD - 1), low >> _WINDOW
    while carry:
        end -= 1
        carry += words[end]
        words[end], carry = carry & (2**_WORD - 1), carry >> _WORD


@kernel
def _decode(words: Words, odds: Bytes, edges: Ints, above: Bytes, table: Ints) -> None:
    """Add a block's first rows to `table`. `offset` is the fraction's distance from the interval's low end."""
    _share_out(odds, edges)
    offset, width, at, recent = 0, 2**_WINDOW, _WINDOW // _WORD, 0
    for first in range(at):
        offset = offset << _WORD | _word(words, first)
    for row in range(len(table)):
        for column in range(len(above)):
            context, unit, length = _context(recent, above[column]), width >> _WORD, 0
            while edges[context, length + 1] * unit <= offset:
                length += 1
            start, stop = edges[context, length], edges[context, length + 1]
            offset, width, at = _follow(offset, unit, start, stop - start, words, at)
            above[column], recent = length, _faded(recent, length)
            if length:
                plain, left = 0, length
                while left:
                    bits = left - _WORD if left > _WORD else left
                    digits = offset // (width >> bits)
                    offset, width, at = _follow(offset, width >> bits, digits, 1, words, at)
                    plain, left = plain << bits | digits, left - bits
                magnitude = (1 << length | plain) >> 1
                table[row, column] += -magnitude if plain & 1 else magnitude


@inlined
def _follow(offset: int, unit: int, start: int, units: int, words: Words, at: int) -> tuple[int, int, int]:
    """The reader's side of `_narrow`."""
    offset, width = offset - start * unit, units * unit
    if width >= 2**_SETTLED:
        return offset, width, at
    return offset << _WORD | _word(words, at), width << _WORD, at + 1


@inlined
def _word(words: Words, at: int) -> int:
    return int(words[at]) if at < len(words) else 0
