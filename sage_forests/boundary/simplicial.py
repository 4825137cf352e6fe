r"""
Boundary maps of simplicial complexes

Sage's ``chain_complex()`` builds the faces of every dimension. Here only two
layers are built, in the same order and with the same signs.

EXAMPLES::

    sage: from sage_forests.boundary.simplicial import FacetList
    sage: X = simplicial_complexes.KleinBottle()
    sage: FacetList.of(X).boundary(2).matrix.to_sage() == X.chain_complex().differential(2)
    True
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, combinations, pairwise, repeat
from math import comb

from sage.topology.simplicial_complex import SimplicialComplex

from ..linalg.sparse import SparseMatrix, permutation_sign
from ..storage import StoredForm
from ..support.arguments import quoted
from ..support.internals import custom_name, facet_list, ordered_cells, vertex_numbering
from ..support.limits import collector_paused, require_memory
from ..types import Positions
from .cells import Simplices
from .labelled import Boundary
from .labels import Vertex, points_of, sorted_vertices

Key = tuple[int, ...]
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
    place = vertex_numbering(complex_)
    if used <= place.keys() and all(place[a] < place[b] for f in facets for a, b in pairwise(f)):
        return sorted(used, key=place.__getitem__)
    for facet in facets:
        require_distinct_vertices(facet)
    # remove_face() sorts the facets anew, and leaves the numbering as it was.
    return sorted_vertices(used)[0]


def _orientation(key: Key, precedence: list[int]) -> int:
    """Return the sign of the permutation that puts the vertices of a key in order of precedence."""
    return permutation_sign(sorted(range(len(key)), key=lambda k: precedence[key[k]]))


class FacetList:
    """The facets of a complex at one moment, as increasing tuples of positions in ``vertices``."""

    def __init__(
        self,
        order: list[Vertex],
        facets: Iterable[Iterable[Vertex]],
        name: str | None,
        positions: Positions | None,
    ) -> None:
        self._order, self._name, self._positions = order, name, positions
        self.vertices, self.comparable = sorted_vertices(order)
        self._place = {vertex: k for k, vertex in enumerate(self.vertices)}
        self.facets = list(map(self.key, facets))
        self.dimension = max(map(len, self.facets), default=0) - 1
        self._layers: dict[int, Simplices] = {}

    @classmethod
    def of(cls, complex_: SimplicialComplex) -> FacetList:
        """Return the facets that a Sage complex has now."""
        facets = (facet.tuple() for facet in facet_list(complex_))
        with collector_paused():
            return cls(
                vertex_order(complex_),
                facets,
                custom_name(complex_),
                getattr(complex_, "_positions", None),
            )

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
        return "simplicial complex", list(self._order), facets, immutable, self._name, points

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
            require_memory(
                (BYTES_PER_SIMPLEX + 16 * size) * bound,
                f"listing the {dimension}-dimensional faces",
            )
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
                columns = [
                    dict(zip(map(row_of, combinations(key, dimension)), pattern, strict=True))
                    for key in faces.keys
                ]
            if (precedence := self._precedence) is not None:
                ridge_signs = [_orientation(key, precedence) for key in ridges.keys]
                for key, column in zip(faces.keys, columns, strict=True):
                    sign = _orientation(key, precedence)
                    for i in column:
                        column[i] *= sign * ridge_signs[i]
        return Boundary(
            SparseMatrix(len(ridges), columns),
            ridges,
            faces,
            self.description,
            lambda: self.boundary(dimension - 1) if dimension else None,
            lambda: points_of(self.vertices, self._positions),
        )


def simplicial_boundary(complex_: SimplicialComplex, sorts_lexicographically: bool) -> Boundary:
    """Return the top boundary map of a Sage simplicial complex."""
    facets = FacetList.of(complex_)
    top = facets.dimension
    if top < 0:
        raise ValueError(f"{quoted(complex_)} has no vertex, and so no forests")
    if not facets.comparable and not sorts_lexicographically:
        # Sage's order of such faces follows no rule, so ask for it.
        for dimension in (top, top - 1):
            facets.set_layer(dimension, list(map(facets.key, ordered_cells(complex_, dimension))))
    return facets.boundary(top)
