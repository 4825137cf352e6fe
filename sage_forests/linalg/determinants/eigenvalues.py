r"""
Matrices with so few eigenvalues that their polynomial is cheaper than one determinant

Such a matrix has many small invariant factors. Probes then find only a small divisor of its determinant,
and nearly all the bits would have to come from primes, which is slow.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.eigenvalues import prefers_polynomial
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: for G in graphs.CubeGraph(9), graphs.Grid2dGraph(23, 23):
    ....:     A = SparseMatrix.from_sage(G.incidence_matrix(oriented=True))
    ....:     print(prefers_polynomial(A, A.beside_identity))
    True
    False
"""

from collections.abc import Callable
from math import log2

from ...support import timing
from ...support.limits import OutOfReachError
from ..krylov import SymmetricOperator
from ..products import gram_matrix
from ..sparse import SparseMatrix
from .enclosure import Definite
from .residues import seconds_for

# Below this size, any determinant is as quick as counting the eigenvalues.
EIGENVALUE_SIZE = 200
# The different eigenvalues are few only if the matrix has at least this number of rows for each.
_ROWS_PER_EIGENVALUE = 10
# They are few only if there are at most this number of them.
_MOST_EIGENVALUES = 80


def prefers_polynomial(matrix: SparseMatrix, rows: Callable[[], SparseMatrix]) -> bool:
    """
    Return whether the characteristic polynomial of a Gram matrix costs less than the Gram determinant of
    the independent ``rows()``.
    """
    size = min(matrix.nrows, matrix.ncols)
    if size < EIGENVALUE_SIZE or not SymmetricOperator.fits(matrix):
        return False
    operator = SymmetricOperator(matrix)
    count = operator.eigenvalue_count(min(size // _ROWS_PER_EIGENVALUE, _MOST_EIGENVALUES))
    if count is None:
        return False
    seconds = timing.traces(count, size, operator.products)
    if seconds < timing.planning(matrix.product_count()):  # quicker than estimating the determinant
        return True
    try:
        definite = Definite(gram_matrix(rows()))
    except OutOfReachError:
        return True
    bits = sum(log2(column[j]) for j, column in enumerate(definite.matrix.columns))
    return seconds < seconds_for(definite, bits)
