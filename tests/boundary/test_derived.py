"""Quotients and contractions, against the definitions."""

import pickle
import re
from collections import Counter
from itertools import combinations, islice
from math import prod
from random import Random

import pytest
from brute import Brute, plain_set, subsets
from examples import (
    DATA,
    MOEBIUS,
    PROJECTIVE_PLANE,
    matrix_case,
    random_case,
    run_python,
    simplicial_case,
)
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.misc.persist import dumps, loads
from sage.rings.real_arb import RBF
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology import simplicial_set_catalog
from sage.topology.cubical_complex import CubicalComplex
from sage.topology.delta_complex import delta_complexes
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.complexes.methods import AllMethods

pytestmark = pytest.mark.sage_complexes
CASES = [
    *(random_case(seed) for seed in range(24)),
    simplicial_case(MOEBIUS),
    matrix_case([[2, 1, 3, 0], [0, 2, 3, 4], [2, 0, 6, 1]]),
]


def assert_is_a_chain_complex(chains):
    assert all((chains.differential(d - 1) * M).is_zero() for d, M in chains.differential().items())


def by_order(census):
    found = Counter()
    for group, count in census.items():
        found[prod(group)] += count
    return found


@pytest.mark.parametrize(("X", "brute"), CASES)
def test_the_forests_with_a_root_are_the_spanning_forests_of_the_quotient(X, brute):
    rooted, rng = brute.rooted_forests(), Random(1)
    y = {face: rng.randint(-3, 5) for face in brute.faces}
    w = {pair: rng.randint(-3, 5) for pair in brute.entries}
    roots = subsets(brute.ridges)
    with_torsion = [root for (_, root), weight in rooted.items() if weight > 1][:5]
    for root in rng.sample(roots, min(len(roots), 20)) + with_torsion:
        weights = {forest: weight for (forest, R), weight in rooted.items() if R == root}
        Q, rows = X.quotient(root), brute.outside(root)
        assert plain_set(Q.ridges()) == rows and Q.top_faces() == X.top_faces()
        assert bool(weights) == brute.is_relatively_generating(root)
        if not weights:
            with pytest.raises(ValueError, match="not relatively generating"):
                X.tree_number(root)
            continue
        found = {plain_set(F): Q.torsion_group(F).order() for F in Q.spanning_forests()}
        assert found == weights
        total = sum(weight**2 * prod(map(y.get, F)) for F, weight in weights.items())
        assert X.tree_number(root, y) == Q.tree_number(face_weights=y) == total
        assert X.reduced_laplacian(root, y).det() == total
        assert X.tree_number(root, y, RBF).contains_exact(total)
        arcs = Brute(rows, brute.faces, {pair: a * w[pair] for pair, a in brute.entries.items()})
        directed = sum(arcs.determinant(F, ()) * brute.determinant(F, root) for F in weights)
        assert X.tree_number(root, incidence_weights=w) == directed
        assert X.reduced_laplacian(root, incidence_weights=w).det() == directed


@pytest.mark.parametrize(("X", "brute"), CASES)
def test_the_forests_through_a_forest_are_those_of_the_contraction(X, brute):
    spanning = {F: brute.torsion(F) for F in brute.spanning_forests()}
    for C in brute.forests():
        Y, order = X.contraction(C), prod(brute.torsion(C))
        expected = {
            tuple(f for f in F if f not in C): t for F, t in spanning.items() if set(C) <= set(F)
        }
        found = {plain_set(F): Y.torsion_group(F).invariants() for F in Y.spanning_forests()}
        assert {F: order * prod(t) for F, t in found.items()} == {
            F: prod(t) for F, t in expected.items()
        }
        assert order > 1 or found == expected
        assert Y.spanning_trees().cardinality() == len(expected) * bool(
            X.spanning_trees().cardinality()
        )
        chains = Y.chain_complex()
        assert_is_a_chain_complex(chains)
        assert (
            chains.betti(X.dimension()) == len(brute.faces) - brute.full_rank or not X.dimension()
        )


@pytest.mark.parametrize("distribution", ["determinantal", "uniform"])
@pytest.mark.parametrize("forest", [[1], [0]], ids=["without torsion", "with torsion"])
@pytest.mark.long(every=4)
def test_both_conditional_laws(distribution, forest):
    X, brute = matrix_case([[2, 1, 3, 0, 1], [0, 2, 3, 4, 0], [2, 0, 6, 1, 1]])
    power, y = 2 * (distribution == "determinantal"), {0: 1, 1: 1, 2: 1, 3: 2, 4: 3}
    law = {
        F: prod(brute.torsion(F)) ** power * prod(map(y.get, F))
        for F in brute.spanning_forests()
        if forest[0] in F
    }
    draws = X.contraction(forest).random_spanning_forests(distribution, y.get, seed=1)
    seen = Counter(plain_set(F.union(forest)) for F in islice(draws, 3000))
    assert seen.keys() <= law.keys()
    for F, weight in law.items():
        mean = 3000 * weight / sum(law.values())
        assert (seen[F] - mean) ** 2 < 25 * mean + 9


def test_the_hypertrees_through_a_projective_plane():
    K, brute = simplicial_case(list(combinations(range(7), 3)))
    cone = [face for face in brute.faces if 6 in face]
    groups = (
        brute.torsion([*PROJECTIVE_PLANE, *F])
        for F in subsets(cone, 5)
        if brute.is_forest([*PROJECTIVE_PLANE, *F])
    )
    Y = K.contraction(PROJECTIVE_PLANE)
    assert {2 * order: n for order, n in by_order(Y.torsion_census()).items()} == by_order(
        Counter(groups)
    )
    assert [H.ngens() for H in Y.chain_complex().homology().values()] == [1, 0, 20]


@pytest.mark.parametrize("seed", range(20))
def test_the_homology_of_a_quotient_is_sages(seed):
    rng = Random(seed)
    X = [
        catalog.KleinBottle(),
        catalog.RealProjectivePlane(),
        catalog.Sphere(3),
        catalog.MooreSpace(3),
    ][seed % 4]
    faces = sorted((tuple(f) for f in X.face_iterator() if f.dimension() >= 0), key=str)
    A = SimplicialComplex(rng.sample(faces, 1 + seed))
    A.set_immutable()
    ours, sages = ForestComplex(X).quotient(A).chain_complex(), X.chain_complex(subcomplex=A)
    for d in range(X.dimension() + 1):
        assert ours.free_module_rank(d) == sages.free_module_rank(d)
        assert ours.homology(d) == X.homology(d, subcomplex=A)


def test_subcomplexes_of_other_kinds():
    T, P = delta_complexes.Torus(), simplicial_set_catalog.RealProjectiveSpace(4)
    for X, A in ((T, T.subcomplex({1: [0]})), (P, P.n_skeleton(2))):
        ours = ForestCellComplex(X).quotient(A).chain_complex()
        assert all(
            ours.homology(d) == X.homology(d, subcomplex=A) for d in range(X.dimension() + 1)
        )


def test_the_box_modulo_its_surface():
    B = forest_complexes.Lattice([3, 3, 3], 2)
    surface = CubicalComplex([s for s in B.top_faces() if any(a == b in (0, 3) for a, b in s)])
    Q = B.quotient(surface)
    assert Q.tree_number() == 8_193_540_096_000 and len(Q.top_faces()) == 54
    assert Q == B.quotient(ForestCellComplex(surface)) and Q.n_skeleton(1).tree_number() > 0


def test_a_path_rooted_at_both_ends():
    X = ForestComplex(graphs.PathGraph(5))
    assert X.tree_number([0, 4]) == X.quotient([0, 4]).spanning_forests().cardinality() == 4
    T = X.quotient([0]).rooted_forest([(0, 1), (2, 3), (3, 4)], [3])
    assert T.trees() == {3: {2, 3, 4}, None: {1}}
    assert T.root_projection().rows()[0] == 0 and T.root_projection()[1, 2] == 1


def test_a_graph_still_gives_the_weights():
    G = Graph([(0, 1, 2), (1, 2, 3), (0, 2, 5), (2, 3, 7), (0, 3, 11)])
    D = DiGraph([(1, 0, 2), (1, 2, 3), (2, 1, 5), (2, 3, 7), (3, 0, 11), (0, 2, 13)])
    for X, edge in ((ForestComplex(G), (0, 1)), (ForestCellComplex(G), 0)):
        Q = X.quotient([0, 3])
        assert Q.tree_number(face_weights=G) == (2 + 3) * (3 + 5 + 7) - 9
        assert Q.rooted_forest_enumerator(0, incidence_weights=D) == (2 + 3) * (5 + 7) - 15
        assert len(Q.random_rooted_forest(0, seed=1, incidence_weights=D).forest()) == 2
        assert X.contraction([edge]).tree_number(face_weights=G) == 8 * 7 + 8 * 11 + 7 * 11


def test_one_after_another():
    K = forest_complexes.Complete(6, 2)
    small, large = SimplicialComplex([[0, 1]]), SimplicialComplex([[0, 1, 2], [2, 3]])
    assert K.quotient(small).quotient(large) == K.quotient(large)
    a, b = (0, 1, 2), (3, 4, 5)
    twice = K.contraction([a]).contraction([b])
    assert twice.tree_number() == K.contraction([a, b]).tree_number()
    mixed = K.quotient(small).contraction([b]).n_skeleton(0)
    assert loads(dumps(mixed)) == mixed
    assert str(twice.tree_number(face_weights="y").parent().gen()) == "y_0_1_3"


@pytest.mark.parametrize("seed", range(12))
def test_each_step_of_a_mixture_is_that_of_the_plain_matrix(seed):
    rng, X = Random(seed), forest_complexes.Complete(6, 2 + seed % 2)
    for _ in range(4):
        bare = ForestCellComplex(X.boundary_matrix())
        if rng.random() < 0.5 or not X.ridges():
            forest = sorted(bare.rooted_forest().forest())
            chosen = rng.sample(forest, min(len(forest), 2))
            X, bare = X.contraction([X.top_faces()[j] for j in chosen]), bare.contraction(chosen)
        else:
            i = rng.randrange(len(X.ridges()))
            # Saved files may hold a quotient of a contraction, which the method itself refuses.
            X, bare = (AllMethods.quotient(Y, [Y.ridges()[i]]) for Y in (X, bare))
        assert X.boundary_matrix() == bare.boundary_matrix() and loads(dumps(X)) == X
        assert_is_a_chain_complex(X.chain_complex())


@pytest.mark.parametrize("depth", [300, pytest.param(2000, marks=pytest.mark.long)])
@pytest.mark.parametrize("steps", ["quotient", "contraction", "both"])
def test_many_steps_do_not_nest(steps, depth):
    Q = ForestComplex(graphs.CycleGraph(depth + 5))
    for k in range(depth):
        if steps == "quotient" or (steps == "both" and k >= depth - 9):
            Q = Q.quotient(Q.ridges()[:1])
        else:
            Q = Q.contraction(Q.top_faces()[:1])
        if steps == "both" and len(Q.ridges()) == 5:
            break
    twin = loads(dumps(Q))
    assert twin == Q and hash(twin) == hash(Q) and twin.tree_number() == Q.tree_number() > 1
    assert len(pickle.dumps(Q)) < 100 * depth


def test_the_orbits_of_a_complex_without_cells():
    Y = ForestComplex([[0, 1, 2]]).contraction([[0, 1, 2]]).n_skeleton(0)
    assert sum(size for _, size in Y.spanning_forests().orbits()) == 3


def test_another_complex_with_as_many_cells_is_no_subcomplex():
    torus = ForestCellComplex(delta_complexes.Torus())
    assert torus.quotient(delta_complexes.Torus()).top_faces() == []
    for other in (delta_complexes.KleinBottle(), ForestCellComplex(delta_complexes.KleinBottle())):
        with pytest.raises(ValueError, match="numbers its cells in its own way"):
            torus.quotient(other)
        with pytest.raises(ValueError, match="numbers its cells in its own way"):
            torus.is_forest(other)


def test_the_calls_that_depend_on_the_ridges_of_a_contraction_are_refused():
    K = forest_complexes.Complete(5, 2)
    Y, Z = K.contraction([[0, 1, 2], [0, 3, 4]]), K.contraction([[0, 1, 2], [2, 3, 4]])
    for call in (
        Y.roots,
        Y.rooted_forest,
        Y.rooted_forest_polynomial,
        Y.laplacian_matrix,
        Y.forest_code,
        Y.core_faces,
        lambda: Y.tree_number(Y.ridges()),
        lambda: Y.n_skeleton(1),
        lambda: Y.quotient([0]),
        lambda: Y.homology(subcomplex={1: [0]}),
        lambda: next(Y.spanning_forests().orbits()),
    ):
        with pytest.raises(ValueError, match="depends on the ridges") as refusal:
            call()
    advice = re.search(r"use (ForestCellComplex.*)", str(refusal.value))[1]
    fixed = (eval(advice, {"Y": X, "ForestCellComplex": ForestCellComplex}) for X in (Y, Z))
    assert [X.roots().cardinality() for X in fixed] == [40, 45]
    for X in (Y, Z):
        assert X.tree_number() == X.spanning_forests().cardinality() == 45
        assert X.critical_group().order() == 45 and X.torsion_census() == {(): 45}
        assert sum(X.face_marginals().values()) == len(X.random_spanning_forest()) == 4
        assert X.boundary_matrix() == X.chain_complex().differential(2) and len(X.ridges()) == 8
    assert K.n_skeleton(1).contraction([[0, 1]]).roots().cardinality() == 4
    assert K.quotient([[0, 1]]).roots().cardinality() > 0


RESUMING = """
import sys
from sage_forests.all import *
from sage.topology.simplicial_complex import SimplicialComplex
from itertools import combinations
X = SimplicialComplex([[*t] for t in combinations(["ash", "elm", "oak", "fir", "yew"], 3)] + [[1]])
derived = [
    X.contraction([["ash", "elm", "oak"], ["oak", "fir", "yew"]]),
    X.quotient([["ash", "elm"]]).quotient([["fir", "yew"]]),
]
for k, Y in enumerate(derived):
    print(Y.torsion_census(checkpoint=f"{sys.argv[1]}/{k}.json"))
"""


@pytest.mark.long
def test_a_checkpoint_resumes_under_another_hash_seed(tmp_path):
    seeds = range(1, 5)
    runs = [run_python("-c", RESUMING, tmp_path, PYTHONHASHSEED=str(seed)) for seed in seeds]
    assert [run.returncode for run in runs] == [0] * len(seeds), runs[-1].stderr
    assert len({run.stdout for run in runs}) == 1


@pytest.mark.parametrize("name", ["contraction", "quotient_of_a_quotient"])
def test_a_checkpoint_with_the_digest_of_release_1_5(name, tmp_path):
    K, path = forest_complexes.Complete(5, 2), tmp_path / "census.json"
    Y = K.contraction([[0, 1, 2]]).contraction([[0, 3, 4]])
    Y = Y if name == "contraction" else K.quotient([[0, 1]]).quotient([[2, 3]])
    path.write_bytes((DATA / "format_4" / f"census_of_a_{name}.json").read_bytes())
    assert Y.torsion_census(checkpoint=path) == Y.torsion_census()
    with pytest.raises(ValueError, match="another complex"):
        K.contraction([[0, 1, 3]]).torsion_census(checkpoint=path)


def test_vertices_that_sage_lists_in_its_own_order():
    X = SimplicialComplex([["a", 1, (2,)], [1, (2,), "b"], ["a", "b", 1]])
    for Y in (X.quotient([["a", 1]]), X.contraction([["a", "b", 1]])):
        assert loads(dumps(Y)) == Y


def test_a_mutable_complex_may_change_afterwards():
    X = ForestComplex([[0, 1], [1, 2]])
    Q = X.quotient([0, 2])
    X.add_face([1, 3])
    assert loads(dumps(Q)) == Q and Q.tree_number() == 2


def test_a_contraction_stays_sparse():
    X = forest_complexes.Lattice([6] * 3, 2)
    Y = X.contraction(sorted(X.random_spanning_forest(seed=1))[::40])
    assert len(Y.boundary_matrix().dict()) < 1.3 * len(X.boundary_matrix().dict())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda X: X.contraction([(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)]),
            "there is a cycle on",
        ),
        (lambda X: X.quotient(SimplicialComplex([[0, 9]])), r"not a subcomplex: \(0, 9\)"),
        (lambda X: X.quotient(SimplicialComplex([[9]])), r"not a subcomplex: \(9,\)"),
        (
            lambda X: X.quotient(SimplicialComplex([range(4)])),
            "not a subcomplex: it has the dimension 3",
        ),
        (lambda X: X.quotient([(0, 1, 9)]), r"\(0, 1, 9\) is not .* no cell of another dimension"),
        (lambda X: X.quotient({5: [0]}), "5-dimensional cell"),
        (lambda X: X.quotient(CubicalComplex([[(0, 1)]])), "not a subcomplex"),
        (lambda X: X.quotient(None), "None is not a subcomplex"),
        (lambda X: X.contraction([(0, 1, 2)]).is_forest([(0, 1, 2)]), "no longer a cell"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(forest_complexes.Complete(5, 2))
