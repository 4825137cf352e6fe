"""Inputs on which an engine could fall far behind plain Sage."""

from __future__ import annotations

from math import comb
from random import Random
from typing import Any

import baselines
from inputs import (
    complete,
    grid_torus,
)
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_forests import ForestCellComplex, ForestComplex

from .kinds import Row, sage_complex, weighted_grid


def _band(size: int) -> Any:
    rng = Random(1)
    rows, columns = rng.sample(range(size), size), rng.sample(range(size), size)
    places = ((rows[i], columns[j]) for i in range(size) for j in range(i, min(i + 5, size)))
    return matrix(ZZ, size, size, dict.fromkeys(places, 1))


def _tiny_root_weights(title: str, twisted: bool) -> Row:
    return Row(
        f"cliff: root weights 1/10^10, {title} of 800 triangles; DPPy",
        grid_torus(20, 20, twisted),
        lambda X: X.random_rooted_forest(QQ(1) / 10**10, seed=1),
        lambda entries: baselines.dppy_sample(entries, dense_kernel=True),
        summarise=lambda T: len(T.forest()),
        summarise_baseline=lambda columns: sum(j < 800 for j in columns),
        prepare_baseline=lambda facets: baselines.weighted_rooted_matrix(
            sage_complex(facets), 1e-10
        ),
    )


ROWS = [
    Row(
        "cliff: tree number, floats on the 10 x 10 grid",
        weighted_grid(10),
        lambda pair: pair[0].tree_number(face_weights=pair[1]),
        baselines.weighted_tree_number,
        summarise=float,
        prepare=lambda G: (ForestComplex(G), G),
        prepare_baseline=Graph,
    ),
    _tiny_root_weights("torus", twisted=False),
    _tiny_root_weights("Klein bottle", twisted=True),
    Row(
        "cliff: == and hash, 378 generators; Sage's with 60",
        complete(30),
        lambda groups: groups[0] == groups[1] and hash(groups[0]) == hash(groups[1]),
        baselines.group_comparison,
        prepare=lambda facets: [ForestComplex(facets).critical_group() for _ in range(2)],
        prepare_baseline=lambda facets: 60,
    ),
    Row(
        "cliff: forests of 3 faces, torus of 1,250 triangles",
        grid_torus(25, 25),
        lambda X: X.forests(3).cardinality(),
        baselines.small_forests_of_a_surface,
        agree=lambda ours, plain: ours == plain == comb(1250, 3),
    ),
    Row(
        "cliff: one orientation of a shuffled band, size 1000",
        _band(1000),
        lambda X: len(X.rooted_forest().fitting_orientation()),
        baselines.matching,
        prepare=ForestCellComplex,
        prepare_baseline=matrix,
    ),
]
