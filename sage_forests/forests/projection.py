r"""
Moving each ridge into the root

In a rooted forest, each ridge is homologous to just one rational chain on the root, by Definition 9 of
[BK2016]_. In a graph that chain is the root of the vertex's tree.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: ForestComplex([[0, 1, 2]]).rooted_forest(root=[[0, 1], [1, 2]]).root_projection()
    [1 0 0]
    [1 0 1]
    [0 0 1]
"""

from collections.abc import Hashable

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..linalg.elimination import Elimination
from ..linalg.network import component_labels
from ..orientations.pair import Pair
from ..support.limits import collector_paused


def root_of_each_vertex(pair: Pair) -> list[int | None]:
    """Return the position of the root of each vertex's tree, in a graph. In a quotient a tree may have none."""
    forest, roots = pair.boundary.matrix.with_columns(pair.columns), pair.root_positions()
    if not pair.boundary.is_graph:
        forest = forest.with_columns(j for j, ends in enumerate(forest.columns) if len(ends) > 1)
    labels = component_labels(forest.nrows, *forest.to_scipy(bool).indices.reshape(-1, 2).T)
    root_of = dict(zip(labels[roots].tolist(), roots, strict=True))
    return list(map(root_of.get, labels.tolist()))


@collector_paused()
def trees(pair: Pair) -> dict[Hashable, frozenset[Hashable]]:
    """Return the vertices of each root's tree, in a graph."""
    vertices = pair.boundary.ridges.as_vertices()
    members: dict[int | None, list[Hashable]] = {root: [] for root in pair.root_positions()}
    rootless = members.setdefault(None, [])
    for vertex, root in zip(vertices, root_of_each_vertex(pair), strict=True):
        members[root].append(vertex)
    found = {vertices[root]: frozenset(own) for root, own in members.items() if root is not None}
    if rootless:
        found[None] = frozenset(rootless)
    return found


@collector_paused()
def root_projection(pair: Pair) -> Matrix:
    """Return the sparse matrix whose row `r` is the chain on the root that is homologous to `r`."""
    size = len(pair.boundary.ridges)
    if pair.boundary.has_trees:
        roots, one = enumerate(root_of_each_vertex(pair)), QQ.one()
        entries = {place: one for place in roots if place[1] is not None}
    else:
        # A column is the cochain that vanishes on the forest's boundaries and on the rest of the root.
        rows = Elimination(pair.boundary.matrix.with_columns(pair.columns).transpose(), pair.rows)
        cochains = zip(rows.free_columns(), rows.circuits.rows(), strict=True)
        entries = {(i, s): QQ((a, own[s])) for s, own in cochains for i, a in own.items()}
    return MatrixSpace(QQ, size, sparse=True)(entries)
