r"""
Gram matrices, sparse and dense

EXAMPLES::

    sage: from sage_forests.linalg.products import gram_matrix
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: gram_matrix(SparseMatrix.from_sage(matrix([[1, -1, 0], [0, 1, -1]])), [1r, 2r, 3r]).to_sage()
    [ 3 -2]
    [-2  5]
"""

import numpy as np
from sage.structure.element import Matrix

from ..support.arrays import with_values
from ..support.limits import require_memory
from .sparse import BYTES_PER_ENTRY, SparseMatrix, Vector

# SciPy multiplies the matrices from this number of entries on, provided that the sums fit 64 bits.
_SCIPY_ENTRIES = 500


def image_of(matrix: SparseMatrix, column: Vector) -> Vector:
    """Return the product of a matrix and a vector."""
    total: Vector = {}
    for i, entry in column.items():
        for k, factor in matrix.columns[i].items():
            total[k] = total.get(k, 0) + entry * factor
    return {k: total[k] for k in sorted(total) if total[k]}


def matrix_product(left: SparseMatrix, right: SparseMatrix) -> SparseMatrix:
    """Return the product of two matrices."""
    return SparseMatrix(left.nrows, [image_of(left, column) for column in right.columns])


def gram_matrix(
    factor: SparseMatrix, weights: list[int] | None = None, other: SparseMatrix | None = None
) -> SparseMatrix:
    """Return `A W B^T`. By default the diagonal matrix `W` is the identity, and `B` is `A`."""
    entries = min(factor.nrows**2, factor.product_count())
    digits = max(map(abs, weights or [1])).bit_length() + 2 * factor.height().bit_length()
    each = BYTES_PER_ENTRY + digits // 7
    require_memory(each * entries, f"a Gram matrix with {entries} entries")
    if factor.entry_count() > _SCIPY_ENTRIES:
        longest = digits + 2 * (other.height().bit_length() if other else 0)
        if longest + factor.ncols.bit_length() < 63:
            left = factor.to_scipy()
            right = other.to_scipy() if other else left
            if weights is not None:
                left = with_values(left, left.data * np.repeat(weights, np.diff(left.indptr)))
            return SparseMatrix.from_scipy(left @ right.T)
    columns: list[dict[int, int]] = [{} for _ in range(factor.nrows)]
    for k, column in enumerate(factor.columns):
        weight = 1 if weights is None else weights[k]
        for j, b in (other or factor).columns[k].items():
            target, scale = columns[j], weight * b
            for i, a in column.items():
                target[i] = target.get(i, 0) + scale * a
    return SparseMatrix(factor.nrows, [{i: a for i, a in c.items() if a} for c in columns])


def dense_gram_matrix(factor: SparseMatrix, weights: list[int] | None = None) -> Matrix:
    """Return `A W A^T` as a dense Sage matrix, by the cheaper of the two products."""
    if factor.product_count() < 3 * factor.nrows * factor.ncols:
        return gram_matrix(factor, weights).to_sage()
    require_memory(64 * factor.nrows**2, f"a dense Gram matrix of size {factor.nrows}")
    left = factor.to_sage()
    if weights is None:
        return left * left.transpose()
    pairs = zip(weights, factor.columns, strict=True)
    scaled = [{i: weight * a for i, a in column.items() if weight} for weight, column in pairs]
    return SparseMatrix(factor.nrows, scaled).to_sage() * left.transpose()
