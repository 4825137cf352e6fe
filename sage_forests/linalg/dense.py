r"""
Dense integer matrices, in FLINT

These calls name FLINT because LinBox's integer routines are randomised, and because PARI crashes
outside the main thread, where executors run their tasks.

EXAMPLES::

    sage: from sage_forests.linalg.dense import determinant, hermite_form
    sage: A = matrix([[2, 4], [-6, 6]])
    sage: determinant(A), hermite_form(A).rows()
    (36, [(2, 4), (0, 18)])
"""

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..support import timing
from ..support.interrupts import SECONDS_WORTH_A_FORK, interruptibly
from ..support.limits import require_memory
from ..support.progress import report
from ..support.signals import interrupts_allowed
from ..support.threads import in_main_thread


def determinant(matrix: Matrix) -> int:
    """Return the determinant of a dense Sage integer matrix."""
    seconds = timing.flint_determinant(matrix.nrows(), matrix.height().nbits(), matrix.nrows() ** 2)
    if seconds > SECONDS_WORTH_A_FORK:
        report("in FLINT")
    return interruptibly(lambda: int(matrix.determinant(algorithm="flint")), seconds)


def reduced_echelon_form(matrix: Matrix) -> Matrix:
    """Return the reduced row echelon form over the rationals."""
    nrows, ncols = matrix.dimensions()
    require_memory(64 * nrows * ncols, f"solving a dense {nrows} x {ncols} system")
    is_long = timing.flint_determinant(nrows, 64, nrows * ncols) > SECONDS_WORTH_A_FORK
    with interrupts_allowed(is_long):
        return matrix.change_ring(QQ).echelon_form(algorithm="flint")


def hermite_form(matrix: Matrix) -> Matrix:
    """Return the nonzero rows of the reduced echelon form over the integers."""
    return matrix.echelon_form(algorithm="flint", include_zero_rows=False)


def saturation(basis: Matrix) -> Matrix:
    """Return a basis of all the integer vectors in the span of independent rows."""
    index = hermite_form(basis.transpose()).transpose()
    return reduced_echelon_form(index.augment(basis))[:, basis.nrows() :].change_ring(ZZ)


def kernel_lattice(matrix: Matrix) -> Matrix:
    """Return rows that are a basis of the integer vectors in the right kernel."""
    if in_main_thread():  # PARI's basis is far shorter
        return matrix.right_kernel_matrix(algorithm="pari", basis="computed")
    nrows, ncols = matrix.dimensions()
    form = hermite_form(matrix.transpose().augment(MatrixSpace(ZZ, ncols).one()))
    return form[[i for i in range(ncols) if not form[i, :nrows]], nrows:]
