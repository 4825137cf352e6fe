"""Values that were found independently of this package."""

from collections import Counter

import pytest
from examples import DUNCE_ROOT, MOEBIUS, MOEBIUS_RIM, rooted_hypertree
from sage.topology import simplicial_complex_catalog as catalog

from sage_forests import ForestComplex, forest_complexes, read_complex

RANDOM_COMPLEX_TREES = int(
    "34083743716820355075470992572127155967405369353699954898927865302576610426621255254760380531"
    "29280138575448983684912121370028008119505708237515493661122980917236663537731228203723961079"
    "5577043950767320"
)


def weights(X):
    return Counter(T.homological_weight() for T in X.rooted_forests())


def test_bipyramid():
    X = forest_complexes.Bipyramid()
    assert weights(X) == {1: 3456}
    assert (X.spanning_forests().cardinality(), X.roots().cardinality()) == (15, 75)
    assert X.critical_group().invariants() == (15,)


def test_moebius_strip():
    X = ForestComplex(MOEBIUS)
    assert weights(X) == {1: 722, 2: 1}
    assert X.rooted_forest(X, MOEBIUS_RIM).homological_weight() == 2
    assert X.rooted_forest_polynomial()[5] == 125
    assert X.rooted_forest_polynomial(weighted=False)[5] == 122


def test_complete_complex_on_five_vertices():
    X = forest_complexes.Complete(5, 2)
    assert weights(X) == {1: 46608, 2: 12}
    assert X.rooted_forests().cardinality() == 46620
    assert X.rooted_forest_polynomial()[5] == 18750
    assert X.rooted_forest_polynomial(weighted=False)[5] == 18714
    assert X.critical_group().invariants() == (5, 5, 5)


def test_complete_complex_on_six_vertices():
    X = forest_complexes.Complete(6, 2)
    assert X.spanning_trees().cardinality() == len(set(X.spanning_trees())) == 46620
    assert X.torsion_census() == {(): 46608, (2,): 12}
    assert X.tree_number() == 46656


@pytest.mark.parametrize("X", [catalog.RealProjectivePlane(), catalog.KleinBottle()], ids=str)
def test_surfaces_with_torsion(X):
    assert X.tree_number() == 4
    assert X.critical_group().invariants() == (2, 2)


def test_dunce_hat_of_remark_29():
    X = catalog.DunceHat()
    T = X.rooted_forest(X, DUNCE_ROOT)
    assert (T.homological_weight(), T.fitting_orientations().cardinality()) == (1, 3)
    roots = [X.roots().random_element(seed=seed) for seed in range(100)]
    roots.append(
        [(1, 4), (2, 7), (3, 5), (3, 8), (4, 6), (5, 6), (7, 8)]
    )  # one of the rare ones with 9
    assert {X.fitting_orientations(X, root).cardinality() for root in roots} == {3, 5, 7, 9}


@pytest.mark.parametrize(("n", "order", "orientations"), [(16, 1, 233), (18, 4, 56)])
def test_hypertrees(n, order, orientations):
    T = rooted_hypertree(n)
    assert T.homological_weight() == T.relative_homology()[1].order() == order
    assert T.fitting_orientations().cardinality() == orientations
    signs = {phi: phi.sign() for phi in T.fitting_orientations()}
    assert (len(signs), sum(signs.values())) == (orientations, order)


def test_hypertree_on_forty_vertices():
    assert rooted_hypertree(40).relative_homology()[1].invariants() == (2094466914,)


@pytest.mark.parametrize(
    ("name", "ridges", "faces", "rank", "trees"),
    [
        ("dunce_hat", 24, 17, 17, 1),
        ("rudin", 94, 41, 41, 1),
        ("CP2", 90, 36, 35, 36),
        ("poincare", 180, 90, 89, 90),
        ("RP4", 375, 150, 150, 4),
        ("K3_16", 720, 288, 287, 288),
        ("Hom_C5_K4", 2880, 1440, 1439, 1440),
        ("S2xpoincare", 10800, 3600, 3599, 3600),
        pytest.param("rand2_n25_p0.328", 300, 751, 276, RANDOM_COMPLEX_TREES, id="rand2"),
    ],
)
@pytest.mark.long(every=5)
def test_library_of_triangulations(triangulations, name, ridges, faces, rank, trees):
    X = read_complex(triangulations / name)
    T = X.rooted_forest()
    assert (len(X.ridges()), len(X.top_faces()), len(T.forest())) == (ridges, faces, rank)
    assert X.tree_number() == X.critical_group().order() == trees
    assert X.is_rooted_forest(T.forest(), T.root()) and X.is_root(T.root())
    assert T.relative_homology()[X.dimension() - 1].order() == T.homological_weight()
    assert len(T.fitting_orientation()) == rank
    if faces < 100:
        critical = X.recursive_orientation().critical_cells()
        assert {k: len(cells) for k, cells in critical.items()} == X.betti()
