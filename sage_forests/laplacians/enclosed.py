r"""
Generating functions as balls or intervals, for a ``base_ring``

Weights that are not negative go to the sparse factorisation, at their two ends. Other rational weights
go to the dense one. Any others are left to the arithmetic of intervals.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(graphs.CycleGraph(3))
    sage: [X.tree_number(face_weights=w, base_ring=RBF).contains_exact(6) for w in (sqrt(2), -sqrt(2), 1)]
    [True, True, False]
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from sage.rings import abc
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ..boundary.labelled import Boundary
from ..support.arguments import quoted
from .laplacian import (
    directed_tree_number,
    enumerator,
    face_terms,
    rooted_terms,
    terms_on,
    weighted_tree_number,
)
from .real_determinants import Range, between
from .rings import CONVERSION_ERRORS, for_each_distinct
from .rounding import real_range
from .terms import in_intervals
from .weights import ExactWeights, WeightTable

# Five decimal digits.
_LEAST_BITS = 17


def checked_ball_field(base_ring: Any) -> Ring:
    """Return a field of real balls or intervals, or say why this is none."""
    if isinstance(base_ring, (abc.RealBallField, abc.RealIntervalField)):
        return base_ring
    reason = "would overflow" if isinstance(base_ring, abc.RealDoubleField) else "is not offered"
    raise ValueError(
        f"base_ring={quoted(base_ring)} {reason} here: use RBF or RIF, whose log() is a number of "
        "ordinary size, or leave it out for the exact value"
    )


def _wanted_bits(field: Ring) -> int:
    """Return the accuracy for a ``base_ring``: what doubles give, unless it is more precise than they."""
    return _LEAST_BITS if field.precision() <= 53 else int(field.precision())


def _real_ranges(values: list[RingElement], field: Ring) -> list[Range]:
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


def _enclosed(
    table: WeightTable,
    field: Ring,
    monotone: Callable[[list[Range]], RingElement] | None,
    at_a_point: Callable[[ExactWeights], RingElement],
    in_own_ring: Callable[[WeightTable], RingElement],
) -> RingElement:
    """Choose how a generating function is enclosed in a field of balls or intervals."""
    ranges = _real_ranges(table.values, field)
    if not table.has_incidences and monotone and all(low >= 0 for low, _ in ranges):
        return field(monotone(ranges))
    if all(low == high for low, high in ranges):
        return field(at_a_point(table.split([low for low, _ in ranges], QQ)))
    intervals = RealIntervalField(field.precision() + 64)
    return field(in_own_ring(table.with_values([intervals(*ends) for ends in ranges], intervals)))


def enclosed_enumerator(boundary: Boundary, table: WeightTable, field: Ring) -> RingElement:
    """Return a ball or an interval that holds the value of :func:`enumerator`."""
    size, bits = len(boundary.ridges), _wanted_bits(field)
    return _enclosed(
        table,
        field,
        lambda ranges: between(
            boundary.basis_sum(rooted=True), ranges[size:] + ranges[:size], bits
        ),
        lambda weights: in_intervals(size, rooted_terms(boundary.matrix, weights), bits),
        partial(enumerator, boundary),
    )


def enclosed_tree_number(
    boundary: Boundary, table: WeightTable, factor: int, field: Ring
) -> RingElement:
    """Return a ball or an interval that holds the value of :func:`weighted_tree_number`."""
    bases, bits = boundary.basis_sum(), _wanted_bits(field)

    def at_a_point(weights: ExactWeights) -> RingElement:
        if bases.is_dual:
            return factor * bases.exact(weights.faces)
        rows, scale = bases.form(False)
        return factor * scale * in_intervals(bases.rank, face_terms(rows, weights), bits)

    return _enclosed(
        table,
        field,
        lambda ranges: factor * between(bases, ranges[len(boundary.ridges) :], bits),
        at_a_point,
        lambda other: weighted_tree_number(boundary, other, factor),
    )


def enclosed_directed_tree_number(
    boundary: Boundary, table: WeightTable, rows: list[int], field: Ring
) -> RingElement:
    """Return a ball or an interval that holds the value of :func:`directed_tree_number`."""
    return _enclosed(
        table,
        field,
        None,
        lambda w: in_intervals(len(rows), terms_on(rows, boundary.matrix, w), _wanted_bits(field)),
        lambda other: directed_tree_number(boundary, other, rows),
    )
