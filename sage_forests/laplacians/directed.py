r"""
The root kernel under weights on the incidences

The matrix `M = L_w + X` is not symmetric, and the kernel is `M^{-1} X`. For a directed graph, its entry
`(i, j)` is the chance that the tree of `i` has the root `j`.

EXAMPLES::

    sage: from sage_forests import ForestCellComplex
    sage: D = DiGraph([(0, 1, 3)])
    sage: ForestCellComplex(D).root_kernel(incidence_weights=D)
    [1/4 3/4]
    [  0   1]
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.matrix.matrix_space import MatrixSpace
from sage.matrix.special import diagonal_matrix
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement
from scipy.sparse.csgraph import breadth_first_order, shortest_path
from scipy.sparse.linalg import splu

from ..boundary.labelled import Boundary
from ..linalg.determinants.ordering import elimination_tree
from ..sampling.laws import Weight
from ..support.arrays import (
    SparseArray,
    diagonal_array,
    from_entries,
    symmetric_pattern,
    with_values,
)
from ..support.limits import require_memory
from ..support.progress import report
from .kernels import Place, Process, require_room, solved
from .laplacian import rooted_terms
from .marginals import LARGEST_INVERSE
from .rings import for_each_distinct
from .terms import sage_matrix
from .weights import ExactWeights

_COLUMNS_AT_ONCE = 64


class DirectedProcess(Process):
    """The weights of the incidences, column by column, follow those of the faces and of the roots."""

    symmetric = False

    def __init__(self, boundary: Boundary, diagonal: bool) -> None:
        super().__init__(boundary, True, diagonal)
        self._matrix = boundary.matrix

    def _in_doubles(self, weights: NDArray, right: SparseArray) -> SparseArray:
        """Return `M`, with ``right`` in place of the boundary matrix."""
        faces, roots, incidences = np.split(weights, [self.shown.start, self.shown.stop])
        left = with_values(right, right.data * incidences * np.repeat(faces, np.diff(right.indptr)))
        return (left @ right.T + diagonal_array(roots)).tocsc()

    def _arcs(self, weights: Sequence[Any]) -> SparseArray:
        """Return an array with entries where `M` can have them."""
        support = np.array([bool(weight) for weight in weights], float)
        pattern = self._matrix.to_scipy(bool)
        arcs = self._in_doubles(support, with_values(pattern, np.ones(pattern.nnz)))
        arcs.eliminate_zeros()
        return arcs

    def require_forest(self, weights: Sequence[Any]) -> None:
        """Raise an error if a vertex of a graph has no way to a root. Elsewhere only solving can tell."""
        if self._boundary.is_graph:
            size, roots = len(self.shown), weights[self.shown.start : self.shown.stop]
            arcs = self._arcs(weights).tocoo()
            sources = np.flatnonzero([bool(weight) for weight in roots])
            ends = np.append(arcs.col, np.full_like(sources, size)), np.append(arcs.row, sources)
            backwards = from_entries(np.ones(len(ends[0])), *ends, (size + 1, size + 1))
            if len(breadth_first_order(backwards, size, return_predecessors=False)) <= size:
                raise self.no_forest()

    def open_places(self, weights: Sequence[Any]) -> list[Place]:
        """An entry of the inverse is zero unless a path of entries leads from its row to its column."""
        roots = np.array([bool(w) for w in weights[self.shown.start : self.shown.stop]])
        if self.diagonal:
            return [(0, j) for j in np.flatnonzero(roots).tolist()]
        require_memory(100 * len(roots) ** 2, "this kernel")
        reached = np.isfinite(shortest_path(self._arcs(weights).tocsr(), unweighted=True)) & roots
        return list(map(tuple, np.argwhere(reached.T).tolist()))

    def kernel(self, weights: list[RingElement], field: Ring, scaled: bool = True) -> Matrix:
        """Return the transpose of `M^{-1} X`, as for the undirected law; or its diagonal."""
        size, roots = len(self.shown), weights[self.shown.start : self.shown.stop]
        require_room(size, size, self.rows, weights, field)
        faces, incidences = weights[: self.shown.start], weights[self.shown.stop :]
        terms = rooted_terms(self._matrix, ExactWeights(roots, faces, incidences, field))
        right = diagonal_matrix(field, size, roots, sparse=False)
        found = solved(sage_matrix(size, terms, field), right, self.no_forest)
        return MatrixSpace(field, 1, size)(found.diagonal()) if self.diagonal else found.transpose()

    def doubles(self, weights: Sequence[Weight]) -> NDArray | None:
        """Return what :meth:`kernel` does in plain floating point, or ``None`` if doubles fail."""
        with suppress(OverflowError, RuntimeError), np.errstate(all="ignore"):
            floats = np.array(for_each_distinct(float, weights))
            square = self._in_doubles(floats, self._matrix.to_scipy(float))
            scales, size = 1 / square.diagonal(), len(self.shown)
            if not np.isfinite(scales).all():
                return None
            elimination_tree(symmetric_pattern(square))  # refuses a fill-in that is too large
            factors = splu((diagonal_array(scales) @ square).tocsc(), "MMD_AT_PLUS_A", 0.1)
            found, roots = np.empty(self.shape), floats[self.shown.start : self.shown.stop]
            for a in range(0, size, _COLUMNS_AT_ONCE):
                report("solving", a / size)
                part = slice(a, a + _COLUMNS_AT_ONCE)
                columns = factors.solve(np.eye(size, len(roots[part]), -a))
                if not abs(columns).max() < LARGEST_INVERSE:
                    return None
                columns *= (scales * roots)[part]
                if self.diagonal:
                    found[0, part] = columns[part].diagonal()
                else:
                    found[part] = columns.T
            return found
        return None
