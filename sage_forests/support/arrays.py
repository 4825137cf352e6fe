r"""
SciPy's sparse arrays, on every SciPy that comes with a Sage

SciPy is retiring its sparse *matrices* for sparse *arrays*, but the SciPy 1.7 of upstream Sage 9.5 has
only matrices. So the package keeps to what the two have in common: ``@`` for a product and never
``*``, and indices that leave two axes.

EXAMPLES::

    sage: import numpy as np
    sage: from sage_forests.support.arrays import diagonal_array, from_entries, row_sums
    sage: A = from_entries(np.ones(3), [0r, 0r, 1r], [1r, 1r, 0r], (2r, 2r))
    sage: row_sums(diagonal_array(np.array([1.0r, 5.0r])) @ A).tolist()
    [2.0, 5.0]
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

SparseArray: TypeAlias = Any
_COO = getattr(sparse, "coo_array", None) or sparse.coo_matrix
_CSC = getattr(sparse, "csc_array", None) or sparse.csc_matrix
Shape = tuple[int, int]


def _indices(largest: int, *lists: ArrayLike) -> list[NDArray]:
    """
    Return arrays of indices in the shortest type that will do. SciPy keeps the type that it is given, and
    its graph routines need 32 bits.
    """
    return [np.asarray(part, np.int32 if largest < 2**31 else np.int64) for part in lists]


def from_entries(values: NDArray, rows: ArrayLike, columns: ArrayLike, shape: Shape) -> SparseArray:
    """Return an array in compressed rows. Values at the same place add up."""
    return _COO((values, tuple(_indices(max(shape), rows, columns))), shape=shape).tocsr()


def from_columns(values: NDArray, rows: ArrayLike, starts: ArrayLike, shape: Shape) -> SparseArray:
    """Return an array in compressed columns, given where each column starts among the values."""
    return _CSC((values, *_indices(max(*shape, len(values)), rows, starts)), shape=shape)


def with_values(pattern: SparseArray, values: NDArray) -> SparseArray:
    """Return an array in compressed columns with other values in the same places."""
    return from_columns(values, pattern.indices, pattern.indptr, pattern.shape)


def diagonal_array(values: NDArray) -> SparseArray:
    """Return the square array with this diagonal."""
    size = len(values)
    return from_columns(values, np.arange(size), np.arange(size + 1), (size, size)).tocsr()


def row_sums(array: SparseArray) -> NDArray:
    """Return the sum of each row."""
    return np.asarray(array.sum(axis=1)).ravel()


def places_of(array: SparseArray) -> tuple[NDArray, NDArray]:
    """Return the row and the column of each entry of an array in compressed columns."""
    return array.indices, np.repeat(np.arange(array.shape[1]), np.diff(array.indptr))


def entries_at(array: SparseArray | NDArray, rows: NDArray, columns: NDArray) -> NDArray:
    """Return the entries of a sparse or a dense array at some places, in the shape of the indices."""
    if not sparse.issparse(array):
        return array[rows, columns]
    rows, columns = np.broadcast_arrays(rows, columns)
    array.sum_duplicates()  # which lets SciPy search by bisection
    return np.asarray(array[rows.ravel(), columns.ravel()]).reshape(rows.shape)


def symmetric_pattern(array: SparseArray) -> SparseArray:
    """Return the places of a square array, of its transpose and of the diagonal, in compressed columns."""
    pattern = array.astype(bool)
    return (pattern + pattern.T + diagonal_array(np.ones(array.shape[0], bool))).tocsc()
