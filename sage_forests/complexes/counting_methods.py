r"""
Methods for Laplacians and generating functions

These are Section 4 and Theorem 32 of [BK2016]_, and the Tutte polynomial. A determinant counts each
rooted forest with the square of its homological weight.

EXAMPLES::

    sage: from sage_forests.all import *
    sage: X = forest_complexes.Complete(5, 2)
    sage: X.rooted_forest_polynomial()[5], X.rooted_forest_polynomial(weighted=False)[5]
    (18750, 18714)
"""

from __future__ import annotations

import re
from math import prod

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ..bases.counting import count_minors
from ..bases.tutte import tutte_polynomial
from ..boundary.access import boundary_of
from ..boundary.derived import quotient_boundary
from ..boundary.labelled import Boundary
from ..laplacians.counts.choice import checked_ball_field, generating_function
from ..laplacians.counts.sums import Count, DirectedTreeNumber, Enumerator, TreeNumber
from ..laplacians.terms import laplacian
from ..linalg.charpoly import gram_charpoly, shifted_determinant
from ..linalg.products import gram_matrix
from ..linalg.sparse import complement
from ..support.arguments import bad_argument, checked_integer
from ..support.progress import watched
from ..types import CellSet, IntegerLike, Weights
from ..weights.arguments import with_defaults
from ..weights.exact import WeightTable, read_weights, terms_of
from ..weights.rings import variables_of


def _rooted_count(boundary: Boundary, root: list[int], is_directed: bool) -> Count:
    """Return the determinant of the Laplacian outside a relatively generating set (Corollary 21 of [BK2016]_)."""
    quotient = quotient_boundary(boundary, [[], root])
    count = TreeNumber(quotient, 1)
    if lacking := len(quotient.ridges) - count.bases.rank:
        raise ValueError(
            f"no forest has the {boundary.ridges.summary(root, 'root ridge')}: the set is not a root "
            f"and not relatively generating, and lacks {lacking} more"
        )
    if is_directed:
        return DirectedTreeNumber(boundary, complement(root, len(boundary.ridges)))
    if count.bases.rank < boundary.basis_sum().rank:
        return count
    # The count with this root is a square times the count without one. That is taken instead, since the whole
    # complex may have few eigenvalues.
    if boundary.is_graph:
        return TreeNumber(boundary, 1)
    order = prod(quotient.elimination.torsion) // prod(boundary.elimination.torsion)
    return TreeNumber(boundary, order**2)


def _given(boundary: Boundary, faces: Weights, incidences: Weights) -> dict[str, Weights]:
    return with_defaults(boundary, face_weights=faces, incidence_weights=incidences)


def _laplacian(boundary: Boundary, rows: list[int] | None, given: dict[str, Weights]) -> Matrix:
    if any(weights is not None for weights in given.values()):
        return laplacian(boundary.matrix, rows, WeightTable.of(boundary, None, **given))
    matrix = boundary.matrix if rows is None else boundary.matrix.submatrix(rows)
    return gram_matrix(matrix).to_sage(sparse=None)


def _weighted_polynomial(boundary: Boundary, name: str) -> Polynomial:
    """Return the rooted forest polynomial under the weights and the directions of a graph."""
    table = WeightTable(weights := read_weights(boundary, **_given(boundary, None, None)))
    symbols = (variables_of(term) for weight in table.values for term in terms_of(weight))
    if name in map(str, set().union(*symbols)):
        raise ValueError(f"the weights have the variable {name} too; pass another name as var")
    root = PolynomialRing(table.own_ring, name).gen()
    table = WeightTable(weights | {"root_weights": [root] * len(boundary.ridges)})
    return generating_function(Enumerator(boundary), table)


class CountingMethods:
    """Laplacians and what their determinants count."""

    def laplacian_matrix(
        self, face_weights: Weights = None, incidence_weights: Weights = None
    ) -> Matrix:
        r"""
        Return the Laplacian `L = \partial \partial^T`, with a row and a column for each ridge.

        INPUT:

        - ``face_weights`` -- (optional) :ref:`weights <weights>` `y_f` on the top faces
        - ``incidence_weights`` -- (optional) weights `w_{r,f}`, keyed by ``(ridge, face)``

        OUTPUT: the matrix with entries `\sum_f w_{r,f} \, y_f \, \partial_{r,f} \, \partial_{s,f}`;
        dense up to 1000 ridges and sparse beyond

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[1, 2], [2, 3]])
            sage: X.laplacian_matrix(face_weights='y')
            [        y_1_2        -y_1_2             0]
            [       -y_1_2 y_1_2 + y_2_3        -y_2_3]
            [            0        -y_2_3         y_2_3]

        Zero weights make a complex directed (Remark 33 of [BK2016]_). Here each edge may be
        left only from its smaller vertex::

            sage: X.laplacian_matrix(incidence_weights=lambda ridge, face: ridge[0] == min(face))
            [ 1 -1  0]
            [ 0  1 -1]
            [ 0  0  0]
        """
        boundary = boundary_of(self)
        return _laplacian(boundary, None, _given(boundary, face_weights, incidence_weights))

    def reduced_laplacian(
        self, root: CellSet, face_weights: Weights = None, incidence_weights: Weights = None
    ) -> Matrix:
        r"""
        Return the Laplacian without the rows and the columns of the ridges in ``root``.

        INPUT:

        - ``root`` -- any set of ridges
        - ``face_weights``, ``incidence_weights`` -- as for :meth:`laplacian_matrix`

        EXAMPLES:

        Corollary 21 of [BK2016]_::

            sage: from sage_forests.all import *
            sage: X = forest_complexes.Bipyramid()
            sage: R = X.roots().first()
            sage: X.reduced_laplacian(R).det()
            15
            sage: sum(X.rooted_forest(F, R).homological_weight()^2 for F in X.spanning_forests())
            15

        With weights::

            sage: ForestComplex(graphs.PathGraph(3)).reduced_laplacian([0, 2], 'y')
            [y_0_1 + y_1_2]
        """
        boundary = boundary_of(self)
        rows = boundary.ridges.indices_outside(root)
        return _laplacian(boundary, rows, _given(boundary, face_weights, incidence_weights))

    def rooted_forest_polynomial(
        self, var: str | Polynomial = "x", weighted: bool = True
    ) -> Polynomial:
        r"""
        Return `\det(L + x)`, which counts the rooted forests by the size of the root.

        INPUT:

        - ``var`` -- (default: ``'x'``) the name of the variable
        - ``weighted`` -- (default: ``True``) whether a rooted forest counts with the square
          of its homological weight, as in Theorem 19 of [BK2016]_, or counts once; the plain
          count is no determinant, and costs as much as ``cardinality()``. The weights and the directions of
          a :ref:`graph <graphs>` enter the first, and not the plain count.

        EXAMPLES:

        Examples 23 and 24 of [BK2016]_::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.RealProjectivePlane().rooted_forest_polynomial().factor()
            (x + 3)^4 * x^5 * (x^2 + 6*x + 4)^3
            sage: forest_complexes.Complete(20, 2).rooted_forest_polynomial('t').factor()
            t^19 * (t + 20)^171

        ALGORITHM:

        FLINT on each small connected block. On a large one, Lanczos' recurrence modulo many
        primes gives the minimal polynomial, and traces give the multiplicities. The start
        vector is random, so the minimal polynomial is checked on fresh random vectors; a
        wrong one passes with probability below `2^{-80}`. After four failures FLINT takes over.
        """
        if not re.fullmatch(r"[^\W\d_]\w*", str(var)):
            raise bad_argument("var", "the name of a variable", var)
        ring, boundary = PolynomialRing(ZZ, str(var)), boundary_of(self)
        if not weighted:
            counts = count_minors(boundary.elimination)
            return ring({len(boundary.ridges) - k: n for k, n in counts.items()})
        with watched("polynomial"):
            if boundary.weights:
                return _weighted_polynomial(boundary, str(var))
            return ring(shifted_determinant(gram_charpoly(boundary.matrix)).list())

    def rooted_forest_enumerator(
        self,
        root_weights: Weights = "x",
        face_weights: Weights = None,
        incidence_weights: Weights = None,
        base_ring: Ring | None = None,
    ) -> RingElement:
        r"""
        Return `\det(L_w + X)`, the generating function of Theorems 19 and 32 of [BK2016]_.

        INPUT:

        - ``root_weights`` -- (default: ``'x'``, an indeterminate for each ridge)
          :ref:`weights <weights>` on the ridges: the diagonal of `X`
        - ``face_weights``, ``incidence_weights`` -- as for :meth:`laplacian_matrix`
        - ``base_ring`` -- (optional) ``RBF`` or ``RIF``, as for :meth:`tree_number`; all the weights
          must then be real numbers

        OUTPUT: an element of the common ring of the weights, or of ``base_ring``

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[1, 2]])
            sage: X.rooted_forest_enumerator(face_weights='y')
            x_1*x_2 + x_1*y_1_2 + x_2*y_1_2
            sage: X.rooted_forest_enumerator(incidence_weights='w')
            x_1*x_2 + x_2*w_1__1_2 + x_1*w_2__1_2
            sage: B = forest_complexes.Bipyramid()
            sage: B.rooted_forest_enumerator(1), B.rooted_forest_enumerator(GF(101)(1))
            (3456, 22)

        The logarithm of the value, divided by the number of ridges, is a free energy::

            sage: G = ForestComplex(graphs.Grid2dGraph(50, 50))
            sage: round(G.rooted_forest_enumerator(1/10, base_ring=RBF).log().mid() / 2500, 6)
            1.190235

        ALGORITHM:

        Numbers go the way of :meth:`tree_number`. Weights with indeterminates of their own are expanded by deletion
        and contraction, which drops a zero branch at once, so the cost follows the size of the
        answer. Where terms can cancel (incidence weights, negative weights), a branch is judged
        zero at a random point, and the chance of any error is below `2^{-64}`. Weights that share a few
        variables go to :ref:`interpolation <interpolation>` wherever that is quicker.
        """
        boundary, field = boundary_of(self), checked_ball_field(base_ring)
        given = _given(boundary, face_weights, incidence_weights)
        table = WeightTable.of(boundary, field, root_weights=root_weights, **given)
        with watched("enumerator"):
            return generating_function(Enumerator(boundary), table)

    def tree_number(
        self,
        root: CellSet | None = None,
        face_weights: Weights = None,
        base_ring: Ring | None = None,
        incidence_weights: Weights = None,
    ) -> RingElement:
        r"""
        Return the number of spanning forests, each counted with its squared torsion.

        INPUT:

        - ``root`` -- (optional) a relatively generating set `R` of ridges, such as a root of the complex or
          several vertices of a connected graph. The sum is then over the forests `F` with the root `R`, each
          counted with `|H_{d-1}(F, R)|^2`, and is the determinant of :meth:`reduced_laplacian`.
        - ``face_weights`` -- (optional) :ref:`weights <weights>`; each forest is multiplied by those of its faces
        - ``base_ring`` -- (optional) ``RBF`` or ``RIF``, for a ball or an interval that provably holds
          the value. It has at least five digits, and usually about eight. Its cost follows the size of the
          Laplacian's triangular factor. A planar grid with a million vertices takes under a minute. The
          periodic `8^4` lattice has only 41,000 edges and squares, and takes about a minute. Both need
          4.7 GB. A field of more than 53 bits gets its full precision, which is slower.
        - ``incidence_weights`` -- (optional, with a ``root``) a weighted ``DiGraph``, or other weights as
          for :meth:`laplacian_matrix`. The result is then the determinant of that Laplacian outside
          the root. For a directed graph this is Tutte's count of the trees whose arcs lead to the root.

        EXAMPLES:

        Kalai's formula `n^{\binom{n-2}{d}}`::

            sage: from sage_forests.all import *
            sage: forest_complexes.Complete(12, 2).tree_number().factor()
            2^90 * 3^45
            sage: ForestComplex(graphs.CycleGraph(3)).tree_number(face_weights='y')
            y_0_1*y_0_2 + y_0_1*y_1_2 + y_0_2*y_1_2

        A root can contribute a square factor of its own::

            sage: X = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
            sage: X.tree_number(), X.tree_number(root=[[0, 2], [1, 3], [2, 4], [0, 3], [1, 4]])
            (1, 4)

        A path that is rooted at both ends loses any one of its edges::

            sage: ForestComplex(graphs.PathGraph(5)).tree_number([0, 4])
            4

        A directed graph has a count for each root::

            sage: X = ForestCellComplex(DiGraph([(0, 1, 2), (1, 2, 3), (2, 0, 5), (2, 1, 1)], weighted=True))
            sage: [X.tree_number([v]) for v in range(3)]
            [15, 12, 6]

        The logarithm, divided by the number of vertices, is the tree entropy of a graph::

            sage: G = ForestComplex(graphs.Grid2dGraph(50, 50))
            sage: ball = G.tree_number(base_ring=RBF)
            sage: G.tree_number() in ball, round(ball.log().mid() / 2500, 6)
            (True, 1.130447)

        ALGORITHM:

        A Gram determinant of the rows or, if it is far smaller, of the kernel. A large one comes from one sparse
        factorisation, whose error bound makes the result :ref:`proved <exactness>`. Where the eigenvalues are so few
        that their product is cheaper, that is taken, with the check described in :meth:`rooted_forest_polynomial`.
        """
        boundary, field = boundary_of(self), checked_ball_field(base_ring)
        given = _given(boundary, face_weights, incidence_weights)
        is_directed = given["incidence_weights"] is not None
        if is_directed and root is None:
            if boundary.elimination.rank < len(boundary.ridges):
                other = "; or build the complex with directed=False" * (incidence_weights is None)
                raise ValueError(
                    "with arcs or incidence_weights the count depends on the root: pass root=[v] for a vertex v of "
                    f"a connected graph, and in general one of roots(), such as root=X.rooted_forest().root(){other}"
                )
            root = []  # This is the only root, as in a quotient by the sink.
        with watched("tree number"):
            if root is None:
                count: Count = TreeNumber(boundary, 1)
            else:
                count = _rooted_count(boundary, boundary.ridges.indices(root), is_directed)
            return generating_function(count, WeightTable.of(boundary, field, **given))

    def tutte_polynomial(self, torsion_power: IntegerLike = 0) -> MPolynomial:
        r"""
        Return `\sum_A t(A)^e (x-1)^{r - \operatorname{rank} A} (y-1)^{|A| - \operatorname{rank} A}`.

        The sum is over all sets `A` of top faces, and `t(A)` is the order of the torsion of the
        cokernel of `\partial` on `A`.

        INPUT:

        - ``torsion_power`` -- (default: 0) the exponent `e`: 0 gives the Tutte polynomial of
          :meth:`simplicial_matroid`, 1 the arithmetic one, and 2 one whose value at `(1, 1)` is :meth:`tree_number`

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.RealProjectivePlane()
            sage: [X.tutte_polynomial(e) for e in range(3)]
            [x^10, x^10 + 1, x^10 + 3]
            sage: forest_complexes.Complete(6, 2).tutte_polynomial(2)(1, 1)
            46656

        ALGORITHM:

        On each block of the matrix, deletion and contraction with equal minors merged, over the
        integers if torsion counts; or one set of faces from each orbit of the symmetries.
        Both take exponential time, and raise :class:`OutOfReachError` when they have no prospect.
        """
        power = checked_integer(torsion_power, "torsion_power")
        return tutte_polynomial(boundary_of(self).elimination, power)
