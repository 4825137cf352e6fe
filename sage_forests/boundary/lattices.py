r"""
Boundary maps of boxes and of periodic lattices

A cell of a lattice is a *corner* and a set of axes, along each of which it extends by one step. Its *centre* is
written with doubled coordinates, which are odd on just those axes, and these are the digits of its *code*.
So whole layers of cells are arrays of integers, and a side of a cell is found by changing one digit.

EXAMPLES::

    sage: from sage_forests.boundary.lattices import lattice_boundary
    sage: list(lattice_boundary([2r, 1r], 2r, periodic=False).faces)
    [[0,1] x [0,1], [1,2] x [0,1]]
    sage: lattice_boundary([3r], 1r, periodic=True).matrix.to_sage()
    [-1  0  1]
    [ 1 -1  0]
    [ 0  1 -1]
"""

from functools import reduce
from itertools import combinations
from math import prod

import numpy as np
from numpy.typing import NDArray

from ..linalg.sparse import SparseMatrix
from ..support.arrays import from_entries
from ..support.limits import collector_paused
from .cells import Cubes
from .labelled import Boundary, HiddenFaces, Solids


def cell_count(shape: list[int], dimension: int, periodic: bool) -> int:
    """Return the number of cells of one dimension."""
    counts = [1] + [0] * dimension
    for side in shape:
        points = side if periodic else side + 1
        counts = [points * a + side * b for a, b in zip(counts, [0, *counts], strict=False)]
    return counts[-1]


class _Lattice:
    """The cells of a box, in the order of their intervals; or of a torus, by their corners and then their axes."""

    def __init__(self, shape: list[int], periodic: bool) -> None:
        self._shape, self._periodic = shape, periodic
        self._radices = np.array([2 * side + (not periodic) for side in shape])
        self._strides = np.array([prod(self._radices[k + 1 :]) for k in range(len(shape))])

    def codes(self, dimension: int) -> NDArray:
        """Return the codes of the cells of one dimension, in order."""
        by_axes = []
        for axes in combinations(range(len(self._shape)), dimension):
            digits = (np.arange(int(k in axes), n, 2) for k, n in enumerate(self._radices))
            steps = (own * stride for own, stride in zip(digits, self._strides, strict=True))
            by_axes.append(reduce(lambda a, b: np.add.outer(a, b).ravel(), steps))
        return np.stack(by_axes, 1).ravel() if self._periodic else np.sort(np.hstack(by_axes))

    def _centres(self, codes: NDArray) -> NDArray:
        return codes[:, None] // self._strides % self._radices

    def cells(self, dimension: int) -> Cubes:
        """Return the cells of one dimension."""
        if dimension < 0:
            return Cubes(-1, [()])
        intervals = [(c // 2, (c + 1) // 2) for c in range(max(self._radices))]
        by_axis = self._centres(self.codes(dimension)).T.tolist()
        keys = zip(*(map(intervals.__getitem__, digits) for digits in by_axis), strict=True)
        return Cubes(dimension, list(keys), self._shape if self._periodic else ())

    def sides(self, dimension: int) -> NDArray:
        """Return the positions of the sides of each cell: the lower ones by their axes, and then the upper ones."""
        codes, below = self.codes(dimension), self.codes(dimension - 1)
        centres, order = self._centres(codes), np.argsort(below)
        axes = (centres % 2).nonzero()[1].reshape(len(codes), dimension)
        digits = np.take_along_axis(centres, axes, 1)
        moves = (((digits + step) % self._radices[axes] - digits) for step in (-1, 1))
        sides = codes[:, None] + np.hstack([move * self._strides[axes] for move in moves])
        return order[np.searchsorted(below[order], sides)]

    def matrix(self, dimension: int) -> SparseMatrix:
        """Return the boundary map from the cells of a positive dimension."""
        sides, signs = self.sides(dimension), (-1) ** np.arange(dimension)
        size = cell_count(self._shape, dimension - 1, self._periodic), len(sides)
        columns = np.repeat(np.arange(len(sides)), 2 * dimension)
        entries = np.tile([*-signs, *signs], len(sides))
        return SparseMatrix.from_scipy(from_entries(entries, sides.ravel(), columns, size))

    def _hidden_faces(self, dimension: int) -> HiddenFaces:
        """On an axis of length 1, the two sides of a cell are one."""
        if not (dimension and self._periodic and 1 in self._shape):
            return {}
        lower, upper = (map(set, half.tolist()) for half in np.hsplit(self.sides(dimension), 2))
        twice = enumerate(map(set.intersection, lower, upper))
        return {(dimension, j): [(dimension - 1, i) for i in own] for j, own in twice}

    @collector_paused()
    def boundary(self, faces: Cubes) -> Boundary:
        """Return the boundary map from all the cells of one dimension."""
        d, ridges = faces.dimension, self.cells(faces.dimension - 1)
        boundary = Boundary(
            self.matrix(d) if d else SparseMatrix(1, [{0: 1}] * len(faces)),
            ridges,
            faces,
            lambda: ("lattice", self._shape, d, self._periodic),
            lambda: self.boundary(ridges) if d else None,
            hidden_faces=self._hidden_faces(d),
        )
        if d == len(self._shape) - 1 and not self._periodic:
            boundary.solids = Solids(lambda: self.matrix(d + 1), span_the_cycles=True)
        return boundary


@collector_paused()
def lattice_boundary(shape: list[int], dimension: int, periodic: bool) -> Boundary:
    """Return a boundary map of a box or of a torus, where ``shape`` gives the number of cubes along each axis."""
    lattice = _Lattice(shape, periodic)
    return lattice.boundary(lattice.cells(dimension))
