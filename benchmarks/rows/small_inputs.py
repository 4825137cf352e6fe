"""Calls on the projective plane, where only their overhead counts."""

from __future__ import annotations

import baselines
from inputs import (
    PROJECTIVE_PLANE,
    star,
)

from .kinds import (
    Row,
    homology_row,
    listing_row,
    orientation_count,
    polynomial_row,
    tree_number_row,
)

ROWS = [
    polynomial_row("projective plane", PROJECTIVE_PLANE, 0.5),
    tree_number_row("projective plane", PROJECTIVE_PLANE, 0.5),
    homology_row("projective plane", PROJECTIVE_PLANE, 0.5),
    Row(
        "counting orientations, projective plane",
        PROJECTIVE_PLANE,
        orientation_count(PROJECTIVE_PLANE),
        lambda X: baselines.orientation_count(X, star(PROJECTIVE_PLANE)),
        0.5,
    ),
    listing_row("projective plane", PROJECTIVE_PLANE, 0.5),
]
for row in ROWS:
    row.grace = 0.005
