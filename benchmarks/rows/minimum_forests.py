"""Minimum spanning forests."""

from __future__ import annotations

from math import isclose
from random import Random

import baselines
from inputs import (
    complete,
)
from sage.graphs.graph import Graph

from sage_forests import ForestComplex

from .kinds import Row, weighted_grid

_rng = Random(1)
WEIGHTS = {face: _rng.random() for face in complete(40)}

ROWS = [
    Row(
        "minimum spanning forest, complete on 40 vertices",
        complete(40),
        lambda X: X.minimum_spanning_forest(WEIGHTS),
        lambda X: baselines.greedy_pivots(X, WEIGHTS),
        3,
    ),
    Row(
        "minimum spanning tree, 100 x 100 grid, with the complex",
        weighted_grid(100),
        lambda G: (G, ForestComplex(G).minimum_spanning_forest(G)),
        baselines.kruskal,
        1 / 10,
        lambda found: sum(found[0].edge_label(*edge) for edge in found[1]),
        agree=isclose,
        prepare=Graph,
        prepare_baseline=Graph,
    ),
]
