r"""
Methods for what a set of faces spans

Some top faces *span* a cycle of ridges if it is a combination of their boundaries. Over the rationals, a greedy forest,
a minimum forest or a shadow is exact, or is wrong with a probability below `2^{-64}`. Over a prime field it is exact.

EXAMPLES::

    sage: from sage_forests.all import *
    sage: K, P = forest_complexes.Complete(6, 2), simplicial_complexes.RealProjectivePlane()
    sage: [(len(K.greedy_forest(P, ring)), len(K.shadow(P, ring))) for ring in (QQ, GF(2))]
    [(10, 10), (9, 0)]
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Any

from sage.categories.fields import Fields
from sage.homology.chain_complex import Chain_class
from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import RingElement

from ..boundary.access import boundary_of
from ..boundary.labelled import Boundary
from ..laplacians.kernels.choice import require_ring
from ..laplacians.kernels.fillings import filling
from ..linalg.elimination import Elimination
from ..linalg.greedy import greedy_basis, spanned_columns
from ..linalg.products import image_of
from ..support.arguments import bad_argument, quoted
from ..support.limits import collector_paused
from ..support.progress import watched
from ..types import Cell, CellSet, Weights
from ..weights.arguments import own_face_weights
from ..weights.real import lightest_first
from ..weights.rings import CONVERSION_ERRORS


def characteristic(base_ring: Ring) -> int:
    """Return the characteristic of a prime field."""
    is_finite = base_ring in Fields().Finite()
    is_prime_field = is_finite and base_ring.order() == base_ring.characteristic()
    if base_ring is not QQ and not is_prime_field:
        raise bad_argument("base_ring", "QQ or GF(p) for a prime p", base_ring)
    return int(base_ring.characteristic())


def first_basis(boundary: Boundary, order: list[int], prime: int) -> list[int]:
    """Return the positions of the faces that are independent of those before them."""
    return greedy_basis(boundary.matrix, order, prime, boundary.spare_rows())


def _coefficient(value: Any, ridge: Any) -> Rational:
    with suppress(*CONVERSION_ERRORS, AttributeError):
        if isinstance(value, Fraction):
            return QQ((value.numerator, value.denominator))
        if not (number := py_scalar_to_element(value)).parent().characteristic():
            return QQ(number)
    raise ValueError(f"the coefficient of {quoted(ridge)} must be rational, not {quoted(value)}")


def _read_cycle(boundary: Boundary, cycle: Any) -> dict[int, Rational]:
    """Return the nonzero coefficients of a user's chain, by the positions of the ridges."""
    ridges, degree = boundary.ridges, boundary.dimension - 1
    if isinstance(cycle, Chain_class):
        others = (cycle.vector(k) for k in cycle.parent().nonzero_degrees() if k != degree)
        if len(vector := cycle.vector(degree)) != len(ridges) or any(others):
            raise ValueError(f"{quoted(cycle)} is no chain of this complex in degree {degree}")
        return {i: _coefficient(a, ridges[i]) for i, a in vector.dict().items()}
    if hasattr(cycle, "monomial_coefficients") and hasattr(cycle, "is_cycle"):
        cycle = cycle.monomial_coefficients()
    if not isinstance(cycle, Mapping):
        raise bad_argument("a cycle", "a dictionary from ridges to coefficients, or a chain", cycle)
    found: dict[int, Rational] = {}
    for ridge, value in cycle.items():
        position, sign = ridges.oriented(ridge)
        found[position] = found.get(position, 0) + sign * _coefficient(value, ridge)
    return {i: a for i, a in found.items() if a}


def _require_cycle(boundary: Boundary, chain: dict[int, Rational]) -> None:
    if boundary.dimension > 1 and (lower := boundary.lower):
        if total := image_of(lower.matrix, chain):
            k = min(total)
            cause = f"its boundary has the coefficient {total[k]} at {quoted(lower.ridges[k])}"
            hint = "a simplex is oriented as it is written"
            raise ValueError(f"the chain is no cycle: {cause}; {hint}")


@watched("filling")
@collector_paused()
def _filled(
    boundary: Boundary, cycle: Any, forest: Any, weights: Weights, ring: Ring | None, energy: bool
) -> Any:
    require_ring(ring)
    call = "effective_resistance()" if energy else "filling()"
    weights = own_face_weights(boundary, call, weights)
    chain = _read_cycle(boundary, cycle)
    faces = None if forest is None else boundary.faces.indices(forest)
    if faces and Elimination(boundary.matrix.with_columns(faces)).corank:
        raise ValueError(f"forest={quoted(forest)} is no forest: its faces carry a cycle")
    if (found := filling(boundary, chain, faces, weights, ring, energy)) is None:
        _require_cycle(boundary, chain)
    return found


class SpanMethods:
    """Greedy and minimum forests, shadows, fillings and resistances."""

    def greedy_forest(self, faces: CellSet, base_ring: Ring = QQ) -> frozenset[Cell]:
        r"""
        Return those of some top faces that are independent of the faces before them. Their number is the rank.

        INPUT:

        - ``faces`` -- a list of top faces; a set or a complex has them in the order of :meth:`top_faces`
        - ``base_ring`` -- (default: ``QQ``) the rationals, or ``GF(p)`` for a prime `p`

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: sorted(forest_complexes.Complete(4, 1).greedy_forest([(2, 3), (1, 3), (1, 2), (0, 1)]))
            [(0, 1), (1, 3), (2, 3)]
        """
        boundary, prime = boundary_of(self), characteristic(base_ring)
        with watched("greedy forest"), collector_paused():
            order = list(dict.fromkeys(boundary.faces.in_order(faces)))
            return boundary.faces.subset(first_basis(boundary, order, prime))

    def shadow(self, faces: CellSet, base_ring: Ring = QQ) -> frozenset[Cell]:
        r"""
        Return the other top faces whose boundaries are spanned by some faces: their shadow [LNPR2014]_.

        INPUT:

        - ``faces`` -- an iterable of top faces, or a complex for its faces of that dimension
        - ``base_ring`` -- (default: ``QQ``) the rationals, or ``GF(p)`` for a prime `p`

        EXAMPLES:

        The projective plane is a cycle modulo 2, so there nine of its triangles span the tenth::

            sage: from sage_forests.all import *
            sage: K, P = forest_complexes.Complete(6, 2), simplicial_complexes.RealProjectivePlane()
            sage: nine = P.top_faces()[1:]
            sage: K.shadow(nine), K.shadow(nine, GF(2))
            (frozenset(), frozenset({(0, 1, 2)}))
        """
        boundary, prime = boundary_of(self), characteristic(base_ring)
        with watched("shadow"), collector_paused():
            columns = boundary.faces.indices(faces)
            # The first faces of a list in order have few vertices. In a shuffled list more of them collapse.
            Random(0).shuffle(columns)
            spanned = spanned_columns(boundary.matrix, columns, prime, boundary.spare_rows())
            return boundary.faces.subset(spanned)

    def minimum_spanning_forest(
        self, face_weights: Weights = None, base_ring: Ring = QQ
    ) -> frozenset[Cell]:
        r"""
        Return the spanning forest of least total weight: the minimum spanning acycle of [HS2015]_.

        INPUT:

        - ``face_weights`` -- real :ref:`weights <weights>` of any sign; among equal ones, the
          earlier of :meth:`top_faces` is preferred. Transcendental weights that agree to 2000 bits count as equal.
        - ``base_ring`` -- (default: ``QQ``) the rationals, or ``GF(p)`` for a prime `p`

        Its faces are those that end a class of `H_{d-1}` when the top faces arrive in the order of their weights.

        EXAMPLES:

        The projective plane is a forest over the rationals. Modulo 2, its last triangle is dropped::

            sage: from sage_forests.all import *
            sage: K, P = forest_complexes.Complete(6, 2), simplicial_complexes.RealProjectivePlane()
            sage: F = K.minimum_spanning_forest({face: 0 for face in P.facets()})
            sage: F == set(P.facets()), K.torsion_group(F)
            (True, C2)
            sage: len(F - K.minimum_spanning_forest({face: 0 for face in P.facets()}, GF(2)))
            1
        """
        boundary, prime = boundary_of(self), characteristic(base_ring)
        with watched("minimum forest"), collector_paused():
            if face_weights is None:
                face_weights = own_face_weights(boundary, "a minimum", None)
            basis = first_basis(boundary, order := lightest_first(boundary, face_weights), prime)
        if len(order) < len(boundary.faces) and len(basis) < boundary.elimination.rank:
            graph = quoted(face_weights)
            raise ValueError(f"face_weights: the edges of {graph} hold no spanning forest")
        return boundary.faces.subset(basis)

    def filling(
        self,
        cycle: Any,
        forest: CellSet | None = None,
        face_weights: Weights = None,
        base_ring: Ring | None = None,
    ) -> dict[Cell, RingElement]:
        r"""
        Return a chain whose boundary is a cycle, as a dictionary from top faces to nonzero coefficients.

        INPUT:

        - ``cycle`` -- a dictionary from ridges to rational numbers, or a chain of Sage. A simplex is oriented by the
          order in which its vertices are written.
        - ``forest`` -- (optional) a forest, for the only filling in it. Otherwise the filling `c` is that of least
          *energy* `\sum c^2 / w`, which in a graph is the electric current.
        - ``face_weights``, ``base_ring`` -- as for :meth:`transfer_current_matrix`. A face of weight 0 is not used.
          With ``RDF``, a coefficient that is below the rounding errors counts as zero.

        The faces are oriented as in :meth:`boundary_matrix`. If there is no filling, a ``ValueError`` is raised.

        EXAMPLES:

        In the projective plane, only twice this loop bounds an integer chain::

            sage: from sage_forests.all import *
            sage: c = simplicial_complexes.RealProjectivePlane().filling({(0, 1): 1, (1, 3): 1, (3, 0): 1})
            sage: len(c), set(map(abs, c.values()))
            (10, {1/2})
            sage: G = forest_complexes.Complete(3, 1)
            sage: G.filling({1: 1, 0: -1}), G.filling({1: 1, 0: -1}, forest=[(0, 2), (1, 2)])
            ({(0, 1): 2/3, (0, 2): 1/3, (1, 2): -1/3}, {(0, 2): 1, (1, 2): -1})
        """
        boundary = boundary_of(self)
        if (found := _filled(boundary, cycle, forest, face_weights, base_ring, False)) is None:
            where = "the complex" if forest is None else "the forest"
            if face_weights is not None or boundary.weights:
                where += ", on the faces whose weights are not 0"
            raise ValueError(f"the cycle {quoted(cycle)} bounds nothing in {where}")
        return {boundary.faces[j]: value for j, value in found.items()}

    def effective_resistance(
        self, cycle: Any, face_weights: Weights = None, base_ring: Ring | None = None
    ) -> RingElement:
        r"""
        Return the least energy of a :meth:`filling` of a cycle, or ``Infinity`` if the cycle bounds nothing.

        INPUT:

        - ``cycle``, ``face_weights``, ``base_ring`` -- as for :meth:`filling`. The weights are conductances.

        EXAMPLES:

        In a graph, the cycle of two vertices is their difference::

            sage: from sage_forests.all import *
            sage: ForestComplex(graphs.PetersenGraph()).effective_resistance({0: 1, 2: -1})
            4/5
            sage: ForestComplex([[0, 1], [1, 2]]).effective_resistance({0: 1, 2: -1}, 'y')
            (y_0_1 + y_1_2)/(y_0_1*y_1_2)
            sage: ForestComplex([[0, 1], [2, 3]]).effective_resistance({0: 1, 2: -1})
            +Infinity
        """
        found = _filled(boundary_of(self), cycle, None, face_weights, base_ring, True)
        return Infinity if found is None else found
