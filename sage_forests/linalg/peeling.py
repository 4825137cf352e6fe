r"""
Peeling off the columns that have a row to themselves

A column that is alone in a row, with the entry `\pm 1` there, is in no cycle over any field. It is removed, and others
may then be alone in their turn.

EXAMPLES::

    sage: from sage_forests.linalg.peeling import Peeling
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: Peeling(SparseMatrix.from_sage(matrix([[1, 0, 0], [1, -1, 0], [0, 1, 2]])), range(3)).left()
    [2]
"""

from __future__ import annotations

from collections.abc import Sequence

from .sparse import SparseMatrix


class Peeling:
    """Peels some different columns. ``removed`` gives each that has gone its row, in the order in which they went."""

    def __init__(
        self, matrix: SparseMatrix, columns: Sequence[int], barred: Sequence[int] = ()
    ) -> None:
        """No column goes through one of the ``barred`` rows."""
        self._matrix, self._columns = matrix, columns
        self.removed: dict[int, int] = {}
        # When one column is left in a row, the sum of the indices of the row's columns is its index.
        self._counts, self._sums = counts, sums = [0] * matrix.nrows, [0] * matrix.nrows
        for i in barred:
            counts[i] = 2
        for j in columns:
            for i in matrix.columns[j]:
                counts[i] += 1
                sums[i] += j
        self._peel([i for i, count in enumerate(counts) if count == 1])

    def _peel(self, free: list[int]) -> None:
        for row in free:
            if self._counts[row] == 1 and abs(self._matrix.columns[j := self._sums[row]][row]) == 1:
                free += self._remove(j, row)

    def _remove(self, j: int, row: int) -> list[int]:
        self.removed[j], counts, free = row, self._counts, []
        for i in self._matrix.columns[j]:
            counts[i] -= 1
            self._sums[i] -= j
            if counts[i] == 1:
                free.append(i)
        return free

    def left(self) -> list[int]:
        """Return the columns that do not go."""
        return [j for j in self._columns if j not in self.removed]

    @classmethod
    def of_best_prefix(
        cls, matrix: SparseMatrix, order: Sequence[int], barred: Sequence[int]
    ) -> Peeling:
        """Peel that beginning of some columns from which the most go."""
        # Columns are dropped from the end. Those that have gone would also go from each shorter beginning.
        order = order[: 2 * matrix.nrows]
        peeling, best = cls(matrix, order, barred), (0, 0)
        for length in range(len(order), 0, -1):
            best = max(best, (len(peeling.removed) - len(order) + length, length))
            if order[length - 1] not in peeling.removed:
                peeling._peel(peeling._remove(order[length - 1], -1))
        return cls(matrix, order[: best[1]], barred)
