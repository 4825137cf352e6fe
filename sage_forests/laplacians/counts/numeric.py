r"""
Determinants of sums of terms, where no weight is expanded

EXAMPLES::

    sage: from sage_forests.laplacians.counts.numeric import over_rationals
    sage: from sage_forests.laplacians.terms import Term
    sage: over_rationals(2, [Term(1/2, {0: 1r, 1: 1r}, {0: 1r, 1: 1r}), Term(3/1, {1: 1r}, {1: 1r})])
    3/2
"""

from functools import partial
from math import lcm
from typing import Any

from sage.matrix.matrix2 import Matrix as GenericMatrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ...linalg.determinants.choice import enclosed_determinant
from ...linalg.determinants.fractions import cleared, gaussian_determinant, rational_determinant
from ...linalg.determinants.gram import BasisSum
from ...linalg.sparse import SparseMatrix
from ...support import timing
from ...support.interrupts import interruptibly
from ...support.limits import require_memory
from ...support.progress import report
from ...weights.floats import is_floating_field, is_interval_field, real_field
from ...weights.results import ball_fields, common_rounding
from ...weights.rings import gaussian_field, is_boolean_ring
from ..terms import Term, entries_of, integer_matrix, sage_matrix, with_weights

# The memory of one entry of a matrix of complex balls, with its copies.
_BYTES_PER_BALL = 1500


def over_rationals(size: int, terms: list[Term]) -> Rational:
    """Return the determinant for rational weights."""
    if any(term.left != term.right for term in terms):
        return rational_determinant(size, entries_of(size, terms))
    bases = BasisSum(SparseMatrix(size, [term.left for term in terms]))
    return bases.exact([QQ(term.weight) for term in terms]) if bases.rank == size else QQ.zero()


def _in_balls(size: int, terms: list[Term], field: Ring) -> list[Rational] | None:
    """Return a real and an imaginary part that round as those of the determinant do, if Arb finds them."""
    require_memory(_BYTES_PER_BALL * size**2, f"a determinant of size {size} over {field}")

    def attempt(balls: ComplexBallField) -> list[Any]:
        enclosed = [term._replace(weight=balls(*term.weight.list())) for term in terms]
        value = sage_matrix(size, enclosed, balls).dense_matrix().determinant()
        return [common_rounding(part, real_field(field)) for part in (value.real(), value.imag())]

    for balls in ball_fields(field):
        report("in balls")
        parts = interruptibly(partial(attempt, balls), timing.ball_determinant(size))
        if None not in parts:
            return parts
    return None


def over_gaussians(size: int, terms: list[Term], rounded_in: Ring | None) -> RingElement:
    """
    Return the determinant for Gaussian rational weights, or a number that rounds to the same value in the
    field ``rounded_in``.
    """
    if is_floating_field(rounded_in) and (parts := _in_balls(size, terms, rounded_in)):
        return gaussian_field()(parts)
    scale = ZZ(lcm(*{int(part.denominator()) for term in terms for part in term.weight.list()}))
    sides = (with_weights(terms, [int(t.weight[k] * scale) for t in terms]) for k in (0, 1))
    real, imaginary = (integer_matrix(size, side) for side in sides)
    return gaussian_field()(gaussian_determinant(real, imaginary)) / scale**size


def sages_determinant(size: int, terms: list[Term], ring: Ring) -> RingElement:
    """Return the determinant in a ring of which nothing more is known."""
    require_memory(200 * size**2, f"a determinant of size {size} over {ring}")
    matrix = sage_matrix(size, terms, ring).dense_matrix()
    if is_boolean_ring(ring):  # Sage would ask Singular, and misread its answer.
        return GenericMatrix.determinant(matrix, algorithm="df")
    if not is_interval_field(ring):
        return matrix.determinant()
    # Arb's elimination keeps the intervals far narrower than Sage's generic one.
    value = matrix.change_ring(ComplexBallField(2 * ring.precision())).determinant()
    return ring(value if real_field(ring) is not ring else value.real())


def in_intervals(size: int, terms: list[Term], bits: int) -> RealIntervalFieldElement | Rational:
    """
    Return an interval for the determinant with rational weights, accurate to ``bits`` bits; or the exact
    value, if that is quicker.
    """
    matrix, scale = cleared(size, entries_of(size, terms))
    found = enclosed_determinant(matrix, bits)
    return over_rationals(size, terms) if found is None else found / scale
