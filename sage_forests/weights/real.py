r"""
Weights that must be real numbers: those of a law, and those to minimise

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.weights.real import lightest_first, sampling_weights
    sage: B = boundary_of(SimplicialComplex([[1], [2], [3]]))
    sage: sampling_weights(B, {'face_weights': {1: 0.25, 2: 0}})
    (Fraction(1, 4), 0, 1)
    sage: lightest_first(B, {1: pi, 2: 22/7, 3: sqrt(2) + sqrt(3)})
    [0, 1, 2]
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.real_mpfr import RR, RealField
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from ..boundary.graphs import is_graph
from ..boundary.labelled import Boundary
from ..sampling.laws import Weight
from ..support.arguments import quoted
from ..types import Cell, Weights
from .arguments import Given, Parallel, cells_for, given_weights, weights_of_edges
from .exact import WeightTable, read_weights
from .floats import real_range
from .rings import CONVERSION_ERRORS, for_each_distinct, variables_of

# An irrational weight of a law is rounded to this number of bits.
_SAMPLING_BITS = 100
# Transcendental weights that agree to this number of bits count as equal.
_COMPARED_BITS = 2000


def _added_up(weight: Given) -> RingElement | str:
    """Return the exact sum of parallel edges, or of their centres; and any other weight as it is."""
    if not isinstance(weight, Parallel):
        return weight
    table = WeightTable({"face_weights": [weight]}, RR)
    return table.evaluated(lambda exact: exact.faces[0], positive=True)


def _as_probability(value: RingElement | str) -> Weight | None:
    """Return a real weight that is not negative as a fraction: exactly, unless it has over 100 bits."""
    if isinstance(value, str) or value.parent().characteristic():
        return None
    real = RealField(_SAMPLING_BITS)
    conversions = [QQ] if value.parent().is_exact() else []
    if value.parent() is SR:
        # The field of algebraic numbers tells a true zero from a rounding error.
        conversions = [QQ, lambda v: real(AA(v)).exact_rational()]
    for convert in (*conversions, lambda v: real(v).exact_rational()):
        with suppress(*CONVERSION_ERRORS):
            number = convert(value)
            above, below = int(number.numerator()), int(number.denominator())
            return None if above < 0 else above if below == 1 else Fraction(above, below)
    return None


def _probabilities(boundary: Boundary, name: str, given: list[Given], symbols: bool) -> list[Any]:
    def number(v: RingElement | str) -> Weight | None:
        return 1 if symbols and (isinstance(v, str) or variables_of(v)) else _as_probability(v)

    numbers = for_each_distinct(number, values := for_each_distinct(_added_up, given))
    for k in (k for k, own in enumerate(numbers) if own is None):
        cause = f"{quoted(list(cells_for(boundary, name))[k])} has {quoted(values[k])}"
        rule = "a probability needs real weights that are not negative"
        raise ValueError(f"{name}: {rule}, but {cause}")
    return numbers


def require_probabilities(boundary: Boundary, weights: dict[str, list[Given]]) -> list[Weight]:
    """Refuse a weight that is no probability, and return them all as fractions. One with an indeterminate gives 1."""
    return [w for name, own in weights.items() for w in _probabilities(boundary, name, own, True)]


def sampling_weights(boundary: Boundary, given: dict[str, Weights]) -> tuple[Weight, ...] | None:
    """Return the weights of a law for the named arguments, one after another."""
    if all(weights is None for weights in given.values()):
        return None
    read = read_weights(boundary, **given).items()
    return tuple(w for name, own in read for w in _probabilities(boundary, name, own, False))


def _as_real(value: RingElement | str) -> RingElement | None:
    """Return a rational, an algebraic real or a narrow interval; ``None`` if the value is not real."""
    if isinstance(value, str) or value.parent().characteristic():
        return None
    if value.parent() is SR and value.is_numeric():
        value = py_scalar_to_element(value.pyobject())
    if value.parent() is not SR and not value.parent().is_exact():
        ends = real_range(value)
        return ends[0] if ends and ends[0] == ends[1] else None
    for field in (QQ, AA, RealIntervalField(_COMPARED_BITS)):
        with suppress(*CONVERSION_ERRORS):
            number = field(value)
            if field in (QQ, AA) or number.absolute_diameter() < 2.0**-1000:
                return number
    return None


def _compare(a: RingElement, b: RingElement) -> int:
    if a.parent().is_exact() and b.parent().is_exact():
        return int((a - b).sign())  # Sage's < can be wrong on close algebraic numbers
    a, b = map(RealIntervalField(_COMPARED_BITS), (a, b))
    return bool(a > b) - bool(a < b)


def _increasing(values: list[Any], cell: Callable[[int], Cell]) -> list[int]:
    """Return the indices of some weights in their order. ``cell`` gives the face of each, for an error."""
    rings = {None if isinstance(value, str) else value.parent() for value in values}
    # Doubles hold these exactly, and NumPy sorts those five times as quickly.
    if rings == {RDF}:
        return np.argsort(list(map(float, values)), kind="stable").tolist()
    if rings <= {ZZ, QQ} or rings == {RR}:
        return sorted(range(len(values)), key=values.__getitem__)
    numbers = for_each_distinct(_as_real, values)
    for k, number in enumerate(numbers):
        if number is None:
            cause = f"{quoted(cell(k))} has {quoted(values[k])}"
            raise ValueError(f"face_weights: a minimum needs real weights, but {cause}")
    if any(number.parent() is not QQ for number in numbers):
        numbers = list(map(cmp_to_key(_compare), numbers))
    return sorted(range(len(numbers)), key=numbers.__getitem__)


def lightest_first(boundary: Boundary, face_weights: Weights) -> list[int]:
    """
    Return the positions of the top faces by increasing weight, and by position among equals.

    Of the parallel edges of a graph the lightest counts, and an edge that the graph lacks is left out.
    """
    if not is_graph(face_weights):
        values = given_weights(face_weights, boundary, "face_weights")
        return _increasing(values, boundary.faces.__getitem__)
    edges = weights_of_edges(face_weights, boundary, "face_weights")
    faces = [j for j, own in enumerate(edges) for _ in own]
    order = _increasing([w for own in edges for w in own], lambda k: boundary.faces[faces[k]])
    return list(dict.fromkeys(faces[k] for k in order))
