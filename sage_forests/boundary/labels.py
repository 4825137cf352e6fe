r"""
Vertices in an order and in a spelling that no run changes, and their places in pictures

EXAMPLES::

    sage: from sage_forests.boundary.labels import sorted_vertices
    sage: sorted_vertices([3, 1]), sorted_vertices([3, 'a', (1,)])
    (([1, 3], True), (['a', (1,), 3], False))
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from numbers import Integral
from typing import Any

from sage.sets.set import Set_object_enumerated
from sage.topology.simplicial_complex import Simplex

from ..types import Positions

Vertex = Any  # whatever is hashable
Points = list[tuple[float, ...]]


def stable_text(label: Vertex) -> str:
    """Return a text for a label that is the same in every process, whatever the hash seed."""
    if isinstance(label, (frozenset, Simplex, Set_object_enumerated)):
        return "{" + ", ".join(sorted(map(stable_text, label))) + "}"
    if isinstance(label, tuple):
        return "(" + ", ".join(map(stable_text, label)) + ")"
    return str(label) if isinstance(label, Integral) else repr(label)


def sorted_vertices(vertices: Iterable[Vertex]) -> tuple[list[Vertex], bool]:
    """Return the vertices in a reproducible order, and whether it is their own order."""
    vertices = list(vertices)
    with suppress(TypeError):
        ordered = sorted(vertices)
        # Sets sort without complaint, but only partly; each of Sage's is less than any other.
        if all(a < b and not b < a for a, b in pairwise(ordered)):
            return ordered, True
    return sorted(vertices, key=stable_text), False


def points_of(vertices: Sequence[Vertex], positions: Positions | None) -> Points | None:
    """Return the coordinates of the vertices, if all have two or all have three."""
    with suppress(LookupError, TypeError, ValueError):
        points = [tuple(map(float, (positions or {})[vertex])) for vertex in vertices]
        if set(map(len, points)) in ({2}, {3}) and all(abs(a) < 1e100 for p in points for a in p):
            return points
    return None
