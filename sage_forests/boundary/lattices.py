r"""
Boundary maps of boxes and of periodic lattices

A cell of a lattice is a *corner* and a set of axes, along each of which it extends by one step.

EXAMPLES::

    sage: from sage_forests.boundary.lattices import box_boundary, torus_boundary
    sage: list(box_boundary([2r, 1r], 2r).faces)
    [[0,1] x [0,1], [1,2] x [0,1]]
    sage: torus_boundary([3r], 1r).matrix.to_sage()
    [-1  0  1]
    [ 1 -1  0]
    [ 0  1 -1]
"""

from __future__ import annotations

from itertools import combinations, product
from math import prod

import numpy as np

from ..linalg.sparse import SparseMatrix
from ..support.arrays import from_entries
from .cellular import cubical_boundary, matrix_boundary
from .labelled import Boundary


def cell_count(shape: list[int], dimension: int, periodic: bool) -> int:
    """Return the number of cells of one dimension."""
    counts = [1] + [0] * dimension
    for side in shape:
        points = side if periodic else side + 1
        counts = [points * a + side * b for a, b in zip(counts, [0, *counts], strict=False)]
    return counts[-1]


def box_boundary(shape: list[int], dimension: int) -> Boundary:
    """Return a boundary map of a box, where ``shape`` gives the number of cubes along each axis."""
    steps = [[(a, a + 1) for a in range(side)] for side in shape]
    points = [[(a, a) for a in range(side + 1)] for side in shape]
    cubes = (
        cube
        for axes in combinations(range(len(shape)), dimension)
        for cube in product(*(steps[k] if k in axes else points[k] for k in range(len(shape))))
    )
    return cubical_boundary(cubes, dimension)


def _torus_matrix(shape: list[int], dimension: int) -> SparseMatrix:
    corners = np.arange(prod(shape))
    if not dimension:
        return SparseMatrix(1, [{0: 1} for _ in corners])
    kinds = list(combinations(range(len(shape)), dimension))
    below = {axes: k for k, axes in enumerate(combinations(range(len(shape)), dimension - 1))}
    rows, columns, signs = [], [], []
    for kind, axes in enumerate(kinds):
        for k, axis in enumerate(axes):
            stride = prod(shape[axis + 1 :])
            beyond = np.roll(corners.reshape(-1, shape[axis], stride), -1, axis=1).ravel()
            for ends, sign in ((beyond, (-1) ** k), (corners, -((-1) ** k))):
                rows.append(ends * len(below) + below[axes[:k] + axes[k + 1 :]])
                columns.append(corners * len(kinds) + kind)
                signs.append(np.full(len(corners), sign))
    size = len(corners) * len(below), len(corners) * len(kinds)
    places = np.concatenate(rows), np.concatenate(columns)
    return SparseMatrix.from_scipy(from_entries(np.concatenate(signs), *places, size))


def torus_boundary(shape: list[int], dimension: int) -> Boundary:
    """
    Return a boundary map of a box whose opposite sides are glued. The cells are ordered by their corners,
    and then by their axes.
    """
    return matrix_boundary(dimension, [_torus_matrix(shape, d) for d in range(dimension, -1, -1)])
