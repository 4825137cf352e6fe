r"""
A basis of the columns, with its inverse

The matrix `A` has independent rows, and `F` is a basis of its columns. The face `f` carries the infinitely
small number `\eta_f = \varepsilon^{f + 1}`. So a combination of the `\eta_f` has the sign of its first
nonzero coefficient, and matters only where it is added to an integer that is about to be rounded.

EXAMPLES::

    sage: from sage_forests.codes.basis import Basis
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: basis = Basis(SparseMatrix.from_sage(matrix([[2, 1]])), [0])
    sage: basis.scale, basis.circuit(1), basis.floors([4r]), basis.ceilings([3r])
    (2, {0: -1, 1: 2}, [1], [3, 2])
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..linalg.sparse import SparseMatrix, Vector
from ..support.limits import require_memory
from ..support.progress import report


def exact_array(numbers: Sequence[int] | NDArray, bound: int) -> NDArray:
    """Return an array in which no result up to ``bound`` overflows."""
    return np.asarray(numbers, np.int64 if bound < 2**62 else object)


def _first_signs(rows: NDArray) -> NDArray:
    """Return the sign of the first nonzero entry in each row."""
    return np.where(rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)] > 0, 1, -1)


def _eliminated(rows: NDArray, pivot: int, column: NDArray, row: NDArray, divisor: int) -> NDArray:
    """Return ``(pivot * rows - column * row) / divisor``, which is known to consist of integers."""
    if rows.dtype != object:
        # The factors have at most 54 bits. Doubles then leave a remainder of less than 2^60, which is
        # found exactly, although its terms overflow.
        guess = (rows * float(pivot) - np.outer(column.astype(float), row)) / divisor
        if abs(guess).max(initial=0) < 2**61:
            guess = guess.astype(np.int64)
            return guess + (rows * pivot - np.outer(column, row) - guess * divisor) // divisor
    return (rows.astype(object) * pivot - np.outer(column.astype(object), row)) // divisor


class Basis:
    """The ``faces`` of `F`, in any order. The ``scale`` is `|\\det A_F|`, and ``inverse`` is that times `A_F^{-1}`."""

    def __init__(self, matrix: SparseMatrix, candidates: Sequence[int]) -> None:
        """Take each of the ``candidates`` that is independent of those before it."""
        self.matrix, size = matrix, matrix.nrows
        self._norm = max((sum(map(abs, column.values())) for column in matrix.columns), default=1)
        # The matrix as two tables, with a line for the first entry of each column, one for the second, and so on.
        shape = max(map(len, matrix.columns), default=0), matrix.ncols
        require_memory(24 * size * shape[0] * shape[1], "the code of this complex")
        self._rows = np.zeros(shape, int)
        self._entries = exact_array(np.zeros(shape, int), self._norm)
        for j, column in enumerate(matrix.columns):
            self._rows[: len(column), j] = list(column)
            self._entries[: len(column), j] = list(column.values())
        self.faces, self.scale = [-1] * size, 1
        self._keep(np.eye(size, dtype=np.int64))
        free = np.ones(size, bool)
        for face in candidates:
            if free.any() and len(places := np.flatnonzero(free & (self._column(face) != 0))):
                report("inverting", 1 - free.mean())
                free[places[0]] = False
                self.exchange(places[0], face)

    def _keep(self, inverse: NDArray) -> None:
        height = max(int(inverse.max(initial=1)), -int(inverse.min(initial=0)), self.scale)
        # No entry of the scaled A_F^{-1} A is larger than this.
        self._bound = height * self._norm
        self.inverse = exact_array(inverse, 2**8 * len(inverse) * self._bound)

    def _column(self, face: int) -> NDArray:
        return self.inverse[:, self._rows[:, face]] @ self._entries[:, face]

    def _operand(self, vector: Sequence[int]) -> NDArray:
        return exact_array(vector, self._bound * (sum(map(abs, vector)) + 1))

    def _times_matrix(self, rows: NDArray, faces: NDArray | slice = slice(None)) -> NDArray:
        return (rows[..., self._rows[:, faces]] * self._entries[:, faces]).sum(axis=-2)

    def shares_of_epsilon(self, faces: list[int]) -> Iterator[Vector]:
        """Yield the columns of the scaled `A_F^{-1} A`, on some faces. A face outside `F` has only zeros."""
        rows = np.zeros((len(faces), len(self.faces)), self.inverse.dtype)
        for row, face in zip(rows, faces, strict=True):
            if face in self.faces:
                row[:] = self.inverse[self.faces.index(face)]
        columns = self._times_matrix(rows).T
        for j in np.flatnonzero((columns != 0).any(axis=1)):
            yield dict(zip(faces, columns[j].tolist(), strict=True))

    def circuit(self, face: int) -> Vector:
        """Return the cycle that another face closes in `F`. That face has the scale as its coefficient."""
        column = self._column(face).tolist()
        return {face: self.scale} | {f: -a for f, a in zip(self.faces, column, strict=True) if a}

    def circuit_lengths(self, faces: NDArray) -> list[int]:
        """Return the sum of the sizes of the coefficients in the circuit of each of some faces."""
        return (abs(self._times_matrix(self.inverse, faces)).sum(axis=0) + self.scale).tolist()

    def exchange(self, place: int, face: int) -> None:
        """Put a face in the place of another."""
        column = self._column(face)
        pivot = int(column[place])
        row = self.inverse[place] * (1 if pivot > 0 else -1)
        # If the scale stays, so do the rows that the new face does not meet.
        changed = np.flatnonzero(column) if abs(pivot) == self.scale else slice(None)
        rows = _eliminated(self.inverse[changed], abs(pivot), column[changed], row, self.scale)
        inverse = self.inverse.astype(rows.dtype, copy=False)
        inverse[changed] = rows
        inverse[place], self.faces[place], self.scale = row, face, abs(pivot)
        self._keep(inverse)

    def solve(self, chain: Sequence[int]) -> NDArray:
        """Return `A_F^{-1} b` for a chain `b`, times the scale."""
        return self.inverse @ self._operand(chain)

    def floors(self, chain: Sequence[int]) -> list[int]:
        """Return the integer parts of `A_F^{-1} (b - A \\eta)`."""
        scaled = self.solve(chain)
        tied = np.flatnonzero(scaled % self.scale == 0)
        if len(tied):
            scaled[tied] -= _first_signs(self._times_matrix(self.inverse[tied])) > 0
        return (scaled // self.scale).tolist()

    def voltage(self, levels: Sequence[int]) -> NDArray:
        """Return the vector of the row space that has these entries on `F`, times the scale."""
        return self._times_matrix(self._operand(levels) @ self.inverse)

    def ceilings(self, levels: Sequence[int]) -> list[int]:
        """Return `v - \\eta` rounded up, for the vector `v` of the row space that is ``levels`` plus `\\eta` on `F`."""
        scaled, order = self.voltage(levels), np.argsort(self.faces)
        tied = np.flatnonzero(scaled % self.scale == 0)
        if len(order):
            # A face has a little more than an integer if its cycle begins with an earlier face, in its direction.
            columns = self._times_matrix(self.inverse[order], tied).T
            first = np.array(self.faces)[order][(columns != 0).argmax(axis=1)]
            scaled[tied] += (_first_signs(columns) > 0) & (first < tied)
        return (-(-scaled // self.scale)).tolist()
