"""Cubical complexes, Delta-complexes, simplicial sets, chain complexes and matrices."""

import pytest
from brute import Brute
from examples import matrix_case
from sage.homology.chain_complex import ChainComplex
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology import simplicial_set_catalog as simplicial_sets
from sage.topology.cubical_complex import Cube, CubicalComplex, cubical_complexes
from sage.topology.delta_complex import delta_complexes

from sage_forests import ForestCellComplex, forest_complexes

pytestmark = pytest.mark.sage_complexes
x = ZZ["x"].gen()
SOURCES = {
    "cubical torus": cubical_complexes.Torus(),
    "cubical projective plane": cubical_complexes.RealProjectivePlane(),
    "cubical, not pure": CubicalComplex([([0, 1], [0, 1]), ([1, 2], [-1, -1]), ([5], [5])]),
    "cube": cubical_complexes.Cube(3),
    "Delta torus": delta_complexes.Torus(),
    "Delta Klein bottle": delta_complexes.KleinBottle(),
    "Delta circle": delta_complexes.Sphere(1),
    "Delta surface": delta_complexes.SurfaceOfGenus(3, orientable=False),
    "simplicial set": simplicial_sets.RealProjectiveSpace(4),
    "simplicial set with a gap": simplicial_sets.Sphere(3),
    "chain complex": catalog.KleinBottle().chain_complex(),
}


@pytest.mark.parametrize("name", SOURCES)
def test_the_matrix_and_the_homology_are_sages(name):
    source = SOURCES[name]
    X = ForestCellComplex(source)
    chains = source if name == "chain complex" else source.chain_complex()
    d = X.dimension()
    differential = chains.differential(d).dense_matrix()
    assert X.boundary_matrix() == differential
    laplacian = differential * differential.transpose()
    assert X.rooted_forest_polynomial() == (-laplacian).charpoly(algorithm="generic")
    critical = X.recursive_orientation().critical_cells()
    assert [len(critical[k]) for k in range(d + 1)] == [chains.betti(k) for k in range(d + 1)]
    assert all(X.chain_complex().homology(k) == chains.homology(k) for k in range(d + 1))
    assert X.n_skeleton(1).boundary_matrix() == chains.differential(1)
    if name.startswith(("cubical", "Delta")):
        assert source.rooted_forest() == X.rooted_forest()


def test_the_one_cell_projective_plane():
    X = ForestCellComplex(matrix([[2]]), dimension=2)
    T = X.rooted_forest()
    (phi,) = T.fitting_orientations()
    assert (T.forest(), T.root(), T.homological_weight()) == ({0}, set(), 2)
    assert T.relative_homology()[1].invariants() == (2,)
    assert (phi.sign(), phi.multiplicity()) == (1, 2)
    assert (X.rooted_forest_polynomial(), X.rooted_forest_polynomial(weighted=False)) == (
        x + 4,
        x + 1,
    )
    assert X.tree_number() == X.critical_group().order() == 4 and X.torsion_census() == {(2,): 1}


def test_the_three_edges_of_the_delta_torus_are_told_apart():
    X = delta_complexes.Torus()
    brute = Brute.of_rows(X.chain_complex().differential(2).rows())
    assert len(set(X.n_cells(1))) == 1 and X.ridges() == [0, 1, 2]
    assert sorted(tuple(sorted(R)) for R in X.roots()) == brute.roots() and len(brute.roots()) == 3
    assert X.rooted_forests().cardinality() == len(brute.rooted_forests()) == 7
    assert X.tree_number() == 2 and not X.spanning_trees()


@pytest.mark.parametrize("p", [2, 65521, 2**31 - 1, 2**61 - 1, 2**127 - 1, 10**400])
def test_a_rank_modulo_a_prime_would_be_wrong(p):
    for rows in (
        [[p]],
        [[1, 1], [1, 1 + p]],
        [[p, 0, p], [0, p, p]],
        [[2, 3, 5], [2, 3 + p, 5], [4, 6, 10]],
    ):
        X, brute = matrix_case(rows)
        weights = brute.rooted_forests()
        assert {
            (tuple(sorted(T.forest())), tuple(sorted(T.root()))): T.homological_weight()
            for T in X.rooted_forests()
        } == weights
        assert X.rooted_forest_polynomial()(1) == sum(w**2 for w in weights.values())
        assert X.rooted_forests().cardinality() == len(weights)
        assert X.tree_number() == X.critical_group().order() == brute.tree_number()
        assert X.torsion_census() == brute.census()
        assert X.simplicial_matroid().rank() == brute.full_rank
        for law in ("uniform", "determinantal"):
            assert tuple(sorted(X.random_spanning_forest(law, seed=1))) in brute.spanning_forests()
        T = X.rooted_forest()
        assert (
            sum(phi.sign() * phi.multiplicity() for phi in T.fitting_orientations())
            == T.homological_weight()
        )


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 2)])
def test_empty_and_zero_matrices(shape):
    X = ForestCellComplex(matrix(ZZ, *shape))
    assert X.tree_number() == X.tree_number(face_weights="y") == X.critical_group().order() == 1
    assert X.rooted_forest_polynomial() == X.rooted_forest_enumerator(x) == x ** shape[0]
    assert list(X.spanning_forests()) == [frozenset()] == [X.random_spanning_forest()]
    assert list(X.rooted_forests()) == [X.random_rooted_forest()] and X.torsion_census() == {(): 1}
    assert X.transfer_current_matrix() == 0 and X.flow_lattice().rank() == shape[1]
    assert len(X.rooted_forest().fitting_orientation()) == X.root_matroid().corank() == 0


def test_cubes_go_in_in_any_form():
    X = forest_complexes.Hypercube(3, 2)
    square = Cube([[0, 1], [0, 1], [0]])
    for form in ([square], [([0, 1], [0, 1], [0, 0])], CubicalComplex([square])):
        assert X.rooted_forest(form).forest() == {square}
    assert not X.is_forest(X) and X.is_relatively_generating(X)
    assert X == ForestCellComplex(cubical_complexes.Sphere(2))


def test_a_complex_stands_for_its_own_cells():
    for X in (delta_complexes.KleinBottle(), ForestCellComplex(matrix([[2, 1], [0, 1]]))):
        assert X.rooted_forest(X).forest() == {0, 1} and X.is_rooted_forest([], X)
    with pytest.raises(ValueError, match="positions"):
        delta_complexes.SurfaceOfGenus(2).is_forest(delta_complexes.Torus())


def test_a_matrix_is_copied():
    entries = matrix([[2]])
    X = ForestCellComplex(entries)
    entries[0, 0] = 3
    assert X.tree_number() == 4


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: ForestCellComplex(ChainComplex({1: matrix(QQ, [[2]])}, degree=-1)),
            "not Rational Field",
        ),
        (lambda: ForestCellComplex(ChainComplex({0: matrix(ZZ, [[2]])})), "degree -1, not 1"),
        (lambda: ForestCellComplex(matrix(QQ, [["1/2"]])), "1/2"),
        (lambda: ForestCellComplex(matrix(GF(5), [[2]])), "Finite Field"),
        (lambda: ForestCellComplex([[1, 2]]), r"not \[\[1, 2\]\]"),
        (lambda: ForestCellComplex(catalog.Torus()), "ForestComplex"),
        (lambda: ForestCellComplex(CubicalComplex()), "no vertex"),
        (lambda: ForestCellComplex(delta_complexes.Torus(), dimension=1), "n_skeleton"),
        (lambda: delta_complexes.Torus().is_forest([2]), "2 is not the position"),
        (lambda: delta_complexes.Torus().is_forest([-1]), "-1 is not the position"),
        (
            lambda: forest_complexes.Hypercube(2, 1).is_forest([[(0, 5)]]),
            "not a 1-dimensional cube",
        ),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize("shift", [-4, -3, -2, -1, 1])
@pytest.mark.parametrize("augmented", [False, True])
@pytest.mark.parametrize("space", ["Torus", "KleinBottle"])
def test_chain_complexes_in_negative_degrees(space, augmented, shift):
    plain = getattr(catalog, space)().chain_complex(augmented=augmented)
    chains = ChainComplex({k + shift + 1: m for k, m in plain.differential().items()}, degree=-1)
    for source in (
        chains,
        ChainComplex({k - 1: m for k, m in chains.differential().items()}, degree=-1),
    ):
        for X in (ForestCellComplex(source), loads(dumps(ForestCellComplex(source)))):
            assert X.chain_complex().homology() == source.homology()
            V = X.recursive_orientation()
            critical = {k: len(cells) for k, cells in V.critical_cells().items()}
            assert critical == {k: source.betti(k) for k in source.nonzero_degrees()}
            assert (
                loads(dumps(V)) == V
                and len(V.pairs(X.dimension())) == X.rooted_forest().matrix().ncols()
            )


def test_sets_are_equal_only_if_their_members_are():
    chains = catalog.Sphere(2).chain_complex()
    X, Y = ForestCellComplex(chains), ForestCellComplex(chains.differential(2), dimension=2)
    assert (X.spanning_trees().cardinality(), Y.spanning_trees().cardinality()) == (4, 0)
    assert X.spanning_trees() != Y.spanning_trees() and X.spanning_forests() == Y.spanning_forests()
    gradient, other = (ForestCellComplex(matrix(m)) for m in ([[1, 0], [0, 1]], [[1, 1], [-1, 1]]))
    assert gradient.recursive_orientation() != other.recursive_orientation()
