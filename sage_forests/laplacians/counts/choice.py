r"""
Choosing the arithmetic of a generating function

With weights that are not negative, and none on the incidences, a generating function rises with each
weight. An interval for it then needs only the two ends of the weights, and one sparse factorisation for
each. A floating-point result needs such an interval too, narrow enough for all of it to round alike.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(graphs.Grid2dGraph(12, 12))
    sage: X.tree_number(face_weights=0.1) == RR(X.tree_number() * (0.1).exact_rational()^143)
    True
    sage: X.tree_number(face_weights=RIF(1, 2)).endpoints()[1] / X.tree_number() / 2^143  # abs tol 1e-15
    1.0
    sage: X = ForestComplex(graphs.CycleGraph(3))
    sage: [X.tree_number(face_weights=w, base_ring=RBF).contains_exact(6) for w in (sqrt(2), -sqrt(2), 1)]
    [True, True, False]
"""

from functools import partial
from typing import Any

from sage.rings import abc
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.rings.ring import Ring
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from ...support.arguments import quoted
from ...support.choices import chose
from ...weights.exact import ExactWeights, WeightTable, terms_of
from ...weights.floats import Range, real_field
from ...weights.results import common_rounding, rounded
from ...weights.symbolic import polynomial_model
from ..opaque import forked_if_long, seconds_in_products
from .sums import Count, DirectedTreeNumber, Enumerator, TreeNumber

# The generating functions that are sums over the bases of one matrix.
OverBases = TreeNumber | Enumerator

# Below this rank, the exact value is as quick as a rounded one.
ROUNDING_RANK = 30
# The extra bits of the intervals that are tried in turn. With 12, an interval fails to decide a rounding
# once in a few thousand times. With 76, it fails only at a tie.
SPARE_BITS = (12, 76)
# A ball of at most 53 bits is taken from the factorisation in doubles if that gives this accuracy, which is
# five decimal digits.
_LEAST_BITS = 17


def checked_ball_field(base_ring: Any) -> Ring | None:
    """Return ``None`` or a field of real balls or intervals, or say why this is neither."""
    if base_ring is None or isinstance(base_ring, (abc.RealBallField, abc.RealIntervalField)):
        return base_ring
    reason = "would overflow" if isinstance(base_ring, abc.RealDoubleField) else "is not offered"
    advice = "use RBF or RIF, whose log() is a number of ordinary size, or leave it out for the exact value"
    raise ValueError(f"base_ring={quoted(base_ring)} {reason} here: {advice}")


def generating_function(count: Count, table: WeightTable) -> RingElement:
    """Return a generating function, in the ring that the call asks for."""
    with table.guarded():
        return rounded(_unrounded(count, table), table)


def _unrounded(count: Count, table: WeightTable) -> Any:
    """Choose between the sparse factorisation, the dense one and exact arithmetic."""
    ranges, wants_ball = table.ranges, table.base_ring is not None
    log = partial(chose, "generating function", weights=len(table.values), ring=table.ring)
    if ranges is None:
        if wants_ball:
            raise _no_real_weight(table)
        log("exact arithmetic")
        return _exactly(count, table)
    precision = int(real_field(table.ring).precision())
    bits = _LEAST_BITS if precision <= 53 else precision
    rises = not table.has_incidences and all(low >= 0 for low, _ in ranges)
    if rises and not isinstance(count, DirectedTreeNumber):
        if wants_ball:
            log("an interval from the sparse factorisation")
            return _between(count, ranges, bits)
        if _is_long(count, table):
            log("intervals, until they round alike")
            if (found := _correctly_rounded(count, ranges, real_field(table.ring))) is not None:
                return found
    if wants_ball and all(low == high for low, high in ranges):
        log("an interval from the dense factorisation")
        return count.enclosed(table.split([low for low, _ in ranges], QQ), bits)
    log("exact arithmetic")
    return _exactly(count, table.in_intervals() if wants_ball else table)


def _no_real_weight(table: WeightTable) -> ValueError:
    terms = (term for weight in table.values for term in terms_of(weight))
    wrong = quoted(next(term for term in terms if table.range_of(term) is None))
    wanted = "weights that are finite real numbers, such as root_weights=1"
    return ValueError(f"base_ring={table.ring} needs {wanted}, not {wrong}")


def _is_long(count: OverBases, table: WeightTable) -> bool:
    """Return whether the exact value would take longer than intervals."""
    if len(table.values) < ROUNDING_RANK or count.bases.rank < ROUNDING_RANK:
        return False
    is_one_weight = all(weight is table.values[0] for weight in table.values)
    return not (is_one_weight and count.bases.has_few_eigenvalues)


def _between(count: OverBases, ranges: list[Range], bits: int) -> RealIntervalFieldElement:
    lows, highs = [low for low, _ in ranges], [high for _, high in ranges]
    found = count.bases.enclosure(highs, bits)
    if lows != highs:
        found = found.union(count.bases.enclosure(lows, bits))
    return count.factor * found


def _correctly_rounded(count: OverBases, ranges: list[Range], field: Ring) -> RingElement | None:
    """Return a fraction that rounds as the value does, or an interval if the weights are intervals."""
    for spare in SPARE_BITS:
        found = _between(count, ranges, int(field.precision()) + spare)
        if any(low != high for low, high in ranges):
            return found
        if (number := common_rounding(found, field)) is not None:
            return number
    return None


def _exactly(count: Count, table: WeightTable) -> Any:
    def compute(weights: ExactWeights) -> RingElement:
        if weights.ring is not SR:
            seconds = seconds_in_products(count.degree, weights.values())
            exact = partial(count.exact, weights, table.ring)
            return forked_if_long(exact, seconds, weights.ring, lapack=True)
        model, polynomials, back = polynomial_model(weights.values())
        return back(compute(weights.with_values(polynomials, model)))

    return table.evaluated(compute, positive=not table.has_incidences)
