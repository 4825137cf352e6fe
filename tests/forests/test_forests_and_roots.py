"""Predicates, sets and homology against the definitions, on random small complexes."""

from collections import Counter
from itertools import islice
from math import prod
from random import Random

import pytest
from brute import Brute, plain, plain_set, smith_factors, subsets
from examples import (
    PROJECTIVE_PLANE,
    grid_surface,
    random_case,
    random_facets,
    random_triangles,
    simplicial_case,
)
from sage.categories.sets_cat import EmptySetError
from sage.graphs.graph_generators import graphs
from sage.rings.rational_field import QQ
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestComplex, OutOfReachError, forest_complexes

seeds = pytest.mark.parametrize("seed", range(48))


def check_set(found, expected, convert=plain_set):
    listed = list(iter(found))
    assert sorted(map(convert, listed)) == sorted(expected)
    assert found.cardinality() == len(listed) and bool(found) == bool(listed)
    assert all(member in found for member in listed[:20])
    if listed:
        assert found.first() == listed[0]
        assert found.random_element(seed=1) in listed


def plain_pair(T):
    return plain_set(T.forest()), plain_set(T.root())


def some_subsets(items, rng):
    return [tuple(sorted(rng.sample(items, rng.randint(0, len(items))))) for _ in range(25)]


@seeds
def test_boundary_matrix_and_laplacian(seed):
    X, brute = random_case(seed)
    assert tuple(map(plain, X.top_faces())) == brute.faces
    assert tuple(map(plain, X.ridges())) == brute.ridges
    rows = brute.block(brute.ridges, brute.faces)
    assert list(map(list, X.boundary_matrix())) == rows
    laplacian = [[sum(map(prod, zip(a, b, strict=True))) for b in rows] for a in rows]
    assert list(map(list, X.laplacian_matrix())) == laplacian
    assert list(map(list, X.reduced_laplacian(brute.ridges[:1]))) == [r[1:] for r in laplacian[1:]]


@seeds
def test_predicates(seed):
    X, brute = random_case(seed)
    for F in subsets(brute.faces):
        assert X.is_forest(F) == (F in X.forests()) == brute.is_forest(F)
        assert X.is_spanning(F) == brute.is_spanning(F)
        maximal = brute.is_forest(F) and brute.is_spanning(F)
        assert X.is_spanning_forest(F) == (F in X.spanning_forests()) == maximal
    for R in some_subsets(brute.ridges, Random(seed)) + brute.roots()[:5]:
        free, generating = brute.is_relatively_free(R), brute.is_relatively_generating(R)
        assert (X.is_relatively_free(R), X.is_relatively_generating(R)) == (free, generating)
        assert X.is_root(R) == (R in X.roots()) == (free and generating)


@seeds
def test_forests_roots_and_matroids(seed):
    X, brute = random_case(seed)
    check_set(X.forests(), brute.forests())
    for size in range(len(brute.faces) + 2):
        check_set(X.forests(size), brute.forests(size))
    check_set(X.spanning_forests(), brute.spanning_forests())
    check_set(X.roots(), brute.roots())
    assert sorted(map(plain_set, X.simplicial_matroid().bases())) == brute.spanning_forests()
    assert sorted(map(plain_set, X.root_matroid().bases())) == brute.roots()


@pytest.mark.parametrize("seed", range(30))
def test_spanning_trees_need_a_complex_without_homology_below(seed):
    X, brute = simplicial_case(random_facets(seed))
    d = X.dimension()
    acyclic = d == 0 or SimplicialComplex(X).homology(d - 1, base_ring=QQ).dimension() == 0
    check_set(X.spanning_trees(), brute.spanning_forests() if acyclic else [])
    assert X.is_spanning_tree(brute.spanning_forests()[0]) == acyclic


@seeds
def test_rooted_forests(seed):
    X, brute = random_case(seed)
    weights = brute.rooted_forests()
    check_set(X.rooted_forests(), weights, plain_pair)
    assert {plain_pair(T): T.homological_weight() for T in X.rooted_forests()} == weights
    for size in range(len(brute.faces) + 2):
        check_set(X.rooted_forests(size), [p for p in weights if len(p[0]) == size], plain_pair)
    spanning = [pair for pair in weights if brute.is_spanning(pair[0])]
    check_set(X.rooted_spanning_forests(), spanning, plain_pair)
    for F, R in islice(brute.square_pairs(), 0, None, 7):
        assert X.is_rooted_forest(F, R) == ((F, R) in X.rooted_forests()) == ((F, R) in weights)
    for F, R in Random(seed).sample(sorted(weights), min(5, len(weights))):
        check_set(X.roots(F), [root for forest, root in weights if forest == F])
        completed = plain_pair(X.rooted_forest(forest=F)), plain_pair(X.rooted_forest(root=R))
        assert (completed[0][0], completed[1][1]) == (F, R) and set(completed) <= set(weights)
        T = X.rooted_forest(F, R)
        assert list(map(list, T.matrix())) == brute.block(brute.outside(R), F)
        assert T.is_spanning() == brute.is_spanning(F)
    assert plain_pair(X.rooted_forest()) in spanning


@seeds
def test_theorem_19_and_corollary_21(seed):
    X, brute = random_case(seed)
    weights = brute.rooted_forests()
    weighted = Counter()
    for (_, R), weight in weights.items():
        weighted[len(R)] += weight**2
    assert X.rooted_forest_polynomial().dict() == weighted
    assert X.rooted_forest_polynomial(weighted=False).dict() == Counter(len(R) for _, R in weights)
    assert X.tree_number() == brute.tree_number()
    for R in brute.roots()[:6]:
        total = sum(weights[F, R] ** 2 for F in brute.spanning_forests())
        assert X.tree_number(R) == X.reduced_laplacian(R).det() == total


@seeds
@pytest.mark.long(every=5)
def test_relative_homology_of_any_pair(seed):
    X, brute = random_case(seed)
    d, rng = X.dimension(), Random(seed)
    for F, R in zip(some_subsets(brute.faces, rng), some_subsets(brute.ridges, rng), strict=True):
        rows = brute.outside(R)
        rank = brute.rank(rows, F)
        lower = smith_factors(brute.block(rows, F)) + (0,) * (len(rows) - rank)
        homology = X.relative_homology(F, R)
        assert {k: H.invariants() for k, H in homology.items()} == {
            d - 1: lower,
            d: (0,) * (len(F) - rank),
        }
        chains = X.relative_chain_complex(F, R)
        assert all(chains.homology(k).invariants() == H.invariants() for k, H in homology.items())


def test_homology_of_a_rooted_forest_is_sages_relative_homology():
    X = forest_complexes.Complete(11, 2)
    samples = [X.random_rooted_forest(root_weights=0.2, seed=seed) for seed in range(25)]
    assert any(T.homological_weight() > 1 for T in samples)
    vertices = [(v,) for v in range(11)]
    for T in samples:
        root = SimplicialComplex([*T.root(), *vertices])
        whole = SimplicialComplex([*T.forest(), *T.root(), *vertices])
        assert T.relative_homology()[1] == whole.homology(1, subcomplex=root, enlarge=False)


@pytest.mark.parametrize("seed", range(12))
def test_graphs_agree_with_sage(seed):
    G = graphs.RandomGNM(8, 7 + seed, seed=seed)
    X = ForestComplex(G)
    forests = prod(H.spanning_trees_count() for H in G.connected_components_subgraphs())
    assert X.tree_number() == X.spanning_forests().cardinality() == forests
    assert sum(1 for _ in X.spanning_trees()) == G.spanning_trees_count()
    assert X.laplacian_matrix() == G.laplacian_matrix()
    assert X.forests().cardinality() == G.tutte_polynomial()(2, 1)
    assert X.is_forest(G.edges(sort=True)) == X.is_forest(G) == G.is_forest()


def test_plain_counts_on_a_complex_with_torsion_and_cycles():
    facets = [*PROJECTIVE_PLANE, (0, 1, 3), (0, 2, 4), (1, 2, 5)]
    X, brute = ForestComplex(facets), Brute.of_facets(facets)
    assert X.spanning_forests().cardinality() == len(brute.spanning_forests()) < X.tree_number()
    assert X.forests(9).cardinality() == len(brute.forests(9))


def test_huge_sets_are_lazy():
    X = forest_complexes.Complete(12, 2)
    for members in (X.spanning_forests(), X.roots(), X.rooted_spanning_forests(), X.forests(30)):
        start = members[:50]
        assert start == list(islice(members, 50)) and members[7] == start[7]
        assert len(set(start)) == 50 and members.first() == start[0] and start[-1] in members
    assert X.bidirected_rooted_forests(55).first()[0].rooted_forest().is_spanning()


def test_indexing_from_the_end():
    roots = forest_complexes.Bipyramid().roots()
    listed = list(roots)
    assert (roots[-1], roots[70:], roots[3:-3:5]) == (listed[-1], listed[70:], listed[3:-3:5])


def test_thin_complexes_are_counted_without_listing():
    X = ForestComplex(grid_surface(12, 12))
    assert X.forests().cardinality() == 2**288 - 1
    assert X.spanning_forests().cardinality() == 288


@pytest.mark.long
def test_a_hopeless_plain_count_is_refused():
    X = ForestComplex(random_triangles(25, 1000, seed=1))
    with pytest.raises(OutOfReachError, match="tree_number"):
        X.spanning_forests().cardinality()


def test_an_empty_set_has_no_first_member():
    with pytest.raises(EmptySetError):
        ForestComplex([(1, 2), (3, 4)]).spanning_trees().first()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X: X.is_forest([(1, 2, 5)]), r"\(1, 2, 5\) is not a 2-dimensional face"),
        (lambda X: X.is_forest([(1, 2, 2, 3)]), "not a 2-dimensional face"),
        (lambda X: X.is_forest((1, 2, 3)), "1 is not a 2-dimensional face"),
        (lambda X: X.is_root(7), "not 7"),
        (lambda X: X.is_root([(1, 5)]), r"\(1, 5\)"),
        (lambda X: X.forests(-1), "size .* not -1"),
        (lambda X: X.rooted_forests(1.5), "size .* not 1.5"),
        (lambda X: X.rooted_forest(X), "not a forest"),
        (lambda X: X.roots(X), "not a forest"),
        (lambda X: X.rooted_forest(root=[(1, 2)]), "not relatively generating"),
        (lambda X: X.rooted_forest([(1, 2, 3)], [(1, 2), (1, 3)]), "must have 8 ridges"),
        (lambda X: X.rooted_forest([(1, 2, 3)], X.ridges()[:-1]), "boundary in the root"),
        (lambda X: X.tree_number(root=[(1, 2)]), "not a root"),
        (lambda X: X.rooted_forest_polynomial("a b"), "'a b'"),
        (lambda X: X.fitting_orientations(X, []), "7 faces and 9 ridges"),
        (lambda X: forest_complexes.Complete(2, 2), "n .* at least 3, not 2"),
        (lambda X: forest_complexes.CompleteColorful([2, 0]), "not 0"),
        (lambda X: forest_complexes.Hypercube(2, 3), "not 2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(forest_complexes.Bipyramid())


def test_junk_is_in_no_set():
    X = forest_complexes.Bipyramid()
    sets = [X.forests(), X.roots(), X.rooted_forests(), X.bidirected_rooted_forests()]
    for members in (*sets, X.rooted_forest().fitting_orientations()):
        assert not any(junk in members for junk in (None, 3, "ab", [(9, 9)], {1: 2}))
    assert forest_complexes.Complete(5, 2).rooted_forest() not in X.rooted_forests()
