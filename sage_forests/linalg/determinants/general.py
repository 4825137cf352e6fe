r"""
A dense factorisation of a matrix that is not symmetric, or not definite

LAPACK proposes a lower triangular `Y` and an upper triangular `X` with `Y A X = 1 + E`, for a small
`E`. Here `A` is the matrix with its rows permuted, and with rows and columns scaled by powers of
two. Nothing is assumed of `X` and `Y` but their shape: the product is multiplied out again.

**The bound.** Let `u = 2^{-53}`, let `\|\cdot\|` be the Frobenius norm, and let `a` be the geometric mean of
the largest absolute row sum and column sum of `A`. A sum of `n` products, in any order, errs by at most
`nu/(1 - nu)` times the sum of their absolute values. Rounding `A` and multiplying twice therefore changes each
entry by less than `(2n + 2) u` times that of `|Y| |A| |X|`, up to terms of second order. Both the norm and the
trace of this matrix are at most `a \|X\| \|Y\|`. So the computed `\hat E` has its norm and its trace within

.. MATH::

    \delta = 4 (n + 1) u \cdot a \|X\| \|Y\|

of those of `E`. The spare factor 2 pays for the second order, for underflow, and for the rounding of
the norms themselves. If `\varepsilon = 2 \|\hat E\| + \delta` is at most `1/2`, the series of the
logarithm and of the inverse give

.. MATH::

    |\log \det (1 + E) - \operatorname{tr} \hat E| \le \delta + \varepsilon^2 + n^{3/2} u \varepsilon,
    \qquad \|A^{-1}\|_2 \le 2 \|X\| \|Y\|.

The last term is the rounding of the trace. The determinants of `X` and `Y` are products of their
diagonals, and are taken in interval arithmetic.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.general import Certificate
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: found = Certificate.of(SparseMatrix.from_sage(matrix([[1, 5], [3, 4]])))
    sage: found.sign, found.order.unique_integer()
    (-1, 11)
    sage: Certificate.of(SparseMatrix.from_sage(matrix([[1, 2], [2, 4]]))) is None
    True
"""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import NDArray
from sage.misc.misc_c import prod
from sage.rings.real_mpfi import RIF, RealIntervalFieldElement
from scipy.linalg import blas, lapack

from ...support import timing
from ...support.arrays import SparseArray, diagonal_array
from ...support.interrupts import interruptibly, shared_array
from ...support.limits import memory_allowance
from ...support.progress import report
from ...support.threads import restart_blas_threads
from ..sparse import SparseMatrix, permutation_sign

# The most bits of an entry. Longer entries could overflow or underflow during the factorisation.
LONGEST_ENTRY = 300
# The number u of the bound above.
_UNIT_ROUNDOFF = 2.0**-53
# The number of columns that are handled at a time, which keeps the temporary arrays small.
_PANEL = 128
# The memory that the factorisation takes for each entry of the dense matrix.
_BYTES_PER_ENTRY = 20


@dataclass(frozen=True)
class Certificate:
    r"""An interval for `|\det M|`, the ``order`` of the cokernel; a bound on `\|M^{-1}\|_2`, and a way to solve."""

    sign: int
    order: RealIntervalFieldElement
    inverse_norm: RealIntervalFieldElement
    # The transpose of Y, and X. With these scales and this order of the rows, M becomes A.
    left: NDArray
    right: NDArray
    row_order: NDArray
    row_scales: NDArray
    column_scales: NDArray
    symmetric = False

    @classmethod
    def of(cls, matrix: SparseMatrix) -> Certificate | None:
        """Return what can be proved of a square matrix, or ``None`` if the bound fails."""
        if matrix.height().bit_length() > LONGEST_ENTRY:
            return None
        if _BYTES_PER_ENTRY * matrix.nrows**2 > memory_allowance():
            return None
        floats = matrix.to_scipy(float)
        row_scales = _inverse_powers_of_two(abs(floats).max(axis=1).toarray().ravel())
        scaled = diagonal_array(row_scales) @ floats
        column_scales = _inverse_powers_of_two(abs(scaled).max(axis=0).toarray().ravel())
        scaled = scaled @ diagonal_array(column_scales)
        report("factorising")
        left, right, row_order = _by_lu(scaled)
        with np.errstate(all="ignore"):
            bounds = _bounds(scaled.tocsr()[row_order], left, right)
        if bounds is None:
            return None
        logarithm, norm = bounds
        diagonals = np.concatenate([left.diagonal(), right.diagonal(), row_scales, column_scales])
        sign = permutation_sign(row_order.tolist()) * (-1) ** int((diagonals < 0).sum())
        order = logarithm.exp() / prod(map(RIF, np.abs(diagonals).tolist()))
        norm *= RIF(float(row_scales.max())) * RIF(float(column_scales.max()))
        return cls(sign, order, norm, left, right, row_order, row_scales, column_scales)

    def solve(self, vectors: NDArray) -> NDArray:
        """Return approximately `M^{-1}` times some columns. No proof depends on the accuracy."""
        given = (vectors.astype(float) * self.row_scales[:, None])[self.row_order]
        if given.shape[1] == 1:
            solved = blas.dtrmv(self.right, blas.dtrmv(self.left, given[:, 0], trans=1))[:, None]
        else:
            solved = blas.dtrmm(1.0, self.right, blas.dtrmm(1.0, self.left, given, trans_a=1))
        return solved * self.column_scales[:, None]

    def solve_seconds(self, width: int) -> float:
        """Estimate the time of :meth:`solve` for a number of columns."""
        return timing.dense_solve(len(self.left), width)


def _inverse_powers_of_two(sizes: NDArray) -> NDArray:
    return np.ldexp(1.0, -np.frexp(sizes)[1])


def _by_lu(matrix: SparseArray) -> tuple[NDArray, NDArray, NDArray]:
    size = matrix.shape[0]
    left, right = shared_array(size, size), matrix.toarray(out=shared_array(size, size))

    def invert() -> list[int]:
        restart_blas_threads()
        right[:], exchanges, _ = lapack.dgetrf(right, overwrite_a=True)
        left[:] = right.T
        np.fill_diagonal(left, 1)
        for factor in (left, right):
            factor[:] = lapack.dtrtri(factor, overwrite_c=True)[0]
        return exchanges.tolist()

    order = list(range(size))
    for i, k in enumerate(interruptibly(invert, timing.lapack(size), lapack=True)):
        order[i], order[k] = order[k], order[i]
    return left, right, np.array(order)


def _bounds(
    matrix: SparseArray, left: NDArray, right: NDArray
) -> tuple[RealIntervalFieldElement, RealIntervalFieldElement] | None:
    r"""Make the factors triangular; enclose `\log \det (1 + E)`, and bound the inverse."""
    size = matrix.shape[0]
    for j in range(size):
        left[j + 1 :, j] = right[j + 1 :, j] = 0
    if matrix.nnz > size**2 // 16:
        matrix = matrix.toarray()
    trace = squares = 0.0
    for j in range(0, size, _PANEL):
        end = j + _PANEL
        report("bounding", j / size)
        panel = matrix[:, :end] @ right[:end, j:end]
        for i in range(0, size, _PANEL):
            error = left[: i + _PANEL, i : i + _PANEL].T @ panel[: i + _PANEL]
            if i == j:
                error -= np.eye(len(error))
                trace += error.trace()
            squares += np.vdot(error, error)
    sums = [float(abs(matrix).sum(axis=axis).max()) for axis in (0, 1)]
    norms = float(np.linalg.norm(left) * np.linalg.norm(right))
    delta = 4 * (size + 1) * _UNIT_ROUNDOFF * sqrt(sums[0] * sums[1]) * norms
    epsilon = 2 * sqrt(squares) + delta
    if not epsilon <= 1 / 2:  # This also catches NaN.
        return None
    radius = RIF(delta) + RIF(epsilon) ** 2 + RIF(size**1.5 * _UNIT_ROUNDOFF * epsilon)
    return RIF(float(trace)) + RIF(-1, 1) * radius, RIF(2 * norms)
