r"""
A square integer matrix, laid out for the plan of its factorisation

EXAMPLES::

    sage: from sage_forests.linalg.determinants.planned import Planned
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: found = Planned(SparseMatrix.from_sage(matrix([[1, 2], [0, 3]])), symmetric=False)
    sage: found.entries.tolist()
    [[1, 0, 2, 3], [1, 2, 0, 3]]
"""

import numpy as np

from ...support.arrays import entries_at, places_of, symmetric_pattern, with_values
from ..sparse import SparseMatrix
from .fronts import Fronts


class Planned:
    """
    A ``matrix`` without a zero on its diagonal, a symmetric ``pattern`` that holds it, and its ``fronts``.

    The ``entries`` follow the pattern. They have one row or, unless the matrix is symmetric, a second
    for its transpose.
    """

    def __init__(self, matrix: SparseMatrix, symmetric: bool) -> None:
        self.matrix, self.bits, own = matrix, matrix.height().bit_length(), matrix.to_scipy(bool)
        # SciPy sorts the entries, so they are numbered first.
        numbers = with_values(own, np.arange(1, own.nnz + 1))
        self.pattern = numbers if symmetric else symmetric_pattern(numbers)
        self.fronts = Fronts(self.pattern)
        if symmetric:
            order = [numbers.data]
        else:
            rows, columns = places_of(self.pattern)
            order = [entries_at(numbers, rows, columns), entries_at(numbers, columns, rows)]
        self.entries = np.insert(matrix.entries(), 0, 0)[np.array(order)]
