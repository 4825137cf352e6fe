r"""
Methods for forests and roots

These are the definitions of Sections 2 and 3 of [BK2016]_. All of them work in the top dimension
`d` of the complex. Its `d`-faces are the *top faces*, and all its `(d-1)`-faces are the *ridges*.

EXAMPLES::

    sage: from sage_forests.all import *
    sage: X = simplicial_complexes.Sphere(2)
    sage: X.is_forest(X), X.is_spanning_tree(X.top_faces()[1:])
    (False, True)
    sage: X.is_root([[0, 1], [1, 2], [2, 3]])
    True
"""

from __future__ import annotations

from sage.matroids.linear_matroid import LinearMatroid
from sage.matroids.matroid import Matroid
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.element import Matrix
from sage.topology.cell_complex import GenericCellComplex

from ..boundary.access import boundary_of
from ..boundary.cells import Cells
from ..forests.face_sets import Forests, Roots
from ..linalg.dense import reduced_echelon_form
from ..linalg.elimination import Elimination
from ..linalg.peeling import Peeling
from ..linalg.sparse import SparseMatrix
from ..support.arguments import optional_integer
from ..support.limits import require_memory
from ..support.progress import watched
from ..support.signals import interrupts_deferred
from ..types import Cell, CellSet, IntegerLike
from .span_methods import characteristic, first_basis

# Beyond this number of operations, the rows of a matroid are reduced beforehand, where Ctrl-C is heard.
_LONG_REDUCTION = 10**6


def on_faces(complex_: GenericCellComplex, faces: CellSet) -> Elimination:
    """Return the elimination of the columns of some top faces."""
    boundary = boundary_of(complex_)
    return Elimination(boundary.matrix.with_columns(boundary.faces.indices(faces)))


def outside_root(complex_: GenericCellComplex, root: CellSet) -> SparseMatrix:
    """Return the rows of the boundary matrix for the ridges outside ``root``."""
    boundary = boundary_of(complex_)
    return boundary.matrix.submatrix(boundary.ridges.indices_outside(root))


def _rank(complex_: GenericCellComplex) -> int:
    return boundary_of(complex_).elimination.rank


def _matroid(elimination: Elimination, cells: Cells, dual: bool = False) -> Matroid:
    require_memory(100 * elimination.rank * len(cells), "Sage's dense form of this matroid")
    rows = elimination.matrix.submatrix(sorted(elimination.pivot_rows)).to_sage()
    # Sage would reduce the rows itself, deaf to Ctrl-C.
    if elimination.rank**2 * len(cells) > _LONG_REDUCTION:
        rows = reduced_echelon_form(rows)
    rows, groundset = rows.change_ring(QQ), list(cells)
    with interrupts_deferred():
        matroid = LinearMatroid(matrix=rows, groundset=groundset)
        return matroid.dual() if dual else matroid


class ForestMethods:
    """The boundary matrix, its matroids, and the sets of forests and roots."""

    def top_faces(self) -> list[Cell]:
        r"""
        Return the faces of the top dimension, in the order of the boundary matrix's columns.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: ForestComplex([[3, 4], [3, 2, 1], [0, 1, 2]]).top_faces()
            [(0, 1, 2), (1, 2, 3)]
        """
        return list(boundary_of(self).faces)

    def ridges(self) -> list[Cell]:
        r"""
        Return the faces one dimension below the top, in the order of the boundary matrix's rows.

        EXAMPLES:

        A ridge need not lie in a top face. In dimension 0 the only ridge is empty::

            sage: from sage_forests.all import *
            sage: ForestComplex([[1, 2, 3], [3, 4]]).ridges()
            [(1, 2), (1, 3), (2, 3), (3, 4)]
            sage: ForestComplex([[1], [2]]).ridges()
            [()]
        """
        return list(boundary_of(self).ridges)

    def boundary_matrix(self) -> Matrix:
        r"""
        Return the top boundary map, as a sparse integer matrix from top faces to ridges.

        It equals ``chain_complex().differential(d)``, but builds no lower faces. In dimension 0 it is the augmentation.

        EXAMPLES:

        Example 6 of [BK2016]_::

            sage: from sage_forests.all import *
            sage: ForestComplex([[1, 2, 3]]).boundary_matrix()
            [ 1]
            [-1]
            [ 1]
        """
        return boundary_of(self).matrix.to_sage(sparse=True)

    def simplicial_matroid(self) -> Matroid:
        r"""
        Return the matroid on the top faces whose independent sets are the forests.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: M = simplicial_complexes.Torus().simplicial_matroid()
            sage: M.is_isomorphic(matroids.Uniform(13, 14))
            True
        """
        boundary = boundary_of(self)
        return _matroid(boundary.elimination, boundary.faces)

    def root_matroid(self) -> Matroid:
        r"""
        Return the matroid on the ridges whose bases are the roots.

        Its independent sets are the relatively free sets, and its spanning sets the relatively generating ones.

        EXAMPLES:

        The roots of a sphere are the spanning trees of its graph (Example 10 of [BK2016]_)::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.Sphere(2).root_matroid().is_isomorphic(matroids.CompleteGraphic(4))
            True
        """
        boundary = boundary_of(self)
        return _matroid(boundary.row_elimination, boundary.ridges, dual=True)

    def is_forest(self, F: CellSet, base_ring: Ring = QQ) -> bool:
        r"""
        Return whether a set of top faces carries no cycle.

        INPUT:

        - ``F`` -- an iterable of top faces, or a complex for its faces of that dimension
        - ``base_ring`` -- (default: ``QQ``) the field of the coefficients: the rationals, or ``GF(p)`` for a prime `p`

        EXAMPLES:

        The projective plane is a forest, although it is a cycle modulo 2::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.RealProjectivePlane()
            sage: X.is_forest(X), X.is_forest(X, GF(2))
            (True, False)
            sage: X.is_forest([[0, 1, 3]])
            Traceback (most recent call last):
            ...
            ValueError: [0, 1, 3] is not a 2-dimensional face of the complex
        """
        if not (prime := characteristic(base_ring)):
            return on_faces(self, F).corank == 0
        boundary = boundary_of(self)
        columns = boundary.faces.indices(F)
        with watched("forest"):
            return len(first_basis(boundary, columns, prime)) == len(columns)

    def is_spanning(self, F: CellSet) -> bool:
        r"""
        Return whether the boundaries of these top faces span those of all, over the rationals.

        INPUT:

        - ``F`` -- an iterable of top faces, or a complex for its faces of that dimension

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.Torus()
            sage: [X.is_spanning(X.top_faces()[k:]) for k in range(3)]
            [True, True, False]
        """
        return on_faces(self, F).rank == _rank(self)

    def is_spanning_forest(self, F: CellSet) -> bool:
        r"""
        Return whether these top faces are a maximal forest.

        INPUT:

        - ``F`` -- an iterable of top faces, or a complex for its faces of that dimension

        EXAMPLES:

        Example 7 of [BK2016]_::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.Torus()
            sage: all(X.is_spanning_forest(set(X.top_faces()) - {f}) for f in X.top_faces())
            True
        """
        elimination = on_faces(self, F)
        return elimination.corank == 0 and elimination.rank == _rank(self)

    def is_spanning_tree(self, F: CellSet) -> bool:
        r"""
        Return whether these top faces are a spanning forest that leaves no rational homology.

        INPUT:

        - ``F`` -- an iterable of top faces, or a complex for its faces of that dimension

        That needs a complex whose reduced `H_{d-1}` is finite, as that of a connected graph is.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X, Y = simplicial_complexes.RealProjectivePlane(), simplicial_complexes.KleinBottle()
            sage: X.is_spanning_tree(X), Y.is_spanning_tree(Y), Y.is_spanning_forest(Y)
            (True, False, True)
        """
        return self.is_spanning_forest(F) and boundary_of(self).is_acyclic_below()

    def core_faces(self, F: CellSet | None = None) -> frozenset[Cell]:
        r"""
        Return the top faces that are left when no ridge is free.

        INPUT:

        - ``F`` -- (default: all) a set of top faces

        A ridge is *free* if just one of the remaining faces holds it, and that face is then removed. The
        result does not depend on the order, and is empty exactly if `F` collapses to a lower dimension. In
        a cell complex, a free ridge must have the entry `\pm 1` in the boundary matrix. The time is linear.

        EXAMPLES:

        The dunce hat is contractible, and has no free edge::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.DunceHat()
            sage: len(X.core_faces()), X.core_faces(X.top_faces()[1:])
            (17, frozenset())

        A Möbius strip collapses to a circle, though not onto its rim::

            sage: M = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
            sage: T = M.rooted_forest(M, [[0, 2], [1, 3], [2, 4], [0, 3], [1, 4]])
            sage: M.core_faces(), T.fitting_orientation().is_gradient()
            (frozenset(), False)
        """
        boundary = boundary_of(self)
        columns = range(len(boundary.faces)) if F is None else boundary.faces.indices(F)
        return boundary.faces.subset(Peeling(boundary.matrix, columns).left())

    def is_relatively_free(self, R: CellSet) -> bool:
        r"""
        Return whether no nonzero boundary lies within a set of ridges.

        INPUT:

        - ``R`` -- an iterable of ridges, or a complex for its faces of that dimension

        EXAMPLES:

        On a surface this means that cutting along `R` does not disconnect it::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.Torus()
            sage: X.is_relatively_free([[0, 1], [1, 3], [0, 3]]), X.is_relatively_free([[0, 1], [1, 2], [0, 2]])
            (True, False)
        """
        return Elimination(outside_root(self, R)).rank == _rank(self)

    def is_relatively_generating(self, R: CellSet) -> bool:
        r"""
        Return whether every ridge is, up to a rational boundary, a combination of those in ``R``.

        INPUT:

        - ``R`` -- an iterable of ridges, or a complex for its faces of that dimension

        EXAMPLES:

        In a graph this means that `R` meets every component::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[1, 2], [3, 4]])
            sage: X.is_relatively_generating([1, 2]), X.is_relatively_generating([1, 2, 3])
            (False, True)
        """
        rows = outside_root(self, R)
        return Elimination(rows).rank == rows.nrows

    def is_root(self, R: CellSet) -> bool:
        r"""
        Return whether a set of ridges is relatively free and relatively generating.

        INPUT:

        - ``R`` -- an iterable of ridges, or a complex for its faces of that dimension

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.RealProjectivePlane()
            sage: X.is_root(graphs.PathGraph(6)), X.is_root(graphs.CycleGraph(6))
            (True, False)
        """
        rows = outside_root(self, R)
        return rows.nrows == _rank(self) == Elimination(rows).rank

    def forests(self, size: IntegerLike | None = None) -> Forests:
        r"""
        Return the set of the forests, the smaller ones first.

        INPUT:

        - ``size`` -- (optional) the number of top faces

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = forest_complexes.Complete(5, 2)
            sage: X.forests(size=4)
            Forests with 4 faces of Complete 2-complex on 5 vertices
            sage: binomial(10, 4) - X.forests(size=4).cardinality()    # five tetrahedra
            5
        """
        return Forests(boundary_of(self), "forests", optional_integer(size, "size"))

    def spanning_forests(self) -> Forests:
        r"""
        Return the set of the maximal forests.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: [sorted(F) for F in ForestComplex(graphs.CycleGraph(3)).spanning_forests()]
            [[(0, 1), (0, 2)], [(0, 1), (1, 2)], [(0, 2), (1, 2)]]
        """
        return Forests(boundary_of(self), "spanning_forests", _rank(self))

    def spanning_trees(self) -> Forests:
        r"""
        Return the set of the spanning trees: all the spanning forests, or none.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: ForestComplex(graphs.PetersenGraph()).spanning_trees().cardinality()
            2000
            sage: simplicial_complexes.Torus().spanning_trees().cardinality()
            0
        """
        boundary = boundary_of(self)
        # A tree has a face for each independent cycle of ridges; the rank may fall short of that.
        return Forests(boundary, "spanning_trees", boundary.ridge_cycle_rank())

    def roots(self, forest: CellSet | None = None) -> Roots:
        r"""
        Return the set of the roots of the complex, or of one of its forests.

        INPUT:

        - ``forest`` -- (optional) a forest `F`; the result is then the set of all `R` for
          which `(F, R)` is a rooted forest

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = forest_complexes.Bipyramid()
            sage: X.roots().cardinality(), X.roots([[2, 3, 4]]).cardinality()
            (75, 3)
        """
        boundary = boundary_of(self)
        return Roots(boundary, None if forest is None else boundary.faces.indices(forest))
