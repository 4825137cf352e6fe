r"""
Peeling off the columns that have a row to themselves

EXAMPLES::

    sage: from sage_forests.linalg.peeling import unpeeled_columns
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: unpeeled_columns(SparseMatrix.from_sage(matrix([[1, 0, 0], [1, -1, 0], [0, 1, 2]])), range(3))
    [2]
"""

from __future__ import annotations

from collections.abc import Sequence

from .sparse import SparseMatrix


def unpeeled_columns(matrix: SparseMatrix, columns: Sequence[int]) -> list[int]:
    """Remove columns that are alone in a row, with the entry `\\pm 1` there; return the others."""
    # When one column is left in a row, the sum of the indices of the row's columns is its index.
    counts, sums = [0] * matrix.nrows, [0] * matrix.nrows
    for j in columns:
        for i in matrix.columns[j]:
            counts[i] += 1
            sums[i] += j
    free, removed = [i for i, count in enumerate(counts) if count == 1], set()
    for row in free:
        if counts[row] == 1 and abs(matrix.columns[j := sums[row]][row]) == 1:
            removed.add(j)
            for i in matrix.columns[j]:
                counts[i] -= 1
                sums[i] -= j
                if counts[i] == 1:
                    free.append(i)
    return [j for j in columns if j not in removed]
