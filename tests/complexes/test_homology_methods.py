"""The cells and the homology of a cell complex, against those of Sage's own complexes."""

import warnings

import pytest
from examples import MOEBIUS, MOEBIUS_RIM, PROJECTIVE_PLANE
from sage.geometry.polyhedron.library import polytopes
from sage.homology.chain_complex import ChainComplex
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.topology import simplicial_set_catalog
from sage.topology.cubical_complex import CubicalComplex, cubical_complexes
from sage.topology.delta_complex import delta_complexes
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

pytestmark = pytest.mark.sage_complexes


def same(ours, sages):
    return {n: str(group) for n, group in ours.items()} == {
        n: str(group) for n, group in sages.items()
    }


@pytest.mark.parametrize(
    "S",
    [
        cubical_complexes.Sphere(2),
        CubicalComplex([[(0, 1)], [(3, 3)]]),
        CubicalComplex([[(0, 0)], [(3, 3)]]),
        delta_complexes.KleinBottle(),
        delta_complexes.RealProjectivePlane(),
        simplicial_set_catalog.RealProjectiveSpace(4),
        simplicial_set_catalog.Sphere(3),
    ],
    ids=str,
)
def test_as_in_sage(S):
    X, dimensions = ForestCellComplex(S), range(S.dimension() + 1)
    counts = [len(S.n_cells(n)) for n in dimensions]
    assert X.f_vector() == [1, *counts] and X.euler_characteristic() == S.euler_characteristic()
    assert [len(X.n_cells(n)) for n in (-1, *dimensions, 9)] == [0, *counts, 0]
    assert X.betti() == S.betti() and X.betti(1) == S.betti(1) and X.betti(9) == 0
    for options in (
        {},
        {"cohomology": True},
        {"base_ring": GF(2)},
        {"base_ring": QQ, "cohomology": True},
    ):
        assert same(X.homology(**options), S.homology(**options))
    assert same(X.homology(reduced=False), {n: X.chain_complex().homology(n) for n in dimensions})
    assert same(X.homology([0, 7]), {0: S.homology(0), 7: 0}) and X.betti(0) == X.betti()[0] - 1
    if isinstance(S, CubicalComplex):
        assert all(set(X.n_cells(n)) == set(S.n_cells(n)) for n in dimensions)


def test_a_quotient_has_the_relative_homology():
    S, rim = SimplicialComplex(MOEBIUS), SimplicialComplex(MOEBIUS_RIM)
    rim.set_immutable()
    Q = ForestComplex(S).quotient(rim)
    for options in ({}, {"cohomology": True}, {"base_ring": GF(2)}):
        assert same(Q.homology(**options), S.homology(subcomplex=rim, **options))
    assert (Q.f_vector(), Q.euler_characteristic(), Q.betti()) == (
        [1, 0, 5, 5],
        0,
        {0: 0, 1: 0, 2: 0},
    )
    cube = ForestCellComplex(polytopes.cube())
    assert same(cube.homology(subcomplex=cube.ridges()), {0: 0, 1: 0, 2: 0, 3: "Z"})
    assert cube.betti(3, cube.ridges()) == 1 and cube.betti() == {0: 1, 1: 0, 2: 0, 3: 0}


def test_a_contraction_keeps_the_rational_homology_and_does_not_warn():
    Y = forest_complexes.Complete(6, 2).contraction(PROJECTIVE_PLANE)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert Y.f_vector() == [1, 6, 5, 10] and Y.betti() == {0: 1, 1: 0, 2: 10}
        assert Y.homology(2, QQ).dimension() == 10 and Y.euler_characteristic() == 11


def test_matrices_and_negative_degrees():
    X = ForestCellComplex(matrix([[2, 0], [0, 0]]), dimension=3)
    assert X.f_vector() == [1, 0, 0, 2, 2] and same(X.homology(), {0: 0, 1: 0, 2: "Z x C2", 3: "Z"})
    Y = ForestCellComplex(ChainComplex({0: matrix([[3, 0]])}, degree=-1))
    assert same(Y.homology(), {-1: "C3", 0: "Z"}) and (Y.n_cells(-1), Y.euler_characteristic()) == (
        [0],
        1,
    )


def test_generators_and_bad_input():
    X = forest_complexes.Hypercube(2, 1)
    ((_, cycle),) = X.homology(1, generators=True)
    assert X.boundary_matrix() * cycle.vector(1) == 0 != cycle.vector(1)
    with pytest.raises(ValueError, match="dim must be an integer, not 0.5"):
        X.homology(0.5)
    for Y, ring in ((X, ZZ["x"]), (X, "ZZ"), (forest_complexes.Bipyramid(), "ZZ")):
        with pytest.raises(
            ValueError, match=f"base_ring must be .* not .*{ring}".replace("[", ".")
        ):
            Y.homology(1, base_ring=ring)


WITH_TORSION = [
    delta_complexes.KleinBottle(),
    delta_complexes.RealProjectivePlane(),
    cubical_complexes.RealProjectivePlane(),
    simplicial_set_catalog.RealProjectiveSpace(4),
]


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(3), GF(4)], ids=str)
@pytest.mark.parametrize("S", WITH_TORSION, ids=str)
def test_generators_are_cycles_that_generate(S, ring):
    X = ForestCellComplex(S)
    for dual in (False, True):
        C = X.chain_complex(base_ring=ring, cochain=dual)
        assert same(X.cohomology(base_ring=ring), S.cohomology(base_ring=ring))
        for n in range(S.dimension() + 1):
            found = X.homology(n, ring, generators=True, cohomology=dual, reduced=False)
            out, into = C.differential(n), C.differential(n + (-1 if dual else 1))
            cycles = [z.vector(n) for _, z in found]
            spanned = (ring ** out.ncols()).span([*cycles, *into.columns()])
            assert spanned == out.dense_matrix().right_kernel()
            assert len(found) == C.homology(n).ngens()


def test_sages_arguments():
    S = cubical_complexes.Cube(2)
    X, rim = ForestCellComplex(S), S.n_skeleton(1)
    assert X.n_cells(1, subcomplex=rim) == [] != X.n_cells(2, rim)
    for options in (
        {"subcomplex": rim},
        {"augmented": True},
        {"cochain": True, "base_ring": GF(2)},
    ):
        ours, sages = X.chain_complex(**options), S.chain_complex(**options)
        for n in range(-1, 3):
            assert ours.free_module_rank(n) == sages.free_module_rank(n)
            assert ours.homology(n) == sages.homology(n)
    assert same(X.cohomology(subcomplex=rim), S.cohomology(subcomplex=rim))
    assert str(X.homology(2, subcomplex=rim, algorithm="pari")) == "Z"
    assert ForestCellComplex(simplicial_set_catalog.Sphere(3)).homology(1, generators=True) == []
    with pytest.raises(ValueError, match="'ZZ'"):
        X.homology(base_ring="ZZ")


def test_a_lattice_needs_no_dense_matrix(monkeypatch):
    flat, solid = (forest_complexes.Lattice([n] * d, d, True) for n, d in ((40, 2), (7, 3)))
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.01")
    monkeypatch.setattr(type(flat.chain_complex()), "homology", None)
    assert flat.homology(1, QQ).dimension() == 2 and len(solid.homology(1, generators=True)) == 3
