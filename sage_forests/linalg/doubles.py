r"""
Inverses in double precision, which promise nothing

EXAMPLES::

    sage: from sage_forests.linalg.doubles import inverse_of_gram
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: inverse_of_gram(SparseMatrix.from_sage(matrix([[2, 0]])).to_scipy(float), 1e-10r).tolist()
    [[0.25]]
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from ..support import timing
from ..support.arrays import SparseArray, entries_at
from ..support.interrupts import interruptibly, shared_array


def inverse_of_gram(columns: SparseArray, least_reciprocal_condition: float) -> NDArray | None:
    """Return the inverse of `A A^T`, unless that is too near to a singular matrix."""
    size = columns.shape[0]
    gram = (columns @ columns.T).toarray(out=shared_array(size, size))

    def invert_in_place() -> bool:
        norm = np.abs(gram).sum(axis=0).max()
        factor, failed = lapack.dpotrf(gram, overwrite_a=True)
        if failed or not lapack.dpocon(factor, norm)[0] >= least_reciprocal_condition:
            return False
        # SciPy may or may not work in place. If it does, this assignment costs nothing.
        gram[:], failed = lapack.dpotri(factor, overwrite_c=True)
        return not failed

    if not interruptibly(invert_in_place, timing.lapack(size), lapack=True):
        return None
    inverse = gram.T
    inverse += np.tril(inverse, -1).T
    return inverse


def quadratic_forms(inverse: SparseArray | NDArray, vectors: SparseArray) -> NDArray:
    """Return `v^T Z v` for each row `v` of an array in compressed rows."""
    lengths = np.diff(vectors.indptr)
    forms = np.zeros(len(lengths))
    for length in np.unique(lengths[lengths > 0]):
        alike = np.flatnonzero(lengths == length)
        chunks = min(1 + len(alike) * int(length) ** 2 // 10**6, len(alike))
        for chunk in np.array_split(alike, chunks):
            places = vectors.indptr[chunk, None] + np.arange(length)
            rows, entries = vectors.indices[places], vectors.data[places]
            blocks = entries_at(inverse, rows[:, :, None], rows[:, None, :])
            forms[chunk] = np.einsum("ja,jab,jb->j", entries, blocks, entries)
    return forms
