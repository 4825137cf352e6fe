"""Generating functions in which each face weighs the product of the variables of its vertices."""

from __future__ import annotations

from math import prod
from typing import Any

from inputs import Facets, complete, random_triangles
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_forests import ForestComplex

from .kinds import Function, Row, in_units

_POINT = (2, 3, 5, 7, 11, 13, 17, 19, 23)


def _row(title: str, facets: Facets, units: float, root_weight: Function | None = None) -> Row:
    """``root_weight`` makes the weight of a ridge from x and the product of its variables."""
    count = 2 + max(map(max, facets))

    def compute(X: Any, values: Any) -> Any:
        def weight(cell: Any) -> Any:
            return prod(values[v] for v in cell)

        if root_weight is None:
            return X.tree_number(face_weights=weight)
        return X.rooted_forest_enumerator(lambda r: root_weight((values[-1], weight(r))), weight)

    def is_right(polynomial: Any) -> bool:
        """At a point of integers, the package takes an ordinary determinant."""
        point = _POINT[:count]
        value = sum(c * prod(map(pow, point, e)) for e, c in polynomial.dict().items())
        return value == compute(ForestComplex(facets), point)

    variables = PolynomialRing(ZZ, count, "t").gens()
    return in_units(
        f"vertex variables: {title}", facets, lambda X: compute(X, variables), units, is_right
    )


ROWS = [
    _row("tree number, complete on 7", complete(7), 0.5),
    _row("tree number, complete on 8", complete(8), 6),
    _row("tree number, 40 triangles on 8", random_triangles(8, 40), 6),
    _row("enumerator, complete on 7", complete(7), 8, prod),
    _row("enumerator at x, complete on 6", complete(6), 3, lambda factors: factors[0]),
]
