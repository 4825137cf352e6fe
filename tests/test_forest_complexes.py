"""Boxes and periodic lattices, against Sage's cubes."""

from itertools import combinations, product
from math import comb

import pytest
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.topology.cubical_complex import CubicalComplex

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes

Lattice = forest_complexes.Lattice
SHAPES = [
    ([3], 1),
    ([2, 3], 0),
    ([2, 3], 1),
    ([1, 2], 2),
    ([2, 1, 3], 2),
    ([2, 2, 2], 3),
    ([1, 2, 1, 2], 2),
]


@pytest.mark.parametrize(("shape", "d"), SHAPES)
def test_a_box_is_the_skeleton_of_sages_cubes(shape, d):
    solid = CubicalComplex([[(a, a + 1) for a in p] for p in product(*map(range, shape))])
    X = Lattice(shape, d)
    assert X == ForestCellComplex(solid.n_skeleton(d)) == loads(dumps(X))
    assert set(X.top_faces()) == set(solid.n_cells(d)) and repr(loads(dumps(X))) == repr(X)
    assert Lattice([1] * len(shape), d) == forest_complexes.Hypercube(len(shape), d)


@pytest.mark.parametrize(("shape", "d"), [case for case in SHAPES if case[1]])
def test_a_torus_is_the_box_with_its_sides_glued_in_the_documented_order(shape, d):
    corners, n = list(product(*map(range, shape))), len(shape)

    def position(cube):
        corner = tuple(a % side for (a, _), side in zip(cube.tuple(), shape, strict=True))
        axes = tuple(k for k, (a, b) in enumerate(cube.tuple()) if a < b)
        kinds = list(combinations(range(n), len(axes)))
        return corners.index(corner) * comb(n, len(axes)) + kinds.index(axes)

    X, box = Lattice(shape, d, periodic=True), Lattice(shape, d)
    expected, ridges = (
        matrix(ZZ, len(corners) * comb(n, d - 1), len(corners) * comb(n, d)),
        box.ridges(),
    )
    for cube, column in zip(box.top_faces(), box.boundary_matrix().columns(), strict=True):
        if all(a < side for (a, _), side in zip(cube.tuple(), shape, strict=True)):
            for i, entry in column.dict().items():
                expected[position(ridges[i]), position(cube)] += entry
    assert X.boundary_matrix() == expected and loads(dumps(X)) == X
    betti = X.chain_complex().betti()
    assert [betti[k] for k in range(d)] == [comb(n, k) for k in range(d)]


def test_known_counts():
    assert Lattice([3, 4], 1).tree_number() == graphs.Grid2dGraph(4, 5).spanning_trees_count()
    torus = graphs.ToroidalGrid2dGraph(3, 4)
    assert Lattice([3, 4], 1, periodic=True).tree_number() == torus.spanning_trees_count()
    assert Lattice([3, 4], 0, periodic=True).tree_number() == 12


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((3, 2), "shape must list.*not 3"),
        (([], 0), r"not \[\]"),
        (([2, 0], 1), "a side must be .* not 0"),
        (([2, 1.5], 1), "not 1.5"),
        (([2, 2], 3), "at most the number of axes, which is 2, not 3"),
        (([2, 2], 1, "yes"), "not 'yes'"),
    ],
)
def test_bad_shapes_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        Lattice(*arguments)


@pytest.mark.parametrize("periodic", [False, True])
def test_a_lattice_that_would_not_fit_is_refused(periodic):
    with pytest.raises(OutOfReachError, match="10000 x 10000 x 10000"):
        Lattice([10**4] * 3, 2, periodic)


@pytest.mark.parametrize(
    "G", [graphs.HouseGraph(), graphs.Grid2dGraph(2, 4), graphs.StarGraph(4)], ids=str
)
def test_the_manuals_recipes_for_two_indices(G):
    X, x, size = ForestComplex(G), ZZ["x"].gen(), len(G)
    L, degrees = G.laplacian_matrix(vertices=list(G)).dense_matrix(), vector(map(G.degree, G))
    # With one vertex as the ground, the inverse gives the resistances to it and the times to reach it.
    inverses = [~L.delete_rows([k]).delete_columns([k]) for k in range(size)]
    p = X.rooted_forest_polynomial()
    assert size * p[2] / p[1] == sum(inverse.trace() for inverse in inverses) / 2
    times = [(inverses[k] * vector([*degrees[:k], *degrees[k + 1 :]]))[0] for k in range(1, size)]
    p = X.rooted_forest_enumerator({v: G.degree(v) * x for v in G})
    assert p[2] / p[1] == vector(times) * degrees[1:] / sum(degrees)
