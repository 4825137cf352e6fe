r"""
Rooted forests

A pair `(F, R)` of top faces and ridges is a rooted forest when the boundary map is invertible, over
the rationals, from `F` to the ridges outside `R` (Definition 12 and Lemma 14 of [BK2016]_). Its
determinant is the order of a relative homology group (Lemma 17).

EXAMPLES::

    sage: from sage_forests.all import *
    sage: T = simplicial_complexes.RealProjectivePlane().rooted_forest()
    sage: T.relative_homology()
    {1: C2, 2: 0}
    sage: abs(T.matrix().det())
    2
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from sage.homology.homology_group import HomologyGroup_class
from sage.modules.fg_pid.fgp_element import FGP_Element
from sage.rings.integer import Integer
from sage.structure.element import Matrix
from sage.topology.cell_complex import GenericCellComplex

from ..boundary.cells import Cells
from ..boundary.labelled import Boundary
from ..linalg.elimination import Elimination
from ..linalg.sparse import complement
from ..orientations.classes import Classes, in_the_rules_order
from ..orientations.collection import FittingOrientations
from ..orientations.orientation import FittingOrientation, some_orientation
from ..orientations.pair import Pair
from ..plotting.figures import figure, figure3d
from ..plotting.style import Marks
from ..storage import StoredForm
from ..storage.storable import Value
from ..support.arguments import counted, quoted
from ..types import Cell, CellSet, IntegerLike
from .projection import root_projection, trees

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sage.plot.plot3d.base import Graphics3d


def forest_elimination(boundary: Boundary, columns: list[int]) -> Elimination:
    """Return the elimination of some faces, which must be a forest."""
    elimination = Elimination(boundary.matrix.with_columns(columns))
    if elimination.corank:
        cycle = boundary.faces.summary([columns[j] for j in elimination.circuits.rows()[0]], "face")
        raise ValueError(f"the faces are not a forest: there is a cycle on {cycle}")
    return elimination


def _outside_the_default_root(boundary: Boundary) -> list[int]:
    """Return the ridges outside the root that every spanning forest gets. Equal complexes have the same one."""
    if boundary.has_sorted_cells():
        return boundary.elimination.pivot_rows
    # Sage may list vertices that it cannot compare in any order.
    whole = Pair(boundary, range(len(boundary.faces)), range(len(boundary.ridges)))
    rows, _, matrix = in_the_rules_order(whole)
    return [rows[i] for i in Elimination(matrix).pivot_rows]


def completed_pair(boundary: Boundary, forest: CellSet | None, root: CellSet | None) -> Pair:
    """Return the rooted forest with this forest and this root; either may be ``None``."""
    if root is None and forest is None:
        columns = boundary.elimination.pivot_columns
        return Pair(boundary, columns, _outside_the_default_root(boundary))
    if root is None:
        columns = boundary.faces.indices(forest)
        rows = forest_elimination(boundary, columns).pivot_rows
        is_spanning = len(rows) == boundary.elimination.rank
        return Pair(boundary, columns, _outside_the_default_root(boundary) if is_spanning else rows)
    if forest is None:
        positions = boundary.ridges.indices(root)
        rows = complement(positions, len(boundary.ridges))
        elimination = Elimination(boundary.matrix.submatrix(rows))
        if elimination.rank < len(rows):
            raise ValueError(
                f"no forest has the {boundary.ridges.summary(positions, 'root ridge')}: the set "
                f"is not relatively generating, and lacks {len(rows) - elimination.rank} more"
            )
        return Pair(boundary, elimination.pivot_columns, rows)
    pair = Pair.of(boundary, forest, root)
    if not pair.elimination.is_invertible():
        forest_elimination(boundary, list(pair.columns))
        needed = len(boundary.ridges) - len(pair.columns)
        reason = "a nonzero chain of these faces has its boundary in the root"
        if len(pair.rows) != len(pair.columns):
            reason = f"the root must have {counted(needed, 'ridge')}, counting those that no face touches"
        raise ValueError(f"the pair with {pair.summary()} is not a rooted forest: {reason}")
    return pair


class RootedForest(Value):
    r"""
    A forest of a complex together with a root of it; immutable and hashable.

    Get one from :meth:`ForestComplex.rooted_forest` or from an enumerated set.

    EXAMPLES::

        sage: from sage_forests.all import *
        sage: X = ForestComplex([[1, 2, 3], [2, 3, 4]])
        sage: T = X.rooted_forest([[1, 2, 3]]); T
        Rooted forest with faces {(1, 2, 3)} and root ridges {(1, 3), (2, 3), (2, 4), (3, 4)}
        sage: TestSuite(T).run()
    """

    _own_names_ = ("_pair",)

    def __init__(self, pair: Pair) -> None:
        self._pair = pair

    def forest(self) -> frozenset[Cell]:
        r"""
        Return the set `F` of top faces.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.Torus()
            sage: len(X.rooted_forest().forest()), len(X.top_faces())
            (13, 14)
        """
        return self._pair.forest

    def root(self) -> frozenset[Cell]:
        r"""
        Return the set `R` of ridges. It holds every ridge that the forest does not touch.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: sorted(ForestComplex([[1, 2], [2, 3]]).rooted_forest([[1, 2]]).root())
            [(2,), (3,)]
        """
        return self._pair.root

    def complex(self) -> GenericCellComplex:
        r"""
        Return the ambient complex, as it was when this rooted forest was made.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[1, 2]])
            sage: T = X.rooted_forest()
            sage: X.add_face([2, 3])
            sage: T.complex()
            Simplicial complex with vertex set (1, 2) and facets {(1, 2)}
        """
        return self._pair.boundary.complex()

    def matrix(self) -> Matrix:
        r"""
        Return the boundary matrix on the ridges outside the root and the faces of the forest.

        Both keep the order that they have in the complex.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[1, 2], [2, 3]])
            sage: X.rooted_forest(X, [[1]]).matrix()
            [ 1 -1]
            [ 0  1]
        """
        return self._pair.matrix.to_sage(sparse=None)

    def trees(self) -> dict[Hashable, frozenset[Hashable]]:
        r"""
        Return, in a graph, a dictionary from each root vertex to the set of the vertices of its tree.

        The vertices of a simplicial complex or a polytope come as they are, not as cells with one vertex. Those
        of any other complex are its ridges. In a :meth:`~ForestComplex.quotient`, the vertices that the forest
        joins to the subcomplex have the key ``None``.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: G = graphs.PathGraph(5)
            sage: T = ForestComplex(G).rooted_forest([[0, 1], [2, 3], [3, 4]], [0, 3])
            sage: T.trees()
            {0: frozenset({0, 1}), 3: frozenset({2, 3, 4})}
            sage: G.subgraph(T.trees()[3]).is_connected()
            True
        """
        if not self._pair.boundary.has_trees:
            raise ValueError(
                f"only the forests of a graph fall into trees, and {quoted(self.complex())} is none; "
                "root_projection() says what belongs to which root in every complex"
            )
        return trees(self._pair)

    def root_projection(self) -> Matrix:
        r"""
        Return the sparse rational matrix that moves each ridge into the root, within the forest.

        Rows and columns follow :meth:`ForestComplex.ridges`. The row of `r` is the one chain on the root
        that differs from `r` by the boundary of a rational chain of the forest. In a graph, it has a 1
        at the root of the tree of `r`. Under the law of :meth:`ForestComplex.random_rooted_forest`, the
        mean of this matrix is :meth:`ForestComplex.root_kernel`.

        EXAMPLES:

        Each vertex gets the value that a signal has at its root::

            sage: from sage_forests.all import *
            sage: T = ForestComplex(graphs.PathGraph(5)).rooted_forest([[0, 1], [2, 3], [3, 4]], [0, 3])
            sage: T.root_projection() * vector([10, 11, 12, 13, 14])
            (10, 10, 13, 13, 13)

        Torsion makes fractions. Twice the middle line of a Möbius strip is its rim::

            sage: X = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
            sage: X.rooted_forest(X, [[0, 2], [1, 3], [2, 4], [0, 3], [1, 4]]).root_projection()[0]
            (0, 1/2, 1/2, 0, 0, -1/2, -1/2, 0, 1/2, 0)
        """
        return root_projection(self._pair)

    def is_spanning(self) -> bool:
        r"""
        Return whether the forest is a spanning forest of the complex.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = forest_complexes.Bipyramid()
            sage: X.rooted_forest().is_spanning(), X.rooted_forest([[2, 3, 4]]).is_spanning()
            (True, False)
        """
        return len(self._pair.columns) == self._pair.boundary.elimination.rank

    def relative_homology(self) -> dict[Integer, HomologyGroup_class]:
        r"""
        Return ``{d - 1: H_{d-1}(F, R), d: H_d(F, R)}``: a finite group, and zero.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.MooreSpace(5).rooted_forest().relative_homology()
            {1: C5, 2: 0}
        """
        return self._pair.homology()

    def homological_weight(self) -> Integer:
        r"""
        Return the order of `H_{d-1}(F, R)`. Determinants count this forest with its square.

        EXAMPLES:

        A Möbius strip has no torsion, but it has weight 2 when rooted on its rim::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
            sage: X.rooted_forest(X, [[0, 2], [1, 3], [2, 4], [0, 3], [1, 4]]).homological_weight()
            2
        """
        return Integer(abs(self._pair.determinant))

    def fitting_orientations(self) -> FittingOrientations:
        r"""
        Return the set of the fitting orientations (Definition 26 of [BK2016]_).

        EXAMPLES:

        There are at least as many as the homological weight (Proposition 28)::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.DunceHat()
            sage: T = X.rooted_forest(X, [[1, 6], [2, 5], [3, 4], [3, 7], [4, 5], [6, 8], [7, 8]])
            sage: T.fitting_orientations().cardinality(), T.homological_weight()
            (3, 1)
        """
        return FittingOrientations(self._pair, self)

    def fitting_orientation(self) -> FittingOrientation:
        r"""
        Return one fitting orientation, found as a bipartite matching in polynomial time.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: phi = forest_complexes.Complete(20, 2).rooted_forest().fitting_orientation()
            sage: len(phi), all(ridge.is_face(face) for ridge, face in phi.items())
            (171, True)
        """
        return some_orientation(self._pair, self)

    def surviving_orientation(
        self, h: FGP_Element | Sequence[IntegerLike] | IntegerLike = 0
    ) -> FittingOrientation:
        r"""
        Return the one orientation of a class that has no partner under :ref:`the rule <rule>`.

        INPUT:

        - ``h`` -- (default: 0) an element of `H_{d-1}(F, R)`, or its coordinates as the picture of
          :meth:`fitting_orientations` shows them: one integer for a cyclic group, and otherwise a list

        This is a bijection from the group onto a set of positive orientations, as Question 35 of
        [BK2016]_ asks. The entries of :meth:`matrix` must be 0 and `\pm 1`.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: T = simplicial_complexes.MooreSpace(5).rooted_forest()
            sage: H = T.relative_homology()[1]
            sage: [T.surviving_orientation(h).homology_class() for h in H]
            [(0), (1), (2), (3), (4)]
            sage: T.surviving_orientation(3).homology_class()
            (3)
            sage: T.surviving_orientation([1, 2])
            Traceback (most recent call last):
            ...
            ValueError: [1, 2] is not in the group C5: name a class by one of its elements, or by its
            coordinates, as in surviving_orientation(1)

        ALGORITHM:

        The walk from the origin. No bound on its length is known. It shows its steps after two
        seconds, and stops on Ctrl-C.
        """
        classes = Classes.of(self._pair)
        return FittingOrientation(self._pair, classes.survivor(classes.coordinates(h)), self)

    def _marks(self) -> Marks:
        return Marks(self._pair.columns, self._pair.root_positions())

    def plot(self, arrows: bool | None = None, **options: Any) -> Graphics:
        r"""
        Return a picture: the forest shaded, the root bold, the rest of the complex faint.

        In a graph each tree has its own colour.

        INPUT:

        - ``arrows`` -- (optional) whether each edge of a forest in a graph points towards its root, as the arcs
          of a random forest of a digraph do. That is the default for a :class:`ForestCellComplex` of a graph.
        - ``options`` -- those of :meth:`ForestComplex.plot`; and ``unused_faces=False``, which leaves out
          the faces that are not in the forest, and lays out the rest without them

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.Torus().rooted_forest().plot()
            Graphics object consisting of ... graphics primitives
            sage: T = forest_complexes.Complete(7, 2).random_rooted_forest(seed=1)
            sage: len(T.plot(unused_faces=False)) < len(T.plot())
            True
        """
        boundary = self._pair.boundary
        if arrows is None:
            arrows = boundary.is_graph and type(boundary.faces) is Cells
        if arrows and not boundary.has_trees:
            advice = "elsewhere plot one of the fitting_orientations()"
            raise ValueError(f"arrows=True is for graphs; {advice}")
        if arrows:
            return self.fitting_orientation().plot(**options)
        return figure(boundary, self._marks(), **options)

    def plot3d(self, **options: Any) -> Graphics3d:
        r"""
        Return the picture of :meth:`plot` in space; see :meth:`ForestComplex.plot3d`.

        INPUT:

        - ``options`` -- those of :meth:`ForestComplex.plot3d`; ``unused_faces``, as for :meth:`plot`; and
          ``left_out``, which is described below

        A large forest hides itself. With ``left_out=True``, which is the default beyond 5000 top faces
        and ridges, the picture shows **the faces that are not in the forest**, and no root. The squares of
        a box are the walls of a maze, and those that are left out are its doors. A rod is then drawn
        through each door, and the rods of each way to the outside have their own colour.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: forest_complexes.Bipyramid().rooted_forest().plot3d()
            Graphics3d Object
            sage: B = forest_complexes.Lattice([4, 4, 4], 2)
            sage: B.rooted_forest(B.random_spanning_forest()).plot3d(left_out=True)
            Graphics3d Object
        """
        return figure3d(self._pair.boundary, self._marks(), **options)

    def _identity(self) -> Pair:
        return self._pair

    def _repr_(self) -> str:
        return f"Rooted forest with {self._pair.summary()}"

    def _latex_(self) -> str:
        pair = self._pair
        forest = pair.boundary.faces.latex(pair.columns)
        return rf"\left({forest}, {pair.boundary.ridges.latex(pair.root_positions())}\right)"

    def _stored_form_(self) -> StoredForm:
        return ("rooted forest", self._pair.boundary, *self._pair.plain())
