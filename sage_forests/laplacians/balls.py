r"""
Correct rounding without the exact value

A ball that contains a number decides its rounding once both ends round alike. Arb is asked at a few
rising precisions. They fail to decide only at a zero or a tie, or after much cancellation, and the
caller then computes exactly.

EXAMPLES::

    sage: from sage_forests.laplacians.balls import rounding_alike
    sage: third = CBF(1/3).real()
    sage: RealField(10)(rounding_alike(third, RealField(10))), rounding_alike(third - third, RR)
    (0.33, None)
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.rings.ring import Ring

from .rounding import is_interval_field, real_field

# With the last, a ball around zero underflows in double precision.
EXTRA_BITS = (64, 256, 1152)


def ball_fields(field: Ring) -> Iterator[ComplexBallField]:
    """Yield the fields in which to try for a result in a floating-point field."""
    return (ComplexBallField(real_field(field).precision() + extra) for extra in EXTRA_BITS)


def rounding_alike(ball: RealBall | RealIntervalFieldElement, field: Ring) -> Rational | None:
    """Return a number that a real field rounds as it does all those in the ball, or ``None``."""
    ends = ball.lower(), ball.upper()
    if any(end.is_infinity() or end.is_NaN() for end in ends):
        return None
    low, high = (end.exact_rational() for end in ends)
    a, b = field(low), field(high)
    alike = a.endpoints() == b.endpoints() if is_interval_field(field) else a == b
    return high if alike else None
