r"""
Inexact weights: exact inside, rounded once

A floating-point number is a rational number, and a complex one is a pair of them.
So a computation over a floating-point ring, or over polynomials, fractions or
series built on one, is made over the rationals or `\QQ(i)`. Only its result is
rounded. An interval stands for its midpoint, and the result is widened by a bound
on what the radii can change.

Any other inexact ring, such as the `p`-adic numbers or series in several variables, computes in itself.

EXAMPLES::

    sage: from sage_forests.laplacians.rounding import exactly
    sage: cancel = lambda values, ring: (values[0] + values[1]) - values[0]
    sage: cancel([1e30, 1.0], RR), exactly(cancel, [1e30, 1.0], RR)
    (0.000000000000000, 1.00000000000000)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sage.rings import abc
from sage.rings.complex_mpc import MPComplexField_class
from sage.rings.fraction_field import FractionField_generic
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.multi_power_series_ring import MPowerSeriesRing_generic
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RealNumber
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement
from sage.symbolic.ring import SR

from ..support.arguments import quoted
from .rings import for_each_distinct, gaussian_field, is_polynomial_ring
from .symbolic import map_numbers, numbers_in

Compute = Callable[[list[Any], Any], Any]

_INTERVALS = (
    abc.RealIntervalField,
    abc.RealBallField,
    abc.ComplexIntervalField,
    abc.ComplexBallField,
)
_COMPLEX = (abc.ComplexField, abc.ComplexDoubleField, MPComplexField_class, *_INTERVALS[2:])
_FLOATING = (abc.RealField, abc.RealDoubleField, *_INTERVALS, *_COMPLEX)
_SERIES = (PowerSeriesRing_generic, LaurentSeriesRing, PuiseuxSeriesRing)


def is_interval_field(ring: Ring) -> bool:
    """Return whether the elements of a ring are intervals or balls."""
    return isinstance(ring, _INTERVALS)


def is_floating_field(ring: Ring) -> bool:
    """Return whether the elements of a ring are floating-point numbers, intervals or balls."""
    return isinstance(ring, _FLOATING)


def real_field(field: Ring) -> Ring:
    """Return the field of the real parts of a floating-point field."""
    return field(0).real().parent()


def _floating_base(ring: Ring) -> Ring | None:
    """Return the floating-point field that a ring is built on, or ``None``."""
    if isinstance(ring, _FLOATING):
        return ring
    if isinstance(ring, FractionField_generic):
        return _floating_base(ring.ring())
    return _floating_base(ring.base_ring()) if _has_plain_terms(ring) else None


def _has_plain_terms(ring: Ring) -> bool:
    """Return whether the elements are polynomials or series whose coefficients can be converted."""
    if isinstance(ring, _SERIES):
        return not isinstance(ring, MPowerSeriesRing_generic)
    return is_polynomial_ring(ring) or isinstance(ring, LaurentPolynomialRing_generic)


def _rebuilt(ring: Ring, base: Ring) -> Ring:
    """Return the ring that is built on ``base`` as this one is on its floating-point field."""
    if isinstance(ring, _FLOATING):
        return base
    if isinstance(ring, FractionField_generic):
        return _rebuilt(ring.ring(), base).fraction_field()
    return ring.change_ring(_rebuilt(ring.base_ring(), base))


def _mapped(
    value: RingElement, convert: Callable[[Any], Any], shape: Ring, target: Ring
) -> RingElement:
    """Convert the numbers in an element of a ring that is built as ``shape`` is."""
    if isinstance(shape, _FLOATING):
        return target(convert(value))
    if isinstance(shape, FractionField_generic):
        parts = value.numerator(), value.denominator()
        above, below = (_mapped(part, convert, shape.ring(), target.ring()) for part in parts)
        return target(above) / target(below)

    def inner(coefficient: RingElement) -> RingElement:
        return _mapped(coefficient, convert, shape.base_ring(), target.base_ring())

    if not isinstance(shape, _SERIES):
        return target({exponent: inner(c) for exponent, c in value.dict().items()})
    terms = zip(value.exponents(), value.coefficients(), strict=True)
    series = sum((inner(c) * target.gen() ** e for e, c in terms), target.zero())
    return series.add_bigoh(value.prec())


def _bounds(number: RingElement) -> list[tuple[Rational, Rational]]:
    """Return the exact lower and upper ends of the real part, and of the imaginary one."""
    ring = number.parent()
    parts = (number.real(), number.imag()) if isinstance(ring, _COMPLEX) else (number,)
    ends = [(p.lower(), p.upper()) if is_interval_field(ring) else (p, p) for p in parts]
    try:
        return [(QQ(low.as_integer_ratio()), QQ(high.as_integer_ratio())) for low, high in ends]
    except (ValueError, OverflowError):
        raise ValueError(f"a weight must be finite, not {quoted(number)}") from None


def _centre(number: RingElement) -> RingElement:
    parts = [(low + high) / 2 for low, high in _bounds(number)]
    return gaussian_field()(parts) if any(parts[1:]) else parts[0]


def _radius(number: RingElement) -> Rational:
    return sum(high - low for low, high in _bounds(number)) / 2


def real_range(number: RingElement) -> tuple[Rational, Rational] | None:
    """Return the exact ends of a rational or a floating-point number; ``None`` if it is not real."""
    if isinstance(number, (RealDoubleElement, RealNumber)):  # nearly all weights of a large complex
        if number.is_infinity() or number.is_NaN():
            return None
        return (QQ(number.as_integer_ratio()),) * 2
    if QQ.has_coerce_map_from(number.parent()):
        return (QQ(number),) * 2
    if is_floating_field(number.parent()):
        with suppress(ValueError):
            ends, *imaginary = _bounds(number)
            if imaginary in ([], [(0, 0)]):
                return ends
    return None


def _size(number: RingElement) -> Rational:
    """Bound the absolute value of the centre from above."""
    parts = [(low + high) / 2 for low, high in _bounds(number)]
    if not any(parts[1:]):
        return abs(parts[0])
    return RIF(parts[0] ** 2 + parts[1] ** 2).sqrt().upper().exact_rational()


def _rounded(number: RingElement, field: Ring) -> RingElement:
    if not isinstance(field, _COMPLEX):
        return field(number)
    real = real_field(field)
    return field(*map(real, (number, 0) if number.parent() is QQ else number.list()))


def _each_entry(result: Any, ring: Ring, work: Ring, convert: Callable[[Any, Any], Any]) -> Any:
    """Bring an element or a matrix, over ``work`` or its fractions, into ``ring`` or its."""
    if not isinstance(result, Matrix):
        return convert(work(result), ring)
    target = ring if result.base_ring() == work else ring.fraction_field()
    entries = {place: convert(entry, target) for place, entry in result.dict().items()}
    return result.parent().change_ring(target)(entries)


def _symbolic(compute: Compute, values: Sequence[RingElement]) -> Any:
    expressions = for_each_distinct(SR, values)
    found = [n for e in {id(e): e for e in expressions}.values() for n in numbers_in(e)]
    fields = {n.parent() for n in found if isinstance(n.parent(), _FLOATING)}
    if not fields or any(map(is_interval_field, fields)):
        return compute(expressions, SR)
    field = min(fields, key=lambda f: real_field(f).precision())
    real = real_field(field)

    def lift(number: RingElement) -> RingElement:
        if number.parent() not in fields:
            return number
        parts = [low for low, _ in _bounds(number)]
        return SR(parts[0]) + sum(parts[1:]) * SR(-1).sqrt()

    def back(number: RingElement) -> RingElement:
        return (real if SR(number).imag().is_trivial_zero() else real.complex_field())(number)

    result = compute(for_each_distinct(lambda e: map_numbers(e, lift), expressions), SR)
    return _each_entry(result, SR, SR, lambda entry, _: map_numbers(entry, back))


def exactly(
    compute: Compute, values: Sequence[RingElement], ring: Ring, positive: bool = False
) -> Any:
    """
    Return ``compute(values, ring)``, an element or a matrix, with no rounding on the way.

    ``positive`` promises that it is a polynomial in the values with no negative coefficient.
    """
    if ring is SR:
        return _symbolic(compute, values)
    field = _floating_base(ring)
    if field is None:
        return compute(for_each_distinct(ring, values), ring)
    rational = _rebuilt(ring, QQ)
    # A rational weight among floating-point ones is not rounded either.
    given = for_each_distinct(
        lambda v: (
            v if _floating_base(v.parent()) or rational.has_coerce_map_from(v.parent()) else ring(v)
        ),
        values,
    )

    def run(convert: Callable[[Any], Any], of_exact: Callable[[Any], Any], base: Ring) -> Any:
        work = _rebuilt(ring, base)

        def lift(value: RingElement) -> RingElement:
            own = value.parent()
            if _floating_base(own) is None:
                return work(_mapped(rational(value), of_exact, ring, rational))
            return work(_mapped(value, convert, own, _rebuilt(own, base)))

        return compute(for_each_distinct(lift, given), work)

    numbers: list[Any] = []

    def record(number: RingElement) -> int:
        numbers.append(number)
        return 1

    for value in {id(v): v for v in given if _floating_base(v.parent())}.values():
        _mapped(value, record, value.parent(), _rebuilt(value.parent(), QQ))
    wide = any(_radius(n) for n in numbers if is_interval_field(n.parent()))
    if wide and (not positive or isinstance(ring, FractionField_generic)):
        return compute(for_each_distinct(ring, values), ring)
    complex_ones = (n for n in numbers if isinstance(n.parent(), _COMPLEX))
    base = QQ if all(_centre(n).parent() is QQ for n in complex_ones) else gaussian_field()
    result = _each_entry(
        run(_centre, QQ, base),
        ring,
        _rebuilt(ring, base),
        lambda entry, target: _mapped(entry, lambda n: _rounded(n, field), target, target),
    )
    if not wide:
        return result
    error = run(lambda n: _size(n) + _radius(n), abs, QQ) - run(_size, abs, QQ)
    unit = field(*[RIF(-1, 1)] * (2 if isinstance(field, _COMPLEX) else 1))
    return result + _mapped(rational(error), lambda n: _rounded(n, field) * unit, ring, ring)
