"""Minimum spanning forests, shadows, fillings and resistances."""

from __future__ import annotations

from functools import partial
from itertools import combinations, pairwise
from math import comb, isclose, log, pi
from random import Random
from typing import Any

import baselines
from inputs import (
    complete,
    random_triangles,
)
from sage.graphs.graph import Graph
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF

from sage_forests import ForestComplex, forest_complexes

from .kinds import Function, Row, grid_complex, in_units, weighted_grid

_rng = Random(1)
WEIGHTS = {face: _rng.random() for face in complete(40)}

LOOP = {(0, 1): 1, (1, 2): 1, (2, 0): 1}


def _weights(vertices: int) -> dict[tuple[int, ...], float]:
    rng = Random(1)
    return {face: rng.random() for face in combinations(range(vertices), 3)}


def _weighted(vertices: int) -> tuple[Any, Any]:
    X = forest_complexes.Complete(vertices, 2)
    X.ridges()
    return X, _weights(vertices)


def _minimum(ring: Any) -> Function:
    return lambda pair: pair[0].minimum_spanning_forest(pair[1], ring)


def _filtration(vertices: int) -> Any:
    import gudhi

    tree = gudhi.SimplexTree()
    for edge in combinations(range(vertices), 2):
        tree.insert(edge, -1)
    for face, weight in _weights(vertices).items():
        tree.insert(face, weight)
    return tree


def _deaths(prime: int, tree: Any) -> set[tuple[int, ...]]:
    tree.compute_persistence(homology_coeff_field=prime)
    return {tuple(sorted(face)) for _, face in tree.persistence_pairs() if len(face) == 3}


def _against_gudhi(title: str, ring: Any, prime: int, target: float) -> Row:
    return Row(
        f"minimum forest, complete on 100 vertices, {title}; GUDHI modulo {prime}",
        100,
        _minimum(ring),
        partial(_deaths, prime),
        target,
        lambda faces: {face.tuple() for face in faces},
        prepare=_weighted,
        prepare_baseline=_filtration,
    )


def _minimum_in_units(vertices: int, ring: Any, units: float, **more: Any) -> Row:
    return in_units(
        f"minimum forest, complete on {vertices} vertices, over {'QQ' if ring is QQ else 'GF(2)'}",
        vertices,
        _minimum(ring),
        units,
        lambda faces: len(faces) == comb(vertices - 1, 2),
        prepare=_weighted,
        **more,
    )


def _equator(side: int) -> tuple[Any, Any, Any]:
    X, cycle, level = forest_complexes.Lattice([side] * 3, 2), {}, (side // 2,) * 2
    for step in pairwise(range(side + 1)):
        for wall, sign in (((0, 0), 1), ((side, side), -1)):
            cycle |= {(step, wall, level): sign, (wall, step, level): -sign}
    return X, cycle, X.random_spanning_forest(seed=1)


ROWS = [
    _against_gudhi("over GF(2)", GF(2), 2, 5),
    _against_gudhi("over QQ", QQ, 11, 1),
    _minimum_in_units(100, GF(2), 2),
    _minimum_in_units(100, QQ, 8),
    _minimum_in_units(200, GF(2), 40, most_megabytes=5000),
    in_units(
        "shadow of 4,800 random triangles on 100 vertices",
        100,
        lambda pair: pair[0].shadow(random_triangles(100, 4800)),
        8,
        lambda shadow: 100_000 < len(shadow) < 140_000,
        prepare=_weighted,
    ),
    in_units(
        "resistance across the 300 x 300 grid, in RDF",
        300,
        lambda X: X.effective_resistance({X.ridges()[0]: 1, X.ridges()[-1]: -1}, base_ring=RDF),
        4,
        # The expansion of Essam and Wu (2009).
        lambda found: isclose(found, 4 / pi * log(300) + 0.077319, rel_tol=1e-6),
        prepare=grid_complex,
    ),
    in_units(
        "exact resistance of a loop, 2,500 random triangles",
        random_triangles(50, 2500),
        lambda X: (X, X.effective_resistance(LOOP)),
        2,
        lambda found: isclose(found[1], found[0].effective_resistance(LOOP, base_ring=RDF)),
    ),
    in_units(
        "filling of the equator of the 32^3 box, in a random forest",
        32,
        lambda given: given[0].filling(*given[1:]),
        3,
        lambda chain: len(chain) >= 32**2 and set(map(abs, chain.values())) == {1},
        prepare=_equator,
    ),
    in_units(
        "homology over QQ, periodic 64 x 64 lattice",
        [64, 64],
        lambda X: X.homology(1, QQ).dimension(),
        1,
        lambda dimension: dimension == 2,
        prepare=lambda shape: forest_complexes.Lattice(shape, 2, periodic=True),
    ),
    in_units(
        "generators of homology, periodic 8^3 lattice",
        [8] * 3,
        lambda X: X.homology(1, generators=True),
        3,
        lambda generators: len(generators) == 3,
        prepare=lambda shape: forest_complexes.Lattice(shape, 3, periodic=True),
    ),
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
