r"""
Determinants of large sparse square matrices

Elimination on entries `\pm 1` is quickest on a *thin* matrix, one that stays sparse, such as the Laplacian
of a long strip. But it needs such entries nearly everywhere off the diagonal, and weights take them away.
On any other matrix the entries of the elimination grow very long, and a factorisation is tried first.

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.linalg.determinants.square import determinant, is_thin
    sage: L = SparseMatrix.from_sage(graphs.PaleyGraph(101).laplacian_matrix()[1:, 1:] + diagonal_matrix(range(100)))
    sage: is_thin(L), determinant(L) == L.to_sage().det(algorithm='flint')
    (False, True)
"""

from contextlib import suppress

from ...support.arrays import symmetric_pattern
from ...support.choices import chose
from ...support.limits import OutOfReachError, collector_paused
from ..elimination import Elimination
from ..smith import FLOAT_SIZE
from ..sparse import SparseMatrix
from .choice import determinant_by_factors
from .ordering import elimination_tree

# A matrix is thin if its elimination changes at most this number of entries for each row, as on a 30 x 30 grid.
_THIN_UPDATES = 250
# Pivots of 1 and -1 are tried first only if at most this number of entries off the diagonal are not 0, 1 or -1.
FEW_OTHER_ENTRIES = 12


def is_thin(matrix: SparseMatrix) -> bool:
    """Return whether a square matrix stays so sparse that elimination beats floating point."""
    pattern, most = symmetric_pattern(matrix.to_scipy(bool)), _THIN_UPDATES * matrix.nrows
    with suppress(OutOfReachError):
        return sum((border + 1) ** 2 for border in elimination_tree(pattern, most).borders) <= most
    return False


@collector_paused()
def _suits_units(matrix: SparseMatrix) -> bool:
    """
    Return whether nearly all entries off the diagonal are units. Each other entry may leave one more row to
    the dense core.
    """
    columns = enumerate(matrix.columns)
    others = sum(abs(a) > 1 for j, column in columns for i, a in column.items() if i != j)
    return others <= FEW_OTHER_ENTRIES and is_thin(matrix)


def determinant(matrix: SparseMatrix) -> int:
    """Choose between unit pivots and a factorisation."""
    if matrix.nrows >= FLOAT_SIZE and not _suits_units(matrix):
        if (found := determinant_by_factors(matrix)) is not None:
            return found
    chose("determinant", "unit pivots first", size=matrix.nrows, entries=matrix.entry_count())
    return Elimination(matrix).determinant()
