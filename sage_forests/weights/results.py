r"""
The way out: a result is rounded, or enclosed, once

An engine hands over an exact value, or an interval that holds it. It may also hand over any fraction
that *rounds alike*, which is to say to the same number as the true value. That spares it the long exact
fraction: an interval decides a rounding as soon as both its ends round alike.

EXAMPLES::

    sage: from sage_forests.weights.exact import WeightTable
    sage: from sage_forests.weights.results import rounded, common_rounding
    sage: [rounded(2/3, WeightTable({'face_weights': [1.0]}, ring)) for ring in (None, RealField(80), QQ)]
    [0.666666666666667, 0.66666666666666666666667, 2/3]
    sage: third = CBF(1/3).real()
    sage: RealField(10)(common_rounding(third, RealField(10))), common_rounding(third - third, RR)
    (0.33, None)
"""

from collections.abc import Iterator
from contextlib import suppress
from sys import float_info
from typing import Any

from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF, RealIntervalField, RealIntervalFieldElement
from sage.rings.real_mpfr import RR
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement
from sage.symbolic.ring import SR

from . import floats
from .exact import WeightTable, Widened
from .floats import floating_base, is_complex_field, is_floating_field, real_field, rebuilt
from .rings import CONVERSION_ERRORS, gaussian_field
from .symbolic import map_numbers

# Intervals are tried with each of these numbers of bits more than the result has. They fail to decide a
# rounding only at a zero or a tie, or after much cancellation. With the last number, an interval around
# zero is so narrow that it rounds to 0 in doubles.
EXTRA_BITS = (64, 256, 1152)


def ball_fields(field: Ring) -> Iterator[ComplexBallField]:
    """Yield the fields in which to try for a result in a floating-point field."""
    return (ComplexBallField(real_field(field).precision() + extra) for extra in EXTRA_BITS)


def common_rounding(ball: RealBall | RealIntervalFieldElement, field: Ring) -> Rational | None:
    """Return a number that a real field rounds as it does all those in the ball, or ``None``."""
    try:
        low, high = ball.lower().exact_rational(), ball.upper().exact_rational()
    except ValueError:  # an end is infinite, or not a number
        return None
    # A number beyond the range of doubles ends up in RR.
    field = RR if field is RDF and low.sign() == high.sign() else field
    a, b = field(low), field(high)
    if not (a.endpoints() == b.endpoints() if floats.is_interval_field(field) else a == b):
        return None
    return high if low.sign() == high.sign() else QQ.zero()


class _Rounding:
    """Brings numbers into floating-point fields, and notes whether doubles have lost one."""

    def __init__(self) -> None:
        self.has_lost = False

    def real(self, number: RingElement, field: Ring) -> RingElement:
        if is_floating_field(number.parent()):
            return field(number)
        if not isinstance(number, Rational):
            return self._irrational(number, field)
        found = field(number)
        if field is RDF and number and not float_info.min <= abs(float(found)) <= float_info.max:
            self.has_lost |= found.is_infinity() or QQ(found.as_integer_ratio()) != number
        return found

    def _irrational(self, number: RingElement, field: Ring) -> RingElement:
        for extra in EXTRA_BITS:
            with suppress(*CONVERSION_ERRORS):
                interval = RealIntervalField(field.precision() + extra)(number)
                if (alike := common_rounding(interval, field)) is not None:
                    return self.real(alike, field)
        return field(number)

    def number(self, number: RingElement, field: Ring) -> RingElement:
        own = number.parent()
        if own is not QQ and QQ.has_coerce_map_from(own):
            number = QQ(number)
        if not is_complex_field(field):
            return self.real(number, field)
        if own is gaussian_field() or is_complex_field(own):
            parts = number.list() if own is gaussian_field() else (number.real(), number.imag())
            return field(*(self.real(part, real_field(field)) for part in parts))
        with suppress(*CONVERSION_ERRORS):
            return field(self.real(number, real_field(field)))
        return field(number)

    def element(self, value: RingElement, ring: Ring, within: Ring | None) -> RingElement:
        """Bring a value into a ring. Symbolic expressions get their numbers ``within`` a floating-point field."""
        if is_floating_field(ring):
            return self.number(value, ring)
        if ring is SR and within is not None:
            return map_numbers(SR(value), lambda n: self._symbolic(n, real_field(within)))
        if (field := floating_base(ring)) is not None and floating_base(value.parent()) is None:
            for base in (QQ, gaussian_field()):
                with suppress(*CONVERSION_ERRORS):
                    exact = rebuilt(ring, base)(value)
                    return floats.mapped(exact, lambda n: self.number(n, field), ring, ring)
        return ring(value)

    def _symbolic(self, number: RingElement, real: Ring) -> RingElement:
        is_real = SR(number).imag().is_trivial_zero()
        return self.number(number, real if is_real else real.complex_field())


def rounded(value: Any, table: WeightTable, fractions: bool = False) -> Any:
    """
    Return an element or a matrix in the ring that a call asks for.

    The entries of a kernel are ``fractions`` of the weights. If the weights are doubles, and those cannot hold
    a number of the result, it is over ``RR`` or ``CC`` instead.
    """
    if table.base_ring is None and table.floats is None:
        return value
    ring, rounding = table.ring, _Rounding()
    if fractions and table.base_ring is None and not is_floating_field(ring):
        ring = ring.fraction_field()
    found = _in_ring(value, ring, table.floats, rounding)
    if rounding.has_lost and table.base_ring is None:
        if ring is not SR:
            ring = rebuilt(ring, CC if is_complex_field(floating_base(ring)) else RR)
        return _in_ring(value, ring, RR, rounding)
    return found


def _in_ring(value: Any, ring: Ring, within: Ring | None, rounding: _Rounding) -> Any:
    if isinstance(value, Widened):
        field = floating_base(ring)
        assert field is not None
        unit = field(*[RIF(-1, 1)] * (2 if is_complex_field(field) else 1))
        centre, error = (rounding.element(part, ring, None) for part in value)
        return centre + error * unit
    if not isinstance(value, Matrix):
        return rounding.element(value, ring, within)
    if value.base_ring() is ring and (ring is not SR or within is None):
        return value
    space = value.parent().change_ring(ring)
    if floating_base(value.base_ring()) is not None:  # dict() leaves out intervals around 0
        return space([rounding.element(a, ring, None) for a in value.list()])
    is_real = is_floating_field(ring) and not is_complex_field(ring)
    if value.base_ring() is QQ and value.is_dense() and is_real:  # twice as quick
        return space([rounding.real(a, ring) for a in value.list()])
    return space({k: rounding.element(a, ring, within) for k, a in value.dict().items()})
