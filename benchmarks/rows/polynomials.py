"""Polynomials and enumerators."""

from __future__ import annotations

import baselines
from inputs import (
    complete,
    grid_torus,
)

from .kinds import RANDOM, Row, polynomial_row

ROWS = [
    polynomial_row("900 random triangles on 40 vertices", RANDOM, 10),
    polynomial_row("20 x 20 grid torus", grid_torus(20, 20), 5),
    polynomial_row("complete on 40 vertices", complete(40), 10),
    Row(
        "enumerator in x and y, complete on 5 vertices",
        complete(5),
        lambda X: X.rooted_forest_enumerator("x", "y"),
        baselines.symbolic_determinant,
        1,
        str,
        str,
    ),
]
