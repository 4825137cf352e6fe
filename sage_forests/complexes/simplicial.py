r"""
Simplicial complexes with forests

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex([[1, 2, 3], [1, 2, 4], [1, 3, 4], [2, 3, 4]])
    sage: X.tree_number(), X.n_skeleton(1).tree_number(), X.homology()
    (4, 16, {0: 0, 1: 0, 2: Z})
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import chain
from typing import Any

from sage.misc.latex import latex
from sage.topology.simplicial_complex import Simplex, SimplicialComplex

from ..boundary.access import boundary_of
from ..boundary.cells import latex_list
from ..boundary.graphs import edge_list, is_graph, is_one, simple_facets
from ..boundary.labelled import Solids
from ..boundary.labels import Vertex, sorted_vertices
from ..boundary.simplicial import EdgeWeights, FacetList, vertex_order
from ..storage import StoredForm
from ..storage.storable import Storable
from ..support.arguments import checked_flag, checked_integer, quoted
from ..support.internals import facet_list, named, replace_facets, split_mutability
from ..support.limits import collector_paused
from ..types import IntegerLike, Positions
from .chains import ChainModules
from .facets import CheckedFacets, listed_facets, maximal
from .inherited import inherits_from_sage, new_edges_refusal
from .methods import AllMethods


@inherits_from_sage
class ForestComplex(AllMethods, Storable, SimplicialComplex):
    r"""
    A simplicial complex with methods for its forests, roots and Laplacians.

    INPUT:

    - ``maximal_faces`` -- a simplicial complex, a simple graph of Sage or networkx, or an iterable of faces
    - ``weighted`` -- (optional, for a graph) whether the labels of its edges are :ref:`weights <graphs>`, which the
      complex then keeps. By default they are if the graph says so.
    - the other arguments -- as for Sage's ``SimplicialComplex``; ``immutable`` and
      ``is_mutable`` both work on every Sage

    The methods work in the top dimension; for a lower one, take :meth:`n_skeleton`. A complex keeps
    the orientation of its faces. Otherwise the vertices are sorted. Each of Sage's methods that
    returns a simplicial complex, such as ``link``, ``cone`` or ``wedge``, returns one of this class.

    EXAMPLES::

        sage: from sage_forests import ForestComplex, forest_complexes
        sage: ForestComplex(graphs.CompleteGraph(5)).tree_number()
        125
        sage: X = ForestComplex(simplicial_complexes.Torus())
        sage: X == simplicial_complexes.Torus(), X.tree_number()
        (True, 14)
        sage: X.remove_face(X.top_faces()[0])
        sage: X.tree_number()
        1
        sage: forest_complexes.Complete(6, 2).link([0]).tree_number()
        125
        sage: TestSuite(X).run()

    A weighted graph keeps its weights::

        sage: G = Graph([(0, 1, 2), (1, 2, 3), (0, 2, 5)], weighted=True)
        sage: ForestComplex(G).tree_number(), ForestComplex(G, weighted=False).tree_number()
        (31, 3)

    Sage accepts a facet that repeats a vertex; this class does not::

        sage: ForestComplex([[1, 1, 2]])
        Traceback (most recent call last):
        ...
        ValueError: the facet (1, 1, 2) repeats the vertex 1
    """

    _sorts_lexicographically = True

    def __init__(self, *arguments: Any, weighted: bool | None = None, **keywords: Any) -> None:
        call = self, *arguments
        options, immutable = split_mutability(SimplicialComplex.__init__, call, keywords)
        del options["self"]
        source = options.pop("maximal_faces", None)
        if options.get("from_characteristic_function") is not None:
            source = SimplicialComplex(source, options.pop("from_characteristic_function"))
            source = CheckedFacets(source.facets())
        elif hasattr(source, "_simplicial_"):
            source = source._simplicial_()
        positions = getattr(source, "_positions", None)
        check = options.pop("maximality_check", True)
        weights = _edge_weights(source, weighted)
        with collector_paused():
            if isinstance(source, SimplicialComplex):
                order, facets = vertex_order(source), [f.tuple() for f in facet_list(source)]
            else:
                if is_graph(source):
                    graph = edge_list(source)
                    facets, check = simple_facets(source, graph), False
                    positions = graph.positions and dict(graph.positions)
                else:
                    facets = listed_facets(() if source is None else source)
                order = sorted_vertices(set(chain.from_iterable(facets)))[0]
                facets = maximal(facets) if check else facets
            numbering = options.pop("sort_facets", None) or {v: k for k, v in enumerate(order)}
            # Sage's path for copying a complex would share its caches.
            super().__init__([tuple(order)], sort_facets=numbering, **options)
            replace_facets(self, facets)
        self._positions: Positions | None = positions
        self._edge_weights: EdgeWeights | None = weights
        # The cells that n_skeleton() has taken off, which count while the list of facets is this one.
        self._solids: tuple[Any, Solids | None] = None, None
        self._chain_modules_ = ChainModules(source)
        if immutable:
            self.set_immutable()

    def _n_cells_sorted(
        self, n: IntegerLike, subcomplex: SimplicialComplex | None = None
    ) -> list[Simplex]:
        # Sage's order is the same, but is left to chance when vertices cannot be compared.
        place = {v: k for k, v in enumerate(sorted_vertices(self.vertices())[0])}
        return sorted(self.n_cells(n, subcomplex), key=lambda face: sorted(place[v] for v in face))

    def _derived(self, source: Any, immutable: bool) -> ForestComplex:
        """Return a complex that was made from this one. Old vertices keep their order."""
        is_complex = isinstance(source, SimplicialComplex)
        facets = CheckedFacets(facet_list(source) if is_complex else source)
        used = set(chain.from_iterable(facets))
        kept = [v for v in vertex_order(self) if v in used]
        numbering = {v: k for k, v in enumerate(kept)} if len(kept) == len(used) else None
        derived = ForestComplex(facets, sort_facets=numbering, immutable=immutable)
        derived._positions = self._positions if numbering else None
        if self._edge_weights and derived.dimension() == 1:
            edges = {frozenset(facet) for facet in facet_list(derived) if facet.dimension() == 1}
            if not edges <= set(map(frozenset, self.n_cells(1))):
                raise new_edges_refusal()
            derived._edge_weights = _among(self._edge_weights, edges)
        return derived

    def remove_face(self, face: Iterable[Vertex], check: bool = False) -> None:
        r"""
        Remove a face and all that contain it, as in Sage. An edge takes its weight along.

        EXAMPLES::

            sage: from sage_forests import ForestComplex
            sage: X = ForestComplex(Graph([(0, 1, 2), (1, 2, 3), (0, 2, 5)], weighted=True))
            sage: X.remove_face([0, 2]); X.tree_number()
            6
            sage: X.add_face([0, 2]); X.tree_number()
            11
        """
        super().remove_face(face, check)
        if self._edge_weights:
            self._edge_weights = _among(self._edge_weights, set(map(frozenset, self.n_cells(1))))

    def n_skeleton(self, n: IntegerLike) -> ForestComplex:
        r"""
        Return the subcomplex of the faces of dimension at most ``n``.

        INPUT:

        - ``n`` -- the largest dimension of the faces that are kept

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: X = forest_complexes.Complete(6, 3)
            sage: [X.n_skeleton(k).tree_number().factor() for k in range(4)]
            [2 * 3, 2^4 * 3^4, 2^6 * 3^6, 2^4 * 3^4]
        """
        n = checked_integer(n, "n", -1)
        if n >= self.dimension():
            return self
        layer = (whole := FacetList(self)).layer(n)
        facets = [*map(layer.plain, range(len(layer)))]
        facets += (facet for facet in facet_list(self) if facet.dimension() < n)
        skeleton = self._derived(facets, self.is_immutable())
        if n == whole.dimension - 1 > 0:
            skeleton._solids = facet_list(skeleton), Solids(lambda: whole.boundary(n + 1).matrix)
        return skeleton

    def __copy__(self) -> ForestComplex:
        return ForestComplex(self)

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) and self._edge_weights == getattr(other, "_edge_weights", None)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = SimplicialComplex.__hash__

    def _repr_(self) -> str:
        text = super()._repr_()
        return f"Weighted {text[0].lower()}{text[1:]}" if self._edge_weights else text

    def _latex_(self) -> str:
        facets = FacetList(self)
        simplices = (tuple(facets.vertices[k] for k in key) for key in sorted(facets.facets))
        return r"\left\langle " + latex_list(str(latex(s)) for s in simplices) + r"\right\rangle"

    def _is_own_(self, name: str) -> bool:
        return name in vars(_bare_complex()) or name.endswith("__custom_name")

    def _stored_form_(self) -> StoredForm:
        return FacetList(self).description(self.is_immutable())

    @staticmethod
    def _from_stored_(
        vertices: list[Vertex], keys: Any, immutable: bool, *rest: Any
    ) -> ForestComplex:
        (points, name, weights), numbering = rest, {v: k for k, v in enumerate(vertices)}
        facets = CheckedFacets([vertices[k] for k in key] for key in keys)
        X = ForestComplex(
            facets, sort_facets=numbering, maximality_check=False, immutable=immutable
        )
        X._positions = dict(zip(vertices, points, strict=True)) if points else None
        X._edge_weights = {frozenset(vertices[k] for k in e): w for e, w in weights or ()} or None
        return named(X, name)


def _among(weights: EdgeWeights, edges: set[frozenset[Vertex]]) -> EdgeWeights | None:
    return {edge: weight for edge, weight in weights.items() if edge in edges} or None


def _edge_weights(source: Any, weighted: bool | None) -> EdgeWeights | None:
    """Return the weights that a complex takes from its source."""
    weighted = None if weighted is None else checked_flag(weighted, "weighted")
    if is_graph(source):
        graph = edge_list(source)
        pairs = zip(graph.edges, graph.weights(weighted) or (), strict=False)
        return {frozenset(edge[:2]): w for edge, w in pairs if not is_one(w)} or None
    own = getattr(source, "_edge_weights", None)
    if weighted and not own:
        raise ValueError(f"weighted=True is for a graph, not for {quoted(source)}")
    return None if weighted is False else own


@cache
def _bare_complex() -> ForestComplex:
    """Return a complex with all the attributes that Sage and the package set, and no others."""
    complex_ = ForestComplex([[0]])
    boundary_of(complex_)
    return complex_
