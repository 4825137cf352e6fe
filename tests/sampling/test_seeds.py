"""Seeds keep their draws. The digests in data/format_N/draws.json are from releases 1.0, 1.1 and 1.4."""

import hashlib
import json
from random import Random

import pytest
from brute import plain
from examples import DATA, glued, grid_surface, random_triangles
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

COMPLEXES = {
    "k6": lambda: forest_complexes.Complete(6, 2),
    "k15": lambda: forest_complexes.Complete(15, 2),
    "k18": lambda: forest_complexes.Complete(18, 2),
    "grid": lambda: ForestComplex(graphs.Grid2dGraph(10, 10)),
    "path": lambda: ForestComplex(graphs.CycleGraph(101)),
    "torus": lambda: ForestComplex(grid_surface(4, 4)),
    "klein": lambda: ForestComplex(grid_surface(8, 8, twisted=True)),
    "m": lambda: ForestCellComplex(matrix([[10**200, 1, 0, 1], [0, 0, 10**200, 2]])),
}


def digest(cells):
    return hashlib.sha256(repr(sorted(map(plain, cells))).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", COMPLEXES)
def test_a_seed_gives_the_draw_that_it_gave(name):
    X, rng = COMPLEXES[name](), Random(1)
    fractions = {f: QQ(rng.randint(1, 9)) / rng.randint(1, 9) for f in X.top_faces()}
    floats = {f: rng.random() for f in X.top_faces()}
    draws = [
        X.random_spanning_forest(seed=1),
        X.random_spanning_forest(face_weights=fractions, seed=2),
        X.random_spanning_forest(face_weights=floats, seed=2),
        X.random_rooted_forest(QQ(1) / 3, fractions, seed=3).root(),
    ]
    if name not in ("k18", "klein"):  # whose ranks are above 100
        draws += [
            X.random_spanning_forest("uniform", seed=4),
            X.random_spanning_forest("uniform", fractions, seed=5),
            X.roots().random_element(seed=6),
            X.rooted_forests().random_element(seed=7).root(),
        ]
    if name in ("torus", "k6"):
        draws.append(X.random_rooted_forest(QQ(1) / 10**12, seed=8).root())
    assert (
        list(map(digest, draws)) == json.loads((DATA / "format_1" / "draws.json").read_text())[name]
    )


LARGE = {
    "k18": COMPLEXES["k18"],
    "klein": COMPLEXES["klein"],
    "grid": lambda: ForestComplex(graphs.Grid2dGraph(12, 12)),
    "torus": lambda: ForestComplex(grid_surface(8, 8)),
    "triangles": lambda: ForestComplex(random_triangles(20, 230, 1)),
    "core": lambda: ForestCellComplex(matrix(ZZ, 9, 14, lambda i, j: (2 + i % 6) ** j % 7 * 2)),
}


def large_draws(name):
    X, rng = LARGE[name](), Random(1)
    floats = {f: rng.random() for f in X.top_faces()}
    draws = [
        X.rooted_forest().forest(),
        X.rooted_forest().root(),
        X.random_spanning_forest(seed=1),
        X.random_spanning_forest(face_weights=floats, seed=2),
        X.random_rooted_forest(QQ(1) / 10**10, seed=3).root(),
        X.random_spanning_forest("uniform", seed=4),
        X.random_spanning_forest("uniform", floats, seed=5, steps=200),
        X.roots().random_element(seed=6),
    ]
    return list(map(digest, draws))


@pytest.mark.parametrize("name", LARGE)
def test_so_does_a_seed_above_rank_100(name):
    assert large_draws(name) == json.loads((DATA / "format_2" / "draws.json").read_text())[name]


SPARSE = {
    "box": lambda: forest_complexes.Lattice([8, 7, 6], 2),
    "periodic": lambda: forest_complexes.Lattice([3, 3, 3, 4], 2, periodic=True),
    "klein": lambda: ForestComplex(
        grid_surface(12, 12, twisted=True)
        + [(v, v - v % 12 + (v + 1) % 12, 200 + v // 12) for v in range(144)]
    ),
    "parts": lambda: ForestComplex(glued([random_triangles(12, 90, k) for k in range(6)], 1)),
}


def sparse_draws(name):
    X, rng = SPARSE[name](), Random(1)
    floats = {f: rng.random() if rng.random() < 0.99 else 1e-9 for f in X.top_faces()}
    draws = [
        X.random_spanning_forest(seed=1, algorithm="sparse"),
        X.random_spanning_forest(face_weights=floats, seed=2, algorithm="sparse"),
        X.random_rooted_forest(QQ(1) / 10, floats, seed=3, algorithm="sparse").forest(),
    ]
    return [digest(map(X.top_faces().index, draw)) for draw in draws]


@pytest.mark.parametrize("name", SPARSE)
def test_so_does_a_seed_of_the_sparse_sampler(name):
    assert sparse_draws(name) == json.loads((DATA / "format_4" / "draws.json").read_text())[name]
