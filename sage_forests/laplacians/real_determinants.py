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

from sage.rings.rational import Rational
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ..linalg.determinants.gram import BasisSum
from .balls import rounding_alike
from .rings import all_equal, for_each_distinct
from .rounding import is_floating_field, real_field, real_range

# Below this rank, the exact value is as quick.
ROUNDING_RANK = 30
# The first fails to decide once in a few thousand times, and the second only at a tie.
SPARE_BITS = (12, 76)

Range = tuple[Rational, Rational]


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
