"""Transfer currents and marginals."""

from __future__ import annotations

from math import comb, isclose, pi
from operator import methodcaller
from typing import Any

from inputs import (
    grid_edges,
    random_triangles,
)
from sage.matrix.constructor import matrix
from sage.rings.real_double import RDF

from sage_forests import ForestComplex

from .kinds import grid_complex, in_units, weighted_grid


def _has_trace(rank: int) -> Any:
    return lambda kernel: isclose(matrix(kernel).trace(), rank, rel_tol=1e-9)


_MIDDLE = 150 * 300 + 150

ROWS = [
    in_units(
        "transfer currents in RDF, 1,000 triangles",
        random_triangles(30, 1000),
        lambda X: X.transfer_current_matrix(base_ring=RDF),
        1,
        _has_trace(comb(29, 2)),
    ),
    in_units(
        "transfer currents, floats on the 10 x 10 grid",
        weighted_grid(10),
        lambda pair: pair[0].transfer_current_matrix(face_weights=pair[1]),
        3,
        _has_trace(99),
        prepare=lambda G: (ForestComplex(G), G),
    ),
    in_units(
        "marginals in RDF, 300 x 300 grid",
        300,
        lambda X: X.face_marginals(base_ring=RDF),
        10,
        lambda marginals: isclose(sum(marginals.values()), 300**2 - 1, rel_tol=1e-10),
        prepare=grid_complex,
    ),
    in_units(
        "kernel on two edges, 300 x 300 grid",
        300,
        methodcaller(
            "transfer_current_matrix",
            base_ring=RDF,
            faces=[(_MIDDLE, _MIDDLE + 1), (_MIDDLE, _MIDDLE + 300)],
        ),
        5,
        lambda K: isclose(abs(K[0, 1]), 1 / 2 - 1 / pi, rel_tol=1e-3),
        prepare=lambda side: ForestComplex(grid_edges(side)),
    ),
]
