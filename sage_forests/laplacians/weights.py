r"""
Weights on ridges, faces and incidences

A weights argument is ``None``, one ring element, a dictionary, a function, a string
or a graph. This module turns it into one value for each cell, in a common ring.

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.laplacians.weights import WeightTable
    sage: W = WeightTable(boundary_of(SimplicialComplex([[1, 2], [2, 3]])), roots={(1,): 1/2}, faces='y')
    sage: W.ring
    Multivariate Polynomial Ring in y_1_2, y_2_3 over Rational Field
    sage: W.roots, W.faces
    ([1/2, 1, 1], [y_1_2, y_2_3])
"""

from __future__ import annotations

import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from sage.categories.commutative_rings import CommutativeRings
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_double import RealDoubleElement
from sage.rings.ring import Ring
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, RingElement, get_coercion_model
from sage.symbolic.ring import SR

from ..boundary.cells import Cells
from ..boundary.graphs import is_graph
from ..boundary.labelled import Boundary
from ..support.arguments import quoted
from ..support.limits import OutOfReachError
from ..types import Cell, Weights
from .graph_weights import weights_in_graph
from .rings import is_polynomial_ring
from .rounding import exactly
from .symbolic import polynomial_model

# Singular, which holds Sage's polynomials, has no ring with more.
_MOST_INDETERMINATES = 32767
# Nearly all weights of a large complex, which need no questions to their ring.
_PLAIN_NUMBERS = {int: Integer, Integer: Integer, float: RealDoubleElement}


class _Incidences:
    """The nonzero entries of the boundary matrix, column by column, with the methods of cells."""

    def __init__(self, boundary: Boundary) -> None:
        self._ridges, self._faces = boundary.ridges, boundary.faces
        self._pairs = [(i, j) for j, column in enumerate(boundary.matrix.columns) for i in column]

    def __len__(self) -> int:
        return len(self._pairs)

    def __iter__(self) -> Iterator[tuple[Cell, Cell]]:
        return ((self._ridges[i], self._faces[j]) for i, j in self._pairs)

    @cached_property
    def _place(self) -> dict[tuple[int, int], int]:
        return {pair: k for k, pair in enumerate(self._pairs)}

    def index(self, key: Any) -> int:
        if not isinstance(key, tuple) or len(key) != 2:
            raise ValueError(f"{quoted(key)} is not a pair (ridge, face)")
        pair = self._ridges.index(key[0]), self._faces.index(key[1])
        if pair not in self._place:
            raise ValueError(f"{quoted(key)} is not an incidence: the boundary matrix has 0 there")
        return self._place[pair]

    def names(self) -> list[str]:
        ridges, faces = self._ridges.names(), self._faces.names()
        return [f"{ridges[i]}__{faces[j]}" for i, j in self._pairs]


def _element(value: Any, argument: str, cell: Any = None) -> RingElement:
    if type(value) in _PLAIN_NUMBERS:
        return _PLAIN_NUMBERS[type(value)](value)
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    element = py_scalar_to_element(value)
    if not isinstance(element, Element) or element.parent() not in CommutativeRings():
        place = "" if cell is None else f" of {quoted(cell)}"
        raise ValueError(f"{argument}: the weight {quoted(value)}{place} is in no commutative ring")
    return element


def _takes_two_arguments(function: Callable[..., Any]) -> bool:
    with suppress(ValueError):
        try:
            inspect.signature(function).bind(None, None)
        except TypeError:
            return False
    return True


def _from_graph(graph: Any, boundary: Boundary, argument: str) -> list[RingElement]:
    if argument == "root_weights":
        raise ValueError(
            f"root_weights: {quoted(graph)} has weights on its edges, not on its vertices"
        )
    try:
        labels = weights_in_graph(graph, boundary, argument == "incidence_weights")
    except ValueError as error:
        raise ValueError(f"{argument}: {error}") from None
    zero, one = ZZ.zero(), ZZ.one()
    terms = ([one if w is None else _element(w, argument) for w in found] for found in labels)
    return [
        exactly(lambda v, ring: sum(v), t, _common_ring(t)) if t[1:] else t[0] if t else zero
        for t in terms
    ]


def cells_for(boundary: Boundary, argument: str) -> Cells | _Incidences:
    """Return the cells that the argument of this name weighs."""
    if argument == "incidence_weights":
        return _Incidences(boundary)
    return boundary.ridges if argument == "root_weights" else boundary.faces


def weight_values(given: Weights, boundary: Boundary, argument: str) -> list[RingElement | str]:
    """Return a ring element, or the name of an indeterminate, for each cell."""
    cells = cells_for(boundary, argument)
    if is_graph(given):
        return _from_graph(given, boundary, argument)
    if isinstance(given, str):
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", given):
            raise ValueError(
                f"{argument}: {quoted(given)} cannot begin the name of an indeterminate"
            )
        return [f"{given}_{name}" for name in cells.names()]
    if isinstance(given, Mapping):
        found: dict[int, Any] = {}
        for key, value in given.items():
            try:
                position = cells.index(key)
            except ValueError as error:
                raise ValueError(f"{argument}: {error}") from None
            element = _element(value, argument, key)
            if found.setdefault(position, element) is not element and found[position] != element:
                raise ValueError(f"{argument}: {quoted(key)} is given two different weights")
        one = ZZ.one()
        return [found.get(position, one) for position in range(len(cells))]
    # Polynomials and symbolic expressions can be called too, but they are weights.
    if callable(given) and not isinstance(given, Element):
        unpack = isinstance(cells, _Incidences) and _takes_two_arguments(given)
        return [_element(given(*cell) if unpack else given(cell), argument, cell) for cell in cells]
    if isinstance(given, (list, tuple, set, frozenset)):
        raise ValueError(
            f"{argument} must be a ring element, a dict, a function, a string or a graph, not {quoted(given)}"
        )
    return [_element(1 if given is None else given, argument)] * len(cells)


def _common_ring(values: list[RingElement]) -> Ring:
    ring = ZZ
    examples = {value.parent(): value for value in values}
    for parent, value in examples.items():
        try:
            ring = get_coercion_model().common_parent(ring, parent)
        except TypeError:
            raise ValueError(
                f"the weights have no common ring: {quoted(value)} is in {parent}, "
                f"and others are in {ring}"
            ) from None
    return ring


def _with_indeterminates(ring: Ring, names: list[str]) -> tuple[Ring, dict[str, RingElement]]:
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise ValueError(f"two weights would both be called {name}: use different prefixes")
    if len(names) > _MOST_INDETERMINATES:
        raise OutOfReachError(
            f"the weights need {len(names)} indeterminates, and Sage allows {_MOST_INDETERMINATES}"
        )
    if ring is SR:
        return SR, {name: SR.symbol(name) for name in names}
    if is_polynomial_ring(ring):
        ring, names = ring.base_ring(), list(dict.fromkeys([*ring.variable_names(), *names]))
    ring = PolynomialRing(ring, len(names), names)
    return ring, dict(zip(names, ring.gens(), strict=True))


class ExactWeights(NamedTuple):
    """
    The weights of one call, all in ``ring``, where no operation rounds unnoticed.

    ``roots`` and ``faces`` have one for each position. ``incidences`` is ``None``, or has
    one for each entry of the boundary matrix, column by column.
    """

    roots: list[RingElement]
    faces: list[RingElement]
    incidences: list[RingElement] | None
    ring: Ring


class WeightTable:
    """The weights of one call as they were given, and the ``ring`` of its result."""

    def __init__(
        self,
        boundary: Boundary,
        roots: Weights = None,
        faces: Weights = None,
        incidences: Weights = None,
    ) -> None:
        tables = [
            weight_values(roots, boundary, "root_weights"),
            weight_values(faces, boundary, "face_weights"),
        ]
        if incidences is not None:
            tables.append(weight_values(incidences, boundary, "incidence_weights"))
        values = [value for table in tables for value in table]
        self.ring = _common_ring([value for value in values if not isinstance(value, str)])
        indeterminates: dict[str, Any] = {}
        if names := [value for value in values if isinstance(value, str)]:
            self.ring, indeterminates = _with_indeterminates(self.ring, names)
        self.values = [indeterminates[v] if isinstance(v, str) else v for v in values]
        self._ends = len(tables[0]), len(tables[0]) + len(tables[1])
        self.has_incidences = incidences is not None
        self.roots, self.faces = self.split(self.values, self.ring)[:2]

    def split(self, values: list[RingElement], ring: Ring) -> ExactWeights:
        """Sort other values in the order of ``values`` by their cells."""
        a, b = self._ends
        return ExactWeights(
            values[:a], values[a:b], values[b:] if self.has_incidences else None, ring
        )

    def with_values(self, values: list[RingElement], ring: Ring) -> WeightTable:
        """Return a table with other values in the same places."""
        other = copy(self)
        other.values, other.ring = values, ring
        other.roots, other.faces = self.split(values, ring)[:2]
        return other

    def exactly(self, compute: Callable[[ExactWeights], Any]) -> Any:
        """Return what ``compute`` makes of the exact values of the weights, rounded once."""
        return exactly(lambda *given: compute(self.split(*given)), self.values, self.ring)

    def polynomial(self, compute: Callable[[ExactWeights], Any]) -> RingElement:
        """Do the same for a generating function, and keep it out of the symbolic ring."""

        def modelled(values: list[RingElement], ring: Ring) -> RingElement:
            if ring is not SR:
                return compute(self.split(values, ring))
            model, polynomials, back = polynomial_model(values)
            return back(compute(self.split(polynomials, model)))

        return exactly(modelled, self.values, self.ring, positive=not self.has_incidences)
