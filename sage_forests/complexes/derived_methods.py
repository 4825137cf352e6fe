r"""
Methods that make a new complex: boundary conditions, and conditioning

EXAMPLES:

The spanning trees of a graph that contain an edge, and those that avoid it::

    sage: from sage_forests.all import *
    sage: X = ForestComplex(graphs.PetersenGraph())
    sage: X.contraction([[0, 1]]).tree_number(), X.tree_number(face_weights={(0, 1): 0}), X.tree_number()
    (1200, 800, 2000)
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..boundary.access import boundary_of
from ..boundary.derived import contraction_boundary, quotient_boundary, vanishing_combinations
from ..boundary.labelled import Boundary
from ..boundary.simplicial import simplicial_boundary
from ..boundary.subcomplexes import subcomplex_positions
from ..forests.rooted_forest import forest_elimination
from ..linalg.sparse import complement
from ..support.limits import collector_paused
from ..support.progress import watched
from ..types import CellSet

if TYPE_CHECKING:
    from .cellular import ForestCellComplex


def _in_stored_order(complex_: Any) -> Boundary:
    """Return a boundary map whose cells keep their positions when it is saved. Sage's own order may be random."""
    boundary = boundary_of(complex_)
    is_sorted = boundary.has_sorted_cells()
    return boundary if is_sorted else simplicial_boundary(complex_, sorts_lexicographically=True)


def _cell_complex(derived: Boundary, whole: Boundary, gone: list[int]) -> ForestCellComplex:
    """Return the complex of a map that has lost some top faces of a whole. The others keep their weights."""
    from .cellular import ForestCellComplex  # which has these methods itself

    derived.weights = whole.weights and whole.weights.among(complement(gone, len(whole.faces)))
    return ForestCellComplex(derived)


class DerivedMethods:
    """Quotients and contractions."""

    def quotient(self, A: CellSet) -> ForestCellComplex:
        r"""
        Return the complex of the cells outside a subcomplex: `G/R`, after Lemma 14 of [BK2016]_.

        INPUT:

        - ``A`` -- a subcomplex; or cells of any dimensions, which stand for the subcomplex that they generate; or a
          dictionary from dimensions to such cells. Where cells are numbered, a bare number is that of a ridge.

        OUTPUT: a :class:`ForestCellComplex` whose cells keep their names, and whose chain complex is the relative one

        If a set `R` of ridges is relatively generating, the spanning forests of the quotient by `R` are the
        forests with the root `R`. This is the *wired* boundary condition of probability, and the *sink* of
        a sandpile. The torsion of such a forest in the quotient is its group `H_{d-1}(F, R)`.

        A chain complex does not say where a cell with the boundary 0 is attached. Such a cell is refused, unless a
        dictionary also lists the cells of a lower dimension.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: Q = ForestComplex(graphs.PathGraph(5)).quotient([0, 4])
            sage: Q.ridges(), Q.tree_number(), Q.critical_group()
            ([(1,), (2,), (3,)], 4, C4)
            sage: sorted(Q.spanning_forests().first())
            [(0, 1), (1, 2), (2, 3)]

        A Möbius strip modulo its rim is a projective plane::

            sage: M = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
            sage: M.quotient([[0, 2], [1, 3], [2, 4], [0, 3], [1, 4]]).chain_complex().homology(1)
            C2

        A loop comes with its vertex::

            sage: ForestCellComplex(delta_complexes.Torus()).quotient({1: [0]}).f_vector()
            [1, 0, 2, 2]
        """
        whole = _in_stored_order(self)
        removed = subcomplex_positions(whole, A)
        return _cell_complex(quotient_boundary(whole, removed), whole, removed[0])

    def contraction(self, C: CellSet) -> ForestCellComplex:
        r"""
        Return a complex whose spanning forests, with ``C`` added, are those that contain ``C``.

        INPUT:

        - ``C`` -- a forest

        OUTPUT: a :class:`ForestCellComplex`. Its top faces are those outside `C`, under their own names.
        Its ridges go by position: they are a basis of the integer combinations of ridges that vanish on `C`.

        Write `t(C)` for the order of the torsion of `C`. The torsion of a forest that contains `C` has `t(C)` times the
        order that the rest of that forest has in the contraction. So a random spanning forest of the contraction has
        the conditional law, whether determinantal or uniform, and the tree number of the contraction is the weighted
        count of the forests that contain `C`, divided by `t(C)^2`. The torsion groups themselves agree if `t(C) = 1`.

        In a graph, the new ridges are the merged vertices. Elsewhere **the basis is arbitrary**. Forests, their
        torsion, their laws and the groups are the same for every basis. A call whose answer is not is refused:
        everything about roots, rooted forests, orientations, quotients, orbits or the Laplacian.
        ``ForestCellComplex(Y.boundary_matrix(), dimension=d)`` fixes the basis of a contraction ``Y``, and has them
        all.

        EXAMPLES:

        A random hypertree on nine vertices that contains a projective plane::

            sage: from sage_forests.all import *
            sage: K, P = forest_complexes.Complete(9, 2), simplicial_complexes.RealProjectivePlane()
            sage: F = K.contraction(P).random_spanning_forest() | set(P.facets())
            sage: K.is_spanning_tree(F), K.torsion_group(F).order() % 2
            (True, 0)

        The probability of that condition::

            sage: 2^2 * K.contraction(P).tree_number() / K.tree_number() == K.transfer_current_matrix(faces=P).det()
            True
        """
        whole = _in_stored_order(self)
        forest = whole.faces.indices(C)
        with watched("contraction"), collector_paused():
            forest_elimination(whole, forest)  # This refuses a set with a cycle.
            rows = vanishing_combinations(whole, forest)
            return _cell_complex(contraction_boundary(whole, forest, rows), whole, forest)
