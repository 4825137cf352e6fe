r"""
Sparse integer matrices

Sage's sparse matrices turn dense for most operations and are slow to walk, so the algorithms here
work on a list of columns, each a dictionary of Python integers.

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[1, 0, 2], [0, 3, 0]]))
    sage: A.columns
    [{0: 1}, {1: 3}, {0: 2}]
    sage: [block.to_sage() for block in A.blocks()]
    [[1 2], [3]]
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix
from scipy.sparse.csgraph import connected_components

from ..support.arrays import SparseArray, from_columns, from_entries, places_of
from ..support.limits import collector_paused, require_memory

Vector = dict[int, int]
PlainMatrix = tuple[int, list[list[tuple[int, int]]]]
# A matrix for a user is dense up to this number of entries, because Sage takes the determinant of a sparse one
# by LinBox's randomised method.
MOST_DENSE_ENTRIES = 10**6
# The memory of one entry in a dictionary, with its share of the hash table.
BYTES_PER_ENTRY = 160


class SparseMatrix:
    """An integer matrix as columns ``{row: nonzero entry}``, which nobody may change."""

    __slots__ = ("columns", "nrows")

    def __init__(self, nrows: int, columns: list[Vector]) -> None:
        self.nrows = nrows
        self.columns = columns

    @classmethod
    def from_sage(cls, matrix: Matrix) -> SparseMatrix:
        """Convert a Sage matrix with integer entries."""
        if matrix.is_dense():
            entries, ncols = list(map(int, matrix.list())), matrix.ncols()
            found = ({i: a for i, a in enumerate(entries[j::ncols]) if a} for j in range(ncols))
            return cls(int(matrix.nrows()), list(found))
        columns: list[Vector] = [{} for _ in range(matrix.ncols())]
        for (i, j), entry in sorted(matrix.dict().items()):
            columns[int(j)][int(i)] = int(entry)
        return cls(int(matrix.nrows()), columns)

    @classmethod
    def from_scipy(cls, array: SparseArray) -> SparseMatrix:
        """Convert a SciPy array of integers."""
        array = array.tocsc()
        array.eliminate_zeros()
        array.sort_indices()
        pairs = zip(array.indices.tolist(), array.data.tolist(), strict=True)
        with collector_paused():
            columns = [dict(islice(pairs, length)) for length in np.diff(array.indptr).tolist()]
        return cls(array.shape[0], columns)

    @classmethod
    def from_plain(cls, plain: PlainMatrix) -> SparseMatrix:
        """Return the matrix that has this stored form."""
        return cls(plain[0], list(map(dict, plain[1])))

    def plain(self) -> PlainMatrix:
        """Return the stored form: the number of rows, and each column as its pairs ``(row, entry)``."""
        return self.nrows, [sorted(column.items()) for column in self.columns]

    @property
    def ncols(self) -> int:
        """The number of columns."""
        return len(self.columns)

    def entry_count(self) -> int:
        """Return the number of nonzero entries."""
        return sum(map(len, self.columns))

    def product_count(self) -> int:
        """Return the number of products of entries that `A A^T` takes."""
        return sum(len(column) ** 2 for column in self.columns)

    def rows_met(self, columns: Iterable[int]) -> list[int]:
        """Return the rows in which some of these columns have an entry, in order."""
        return sorted({i for j in columns for i in self.columns[j]})

    def height(self) -> int:
        """Return the largest absolute value of an entry."""
        return max(map(abs, chain.from_iterable(map(dict.values, self.columns))), default=0)

    def entries(self) -> NDArray:
        """Return the nonzero entries, column by column: as 64-bit integers, or as objects if they are long."""
        values = [*chain.from_iterable(map(dict.values, self.columns))]
        return np.array(values, np.int64 if max(map(abs, values), default=0) < 2**62 else object)

    def rows(self) -> list[Vector]:
        """Return the rows, as new dictionaries."""
        rows: list[Vector] = [{} for _ in range(self.nrows)]
        for j, column in enumerate(self.columns):
            for i, entry in column.items():
                rows[i][j] = entry
        return rows

    def transpose(self) -> SparseMatrix:
        """Return the transpose."""
        return SparseMatrix(self.ncols, self.rows())

    def with_columns(self, columns: Iterable[int]) -> SparseMatrix:
        """Return the given columns, in the given order."""
        return SparseMatrix(self.nrows, [self.columns[j] for j in columns])

    def submatrix(self, rows: Sequence[int], columns: Iterable[int] | None = None) -> SparseMatrix:
        """Return the given rows of the given columns (all, by default), in the given order."""
        place = {i: k for k, i in enumerate(rows)}
        chosen = self.columns if columns is None else [self.columns[j] for j in columns]
        kept = [{place[i]: a for i, a in column.items() if i in place} for column in chosen]
        return SparseMatrix(len(rows), kept)

    def beside_identity(self) -> SparseMatrix:
        """Return this matrix followed by the columns of the identity."""
        return SparseMatrix(self.nrows, self.columns + [{i: 1} for i in range(self.nrows)])

    def components(self) -> Iterator[tuple[list[int], list[int]]]:
        """Yield the rows and the columns of each diagonal block. Zero rows and columns are in none."""
        rows, columns = places_of(self.to_scipy(bool))
        size = self.nrows + self.ncols
        graph = from_entries(np.ones(len(rows), bool), columns, rows + self.ncols, (size, size))
        found: dict[int, tuple[list[int], list[int]]] = {}
        for k, label in enumerate(connected_components(graph, directed=False)[1].tolist()):
            is_column = k < self.ncols
            found.setdefault(label, ([], []))[is_column].append(k if is_column else k - self.ncols)
        return (block for block in found.values() if all(block))

    def blocks(self) -> Iterator[SparseMatrix]:
        """Yield the diagonal blocks."""
        for rows, columns in self.components():
            whole = len(rows) == self.nrows and len(columns) == self.ncols
            yield self if whole else self.submatrix(rows, columns)

    def to_sage(self, sparse: bool | None = False) -> Matrix:
        """Return a new Sage matrix over the integers; with ``None``, its size decides the kind."""
        if sparse is None:
            sparse = self.nrows * self.ncols > MOST_DENSE_ENTRIES
        dense = 0 if sparse else 32 * self.nrows * self.ncols
        shape = "this sparse matrix" if sparse else f"a dense {self.nrows} x {self.ncols} matrix"
        require_memory(2 * BYTES_PER_ENTRY * self.entry_count() + dense, shape)
        entries = {(i, j): a for j, column in enumerate(self.columns) for i, a in column.items()}
        return MatrixSpace(ZZ, self.nrows, self.ncols, sparse=sparse)(entries)

    def to_scipy(self, dtype: type = np.int64) -> SparseArray:
        """Return a SciPy array in compressed columns. The entries must fit ``dtype``."""
        starts = np.cumsum([0, *map(len, self.columns)])
        rows = np.fromiter(chain.from_iterable(self.columns), np.int64)
        entries = np.fromiter(chain.from_iterable(map(dict.values, self.columns)), dtype)
        return from_columns(entries, rows, starts, (self.nrows, self.ncols))


def subtract_multiple(vector: Vector, factor: int, other: Vector) -> Vector:
    """Return a vector less a multiple of another."""
    result = dict(vector)
    for k, a in other.items():
        if value := result.get(k, 0) - factor * a:
            result[k] = value
        else:
            result.pop(k, None)
    return result


def complement(indices: Iterable[int], size: int) -> list[int]:
    """Return the numbers below ``size`` that are not among ``indices``, in order."""
    excluded = set(indices)
    return [i for i in range(size) if i not in excluded]


def permutation_sign(images: Sequence[int]) -> int:
    """Return the sign of the permutation ``i -> images[i]``, in linear time."""
    images = list(images)
    sign = 1
    for i in range(len(images)):
        while (j := images[i]) != i:
            images[i], images[j] = images[j], j
            sign = -sign
    return sign
