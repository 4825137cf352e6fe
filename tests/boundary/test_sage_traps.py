"""Where Sage's complexes behave in ways that would give wrong numbers."""

from copy import copy
from itertools import combinations

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from examples import (
    MOEBIUS,
    PROJECTIVE_PLANE,
    grid_surface,
    random_facets,
    random_triangles,
    run_python,
)
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.sets.set import Set
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology.simplicial_complex import Simplex, SimplicialComplex

from sage_forests import ForestComplex, forest_complexes

pytestmark = pytest.mark.sage_complexes
both_classes = pytest.mark.parametrize("cls", [SimplicialComplex, ForestComplex])
LABELLINGS = {
    "scattered integers": [1000, -3, 17, 8, 64, 33],
    "strings": ["b", "a10", "a2", "Z", "é", ""],
    "tuples": [(1, 0), (0, 2), (0, 1), (2,), (), (1, 1)],
    "frozensets": [frozenset(s) for s in ([1], [2], [1, 2], [3], [], [2, 3])],
    "mixed": [1, "1", (1,), frozenset([1]), 10, 2],
}


def sage_differential(X):
    return X.chain_complex(augmented=True).differential(X.dimension())


@both_classes
@pytest.mark.parametrize("seed", range(18))
def test_boundary_matrix_is_sages_differential(cls, seed):
    X = cls([[37 * v % 101 for v in facet] for facet in random_facets(seed)])
    assert X.boundary_matrix() == sage_differential(X)


@both_classes
@pytest.mark.parametrize("kind", LABELLINGS)
def test_vertices_need_not_be_comparable(cls, kind):
    names = LABELLINGS[kind]
    facets = [[names[v] for v in facet] for facet in PROJECTIVE_PLANE]
    X = cls(facets)
    assert X.boundary_matrix() == sage_differential(X)
    assert X.is_spanning_tree(reversed(facet) for facet in facets)
    assert X.tree_number() == 4 and X.roots().cardinality() == 1296
    assert [phi.sign() for phi in X.rooted_forest().fitting_orientations()] == [1, 1]
    assert len(X.tree_number(face_weights="y").variables()) == 10


@both_classes
def test_vertices_are_unsorted_after_add_face(cls):
    X = cls([[5, 6, 7]])
    for facet in ([1, 5, 6], [1, 6, 7], [1, 5, 7], [0, 1, 7]):
        X.add_face(facet)
    assert X.boundary_matrix() == sage_differential(X)
    assert X.tree_number() == 4


@both_classes
def test_orientations_stay_consistent_when_faces_come_and_go(cls):
    X = cls([[5, 6, 7]])
    X.add_face([1, 5, 6])
    X.add_face([0, 1, 9])
    X.remove_face([9])
    X.add_face([1, 6, 7])
    X.add_face([1, 5, 7])
    assert X.tree_number() == 4 and X.flow_lattice().rank() == 1


@both_classes
def test_nothing_cached_outlives_a_change(cls):
    X = cls(list(combinations(range(4), 3)))
    before, T, forests = copy(X), X.rooted_forest(), X.spanning_forests()
    assert X.tree_number() == 4
    X.remove_face([0, 1, 2])
    assert X.tree_number() == 1
    X.add_face([0, 1, 2, 3, 4])
    assert (len(X.top_faces()), len(X.ridges())) == (1, 5)
    assert T.complex() == before and T.complex().is_immutable() and T.is_spanning()
    assert len(list(forests)) == before.tree_number() == 4


def test_a_copy_shares_no_cache():
    original = SimplicialComplex(MOEBIUS)
    faces = original.f_vector()
    X = ForestComplex(original)
    X.add_face([7, 8])
    assert original.f_vector() == faces != X.f_vector()


def test_faces_go_in_in_any_form_and_come_out_as_simplices():
    X = ForestComplex(MOEBIUS)
    forms = [
        [[2, 1, 0]],
        {(0, 1, 2)},
        [Simplex([1, 0, 2])],
        [{0, 1, 2}],
        SimplicialComplex([[0, 1, 2], [3]]),
    ]
    forms.append(iter(face) for face in [(1, 2, 0), (0, 2, 1)])
    for form in forms:
        forest = X.rooted_forest(form).forest()
        assert isinstance(forest, frozenset) and forest == {Simplex([0, 1, 2])}


def test_a_repeated_vertex_is_refused():
    with pytest.raises(ValueError, match="repeats the vertex 1"):
        ForestComplex([[1, 1, 2]])
    with pytest.raises(ValueError, match="repeats the vertex 1"):
        SimplicialComplex([[1, 1, 2]]).tree_number()


@both_classes
def test_a_complex_with_no_vertex_is_refused(cls):
    with pytest.raises(ValueError, match="no vertex"):
        cls([]).tree_number()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (DiGraph([(0, 1)]), "directed"),
        (Graph([(0, 0)], loops=True), r"\(0, 0\)"),
        (Graph([(0, 1), (0, 1)], multiedges=True), r"\(0, 1\)"),
        ("facets.txt", "read_complex"),
        ([1, 2, 3], "not 1"),
        ([[[1], [2]]], "hashable"),
    ],
)
def test_bad_sources_are_refused(source, message):
    with pytest.raises(ValueError, match=message):
        ForestComplex(source)


@pytest.mark.parametrize("seed", range(20))
def test_the_maximality_check_agrees_with_sages(seed):
    facets = (
        random_facets(seed)
        + random_facets(seed + 1)
        + [facet[::-1] for facet in random_facets(seed)]
    )
    assert sorted(ForestComplex(facets).facets()) == sorted(SimplicialComplex(facets).facets())


def test_only_two_layers_are_built_and_facets_are_not_compared(monkeypatch):
    def forbidden(*arguments, **options):
        raise AssertionError("a slow path of Sage was taken")

    monkeypatch.setattr(SimplicialComplex, "faces", forbidden)
    monkeypatch.setattr(Simplex, "is_face", forbidden)
    assert ForestComplex([*grid_surface(5, 5), (0, 99)]).tree_number() == 50
    sphere = ForestComplex(combinations(range(41), 40))
    assert sphere.tree_number() == 41
    assert sphere.is_spanning(sphere) and sphere.is_relatively_generating(sphere)


def test_the_flow_lattice_is_the_right_kernel():
    X = catalog.Torus()
    assert X.flow_lattice() == X.boundary_matrix().dense_matrix().right_kernel()


def test_an_interrupt_leaves_the_complex_usable():
    facets = random_triangles(25, 400, seed=1)
    X, expected = ForestComplex(facets), ForestComplex(facets).tree_number()
    interrupts = 0
    for delay in (0.001, 0.003, 0.01, 0.03):
        try:
            alarm(delay)
            # Not endless: Python drops an interrupt that lands in a destructor.
            for _ in range(50):
                X.rooted_forest_polynomial(), X.tree_number(), X.random_spanning_forest()
            cancel_alarm()
        except AlarmInterrupt:
            interrupts += 1
    assert interrupts
    assert X.tree_number() == expected


def test_the_plain_import_changes_nothing_and_the_other_replaces_nothing():
    code = """
import sage.all
from sage.topology.cubical_complex import CubicalComplex
from sage.topology.delta_complex import DeltaComplex
from sage.topology.simplicial_complex import SimplicialComplex
classes = SimplicialComplex, CubicalComplex, DeltaComplex
SimplicialComplex.roots = "taken"
before = [dict(vars(cls)) for cls in classes]
import sage_forests
assert before == [dict(vars(cls)) for cls in classes]
from sage_forests.all import *
assert all(old.items() <= vars(cls).items() for old, cls in zip(before, classes))
assert all("tree_number" in dir(cls) and cls.tree_number.__doc__ for cls in classes)
print(ForestComplex.__name__, read_complexes.__name__, forest_complexes.Bipyramid())
"""
    result = run_python("-c", code)
    assert result.stdout == "ForestComplex read_complexes Bipyramid\n", result.stderr


def test_the_error_without_sage_says_what_to_install():
    result = run_python("-S", "-c", "import sys; sys.modules['sage'] = None; import sage_forests")
    assert "ImportError" in result.stderr and "[passagemath]" in result.stderr


@pytest.mark.long
def test_listings_and_samples_do_not_depend_on_the_hash_seed():
    code = """
from sage_forests.all import *
from sage.topology.simplicial_complex import SimplicialComplex
from sage_forests.boundary.access import boundary_of
from itertools import combinations
for X in (ForestComplex(combinations(["a", "b", 1, ("c",), "d"], 3)), SimplicialComplex(combinations("abcde", 3))):
    place = {face: k for k, face in enumerate(X.top_faces())}
    for F in [*X.spanning_forests(), X.random_spanning_forest(seed=1), X.random_spanning_forest("uniform", seed=1)]:
        print(sorted(map(place.get, F)))
    print(boundary_of(X).portable_form())
"""
    first, second = (run_python("-c", code, PYTHONHASHSEED=seed) for seed in "12")
    assert first.stdout.count("\n") == 2 * 128, first.stderr
    assert first.stdout == second.stdout


@both_classes
def test_sages_sets_as_vertices(cls):
    X = cls([[Set([v, v * v % 7 + 10]) for v in facet] for facet in PROJECTIVE_PLANE])
    assert X.boundary_matrix() == sage_differential(X) and X.tree_number() == 4


@pytest.mark.parametrize(
    "source", [ForestComplex(MOEBIUS), catalog.Sphere(1), ZZ, ZZ["x"], QQ**2, 5, None], ids=str
)
def test_anything_may_be_asked_for_membership(source):
    X = ForestComplex(MOEBIUS)
    cube = forest_complexes.Hypercube(3, 2)
    for Y in (X, cube):
        T = Y.rooted_forest()
        for members in (
            Y.rooted_forests(),
            Y.bidirected_rooted_forests(),
            T.fitting_orientations(),
        ):
            assert source not in members and (source, source) not in members
        assert [source] not in Y.forests() and source not in Y.roots()
