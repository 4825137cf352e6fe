r"""
Matrices that are graphs

A column with the entries `1` and `-1` is an edge between two rows, and a column with one entry `\pm 1` is an
edge from its row to one more vertex, the *ground*. Rows may change their signs first. Graphs have such columns,
and orientable pseudomanifolds have such rows. Every minor is then `0` or `\pm 1`, so there is no torsion.

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.linalg.network import is_network_matrix
    sage: surfaces = simplicial_complexes.Torus(), simplicial_complexes.KleinBottle()
    sage: [is_network_matrix(boundary_of(X).matrix) for X in surfaces]
    [True, False]
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from ..support.arrays import from_entries
from .sparse import SparseMatrix


def component_labels(size: int, tails: NDArray, heads: NDArray) -> NDArray:
    """Return the number of each vertex's component, for the edges with these ends."""
    graph = from_entries(np.ones(len(tails), bool), tails, heads, (size, size))
    return connected_components(graph, directed=False)[1]


def strongest_vertices(labels: NDArray, strengths: NDArray) -> NDArray:
    """Return a vertex of the greatest strength in each component."""
    # Among equally strong vertices the first is often a corner of a grid, which is a poor root. A fixed
    # shuffle avoids that.
    order = np.lexsort((np.random.RandomState(0).random_sample(len(labels)), -strengths))
    return order[np.unique(labels[order], return_index=True)[1]]


class Network(NamedTuple):
    """The ends of each edge. The ground is the last vertex, and an edge without entries is a loop there."""

    size: int
    tails: NDArray
    heads: NDArray

    def rank(self) -> int:
        """Return the number of edges of a spanning forest."""
        return self.size - 1 - int(component_labels(*self).max())

    def grounded(self) -> Network:
        """Return the graph of the matrix beside the identity: every row is joined to the ground."""
        rows = np.arange(self.size - 1)
        ground = np.full_like(rows, self.size - 1)
        return Network(self.size, np.append(self.tails, rows), np.append(self.heads, ground))


def network_of(matrix: SparseMatrix, transposed: bool = False) -> Network | None:
    """Return the graph whose edges are the columns, or the rows; ``None`` if there is none."""
    too_long = matrix.entry_count() > 2 * (matrix.nrows if transposed else matrix.ncols)
    if too_long or matrix.height() > 1:
        return None
    edges = matrix.to_scipy(np.int8)
    edges = edges.tocsr() if transposed else edges
    ground = matrix.ncols if transposed else matrix.nrows
    lengths, starts = np.diff(edges.indptr), edges.indptr[:-1]
    if lengths.max(initial=0) > 2:
        return None
    tails, heads = np.full((2, len(lengths)), ground)
    tails[lengths > 0] = edges.indices[starts[lengths > 0]]
    inner = lengths == 2
    heads[inner] = edges.indices[starts[inner] + 1]
    # Take two copies of each vertex, one for each sign of its row. Signs can be chosen unless the two
    # copies are connected.
    alike = edges.data[starts[inner]] == edges.data[starts[inner] + 1]
    first, second = 2 * tails[inner], 2 * heads[inner] + alike
    if alike.any():
        ends = np.append(first, first ^ 1), np.append(second, second ^ 1)
        labels = component_labels(2 * ground, *ends)
        if (labels[::2] == labels[1::2]).any():
            return None
    return Network(ground + 1, tails, heads)


def is_network_matrix(matrix: SparseMatrix) -> bool:
    """Return whether the columns or the rows are the edges of a graph."""
    return any(network_of(matrix, transposed) is not None for transposed in (False, True))
