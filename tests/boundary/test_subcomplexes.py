"""Cells are not mistaken for one another, and a cell comes with all its faces."""

from itertools import combinations, product

import pytest
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.misc.persist import dumps, loads
from sage.rings.integer_ring import ZZ
from sage.topology import simplicial_set_catalog as simplicial_sets
from sage.topology.cubical_complex import Cube, CubicalComplex
from sage.topology.delta_complex import delta_complexes
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestCellComplex, ForestComplex
from sage_forests.forest_complexes import Complete, Hypercube, Lattice

pytestmark = pytest.mark.sage_complexes


def test_the_homology_of_a_torus_relative_to_a_forest():
    X = Lattice([3, 3, 3], 2, periodic=True)
    assert X.homology(2, subcomplex=X.rooted_forest().forest()).invariants() == (0,) * 29


@pytest.mark.parametrize("shape", [(3, 2, 4), (1, 2), (1, 1, 1), (5,)])
@pytest.mark.parametrize("periodic", [False, True])
def test_the_cells_of_a_lattice_are_cubes_with_sages_boundaries(shape, periodic):
    def wrapped(cube):
        pairs = zip(cube, shape, strict=True)
        return Cube([(0, 0) if periodic and ends == (n, n) else ends for ends, n in pairs])

    for d in range(1, len(shape) + 1):
        X = Lattice(shape, d, periodic)
        cubes = [
            tuple((a, a + (k in axes)) for k, a in enumerate(corner))
            for corner in product(*(range(n + (not periodic)) for n in shape))
            for axes in combinations(range(len(shape)), d)
            if all(corner[k] < shape[k] for k in axes)
        ]
        assert X.top_faces() == list(map(Cube, cubes if periodic else sorted(cubes)))
        assert X.top_faces()[-1].dimension() == d and loads(dumps(X)) == X
        for cube, column in zip(X.top_faces(), X.boundary_matrix().columns(), strict=True):
            for k, (upper, lower) in enumerate(cube.faces_as_pairs()):
                column = column.parent()(list(column))
                column[X.ridges().index(wrapped(upper))] -= (-1) ** k
                column[X.ridges().index(wrapped(lower))] += (-1) ** k
            assert column == 0


def test_a_number_is_no_cube_of_a_torus():
    X = Lattice([3, 3], 2, periodic=True)
    with pytest.raises(ValueError, match=r"n_cells\(d\)\[k\]"):
        X.is_forest([0])
    corner = CubicalComplex([X.n_cells(2)[8]])  # It wraps round both axes.
    assert X.quotient(corner).f_vector() == [1, 5, 14, 8]


@pytest.mark.parametrize("X", [Complete(5, 2), Hypercube(3, 2), Lattice([3, 3], 2, True)], ids=str)
def test_named_cells_of_any_dimension_come_with_their_faces(X):
    cells = [sorted(X.n_cells(2))[0], sorted(X.n_cells(1))[-1], sorted(X.n_cells(0))[3]]
    whole = (SimplicialComplex if isinstance(X, ForestComplex) else CubicalComplex)(cells)
    for given in (cells, iter(cells), dict(zip((2, 1, 0), zip(cells), strict=True))):
        assert X.quotient(given) == X.quotient(whole)
    assert (
        X.homology(subcomplex=cells) == X.homology(subcomplex=whole) == X.quotient(cells).homology()
    )


def test_numbered_cells_need_their_dimension():
    X = ForestCellComplex(delta_complexes.Sphere(2))
    circle = ForestCellComplex(graphs.CycleGraph(3))
    for call in (X.homology, X.betti, X.chain_complex, circle.homology):
        with pytest.raises(ValueError, match=r"dictionary from dimensions to cells"):
            call(subcomplex=[0])
    assert X.betti(subcomplex={2: [0]}) == X.betti(subcomplex={1: [0]}) == {0: 0, 1: 0, 2: 1}
    assert X.quotient([0]) == X.quotient({1: [0]}) != X.quotient({0: [0]})
    assert ForestCellComplex(Graph([("a", "b")])).betti(subcomplex="ab") == {0: 0, 1: 1}


LOOPS = Graph([(0, 1), (1, 1)], loops=True)


@pytest.mark.parametrize(
    ("X", "cells", "left"),
    [
        (ForestCellComplex(delta_complexes.Torus()), [0], [0, 2, 2]),
        (ForestCellComplex(delta_complexes.Torus()).n_skeleton(1), {1: [0]}, [0, 2]),
        (ForestCellComplex(delta_complexes.Torus()).quotient([]), [0], [0, 2, 2]),
        (ForestCellComplex(simplicial_sets.Sphere(2)), {2: [0]}, [0, 0, 0]),
        (ForestCellComplex(simplicial_sets.RealProjectiveSpace(3)), {3: [0]}, [0, 0, 0, 0]),
        (ForestCellComplex(LOOPS), {1: [1]}, [1, 1]),
        (ForestCellComplex(LOOPS, vertex_names=False), {1: [1]}, [1, 1]),
        (Lattice([1, 1], 2, periodic=True), [[(0, 1), (0, 1)]], [0, 0, 0]),
        (Complete(3, 1).contraction([(0, 1), (1, 2)]), [(0, 2)], [0, 0]),
    ],
    ids=range(9),
)
def test_a_loop_comes_with_its_vertex(X, cells, left):
    for Y in (X, loads(dumps(X))):
        assert Y.quotient(cells).f_vector()[1:] == left


def test_a_chain_complex_does_not_say_where_its_loop_is():
    X = ForestCellComplex(delta_complexes.Torus().chain_complex())
    for cells in ([0], {1: [0]}):
        with pytest.raises(ValueError, match=r"such as \{1: \[0\], 0: \[...\]\}"):
            X.quotient(cells)
    assert X.quotient({1: [0], 0: [0]}).euler_characteristic() == 0


@pytest.mark.parametrize("X", [ForestCellComplex(graphs.CycleGraph(3)), Complete(3, 1)], ids=str)
def test_homology_relative_to_nothing_is_not_reduced(X):
    for empty in ([], {}, SimplicialComplex()):
        assert (
            X.homology(0, ZZ, empty).invariants()
            == X.quotient(empty).homology(0).invariants()
            == (0,)
        )
    assert X.betti(0, []) == 1 and X.homology(0).invariants() == ()
