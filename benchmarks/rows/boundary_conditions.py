"""Quotients, contractions and polytopes."""

from __future__ import annotations

from math import cos, isclose, log, pi
from typing import Any

from sage.geometry.polyhedron.library import polytopes
from sage.rings.real_arb import RBF

from sage_forests import ForestCellComplex

from .kinds import grid_complex, in_units

_SIDE = 300
_RIM = [v for v in range(_SIDE**2) if not {0, _SIDE - 1}.isdisjoint(divmod(v, _SIDE))]


def _is_wired_count(ball: Any) -> bool:
    """The eigenvalues of the wired grid are sums of those of two wired paths."""
    path = [2 - 2 * cos(pi * k / (_SIDE - 1)) for k in range(1, _SIDE - 1)]
    return isclose(ball.log().mid(), sum(log(a + b) for a in path for b in path), rel_tol=1e-9)


ROWS = [
    in_units(
        "quotient and draw, wired 300 x 300 grid",
        _SIDE,
        lambda X: X.quotient(_RIM).random_spanning_forest(),
        4,
        lambda F: len(F) == (_SIDE - 2) ** 2,
        prepare=grid_complex,
    ),
    in_units(
        "quotient and ball, wired 300 x 300 grid",
        _SIDE,
        lambda X: X.quotient(_RIM).tree_number(base_ring=RBF),
        4,
        _is_wired_count,
        prepare=grid_complex,
    ),
    in_units(
        "contraction of 10 edges and draw, 300 x 300 grid",
        _SIDE,
        lambda X: X.contraction([(v, v + 1) for v in range(10)]).random_spanning_forest(),
        4,
        lambda F: len(F) == _SIDE**2 - 11,
        prepare=grid_complex,
    ),
    in_units(
        "building the complex of the 600-cell",
        False,
        ForestCellComplex,
        5,
        lambda X: X.n_skeleton(3).tree_number() == 600,
        prepare=polytopes.six_hundred_cell,
    ),
]
