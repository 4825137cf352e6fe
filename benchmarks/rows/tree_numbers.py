"""Tree numbers: exact, rounded and as balls."""

from __future__ import annotations

from math import isclose, log
from random import Random
from typing import Any

import baselines
import numpy as np
from inputs import (
    complete,
    grid_torus,
    network,
    random_triangles,
)
from sage.graphs.graph_generators import graphs
from sage.rings.complex_double import CDF
from sage.rings.real_arb import RBF
from sage.rings.real_mpfr import RR
from scipy.sparse import csr_array

from sage_forests import ForestComplex, forest_complexes

from .kinds import (
    RANDOM,
    TRIANGLES,
    Growth,
    Row,
    against_flint,
    grid_complex,
    in_units,
    same,
    torus_complex,
    tree_number_row,
)


def _complex_weights(size: int) -> tuple[Any, dict[Any, Any]]:
    rng = Random(1)
    edges = graphs.RandomRegular(4, size, seed=1).edges(labels=False, sort=True)
    return ForestComplex(edges), {edge: CDF(rng.random(), rng.random()) for edge in edges}


def _complex_tree_number(given: tuple[Any, dict[Any, Any]]) -> complex:
    X, weights = given
    entries = np.zeros(2 * [len(X.vertices())], dtype=complex)
    for edge, weight in weights.items():
        entries[np.ix_(edge, edge)] += complex(weight) * np.array([[1, -1], [-1, 1]])
    return np.linalg.det(entries[1:, 1:])


REGULAR = graphs.RandomRegular(4, 2000, seed=1).edges(labels=False, sort=True)


def _is_network_count(count: Any) -> bool:
    ends = np.array(network(7624))
    places = ends.ravel(), np.arange(ends.size) // 2
    rows = csr_array((np.tile([1.0, -1.0], len(ends)), places))[1:]
    return isclose(log(int(count)), baselines.log_sparse_determinant(rows), rel_tol=1e-11)


def _weighted_triangles(count: int) -> tuple[Any, dict[Any, Any]]:
    rng, facets = Random(1), random_triangles(50, count)
    return ForestComplex(facets), {facet: RR(rng.random()) for facet in facets}


def _is_weighted_count(value: Any) -> bool:
    weights = _weighted_triangles(2500)[1]
    rows = csr_array(baselines.float_boundary(list(weights)))
    expected = baselines.log_sparse_determinant(rows, np.array(list(weights.values()), float))
    return isclose(value.log(), expected, rel_tol=1e-11)


def _holds_grid_count(ball: Any, side: int) -> bool:
    logarithm = ball.log()
    error = abs(logarithm.mid() - baselines.log_grid_tree_number(side))
    return error < logarithm.rad() + 1e-9 < 1e-5


ROWS = [
    tree_number_row("900 random triangles on 40 vertices", RANDOM, 5),
    tree_number_row("complete on 40 vertices", complete(40), 5),
    Row(
        "tree number, 100 x 100 grid torus",
        grid_torus(100, 100),
        lambda X: X.tree_number(),
        baselines.boundary,
        # An orientable surface has a spanning forest for each face.
        summarise_baseline=lambda boundary: boundary.ncols(),
    ),
    against_flint("tree number, 2,500 triangles", TRIANGLES, lambda X: X.tree_number(), 20),
    against_flint("tree number, 4-regular on 2,000", REGULAR, lambda X: X.tree_number(), 20),
    in_units(
        "tree number, 16,000 triangles",
        (100, 16000),  # built late: the memory that this frees would hide what other rows add
        lambda X: X.tree_number(),
        10,
        lambda n: isclose(
            log(int(n)), baselines.log_tree_number(random_triangles(100, 16000)), rel_tol=1e-10
        ),
        prepare=lambda size: ForestComplex(random_triangles(*size)),
        most_megabytes=1500,
    ),
    in_units(
        "tree number, CDF weights on 90 vertices",
        90,
        lambda pair: pair[0].tree_number(face_weights=pair[1]),
        1 / 5,
        lambda n: abs(complex(n) / _complex_tree_number(_complex_weights(90)) - 1) < 1e-9,
        prepare=_complex_weights,
    ),
    in_units(
        "tree number, network on 7,624 vertices",
        7624,
        lambda X: X.tree_number(),
        5,
        _is_network_count,
        prepare=lambda size: ForestComplex(network(size)),
    ),
    in_units(
        "tree number, 100 x 100 grid",
        100,
        lambda X: X.tree_number(),
        12,
        lambda n: (
            isclose(log(int(n)), baselines.log_grid_tree_number(100)) and n % 1000003 == 789904
        ),
        prepare=grid_complex,
    ),
    in_units(
        "tree number, squares of the periodic 5^4 lattice",
        [5] * 4,
        lambda X: X.tree_number(),
        2,
        lambda n: n % 1000003 == 928010,
        prepare=lambda shape: forest_complexes.Lattice(shape, 2, periodic=True),
    ),
    in_units(
        "tree number, floats on 2,500 triangles",
        2500,
        lambda pair: pair[0].tree_number(face_weights=pair[1]),
        1.5,
        _is_weighted_count,
        prepare=_weighted_triangles,
    ),
    in_units(
        "ball, 300 x 300 grid",
        300,
        lambda X: X.tree_number(base_ring=RBF),
        5,
        lambda ball: _holds_grid_count(ball, 300),
        prepare=grid_complex,
    ),
]

GROWTH = [
    Growth("tree number", torus_complex, lambda X: X.tree_number(), same, lambda w, h: 2 * w * h),
    # Ten times the rank is a thousand times the work of a dense factorisation, in 100 times the memory.
    Growth(
        "tree number, random triangles of rank 496 and 4,950",
        lambda vertices, count: ForestComplex(random_triangles(vertices, count)),
        lambda X: X.tree_number(),
        lambda n: round(log(int(n)), 3),
        lambda *size: round(baselines.log_tree_number(random_triangles(*size)), 3),
        sizes=((33, 1600), (101, 16000)),
        most=1000,
    ),
    Growth(
        "ball, grids of 90,000 and 900,601 vertices",
        lambda side, _: grid_complex(side),
        lambda X: (X.tree_number(base_ring=RBF), round(len(X.vertices()) ** 0.5)),
        lambda found: _holds_grid_count(*found),
        lambda *size: True,
        sizes=((300, 300), (949, 949)),
        most=20,
        most_megabytes=6000,
    ),
]
