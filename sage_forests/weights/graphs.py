r"""
A graph as a weights argument

A graph stands for its weighted adjacency matrix. An edge without a label weighs 1, and an edge
that is not there weighs 0. An arc gives its weight to the incidence at its tail.

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.weights.graphs import labels_of
    sage: B = boundary_of(SimplicialComplex([[1, 2], [2, 3]]))
    sage: labels_of(DiGraph([(1, 2, 5), (3, 2, None)]), B, by_incidence=True)
    [[5], [], [], [None]]
"""

from typing import Any

from ..boundary.cells import VertexSets
from ..boundary.graphs import GraphWeights, edge_list
from ..boundary.labelled import Boundary
from ..boundary.polytopes import Polytopes
from ..support.arguments import counted, quoted

# The row of the tail, and the weight.
Arc = tuple[int | None, Any]


def _arcs_by_cell(graph: Any, boundary: Boundary) -> list[list[Arc]]:
    if (ambient := boundary.ambient) is not None:
        whole, rows = _arcs_by_cell(graph, ambient.boundary), ambient.projection.columns
        images: dict[Any, Any] = {i: next(iter(column), None) for i, column in enumerate(rows)}
        return [[(images.get(tail), w) for tail, w in whole[j]] for j in ambient.faces]
    found, ridges = edge_list(graph), boundary.ridges
    if isinstance(ridges, VertexSets):
        named = {vertex: i for i, vertex in enumerate(ridges.as_vertices())}
        find = ridges.find if isinstance(ridges, Polytopes) else named.get
        row = {vertex: find(vertex) for vertex in found.vertices}
        if not isinstance(boundary.faces, VertexSets):  # parallel edges are shared out in order
            found = found.ordered()
    elif getattr(ridges, "periods", None) == () or len(found.vertices) != len(ridges):
        raise ValueError(f"the vertices of {quoted(graph)} are not those of the complex")
    else:
        found = found.ordered()
        row = {vertex: k for k, vertex in enumerate(found.vertices)}
    cells: dict[frozenset[Any], list[int]] = {}
    for j, column in enumerate(boundary.matrix.columns):
        cells.setdefault(frozenset(column), []).append(j)
    arcs: list[list[Arc]] = [[] for _ in boundary.matrix.columns]
    to_share_out: dict[frozenset[Any], list[Arc]] = {}
    for u, v, weight in found.edges:
        tail, head = row[u], row[v]
        ends = frozenset(() if u == v else (tail, head))
        parallel = cells.get(ends, [])
        if len(parallel) == 1:
            arcs[parallel[0]].append((tail, weight))
        elif parallel:
            to_share_out.setdefault(ends, []).append((tail, weight))
        elif u != v:  # a loop is in no forest
            raise ValueError(f"the graph's edge {quoted((u, v))} is not in the complex")
    for ends, between in to_share_out.items():
        parallel = cells[ends]
        if len(parallel) != len(between):
            edges = counted(len(between), "edge")
            raise ValueError(f"the graph has {edges} for the parallel cells {parallel}")
        for j, arc in zip(parallel, between, strict=True):
            arcs[j].append(arc)
    return arcs


def labels_of(graph: Any, boundary: Boundary, by_incidence: bool) -> list[list[Any]]:
    """Return the labels that add up to the weight of each top face, or of each incidence."""
    if isinstance(graph, GraphWeights):
        labels = graph.labels or [None] * len(boundary.faces)
        if not by_incidence:
            return [[label] for label in labels]
        columns = zip(labels, boundary.matrix.columns, strict=True)
        return [[label] * (entry < 0) for label, column in columns for entry in column.values()]
    if boundary.dimension != 1:
        raise ValueError(f"a graph gives weights in dimension 1, not {boundary.dimension}")
    directed = graph.is_directed()
    arcs = _arcs_by_cell(graph, boundary)
    if by_incidence:
        pairs = zip(boundary.matrix.columns, arcs, strict=True)
        ends = ((i, between) for column, between in pairs for i in column)
        return [[w for tail, w in between if tail == i or not directed] for i, between in ends]
    if directed:
        raise ValueError(
            f"{quoted(graph)} is directed: pass it as incidence_weights, which tree_number (with a root), "
            "rooted_forest_enumerator, root_kernel, root_marginals and random_rooted_forest take"
        )
    return [[weight for _, weight in between] for between in arcs]
