r"""
Elimination in the order of the rows

Each row in turn takes the first column that keeps the leading minor from being zero. Unlike the
pivots of :mod:`~sage_forests.linalg.elimination`, these are fixed by a definition.

EXAMPLES::

    sage: from sage_forests.linalg.leading import LeadingMinors
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: LU = LeadingMinors(SparseMatrix.from_sage(matrix([[0, 1], [-2, 1]])))
    sage: LU.columns, LU.signs, LU.floor_of_solution([1r, 0r])
    ([1, 0], [1, -1], [0, 1])
"""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from gmpy2 import mpq

from ..support.limits import collector_paused, require_memory
from .sparse import BYTES_PER_ENTRY, SparseMatrix


class LeadingMinors:
    """The ``columns`` of a nonsingular matrix, and the ``signs`` of each minor over the one before."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self.columns: list[int] = []
        self._pivots: list[mpq] = []
        # For each row: the multiples of earlier ones that it lost, and what is left beside its pivot.
        self._lower: list[list[tuple[int, mpq]]] = []
        self._upper: list[list[tuple[int, mpq]]] = []
        step_of: dict[int, int] = {}
        entries = 0
        with collector_paused():
            for given in matrix.rows():
                row = self._reduced({j: mpq(a) for j, a in given.items()}, step_of)
                first = min(row)
                step_of[first] = len(self.columns)
                self.columns.append(first)
                self._pivots.append(row.pop(first))
                self._upper.append(list(row.items()))
                entries += len(row) + len(self._lower[-1])
                require_memory(2 * BYTES_PER_ENTRY * entries, "the leading minors of this matrix")
        self.signs = [1 if pivot > 0 else -1 for pivot in self._pivots]

    def _reduced(self, row: dict[int, mpq], step_of: dict[int, int]) -> dict[int, mpq]:
        steps, multiples = [step_of[j] for j in row if j in step_of], []
        heapify(steps)
        while steps:
            step = heappop(steps)
            if factor := row.pop(self.columns[step]) / self._pivots[step]:
                multiples.append((step, factor))
                for j, a in self._upper[step]:
                    if j not in row and j in step_of:
                        heappush(steps, step_of[j])
                    row[j] = row.get(j, 0) - factor * a
        self._lower.append(multiples)
        return {j: a for j, a in row.items() if a}

    def floor_of_solution(self, right: Sequence[int]) -> list[int]:
        """Return the integer parts of `A^{-1} b`."""
        values: list[mpq] = []
        for entry, multiples in zip(right, self._lower, strict=True):
            values.append(entry - sum([factor * values[step] for step, factor in multiples]))
        solution = [mpq(0)] * len(values)
        for step in reversed(range(len(values))):
            known = sum([a * solution[j] for j, a in self._upper[step]])
            solution[self.columns[step]] = (values[step] - known) / self._pivots[step]
        return [int(value.numerator // value.denominator) for value in solution]
