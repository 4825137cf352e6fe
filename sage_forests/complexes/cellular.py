r"""
Cell complexes with forests

The theory needs only an integer boundary matrix. Its entries may then be 0 or
`\pm 2` where a cell meets a face twice, or any other integer.

EXAMPLES:

The projective plane with one cell in each dimension::

    sage: from sage_forests import ForestCellComplex
    sage: T = ForestCellComplex(matrix([[2]]), dimension=2).rooted_forest()
    sage: T.relative_homology(), T.fitting_orientation().multiplicity()
    ({1: C2, 2: 0}, 2)
"""

from __future__ import annotations

from functools import partial
from itertools import pairwise
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject
from sage.topology.simplicial_complex import SimplicialComplex

from ..boundary.access import MEMO, boundary_of, remember
from ..boundary.cellular import boundary_of_graph, cellular_boundary, is_matrix
from ..boundary.graphs import GraphWeights, is_graph
from ..boundary.labelled import Boundary, Solids
from ..storage import StoredForm
from ..storage.storable import Storable
from ..support.arguments import checked_flag, checked_integer, counted, optional_integer, quoted
from ..types import IntegerLike
from .arbitrary_ridges import refuses_arbitrary_ridges
from .homology_methods import HomologyMethods
from .methods import AllMethods


@refuses_arbitrary_ridges
class ForestCellComplex(AllMethods, HomologyMethods, Storable, SageObject):
    r"""
    An immutable cell complex, with the same methods for forests as :class:`ForestComplex`.

    INPUT:

    - ``source`` -- a ``CubicalComplex``, a ``DeltaComplex``, a finite simplicial set, a bounded
      ``Polyhedron``, ``CombinatorialPolyhedron``, ``LatticePolytope`` or ``PolyhedralComplex``, a
      ``ChainComplex`` over the integers with a differential of degree `-1`, a graph of Sage or networkx, or an
      integer matrix of Sage, NumPy or SciPy whose columns are the boundaries of the top cells
    - ``dimension`` -- (default: 1) for a matrix, the dimension of the top cells
    - ``vertex_names`` -- (for a graph) ``False`` numbers the vertices, which otherwise keep their names
    - ``weighted`` -- (optional, for a graph) whether the labels of its edges are :ref:`weights <graphs>`, which the
      complex then keeps. By default they are if the graph says so.
    - ``directed`` -- (for a directed graph) ``False`` takes each arc for an edge

    The cells of a cubical complex are its ``Cube`` objects. Those of a polytope are its faces, itself
    included, each as the sorted tuple of its vertices. As in Sage, a vertex is an index in a ``Polyhedron``,
    and a tuple of coordinates in a ``PolyhedralComplex``. A graph's vertices are sorted, and its edges are
    numbered `0, 1, \ldots` in the order of their ends and then of their weights. All other cells are numbered in each
    dimension, in the order of Sage's chain complex.

    EXAMPLES::

        sage: from sage_forests import ForestCellComplex
        sage: X = ForestCellComplex(delta_complexes.Torus()); X
        Cell complex of dimension 2 with 2 top faces and 3 ridges
        sage: X.ridges(), X.rooted_forest_polynomial()
        ([0, 1, 2], x^3 + 6*x^2)
        sage: TestSuite(X).run()

    A graph with multiple edges or loops::

        sage: G = Graph([(0, 1), (0, 1), (1, 2), (0, 2)], multiedges=True)
        sage: ForestCellComplex(G).tree_number()
        5

    A directed graph counts the trees whose arcs lead to the root::

        sage: D = ForestCellComplex(DiGraph([('a', 'b'), ('b', 'c'), ('c', 'a')])); D
        Directed cell complex of dimension 1 with 3 top faces and 3 ridges
        sage: D.tree_number(['a']), ForestCellComplex(D, directed=False).tree_number(['a'])
        (1, 3)

    The 24-cell is its own dual, so its edges and its triangles have the same tree number::

        sage: P = ForestCellComplex(polytopes.twenty_four_cell())
        sage: [P.n_skeleton(d).tree_number().factor() for d in (1, 2)]
        [2^44 * 3 * 5^8, 2^44 * 3 * 5^8]
    """

    def __init__(
        self,
        source: Any,
        dimension: IntegerLike | None = None,
        vertex_names: bool | None = None,
        weighted: bool | None = None,
        directed: bool | None = None,
    ) -> None:
        dimension = optional_integer(dimension, "dimension")
        if isinstance(source, SimplicialComplex):
            raise ValueError(f"{quoted(source)} is simplicial: use ForestComplex")
        if dimension is not None and not is_matrix(source):
            advice = f"take n_skeleton({dimension})"
            raise ValueError(f"dimension={dimension} is for a matrix only; {advice}")
        given = {"vertex_names": vertex_names, "weighted": weighted, "directed": directed}
        flags = {name: checked_flag(v, name) for name, v in given.items() if v is not None}
        if is_graph(source):
            names, arcs = flags.get("vertex_names", True), flags.get("directed", True)
            boundary = boundary_of_graph(source, names, flags.get("weighted"), arcs)
        elif isinstance(source, (ForestCellComplex, Boundary)):
            # A boundary map records the one complex that it belongs to, so that of another complex is copied.
            boundary = boundary_of(source).fresh()
        else:
            boundary = cellular_boundary(source, dimension)
        labels, has_arcs = boundary.weights or (None, False)
        if directed and not has_arcs:
            raise ValueError(f"directed=True is for a directed graph, not for {quoted(source)}")
        if not is_graph(source) and (vertex_names is not None or (weighted and not labels)):
            name = "weighted" if vertex_names is None else "vertex_names"
            raise ValueError(f"{name}={flags[name]} is for a graph, not for {quoted(source)}")
        labels = labels if flags.get("weighted", True) else None
        boundary.weights = GraphWeights.of(labels, has_arcs and flags.get("directed", True))
        remember(self, boundary)

    def dimension(self) -> Integer:
        r"""
        Return the dimension of the top cells.

        EXAMPLES::

            sage: from sage_forests import ForestCellComplex
            sage: ForestCellComplex(simplicial_sets.RealProjectiveSpace(4)).dimension()
            4
        """
        return Integer(boundary_of(self).dimension)

    def n_skeleton(self, n: IntegerLike) -> ForestCellComplex:
        r"""
        Return the complex of the cells of dimension at most ``n``.

        INPUT:

        - ``n`` -- the largest dimension of the cells that are kept

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: forest_complexes.Hypercube(3, 3).n_skeleton(1).tree_number()
            384
        """
        n = checked_integer(n, "n", None)
        if n >= self.dimension():
            return self
        for above, level in pairwise(boundary_of(self).levels()):
            if level.dimension == n:
                level.solids = level.solids or Solids(partial(getattr, above, "matrix"))
                return ForestCellComplex(level)
        raise ValueError(f"the complex has no boundary map in dimension {n}")

    def _repr_(self) -> str:
        boundary = boundary_of(self)
        kind = f"{boundary.weights.adjectives()} cell" if boundary.weights else "cell"
        sizes = counted(len(boundary.faces), "top face"), counted(len(boundary.ridges), "ridge")
        return f"{kind.capitalize()} complex of dimension {boundary.dimension} with {' and '.join(sizes)}"

    def _latex_(self) -> str:
        return str(latex(repr(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ForestCellComplex):
            return NotImplemented
        mine, theirs = boundary_of(self).levels(), boundary_of(other).levels()
        is_alike = len(mine) == len(theirs) and mine[0].weights == theirs[0].weights
        return is_alike and all(map(Boundary.same_as, mine, theirs))

    def __hash__(self) -> int:
        boundary = boundary_of(self)
        return hash((boundary.dimension, len(boundary.ridges), len(boundary.faces)))

    def _is_own_(self, name: str) -> bool:
        return name == MEMO or name.endswith("__custom_name")

    def _stored_form_(self) -> StoredForm:
        return boundary_of(self).stored_form()
