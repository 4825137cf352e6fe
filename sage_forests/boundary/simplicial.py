r"""
Boundary maps of simplicial complexes

Sage's ``chain_complex()`` builds the faces of every dimension. Here only two
layers are built, in the same order and with the same signs.

EXAMPLES::

    sage: from sage_forests.boundary.simplicial import FacetList
    sage: X = simplicial_complexes.KleinBottle()
    sage: FacetList(X).boundary(2).matrix.to_sage() == X.chain_complex().differential(2)
    True
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import chain, combinations, pairwise, repeat
from math import comb
from typing import Any

from sage.topology.simplicial_complex import SimplicialComplex

from ..linalg.sparse import SparseMatrix, permutation_sign
from ..storage import StoredForm
from ..support import internals
from ..support.arguments import quoted
from ..support.internals import custom_name, facet_list
from ..support.limits import collector_paused, require_memory
from ..types import Positions
from .cells import Simplices
from .graphs import GraphWeights
from .labelled import Boundary
from .labels import Vertex, points_of, sorted_vertices

Key = tuple[int, ...]
# The weights of the edges of a graph, by their two ends. An edge that is left out weighs 1.
EdgeWeights = dict[frozenset[Vertex], Any]
# The memory that one simplex takes in a boundary map, apart from its vertices.
BYTES_PER_SIMPLEX = 600


def require_distinct_vertices(facet: Sequence[Vertex]) -> None:
    """Raise an error if a vertex occurs twice."""
    if len(set(facet)) < len(facet):
        repeated = Counter(facet).most_common(1)[0][0]
        raise ValueError(f"the facet {quoted(facet)} repeats the vertex {quoted(repeated)}")


def vertex_order(complex_: SimplicialComplex) -> list[Vertex]:
    """Return the vertices of a Sage complex in the order that orients its faces."""
    facets = [facet.tuple() for facet in facet_list(complex_)]
    used = set(chain.from_iterable(facets))
    place = internals.vertex_numbering(complex_)
    if used <= place.keys() and all(place[a] < place[b] for f in facets for a, b in pairwise(f)):
        return sorted(used, key=place.__getitem__)
    for facet in facets:
        require_distinct_vertices(facet)
    # remove_face() sorts the facets anew, and leaves the numbering as it was.
    return sorted_vertices(used)[0]


def _orientation(key: Key, precedence: list[int]) -> int:
    """Return the sign of the permutation that puts the vertices of a key in order of precedence."""
    return permutation_sign(sorted(range(len(key)), key=lambda k: precedence[key[k]]))


def _plain_complex(
    vertices: list[Vertex], facets: list[Key], immutable: bool, points: None, name: str, _: None
) -> SimplicialComplex:
    """Return a complex of Sage's own class, given its stored data."""
    numbering = {vertex: k for k, vertex in enumerate(vertices)}
    complex_ = SimplicialComplex([tuple(vertices)], sort_facets=numbering)
    internals.replace_facets(complex_, ([vertices[k] for k in facet] for facet in facets))
    complex_.set_immutable()
    return internals.named(complex_, name)


class SimplicialBoundary(Boundary):
    """A boundary map of a simplicial complex, which is stored as its facets."""

    def stored_form(self) -> StoredForm:
        """Return the kind and the data of an immutable copy of the complex."""
        *data, _, weights = self.describe()
        return (*data, custom_name(self.complex()), weights)


class FacetList:
    """The facets of a complex at one moment, as increasing tuples of positions in ``vertices``."""

    @collector_paused()
    def __init__(self, complex_: SimplicialComplex) -> None:
        self._order, self._name = vertex_order(complex_), custom_name(complex_)
        self._positions: Positions | None = getattr(complex_, "_positions", None)
        self._edge_weights: EdgeWeights | None = getattr(complex_, "_edge_weights", None)
        # The package's class can build an immutable copy of itself, with its positions and its weights.
        self._build = getattr(complex_, "_from_stored_", _plain_complex)
        self.vertices, self.comparable = sorted_vertices(self._order)
        self._place = {vertex: k for k, vertex in enumerate(self.vertices)}
        self.facets = [self.key(facet.tuple()) for facet in facet_list(complex_)]
        self.dimension = max(map(len, self.facets), default=0) - 1
        self._layers: dict[int, Simplices] = {}

    def key(self, face: Iterable[Vertex]) -> Key:
        """Return the increasing positions of the vertices of a face."""
        return tuple(sorted(map(self._place.__getitem__, face)))

    @cached_property
    def _precedence(self) -> list[int] | None:
        rank = {vertex: k for k, vertex in enumerate(self._order)}
        precedence = [rank[vertex] for vertex in self.vertices]
        return None if precedence == sorted(precedence) else precedence

    def description(self, immutable: bool = True) -> StoredForm:
        """Return the kind and the data under which the complex is stored."""
        rank = self._precedence or range(len(self.vertices))
        facets = sorted(tuple(sorted(rank[k] for k in facet)) for facet in self.facets)
        points = points_of(self._order, self._positions)
        edges = (self._edge_weights or {}).items()
        weights = sorted((sorted(rank[k] for k in self.key(e)), w) for e, w in edges) or None
        data = list(self._order), facets, immutable, points
        return "simplicial complex", *data, self._name, weights

    def frozen(self) -> SimplicialComplex:
        """Return an immutable complex with these facets."""
        return self._build(*self.description()[1:])

    def graph_weights(self) -> GraphWeights | None:
        """Return the weights of the top faces, which only the edges of a graph can have."""
        if not self._edge_weights or self.dimension != 1:
            return None
        edges = map(self.layer(1).plain, range(len(self.layer(1))))
        return GraphWeights.of([self._edge_weights.get(frozenset(edge)) for edge in edges], False)

    def set_layer(self, dimension: int, keys: list[Key]) -> None:
        """Fix the order of the faces of one dimension."""
        self._layers[dimension] = Simplices(dimension, keys, self.vertices, self._precedence)

    def layer(self, dimension: int) -> Simplices:
        """Return the faces of one dimension, in lexicographic order unless another was set."""
        if dimension == 0 and 0 not in self._layers:
            self.set_layer(0, [(k,) for k in range(len(self.vertices))])
        if dimension not in self._layers:
            size = dimension + 1
            bound = sum(n * comb(k, size) for k, n in Counter(map(len, self.facets)).items())
            bound = min(bound, comb(len(self.vertices), size))
            each = BYTES_PER_SIMPLEX + 16 * size
            require_memory(each * bound, f"listing the {dimension}-dimensional faces")
            # Facets often come nearly sorted, which a dictionary preserves and a set does not.
            faces = dict.fromkeys(chain.from_iterable(map(combinations, self.facets, repeat(size))))
            self.set_layer(dimension, sorted(faces))
        return self._layers[dimension]

    def boundary(self, dimension: int) -> Boundary:
        """Return the boundary map from the faces of one dimension."""
        with collector_paused():
            faces, ridges = self.layer(dimension), self.layer(dimension - 1)
            # combinations() drops the last vertex first.
            pattern = [(-1) ** k for k in range(dimension, -1, -1)]
            row_of = ridges.place_of_key.__getitem__
            if dimension == 1:  # the same, in a fifth of the time
                row = [row_of((k,)) for k in range(len(ridges))]
                columns = [{row[a]: -1, row[b]: 1} for a, b in faces.keys]
            else:
                sides = (map(row_of, combinations(key, dimension)) for key in faces.keys)
                columns = [dict(zip(rows, pattern, strict=True)) for rows in sides]
            if (precedence := self._precedence) is not None:
                ridge_signs = [_orientation(key, precedence) for key in ridges.keys]
                for key, column in zip(faces.keys, columns, strict=True):
                    sign = _orientation(key, precedence)
                    for i in column:
                        column[i] *= sign * ridge_signs[i]
        return SimplicialBoundary(
            SparseMatrix(len(ridges), columns),
            ridges,
            faces,
            self.description,
            lambda: self.boundary(dimension - 1) if dimension else None,
            lambda: points_of(self.vertices, self._positions),
        )


def simplicial_boundary(complex_: SimplicialComplex, sorts_lexicographically: bool) -> Boundary:
    """Return the top boundary map of a Sage simplicial complex."""
    facets = FacetList(complex_)
    top = facets.dimension
    if top < 0:
        raise ValueError(f"{quoted(complex_)} has no vertex, and so no forests")
    if not facets.comparable and not sorts_lexicographically:
        # Sage's order of such faces follows no rule, so ask for it.
        for dimension in (top, top - 1):
            cells = internals.ordered_cells(complex_, dimension)
            facets.set_layer(dimension, list(map(facets.key, cells)))
    boundary = facets.boundary(top)
    boundary.complex, boundary.weights = cache(facets.frozen), facets.graph_weights()
    under, solids = getattr(complex_, "_solids", (None, None))
    boundary.solids = solids if under is facet_list(complex_) else None
    return boundary
