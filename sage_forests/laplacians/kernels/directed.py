r"""
The root kernel under weights on the incidences

The matrix `M = L_w + X` is not symmetric, and the kernel is `M^{-1} X`. For a directed graph, its entry
`(i, j)` is the chance that the tree of `i` has the root `j`.

The determinant of `M` is the enumerator of Theorem 32 of [BK2016]_, and the principal minors of the kernel
are quotients of its parts.

EXAMPLES::

    sage: from sage_forests import ForestCellComplex
    sage: D = DiGraph([(0, 1, 3)])
    sage: ForestCellComplex(D).root_kernel(incidence_weights=D)
    [1/4 3/4]
    [  0   1]
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement
from scipy.sparse.csgraph import breadth_first_order, shortest_path

from ...boundary.labelled import Boundary
from ...support.arrays import SparseArray, diagonal_array, from_entries, with_values
from ...support.limits import require_memory
from ...weights.exact import ExactWeights
from ..terms import rooted_terms, sage_matrix
from .process import Place, Process, dense_columns, require_room, solved


class DirectedProcess(Process):
    """The weights of the incidences, column by column, follow those of the faces and of the roots."""

    symmetric = False

    def __init__(self, boundary: Boundary, cells: list[int] | None, diagonal: bool) -> None:
        super().__init__(boundary, True, cells, diagonal)
        self._matrix = boundary.matrix

    def factors(
        self, weights: NDArray, right: SparseArray | None = None
    ) -> tuple[SparseArray, SparseArray, NDArray]:
        """
        Return `U`, `V` and `X` with `M = U V^T + X`. Here `V` is the boundary matrix, or ``right`` if that is given.
        """
        right = self._matrix.to_scipy(float) if right is None else right
        faces, roots, incidences = np.split(weights, [self.first, self.rows.ncols])
        left = with_values(right, right.data * incidences * np.repeat(faces, np.diff(right.indptr)))
        return left, right, roots

    def _arcs(self, weights: Sequence[Any]) -> tuple[SparseArray, NDArray]:
        """Return an array with entries where `M` can have them, and whether each root weight is not 0."""
        support = np.array([bool(weight) for weight in weights], float)
        pattern = self._matrix.to_scipy(bool)
        left, right, roots = self.factors(support, with_values(pattern, np.ones(pattern.nnz)))
        arcs = (left @ right.T + diagonal_array(roots)).tocsr()
        arcs.eliminate_zeros()
        return arcs, roots > 0

    def require_forest(self, weights: Sequence[Any]) -> None:
        """Raise an error if a vertex of a graph has no way to a root. Elsewhere only solving can tell."""
        if self._boundary.is_graph:
            arcs, roots = self._arcs(weights)
            size, arcs, sources = len(roots), arcs.tocoo(), np.flatnonzero(roots)
            ends = np.append(arcs.col, np.full_like(sources, size)), np.append(arcs.row, sources)
            backwards = from_entries(np.ones(len(ends[0])), *ends, (size + 1, size + 1))
            if len(breadth_first_order(backwards, size, return_predecessors=False)) <= size:
                raise self.no_forest()

    def open_places(self, weights: Sequence[Any]) -> list[Place]:
        """
        Return the places where the kernel can be nonzero: those where a path of entries of `M` leads from
        the row to the column.
        """
        if self.diagonal:
            return [(0, k) for k, j in enumerate(self.shown) if weights[j]]
        (arcs, roots), shown = self._arcs(weights), np.array(self.shown, int) - self.first
        require_memory(100 * len(roots) * len(shown), "this kernel")
        reached = np.isfinite(shortest_path(arcs, unweighted=True, indices=shown)) & roots
        return list(map(tuple, np.argwhere(reached[:, shown].T).tolist()))

    def kernel(self, weights: list[RingElement], field: Ring, scaled: bool = True) -> Matrix:
        """Return the transpose of `M^{-1} X`, as for the undirected law; or its diagonal."""
        size, first, last = self.rows.nrows, self.first, self.rows.ncols
        require_room(size, len(self.shown), self.rows, weights, field)
        own = ExactWeights(weights[:first], weights[first:last], weights[last:], field)
        square = sage_matrix(size, rooted_terms(self._matrix, own), field)
        right = dense_columns(self.rows, self.shown, field, weights)
        found = self._shown_rows(solved(square, right, self.no_forest))
        return MatrixSpace(field, 1, size)(found.diagonal()) if self.diagonal else found.transpose()
