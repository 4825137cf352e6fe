r"""
A largest nonsingular submatrix

A rank modulo a prime is only a lower bound. It is accepted if it is full, or if the rows that it
names are seen to span all the others over the rationals.

EXAMPLES::

    sage: from sage_forests.linalg.pivots import pivots
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: pivots(SparseMatrix.from_sage(matrix([[2, 4, 4], [-6, 6, 12], [-4, 10, 16]])))
    ([0, 1], [0, 1])
"""

from __future__ import annotations

from sage.rings.integer_ring import ZZ

from .dense import reduced_echelon_form
from .modular import Echelon, residues_of
from .sparse import SparseMatrix, complement

# The default root, and so the words of a code, come from these pivots. The prime must stay.
_PRIME = 2**31 - 1


def pivots(matrix: SparseMatrix) -> tuple[list[int], list[int]]:
    """Return the rows and the columns of a largest nonsingular submatrix."""
    echelon = Echelon(residues_of(matrix, _PRIME), _PRIME, _PRIME)
    rows = echelon.rows
    if len(rows) == min(matrix.nrows, matrix.ncols):
        return rows, sorted(echelon.columns)
    whole = matrix.to_sage()
    solved = reduced_echelon_form(whole.matrix_from_rows(rows))
    columns, scale = list(solved.pivots()), solved.denominator()
    free = complement(columns, matrix.ncols)
    coordinates = (solved.matrix_from_columns(free) * scale).change_ring(ZZ)
    if whole.matrix_from_columns(columns) * coordinates != whole.matrix_from_columns(free) * scale:
        columns = list(reduced_echelon_form(whole).pivots())
        rows = list(reduced_echelon_form(whole.matrix_from_columns(columns).transpose()).pivots())
    return rows, columns
