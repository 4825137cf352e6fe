"""Building complexes, and drawing them."""

from __future__ import annotations

import tempfile
from functools import partial
from itertools import combinations, product
from pathlib import Path
from typing import Any

from sage.geometry.polyhedral_complex import PolyhedralComplex
from sage.geometry.polyhedron.combinatorial_polyhedron.base import CombinatorialPolyhedron
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.graphs.graph_generators import graphs
from sage.topology.cubical_complex import CubicalComplex

from sage_forests import ForestCellComplex, ForestComplex

from .kinds import Growth, Row, in_units, lattice_squares


def _directed_forest(side: int) -> Any:
    D = graphs.Grid2dGraph(side, side).to_directed()
    return ForestCellComplex(D).random_rooted_forest(1 / side, seed=1, incidence_weights=D)


def _rendered(T: Any) -> int:
    with tempfile.TemporaryDirectory() as folder:
        T.plot().save(str(path := Path(folder, "forest.png")))
        return path.stat().st_size


ROWS = [
    Row(
        "2-skeleton, cubical grid of 10 x 10 x 10",
        [[(a, a + 1) for a in corner] for corner in product(range(10), repeat=3)],
        lambda C: ForestCellComplex(C).n_skeleton(2),
        lambda C: C.n_skeleton(2),
        summarise=lambda X: len(X.top_faces()),
        summarise_baseline=lambda C: len(C.n_cells(2)),
        prepare=partial(CubicalComplex, maximality_check=False),
        prepare_baseline=partial(CubicalComplex, maximality_check=False),
    ),
    in_units(
        "building the squares of the 32^3 box",
        [32] * 3,
        lattice_squares,
        5,
        lambda X: len(X.top_faces()) == 3 * 33 * 32**2,
        prepare=list,
    ),
    in_units(
        "picture of a directed forest, 20 x 20 grid",
        20,
        _rendered,
        2,
        lambda size: size > 10_000,
        prepare=_directed_forest,
    ),
]

GROWTH = [
    Growth(
        "building a simplex, from 16,000 faces to 131,000",
        lambda n, _: CombinatorialPolyhedron(list(combinations(range(n + 1), n))),
        ForestCellComplex,
        lambda X: sum(X.f_vector()),
        lambda n, _: 2 ** (n + 1),
        sizes=((13, 0), (16, 0)),
    ),
    Growth(
        "building a fan, from 300 triangles to 3,000",
        lambda n, _: PolyhedralComplex(
            [Polyhedron([(0, 0), (n, k), (n, k + 1)]) for k in range(n)], maximality_check=False
        ),
        ForestCellComplex,
        lambda X: len(X.top_faces()),
        lambda n, _: n,
        sizes=((300, 0), (3000, 0)),
    ),
    Growth(
        "building the complex, the same grids",
        graphs.Grid2dGraph,
        ForestComplex,
        lambda X: len(X.vertices()),
        lambda w, h: w * h,
        sizes=((158, 158), (500, 500)),
        most=20,
    ),
]
