r"""
Generating functions at real weights, where some digits are wanted and not the whole fraction

With weights that are not negative, a generating function rises with each of them. So intervals need
only their two ends. A floating-point result needs an interval that is narrow enough to round alike.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(graphs.Grid2dGraph(12, 12))
    sage: X.tree_number(face_weights=0.1) == RR(X.tree_number() * (0.1).exact_rational()^143)
    True
    sage: X.tree_number(face_weights=RIF(1, 2)).endpoints()[1] / X.tree_number() / 2^143  # abs tol 1e-15
    1.0
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sage.rings import abc
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField, RealIntervalFieldElement
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ..linalg.determinants.gram import BasisSum
from ..support.arguments import quoted
from .balls import rounding_alike
from .rings import CONVERSION_ERRORS, all_equal, for_each_distinct
from .rounding import is_floating_field, real_field, real_range

# Below this rank, the exact value is as quick.
ROUNDING_RANK = 30
# The first fails to decide once in a few thousand times, and the second only at a tie.
SPARE_BITS = (12, 76)
# Five decimal digits.
_LEAST_BITS = 17

Range = tuple[Rational, Rational]


def checked_ball_field(base_ring: Any) -> Ring:
    """Return a field of real balls or intervals, or say why this is none."""
    if isinstance(base_ring, (abc.RealBallField, abc.RealIntervalField)):
        return base_ring
    reason = "would overflow" if isinstance(base_ring, abc.RealDoubleField) else "is not offered"
    raise ValueError(
        f"base_ring={quoted(base_ring)} {reason} here: use RBF or RIF, whose log() is a number of "
        "ordinary size, or leave it out for the exact value"
    )


def wanted_bits(field: Ring) -> int:
    """Return the accuracy for a ``base_ring``: what doubles give, unless it is more precise than they."""
    return _LEAST_BITS if field.precision() <= 53 else int(field.precision())


def real_ranges(values: list[RingElement], field: Ring) -> list[Range]:
    """Return two rational ends for each weight, which must be a real number."""
    intervals = RealIntervalField(field.precision() + 64)

    def ends(value: RingElement) -> Range:
        with suppress(*CONVERSION_ERRORS):
            if not value.parent().characteristic():
                if found := real_range(value) or real_range(intervals(value)):
                    with suppress(*CONVERSION_ERRORS):
                        found = (QQ(value),) * 2 if value.parent().is_exact() else found
                    return found
        raise ValueError(
            f"base_ring={field} needs weights that are finite real numbers, such as root_weights=1, "
            f"not {quoted(value)}"
        )

    return for_each_distinct(ends, values)


def between(bases: BasisSum, ranges: list[Range], bits: int) -> RealIntervalFieldElement:
    """Enclose a sum for all the weights between two ends, none of them negative."""
    lows, highs = [low for low, _ in ranges], [high for _, high in ranges]
    found = bases.enclosure(highs, bits)
    return found if lows == highs else found.union(bases.enclosure(lows, bits))


def rounded_sum(
    bases: Callable[[], BasisSum], values: list[RingElement], field: Ring, factor: int = 1
) -> RingElement | None:
    """Return a multiple of a sum in the floating-point field of its weights; ``None`` leaves it to fractions."""
    if not is_floating_field(field) or len(values) < ROUNDING_RANK:
        return None
    ranges = for_each_distinct(real_range, values)
    if any(ends is None or ends[0] < 0 for ends in ranges):
        return None
    total, real = bases(), real_field(field)
    if total.rank < ROUNDING_RANK or (all_equal(values) and total.has_few_eigenvalues):
        return None
    for spare in SPARE_BITS:
        found = factor * between(total, ranges, int(real.precision()) + spare)
        if any(low != high for low, high in ranges):
            return field(real(found))
        if (number := rounding_alike(found, real)) is not None:
            return field(real(number))
    return None
