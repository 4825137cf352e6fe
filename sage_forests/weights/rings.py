r"""
Bringing weights from any ring down to the integers

A determinant is a polynomial with integer coefficients in its entries. It can therefore be computed
on lifts of the weights, and mapped back. That keeps the work in FLINT for finite fields too.

EXAMPLES::

    sage: from sage_forests.weights.rings import rational_lift
    sage: rational_lift(GF(7)(-1)), rational_lift(QQbar(1/4)), rational_lift(sqrt(2))
    (6, 1/4, None)
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

# A monomial is its pairs (index of a variable, positive exponent).
Monomial = tuple[tuple[int, int], ...]
# Sage's rings raise any of these for what they cannot convert.
CONVERSION_ERRORS = (TypeError, ValueError, NotImplementedError, ArithmeticError, AttributeError)


def is_boolean_ring(ring: Ring) -> bool:
    """Return whether this is a ring of Boolean polynomials, without importing their library."""
    return type(ring).__name__ == "BooleanPolynomialRing"


def is_polynomial_ring(ring: Ring) -> bool:
    """Return whether this is a ring of polynomials, with no relations between its variables."""
    kinds = MPolynomialRing_base, PolynomialRing_commutative
    return isinstance(ring, kinds) and not is_boolean_ring(ring)


@cache
def gaussian_field() -> Ring:
    """Return the field in which complex floating-point numbers are exact."""
    return QuadraticField(-1, "I")


def for_each_distinct(convert: Callable[[Any], Any], values: Sequence[RingElement]) -> list[Any]:
    """Convert each object once. Equal weights stay one object, which later steps rely on."""
    converted = {key: convert(value) for key, value in {id(v): v for v in values}.items()}
    return [converted[id(value)] for value in values]


def all_equal(values: Sequence[RingElement]) -> bool:
    """Return whether one of the values can stand for all; equal series may differ in precision."""
    return all(v is values[0] or (v.parent().is_exact() and v == values[0]) for v in values)


def rational_lift(value: RingElement) -> Rational | None:
    """Return a rational number that the value's ring maps to it, or ``None``."""
    ring = value.parent()
    if ring is QQ or ring is ZZ:
        return QQ(value)
    if is_polynomial_ring(ring):
        return rational_lift(value.constant_coefficient()) if value.is_constant() else None
    if ring.is_exact() or (ring is SR and value.is_numeric()):
        with suppress(*CONVERSION_ERRORS):
            if ring(number := QQ(value)) == value:
                return number
    return None


def rational_lifts(values: Sequence[RingElement]) -> list[Rational] | None:
    """Return the lifts of the values, or ``None`` if one has none."""
    lifts = for_each_distinct(rational_lift, values)
    return None if any(lift is None for lift in lifts) else lifts


def monomials(value: RingElement) -> dict[Monomial, RingElement]:
    """Return the nonzero coefficients of a polynomial. Anything else counts as a constant."""
    ring = value.parent()
    if not is_polynomial_ring(ring):
        return {(): value}
    if isinstance(ring, MPolynomialRing_base):
        return {tuple(exponents.sparse_iter()): c for exponents, c in value.dict().items()}
    return {((0, int(e)),) if e else (): c for e, c in value.dict().items()}


def variables_of(value: RingElement) -> set[RingElement]:
    """Return the indeterminates in a polynomial, a Laurent polynomial or a rational function."""
    if hasattr(value, "variables"):
        return set(value.variables())
    if hasattr(value.parent(), "ring") and is_polynomial_ring(value.parent().ring()):
        return variables_of(value.numerator()) | variables_of(value.denominator())
    return set()


def from_monomials(ring: Ring, terms: Iterable[tuple[Monomial, RingElement]]) -> RingElement:
    """Return the polynomial in ``ring`` with these different monomials and rational coefficients."""
    base = ring.base_ring()
    if isinstance(ring, PolynomialRing_commutative):
        return ring({dict(monomial).get(0, 0): base(c) for monomial, c in terms})
    indices = range(ring.ngens())
    exponents = ((dict(monomial), c) for monomial, c in terms)
    return ring({tuple(e.get(k, 0) for k in indices): base(c) for e, c in exponents})


def from_exponents(
    ring: Ring, exponents: list[list[int]], coefficients: list[int], divisor: int
) -> RingElement:
    """Return a polynomial with many terms, given a list of exponents for each variable."""
    base, numbers = ring.base_ring(), iter(coefficients)
    if divisor != 1 or base not in (ZZ, QQ):
        numbers = (base(QQ((c, divisor))) for c in coefficients)
    if isinstance(ring, PolynomialRing_commutative):
        return ring(dict(zip(exponents[0], numbers, strict=True)))
    return ring(dict(zip(zip(*exponents, strict=True), numbers, strict=True)))
