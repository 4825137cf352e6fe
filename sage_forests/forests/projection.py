r"""
What belongs to which root

In a rooted forest, each ridge is homologous to just one rational chain on the root. In a graph that
chain is the root of the vertex's tree.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: ForestComplex([[0, 1, 2]]).rooted_forest(root=[[0, 1], [1, 2]]).root_projection()
    [1 0 0]
    [1 0 1]
    [0 0 1]
"""

from __future__ import annotations

from collections.abc import Hashable

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..boundary.cells import Simplices
from ..linalg.elimination import Elimination
from ..linalg.network import component_labels
from ..orientations.pair import Pair
from ..support.limits import collector_paused


def root_of_each_vertex(pair: Pair) -> list[int]:
    """Return the position of the root of each vertex's tree, in a graph."""
    forest, roots = pair.boundary.matrix.with_columns(pair.columns), pair.root_positions()
    labels = component_labels(forest.nrows, *forest.to_scipy(bool).indices.reshape(-1, 2).T)
    root_of = dict(zip(labels[roots].tolist(), roots, strict=True))
    return [root_of[label] for label in labels.tolist()]


@collector_paused()
def trees(pair: Pair) -> dict[Hashable, frozenset[Hashable]]:
    """Return the vertices of each root's tree, in a graph."""
    ridges = pair.boundary.ridges
    vertices = (
        [ridges.vertices[k] for (k,) in ridges.keys] if isinstance(ridges, Simplices) else ridges
    )
    members: dict[int, list[Hashable]] = {root: [] for root in pair.root_positions()}
    for vertex, root in zip(vertices, root_of_each_vertex(pair), strict=True):
        members[root].append(vertex)
    return {vertices[root]: frozenset(own) for root, own in members.items()}


@collector_paused()
def root_projection(pair: Pair) -> Matrix:
    """Return the sparse matrix whose row `r` is the chain on the root that is homologous to `r`."""
    size = len(pair.boundary.ridges)
    if pair.boundary.is_graph:
        entries = dict.fromkeys(enumerate(root_of_each_vertex(pair)), QQ.one())
    else:
        # A column is the cochain that vanishes on the forest's boundaries and on the rest of the root.
        elimination = Elimination(
            pair.boundary.matrix.with_columns(pair.columns).transpose(), pair.rows
        )
        entries = {
            (i, s): QQ((a, cochain[s]))
            for s, cochain in zip(
                elimination.free_columns(), elimination.circuits.rows(), strict=True
            )
            for i, a in cochain.items()
        }
    return MatrixSpace(QQ, size, sparse=True)(entries)
