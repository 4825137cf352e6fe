r"""
Determinants and cokernels of large sparse square matrices

Elimination is quickest on a *thin* matrix, such as the Laplacian of a long strip. On any other its
entries grow without end, and floating point is tried first.

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.linalg.determinants.square import determinant, factors_unless_thin
    sage: L = SparseMatrix.from_sage(graphs.PaleyGraph(101).laplacian_matrix()[1:, 1:] + diagonal_matrix(range(100)))
    sage: determinant(L) == prod(factors_unless_thin(L)) == L.to_sage().det(algorithm='flint')
    True
"""

from __future__ import annotations

from contextlib import suppress

from ...support.arrays import symmetric_pattern
from ...support.limits import OutOfReachError, collector_paused
from ..elimination import Elimination
from ..smith import FLOAT_SIZE, proved_factors
from ..sparse import SparseMatrix
from .choice import probed_determinant
from .ordering import elimination_tree

# For each row. A square grid needs so many at about 30 x 30.
_THIN_UPDATES = 250


def is_thin(matrix: SparseMatrix) -> bool:
    """Return whether a square matrix stays so sparse that elimination beats floating point."""
    pattern, most = symmetric_pattern(matrix.to_scipy(bool)), _THIN_UPDATES * matrix.nrows
    with suppress(OutOfReachError):
        return sum((border + 1) ** 2 for border in elimination_tree(pattern, most).borders) <= most
    return False


@collector_paused()
def _suits_floats(matrix: SparseMatrix) -> bool:
    return matrix.nrows >= FLOAT_SIZE and not is_thin(matrix)


def determinant(matrix: SparseMatrix) -> int:
    """Choose the engine for a determinant."""
    found = probed_determinant(matrix) if _suits_floats(matrix) else None
    return Elimination(matrix).determinant() if found is None else found


def factors_unless_thin(matrix: SparseMatrix) -> tuple[int, ...] | None:
    """Return the invariant factors above 1, or ``None`` where elimination must find them."""
    return proved_factors(matrix) if _suits_floats(matrix) else None
