r"""
All the maximal minors of some columns, as one array

The minors of `k` columns, indexed by the `k`-sets of rows, are their wedge product. One more column
costs one ``take`` for each of its nonzero entries, through a table of indices that carry the sign.

The sets are in colexicographic order, so those on the first rows come first. An array stops
after the last row that its columns touch, and what is taken from beyond its end is zero.

Taking single bytes is slow. So a few rows are *packed*, and the sets that differ only in packed
rows are padded to whole words of eight entries. An entry in any other row then moves words.

EXAMPLES::

    sage: from sage_forests.bases.wedges import Wedges
    sage: W = Wedges(3, 0)
    sage: first = W.extended(W.source(W.scalar(1), -1), 0, 2, [(0, 1), (1, 5)], 5)
    sage: second = W.extended(W.source(first, -1), 1, 3, [(1, 2), (2, 3)], 25)
    sage: [(W.subset(2, slot), minor) for slot, minor in enumerate(second.ravel().tolist())]
    [([0, 1], 2), ([0, 2], 3), ([1, 2], 15)]
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

# The number of one-byte entries in a machine word.
_WORD = 8
_TYPES = [(int(np.iinfo(t).max), np.dtype(t)) for t in (np.int8, np.int16, np.int32, np.int64)]
_BEYOND = np.iinfo(np.intp).max // 4


def integer_type(bound: int) -> np.dtype:
    """Return the narrowest type that holds the integers up to this absolute value."""
    return next((dtype for largest, dtype in _TYPES if bound <= largest), np.dtype(object))


class Wedges:
    """Arrays on the subsets of ``nrows`` rows, of which the first ``packed`` are packed."""

    def __init__(self, nrows: int, packed: int) -> None:
        self._packed, self._unpacked = int(packed), int(nrows - packed)
        self.word = _WORD if packed else 1
        self._ends: list[list[int]] = []
        self._tables: dict[tuple[int, int], NDArray] = {}

    def _ends_of(self, k: int) -> list[int]:
        """Return the numbers of words that the `k`-sets take on 0, 1, ... unpacked rows."""
        while len(self._ends) <= k:
            first = -(-comb(self._packed, len(self._ends)) // self.word)
            growth = self._ends[-1][:-1] if self._ends else [0] * self._unpacked
            self._ends.append(list(accumulate(growth, initial=first)))
        return self._ends[k]

    def words(self, k: int, nrows: int) -> int:
        """Return the length of an array on the `k`-sets of the first rows."""
        return self._ends_of(k)[max(nrows - self._packed, 0)]

    def _packed_sets(self, k: int) -> list[tuple[int, ...]]:
        return list(combinations(range(self._packed), k))

    def subset(self, k: int, slot: int) -> list[int]:
        """Return the rows that a slot stands for."""
        unpacked: list[int] = []
        while (top := bisect_right(self._ends_of(k), slot // self.word) - 1) >= 0:
            slot -= self.word * self._ends_of(k)[top]
            unpacked.insert(0, self._packed + top)
            k -= 1
        return [*self._packed_sets(k)[slot], *unpacked]

    def _table(self, k: int, row: int) -> NDArray:
        """
        Return, for one row, the index at which each word of the `k`-sets finds its term. A packed row has
        an index for each entry.
        """
        if (k, row) in self._tables:
            return self._tables[k, row]
        unit, ends = self.word if row < self._packed else 1, self._ends_of(k)
        table = np.full(unit * ends[-1], _BEYOND, dtype=np.intp)
        if k and row < self._packed:
            smaller = self._packed_sets(k - 1)
            for slot, rows in enumerate(self._packed_sets(k)):
                if row in rows:
                    word, place = divmod(smaller.index(tuple(r for r in rows if r != row)), unit)
                    table[slot] = unit * (2 * word + sum(r > row for r in rows) % 2) + place
        for top in range(max(row - self._packed, 0), self._unpacked if k else 0):
            # The sets that end in this row are the smaller ones on the rows before it.
            block, count = table[unit * ends[top] : unit * ends[top + 1]], self._ends_of(k - 1)[top]
            if self._packed + top == row:
                block[:] = 2 * np.arange(count)
            else:
                block[:] = (self._table(k - 1, row)[: unit * count] + 2 * unit * count) ^ unit
        self._tables[k, row] = table
        return table

    def scalar(self, value: int) -> NDArray:
        """Return the array on the empty set."""
        array = np.zeros((1, self.word), integer_type(value))
        array[0, 0] = value
        return array

    @staticmethod
    def source(array: NDArray, sign: int) -> NDArray:
        """
        Return the array from which the next column takes its terms: each word, then its negative (for
        permanents, itself), and at the end a zero.
        """
        source = np.empty((2 * len(array) + 1, array.shape[1]), array.dtype)
        source[-1] = 0
        parts = [source, array, -array if sign < 0 else array]
        if array.shape[1] * array.itemsize == 8 and not array.dtype.hasobject:
            parts = [part.view(np.int64) for part in parts]  # NumPy is slow on short rows
        parts[0][:-1:2], parts[0][1::2] = parts[1:]
        return source

    def extended(
        self, source: NDArray, k: int, nrows: int, column: Sequence[tuple[int, int]], bound: int
    ) -> NDArray:
        """
        Add a column of pairs (row, entry) to `k` others, all of them within the first ``nrows``.

        No sum on the way may exceed ``bound`` in absolute value.
        """
        source = source.astype(integer_type(bound), copy=False)
        words, total = self.words(k + 1, nrows), None
        for row, entry in column:
            table = self._table(k + 1, row)
            if row < self._packed:
                term = source.take(table[: self.word * words], mode="clip").reshape(-1, self.word)
            else:
                term = source.take(table[:words], axis=0, mode="clip")
            if entry != 1 and (entry != -1 or total is None):
                term *= entry
            if total is None:
                total = term
            elif entry == -1:
                total -= term
            else:
                total += term
        return total
