r"""
Reading a weights argument

An argument is ``None``, one ring element, a dictionary, a function, a string or a graph. This module
finds what it gives to each cell, and computes nothing that could round.

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.weights.arguments import given_weights
    sage: B = boundary_of(SimplicialComplex([[1, 2], [2, 3]]))
    sage: given_weights({(1,): 1/2}, B, 'root_weights'), given_weights('y', B, 'face_weights')
    ([1/2, 1, 1], ['y_1_2', 'y_2_3'])
    sage: given_weights(Graph([(1, 2, 0.5r), (1, 2, 2)], multiedges=True), B, 'face_weights')
    [Parallel(terms=(2, 0.5)), 0]
"""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import isfinite
from typing import Any, NamedTuple, TypeAlias

from sage.categories.commutative_rings import CommutativeRings
from sage.misc.latex import latex_variable_name
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealNumber
from sage.rings.ring import Ring
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, RingElement, get_coercion_model

from ..boundary.cells import Cells
from ..boundary.graphs import GraphWeights, is_graph
from ..boundary.labelled import Boundary
from ..support.arguments import bad_argument, quoted
from ..support.limits import collector_paused
from ..support.signals import interrupts_deferred
from ..types import Cell, Weights
from .floats import infinite_weight, is_infinite, may_call_singular
from .graphs import labels_of

# Nearly all weights of a large complex have these types, whose rings need not be checked.
_PYTHON_NUMBERS = {int: Integer, float: RealDoubleElement}
_SAGE_NUMBERS = {Integer, Rational, RealDoubleElement, RealNumber}


class Parallel(NamedTuple):
    """The weights of parallel edges, which are added only when they have become exact."""

    terms: tuple[RingElement, ...]


class Name(str):
    """The name of an indeterminate, which knows its form in ``latex``."""

    latex: str


# A string is the name of an indeterminate.
Given: TypeAlias = "RingElement | Parallel | str"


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

    def latex_names(self) -> list[str]:
        ridges, faces = self._ridges.latex_names(), self._faces.latex_names()
        mark = ";" if any("," in name for name in (*ridges, *faces)) else ","
        return [f"{ridges[i]}{mark}{faces[j]}" for i, j in self._pairs]


def _indeterminates(prefix: str, cells: Cells | _Incidences) -> list[Given]:
    letter = latex_variable_name(prefix)
    letter = f"{{{letter}}}" if "_" in letter else letter
    names = [Name(f"{prefix}_{name}") for name in cells.names()]
    for name, subscript in zip(names, cells.latex_names(), strict=True):
        name.latex = f"{letter}_{{{subscript}}}"
    return list(names)


def _element(value: Any, argument: str, cell: Any = None) -> RingElement:
    if type(value) is float and isfinite(value):
        return RealDoubleElement(value)
    if type(value) in _PYTHON_NUMBERS:
        value = _PYTHON_NUMBERS[type(value)](value)
    elif isinstance(value, Fraction):
        value = QQ((value.numerator, value.denominator))
    elif type(value) not in _SAGE_NUMBERS:
        element = py_scalar_to_element(value)
        is_in_a_ring = isinstance(element, Element) and element.parent() in CommutativeRings()
        if not is_in_a_ring and not is_infinite(element):
            place = "" if cell is None else f" of {quoted(cell)}"
            cause = f"the weight {quoted(value)}{place} is in no commutative ring"
            raise ValueError(f"{argument}: {cause}")
        value = element
    if type(value) is not Integer and is_infinite(value):
        place = "" if cell is None else f" of {quoted(cell)}"
        raise infinite_weight(value, f"{argument}: the weight{place}")
    return value


def _takes_two_arguments(function: Callable[..., Any]) -> bool:
    with suppress(ValueError):
        try:
            inspect.signature(function).bind(None, None)
        except TypeError:
            return False
    return True


def common_ring(values: Iterable[RingElement]) -> Ring:
    """Return the ring to which Sage would bring these weights, or say why there is none."""
    ring = ZZ
    examples = {value.parent(): value for value in values}
    for parent, value in examples.items():
        try:
            ring = get_coercion_model().common_parent(ring, parent)
        except TypeError:
            cause = f"{quoted(value)} is in {parent}, and others are in {ring}"
            raise ValueError(f"the weights have no common ring: {cause}") from None
    return ring


def _together(terms: list[RingElement]) -> Given:
    """Return the weight of some parallel edges: their sum, unless adding them could round."""
    if len(terms) < 2:
        return terms[0] if terms else ZZ.zero()
    ring = common_ring(terms)
    with interrupts_deferred(may_call_singular(ring)):
        return sum(map(ring, terms)) if ring.is_exact() else Parallel(tuple(terms))


@collector_paused()
def _from_graph(graph: Any, boundary: Boundary, argument: str) -> list[Given]:
    if argument == "root_weights":
        cause = f"{quoted(graph)} has weights on its edges, not on its vertices"
        raise ValueError(f"root_weights: {cause}")
    return list(map(_together, weights_of_edges(graph, boundary, argument)))


def weights_of_edges(graph: Any, boundary: Boundary, argument: str) -> list[list[RingElement]]:
    """Return the weights of the edges of a graph that each cell stands for."""
    try:
        labels, one = labels_of(graph, boundary, argument == "incidence_weights"), ZZ.one()
    except ValueError as error:
        raise ValueError(f"{argument}: {error}") from None
    try:
        return [[one if w is None else _element(w, argument) for w in own] for own in labels]
    except ValueError as error:
        if not isinstance(graph, GraphWeights):
            raise
        cause = str(error).removeprefix(f"{argument}: ")
        raise GraphWeights(graph.labels, False).refusal(cause) from None


def with_defaults(boundary: Boundary, call: str = "this call", **given: Any) -> dict[str, Weights]:
    """
    Return the weights arguments of a call, where a complex has weights of its own for one that is ``None``.

    A graph that is given stands for all the weights, and so replaces those of the complex altogether.
    """
    own = boundary.weights
    if own is None or any(map(is_graph, given.values())):
        return given
    if "incidence_weights" not in given:
        boundary.require_undirected(call)
    name = "incidence_weights" if own.directed else "face_weights"
    return given | {name: own} if given[name] is None else given


def own_face_weights(boundary: Boundary, call: str, face_weights: Weights) -> Weights:
    """Return :func:`with_defaults` for a call that takes no other weights."""
    return with_defaults(boundary, call, face_weights=face_weights)["face_weights"]


def cells_for(boundary: Boundary, argument: str) -> Cells | _Incidences:
    """Return the cells that the argument of this name weighs."""
    if argument == "incidence_weights":
        return _Incidences(boundary)
    return boundary.ridges if argument == "root_weights" else boundary.faces


def given_weights(given: Weights, boundary: Boundary, argument: str) -> list[Given]:
    """Return what the argument of this name gives to each of its cells."""
    cells = cells_for(boundary, argument)
    if is_graph(given) or isinstance(given, GraphWeights):
        return _from_graph(given, boundary, argument)
    if isinstance(given, str):
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", given):
            cause = f"{quoted(given)} cannot begin the name of an indeterminate"
            raise ValueError(f"{argument}: {cause}")
        return _indeterminates(given, cells)
    if isinstance(given, Mapping):
        found: dict[int, Any] = {}
        known = cells.plain_places() if isinstance(cells, Cells) else {}
        for key, value in given.items():
            try:
                position = known.get(key) or cells.index(key)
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
        wanted = "a ring element, a dict, a function, a string or a graph"
        raise bad_argument(argument, wanted, given)
    return [_element(1 if given is None else given, argument)] * len(cells)
