r"""
Graphs of Sage and of networkx, as complexes and as weights

EXAMPLES::

    sage: from sage_forests.boundary.graphs import edge_list
    sage: G = edge_list(Graph([('b', 'a', 5), ('a', 'b', 2), ('a', 'a', None)], loops=True, multiedges=True))
    sage: G.ordered().edges, G.ordered().incidence_matrix().columns
    ([('a', 'a', None), ('a', 'b', 2), ('a', 'b', 5)], [{}, {0: -1, 1: 1}, {0: -1, 1: 1}])
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from itertools import compress
from numbers import Integral
from typing import Any, NamedTuple

from sage.graphs.generic_graph import GenericGraph

from ..linalg.sparse import SparseMatrix
from ..support.arguments import quoted
from .labels import Vertex, sorted_vertices, stable_text


class EdgeList(NamedTuple):
    """A graph of either library. An edge is its two ends and its weight, or ``None``."""

    vertices: list[Any]
    edges: list[tuple[Any, Any, Any]]
    directed: bool
    weighted: bool
    positions: Mapping[Any, Any] | None

    def ordered(self) -> EdgeList:
        """Return the graph with its vertices and edges in the order of their positions as cells."""
        vertices = sorted_vertices(self.vertices)[0]
        place = {vertex: k for k, vertex in enumerate(vertices)}
        turned = (not self.directed and place[u] > place[v] for u, v, _ in self.edges)
        edges = [(e[1], e[0], e[2]) if t else e for e, t in zip(self.edges, turned, strict=True)]
        edges.sort(key=lambda edge: stable_text(edge[2]))
        with suppress(TypeError):
            edges = sorted(edges, key=lambda edge: 1 if edge[2] is None else edge[2])
        edges.sort(key=lambda edge: (place[edge[0]], place[edge[1]]))
        return self._replace(vertices=vertices, edges=edges)

    def incidence_matrix(self) -> SparseMatrix:
        """Return the boundary map in this order: each edge is its head minus its tail."""
        place = {vertex: k for k, vertex in enumerate(self.vertices)}
        columns = [{} if u == v else {place[u]: -1, place[v]: 1} for u, v, _ in self.edges]
        return SparseMatrix(len(place), columns)

    def weights(self, weighted: bool | None) -> list[Any] | None:
        """Return the labels of the edges if they are weights. By default the graph says whether they are."""
        is_weighted = self.weighted if weighted is None else weighted
        return [weight for _, _, weight in self.edges] if is_weighted else None


class GraphWeights(NamedTuple):
    """
    What a complex keeps of its graph: the ``labels`` of the top faces, where ``None`` weighs 1, and whether they
    are ``directed``. An arc leaves the ridge whose entry is `-1`.
    """

    labels: list[Any] | None
    directed: bool

    @classmethod
    def of(cls, labels: list[Any] | None, directed: bool) -> GraphWeights | None:
        """Return the weights, or ``None`` if all are 1 and there are no directions."""
        if labels is not None and all(map(is_one, labels)):
            labels = None
        return cls(labels, directed) if labels or directed else None

    def among(self, faces: list[int]) -> GraphWeights | None:
        """Return the weights of the faces at these positions."""
        return self.of(self.labels and [self.labels[j] for j in faces], self.directed)

    def adjectives(self) -> str:
        """Return the words that say what the complex keeps."""
        return " ".join(compress(("weighted", "directed"), self))

    def refusal(self, cause: str) -> ValueError:
        """Return the error of a call that cannot use these weights."""
        options = ", ".join(f"{word}=False" for word in self.adjectives().split())
        cause = f"this complex is {self.adjectives().replace(' ', ' and ')}, and {cause}"
        return ValueError(f"{cause}; build it with {options} to leave that out of account")


def is_one(label: Any) -> bool:
    """Return whether the label of an edge is no weight but the integer 1."""
    return label is None or (isinstance(label, Integral) and label == 1)


def is_graph(source: Any) -> bool:
    """Return whether this is a graph of Sage or of networkx."""
    networkx = sys.modules.get("networkx")  # whoever has one of its graphs has imported it
    return isinstance(source, (GenericGraph, networkx.Graph) if networkx else GenericGraph)


def edge_list(graph: Any) -> EdgeList:
    """Return the vertices, edges, weights and positions of a graph."""
    if isinstance(graph, GenericGraph):
        given = graph.edge_iterator()
        edges = [(u, v, w.get("weight") if isinstance(w, dict) else w) for u, v, w in given]
        positions = graph.get_pos() or graph.get_pos(dim=3)
        return EdgeList(list(graph), edges, graph.is_directed(), graph.weighted(), positions)
    positions = {vertex: pos for vertex, pos in graph.nodes(data="pos") if pos is not None}
    edges = list(graph.edges(data="weight"))
    return EdgeList(list(graph), edges, graph.is_directed(), True, positions)


def simple_facets(graph: Any, found: EdgeList) -> list[tuple[Vertex, ...]]:
    """Return the edges and the isolated vertices of a graph that is a simplicial complex of dimension 1."""
    edges = [edge[:2] for edge in found.edges]
    repeated = []
    if graph.allows_multiple_edges() if isinstance(graph, GenericGraph) else graph.is_multigraph():
        uses = Counter(map(frozenset, edges))
        repeated = [edge for edge in edges if uses[frozenset(edge)] > 1]
    cause = None
    if found.directed:
        cause = "is directed"
    elif bad := repeated or [edge for edge in edges if edge[0] == edge[1]]:
        cause = f"is not simple: it has the loop or multiple edge {quoted(bad[0])}"
    elif found.vertices and not edges:
        cause = "has no edge, so that as a simplicial complex it would have dimension 0"
    if cause:
        raise ValueError(f"{quoted(graph)} {cause}; ForestCellComplex(G) takes any graph G")
    touched = {vertex for edge in edges for vertex in edge}
    return [*edges, *((vertex,) for vertex in found.vertices if vertex not in touched)]
