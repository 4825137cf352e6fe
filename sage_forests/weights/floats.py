r"""
Rings that are built on floating point

A floating-point number is a fraction, and a complex one is a pair of fractions. An interval or a ball has
two such numbers as its ends. Polynomials, their fractions and series in one variable can be *rebuilt*
on another field, and their elements carried along number by number.

EXAMPLES::

    sage: from sage_forests.weights.floats import centre, mapped, rebuilt
    sage: R.<q> = RIF[]
    sage: rebuilt(R, QQ), mapped(RIF(1, 2) * q, centre, R, rebuilt(R, QQ))
    (Univariate Polynomial Ring in q over Rational Field, 3/2*q)
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from sage.rings import abc
from sage.rings.complex_mpc import MPComplexField_class
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.multi_power_series_ring import MPowerSeriesRing_generic
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RealNumber
from sage.rings.ring import Ring
from sage.structure.element import Expression, InfinityElement, RingElement

from ..support.arguments import quoted
from .rings import gaussian_field, is_polynomial_ring

# The lower and the upper end of a real number.
Range = tuple[Rational, Rational]

_COMPLEX_INTERVALS = abc.ComplexIntervalField, abc.ComplexBallField
_INTERVALS = (abc.RealIntervalField, abc.RealBallField, *_COMPLEX_INTERVALS)
_COMPLEX = (abc.ComplexField, abc.ComplexDoubleField, MPComplexField_class, *_COMPLEX_INTERVALS)
_FLOATING = (abc.RealField, abc.RealDoubleField, *_INTERVALS, *_COMPLEX)
_SERIES = (PowerSeriesRing_generic, LaurentSeriesRing, PuiseuxSeriesRing)


def is_interval_field(ring: Ring) -> bool:
    """Return whether the elements of a ring are intervals or balls."""
    return isinstance(ring, _INTERVALS)


def is_floating_field(ring: Ring) -> bool:
    """Return whether the elements of a ring are floating-point numbers, intervals or balls."""
    return isinstance(ring, _FLOATING)


def is_complex_field(ring: Ring) -> bool:
    """Return whether the elements of a floating-point field have an imaginary part."""
    return isinstance(ring, _COMPLEX)


@lru_cache(32)
def real_field(field: Ring) -> Ring:
    """Return the field of the real parts of a floating-point field."""
    return field(0).real().parent()


def floating_base(ring: Ring) -> Ring | None:
    """Return the floating-point field that a ring is built on, or ``None``."""
    if isinstance(ring, _FLOATING):
        return ring
    if isinstance(ring, FractionField_generic):
        return floating_base(ring.ring())
    return floating_base(ring.base_ring()) if _has_plain_terms(ring) else None


def may_call_singular(ring: Ring) -> bool:
    """Return whether computing with weights in a ring may call Singular, which it does not for numbers."""
    exact = NumberField, FiniteField, abc.IntegerModRing, abc.AlgebraicField_common
    inexact = abc.pAdicRing, abc.pAdicField, *_FLOATING
    return ring is not ZZ and not isinstance(ring, exact + inexact)


def _has_plain_terms(ring: Ring) -> bool:
    """Return whether the elements are polynomials or series whose coefficients can be converted."""
    if isinstance(ring, _SERIES):
        return not isinstance(ring, MPowerSeriesRing_generic)
    return is_polynomial_ring(ring) or isinstance(ring, LaurentPolynomialRing_generic)


def rebuilt(ring: Ring, base: Ring) -> Ring:
    """Return the ring that is built on ``base`` as this one is on its floating-point field."""
    if isinstance(ring, _FLOATING):
        return base
    if isinstance(ring, FractionField_generic):
        return rebuilt(ring.ring(), base).fraction_field()
    return ring.change_ring(rebuilt(ring.base_ring(), base))


def mapped(
    value: RingElement, convert: Callable[[RingElement], RingElement], shape: Ring, target: Ring
) -> RingElement:
    """Convert the numbers in an element of a ring that is built as ``shape`` is."""
    if isinstance(shape, _FLOATING):
        return target(convert(value))
    if isinstance(shape, FractionField_generic):
        parts = value.numerator(), value.denominator()
        above, below = (mapped(part, convert, shape.ring(), target.ring()) for part in parts)
        return target(above) / target(below)

    def inner(coefficient: RingElement) -> RingElement:
        return mapped(coefficient, convert, shape.base_ring(), target.base_ring())

    if not isinstance(shape, _SERIES):
        return target({exponent: inner(c) for exponent, c in value.dict().items()})
    terms = zip(value.exponents(), value.coefficients(), strict=True)
    series = sum((inner(c) * target.gen() ** e for e, c in terms), target.zero())
    return series.add_bigoh(value.prec())


def infinite_weight(number: Any, owner: str = "a weight") -> ValueError:
    """Return the error for an infinite weight or a NaN, with the calls that give such limits."""
    cause = (
        f"{owner} must be finite, not {quoted(number)}; contraction() forces faces into the forest"
    )
    return ValueError(f"{cause}, and quotient() forces ridges into the root")


def is_infinite(number: RingElement) -> bool:
    """Return whether a ring element is one of Sage's infinities, symbolic or in floating point."""
    if isinstance(number, (RealDoubleElement, RealNumber, Expression)):
        return number.is_infinity()
    return isinstance(number, InfinityElement)


def bounds(number: RingElement) -> list[Range]:
    """Return the exact lower and upper ends of the real part, and of the imaginary one."""
    ring = number.parent()
    parts = (number.real(), number.imag()) if isinstance(ring, _COMPLEX) else (number,)
    ends = [(p.lower(), p.upper()) if is_interval_field(ring) else (p, p) for p in parts]
    try:
        return [(QQ(low.as_integer_ratio()), QQ(high.as_integer_ratio())) for low, high in ends]
    except (ValueError, OverflowError):
        raise infinite_weight(number) from None


def centre(number: RingElement) -> RingElement:
    """Return the exact value of a number, or of the middle of an interval."""
    parts = [(low + high) / 2 for low, high in bounds(number)]
    return gaussian_field()(parts) if any(parts[1:]) else parts[0]


def radius(number: RingElement) -> Rational:
    """Bound the distance of an interval's members from its centre."""
    return sum(high - low for low, high in bounds(number)) / 2


def real_range(number: RingElement) -> Range | None:
    """Return the exact ends of a rational or a floating-point number; ``None`` if it is not real."""
    if isinstance(number, (RealDoubleElement, RealNumber)):  # nearly all weights of a large complex
        if number.is_infinity() or number.is_NaN():
            return None
        return (Rational(number.as_integer_ratio()),) * 2
    if isinstance(number, (Integer, Rational)) or QQ.has_coerce_map_from(number.parent()):
        return (QQ(number),) * 2
    if is_floating_field(number.parent()):
        with suppress(ValueError):
            ends, *imaginary = bounds(number)
            if imaginary in ([], [(0, 0)]):
                return ends
    return None


def floats_in(value: RingElement) -> list[RingElement]:
    """Return the floating-point numbers in an element of a ring that is built on them."""
    found: list[RingElement] = []

    def record(number: RingElement) -> int:
        found.append(number)
        return 1

    mapped(value, record, value.parent(), rebuilt(value.parent(), QQ))
    return found


def modulus(number: RingElement) -> Rational:
    """Bound the absolute value of the centre from above."""
    parts = [(low + high) / 2 for low, high in bounds(number)]
    if not any(parts[1:]):
        return abs(parts[0])
    return RIF(parts[0] ** 2 + parts[1] ** 2).sqrt().upper().exact_rational()
