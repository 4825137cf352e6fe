r"""
Reading a list of facets

Much that can be iterated is no list of facets: the rows of a matrix, the keys of a dictionary of weights, the edges
of a graph with their labels. Each is refused, with the call that was meant.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: ForestComplex(graphs.CompleteGraph(4).edges(sort=True))
    Traceback (most recent call last):
    ...
    ValueError: (0, 1, None) is an edge with its label, and no triangle; pass the graph itself, or
    Graph(edges, weighted=True) for a list of such edges
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral
from os import PathLike
from typing import Any

import numpy as np
from sage.rings.rational import Rational
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealNumber
from sage.structure.element import Matrix
from scipy.sparse import issparse

from ..boundary.polytopes import is_polytopal
from ..boundary.simplicial import require_distinct_vertices
from ..support.arguments import quoted

Facet = tuple[Any, ...]
_FRACTIONS = float, np.floating, Fraction, Rational, RealNumber, RealDoubleElement


class CheckedFacets(list[Any]):
    """Facets that the package has made itself, and which are taken as they are."""


def _is_a_matrix(given: Any) -> bool:
    """An array of NumPy is how meshes list their facets, unless its entries cannot be numbers of vertices."""
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind in "bif":
        return bool((given < 0).any() or given.size > 2 and np.isin(given, (0, 1)).all())
    return isinstance(given, Matrix) or issparse(given)


def _require_a_list(given: Any) -> None:
    if _is_a_matrix(given):
        raise ValueError(
            f"the matrix {quoted(given)} is no list of facets; use ForestCellComplex(M) for a boundary "
            "matrix, Graph(matrix(M)) for an adjacency matrix, or pass the list of its rows if they are facets"
        )
    if isinstance(given, (str, bytes)) or not isinstance(given, Iterable) or is_polytopal(given):
        is_cellular = hasattr(given, "chain_complex") or is_polytopal(given)
        hint = "; use ForestCellComplex" if is_cellular else ""
        if isinstance(given, (str, PathLike)):
            hint = "; use read_complex() for a file"
        wanted = "a complex, a graph or a list of facets"
        raise ValueError(f"expected {wanted}, not {quoted(given)}{hint}")
    if hasattr(given, "columns") and hasattr(given, "to_numpy"):
        raise ValueError("a data frame iterates over the names of its columns; pass its to_numpy()")
    if isinstance(given, Mapping):
        # The edges of networkx are a dictionary, with empty values unless they have attributes.
        values = (item for item in given.items() if not isinstance(item[1], dict) or item[1])
        if valued := [item for item in values if item[1] is not None]:
            raise ValueError(
                f"a dictionary d is no list of facets, and its item {quoted(valued[0])} would lose its "
                "value; if it gives weights, pass list(d) here and face_weights=d to the method. Pass "
                "d.values() if those are the facets, or Graph(d) if it lists neighbours"
            )


def _is_fractional(value: Any) -> bool:
    is_inexact = type(value) is not int and isinstance(value, _FRACTIONS)
    return is_inexact and not float(value).is_integer()


def _labelled_edge(given: Any, facets: list[Facet]) -> Facet | None:
    """Return a member that is an edge with its label, its weight or its key."""
    if not facets or any(len(facet) != 3 for facet in facets):
        return None
    if type(given).__name__.endswith(("EdgesView", "EdgeView", "EdgeDataView")):
        return facets[0]
    if labelled := [facet for facet in facets if facet[2] is None or isinstance(facet[2], dict)]:
        return labelled[0]
    # Fractions may be vertices, but then not only in the last place.
    weighted = [facet for facet in facets if _is_fractional(facet[2])]
    is_apart = weighted and not any(_is_fractional(v) for facet in facets for v in facet[:2])
    return weighted[0] if is_apart else None


def listed_facets(given: Any) -> list[Facet]:
    """Return a user's facets as tuples."""
    if isinstance(given, CheckedFacets):
        return list(map(tuple, given))
    _require_a_list(given)
    faces = list(given)
    # Sage writes the simplex on 0, ..., n as [n].
    if len(faces) == 1 and isinstance(faces[0], Integral):
        return [tuple(range(int(faces[0]) + 1))]
    facets, face = [], None
    try:
        for face in faces:
            facets.append(tuple(face))
        if edge := _labelled_edge(given, facets):
            raise ValueError(
                f"{quoted(edge)} is an edge with its label, and no triangle; pass the graph itself, or "
                "Graph(edges, weighted=True) for a list of such edges"
            )
        for face in facets:
            require_distinct_vertices(face)
    except TypeError:
        raise ValueError(f"a facet is a list of hashable vertices, not {quoted(face)}") from None
    return facets


def maximal(facets: list[Facet]) -> list[Facet]:
    """Drop repeats and faces of other facets. Sage's own check compares every two."""
    by_size: dict[int, dict[frozenset[Any], Facet]] = {}
    for facet in facets:
        by_size.setdefault(len(facet), {})[frozenset(facet)] = facet
    kept, stars, indexed = list[Facet](), dict[Any, set[int]](), 0
    for size in sorted(by_size, reverse=True):
        for k, facet in enumerate(kept[indexed:], indexed):
            for vertex in facet:
                stars.setdefault(vertex, set()).add(k)
        indexed = len(kept)
        for facet in by_size[size].values():
            own = (stars.get(vertex, set()) for vertex in facet)
            if not indexed or (facet and not set.intersection(*sorted(own, key=len))):
                kept.append(facet)
    return kept
