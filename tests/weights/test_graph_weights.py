"""A complex keeps the weights, the directions and the names of its graph."""

import re
from copy import copy, deepcopy
from itertools import combinations
from random import Random

import networkx as nx
import pytest
from brute import smith_factors
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.sandpiles.examples import sandpiles
from sage.symbolic.ring import SR

from sage_forests import ForestCellComplex, ForestComplex

x = ZZ["x"].gen()
TRIANGLE = [(0, 1, 2), (1, 2, 3), (0, 2, 5)]
W, D = Graph(TRIANGLE, weighted=True), DiGraph([(0, 1, 2), (1, 2, 3), (2, 0, 5)], weighted=True)
both_classes = pytest.mark.parametrize("cls", [ForestComplex, ForestCellComplex])


def in_networkx(edges, kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    return graph


def laplacian(edges, size, directed):
    found = matrix(QQ, size)
    for u, v, w in edges:
        for i, j in ((u, v), (v, u))[: 1 if directed else 2]:
            found[i, i] += w
            found[i, j] -= w
    return found


def following(refusal, cls, source):
    """The complex that a refusal advises."""
    return cls(source, **dict.fromkeys(re.findall(r"(\w+)=False", str(refusal.value)), False))


@both_classes
@pytest.mark.parametrize("G", [W, in_networkx(TRIANGLE)], ids=["Sage", "networkx"])
def test_the_weighted_triangle(cls, G):
    X = cls(G)
    assert (
        X.tree_number() == X.tree_number(face_weights=G) == X.tree_number([0], None, None, G) == 31
    )
    assert X.rooted_forest_polynomial() == x**3 + 20 * x**2 + 93 * x
    assert X.critical_group().invariants() == (31,) and repr(X).startswith("Weighted")
    assert X.tree_number(face_weights=1) == cls(G, weighted=False).tree_number() == 3
    assert X.tree_number([0], incidence_weights=2) == 4 * 31
    assert (
        X.spanning_forests().cardinality() == X.rooted_forest_polynomial(weighted=False)[1] / 3 == 3
    )
    assert X.top_faces()[1] not in X.minimum_spanning_forest()
    assert sorted(31 * p for p in X.face_marginals().values()) == [16, 21, 25]
    assert X != cls(G, weighted=False) == cls(X, weighted=False) == cls(Graph(TRIANGLE))
    assert cls(Graph(TRIANGLE), weighted=True) == X == cls(X)


@pytest.mark.parametrize("seed", range(12))
def test_every_call_has_the_laplacian_of_the_graph(seed):
    rng, directed = Random(seed), seed % 2
    edges = [(rng.randrange(5), rng.randrange(5), rng.randint(1, 9)) for _ in range(8)]
    edges += [(k, (k + 1) % 5, 2) for k in range(5)]
    L = laplacian(edges, 5, directed)
    in_sage = (Graph, DiGraph)[directed](edges, loops=True, multiedges=True, weighted=True)
    for G in (in_sage, in_networkx(edges, (nx.MultiGraph, nx.MultiDiGraph)[directed])):
        whole = ForestCellComplex(G)
        for X in (whole, copy(whole), deepcopy(whole), loads(dumps(whole))):
            assert (
                X == whole and X.laplacian_matrix() == L and X.reduced_laplacian([0]) == L[1:, 1:]
            )
            assert X.rooted_forest_polynomial() == (-L).charpoly()
            assert X.rooted_forest_enumerator(3) == (L + 3).det()
            assert X.root_kernel() == ~(L + 1)
            assert list(X.root_marginals().values()) == (~(L + 1)).diagonal()
            Q = loads(dumps(X.quotient([0])))
            assert X.tree_number([0]) == Q.tree_number() == L[1:, 1:].det()
            rows = [list(map(int, row)) for row in L[1:, 1:]]
            assert Q.critical_group().invariants() == smith_factors(rows)


@both_classes
def test_a_contraction_keeps_the_weights(cls):
    X = cls(W)
    Y = X.contraction(X.top_faces()[:1])
    assert Y.tree_number() == loads(dumps(Y)).tree_number() == 3 + 5
    assert ForestCellComplex(Y, weighted=False).tree_number() == 2
    assert loads(dumps(ForestCellComplex(Y, weighted=False))).tree_number() == 2


def test_a_contraction_keeps_the_directions():
    Y = ForestCellComplex(D).contraction([0])
    assert sorted(Y.laplacian_matrix().diagonal()) == [3, 5]


@both_classes
def test_draws_use_the_weights(cls):
    X = cls(Graph([(0, 1, 1), (1, 2, 1), (0, 2, 0)], weighted=True))
    absent = X.top_faces()[1]
    for seed in range(8):
        assert absent not in X.random_spanning_forest(seed=seed)
        assert absent not in X.random_spanning_forest("uniform", seed=seed)
        assert absent not in X.random_rooted_forest(QQ(1) / 100, seed=seed).forest()
    assert any(absent in X.spanning_forests().random_element(seed=seed) for seed in range(8))
    arc = ForestCellComplex(DiGraph([(0, 1)]))
    assert all(1 in arc.random_rooted_forest(seed=seed).root() for seed in range(20))


@both_classes
def test_changing_the_graph_does_not_change_the_complex(cls):
    X = cls(G := copy(W))
    G.set_edge_label(0, 1, 100)
    assert X.tree_number() == 31


def test_parts_of_a_weighted_graph_keep_their_weights():
    X = ForestComplex(Graph([*TRIANGLE, (7, 8, 11)], weighted=True))
    assert X.generated_subcomplex([0, 1, 2]).tree_number() == 31
    assert X.connected_component([7]).tree_number() == 11 and X.star([1]).tree_number() == 6
    assert X.cone().tree_number() == 1 and X.n_skeleton(0).tree_number() == 5
    T = X.rooted_forest()
    X.add_face([0, 1, 2])
    assert X.tree_number() == 1 and loads(dumps(X)).n_skeleton(1).tree_number() == 31 * 11
    assert T.complex().tree_number() == loads(dumps(T)).complex().tree_number() == 31 * 11
    plain = ForestComplex(W, weighted=False)
    for call in (
        lambda Y: Y.wedge(plain),
        plain.disjoint_union,
        lambda Y: Y.barycentric_subdivision(),
    ):
        with pytest.raises(ValueError, match="new edges") as refusal:
            call(ForestComplex(W))
        assert call(following(refusal, ForestComplex, W)).tree_number() in (6, 9)


@pytest.mark.parametrize("weight", [QQ(1) / 3, 0.5, RR(2), ZZ["t"].gen(), SR.var("a"), 1e200])
def test_the_polynomial_in_any_ring(weight):
    found = ForestComplex(Graph([(0, 1, weight), (1, 2, weight)], weighted=True))
    weight = RR(weight) if isinstance(weight, float) else weight
    coefficients = found.rooted_forest_polynomial().list()
    assert coefficients[2:] == [4 * weight, 1] and coefficients[0] == 0
    assert coefficients[1] == 3 * weight**2 or abs(coefficients[1] / weight**2 - 3) < 1e-15


def test_a_weight_is_not_taken_for_the_variable():
    X = ForestComplex(Graph([(0, 1, x)], weighted=True))
    with pytest.raises(ValueError, match="another name as var"):
        X.rooted_forest_polynomial()
    assert X.rooted_forest_polynomial("t").list() == [0, 2 * x, 1]


def test_directions():
    cycle = DiGraph([(0, 1, 7), (1, 2, 7), (2, 0, 7)])  # Its labels are no weights.
    assert ForestCellComplex(cycle).tree_number([0]) == 1
    assert ForestCellComplex(cycle, directed=False).tree_number([0]) == 3
    assert ForestCellComplex(D, directed=False).tree_number() == 31
    assert ForestCellComplex(D, weighted=False).tree_number([0]) == 1
    assert ForestComplex(D.to_undirected()).tree_number([0], incidence_weights=D) == 15
    assert repr(ForestCellComplex(D)).startswith("Weighted directed cell complex")


@pytest.mark.parametrize(
    ("source", "method"),
    [
        *((D, name) for name in "tree_number face_marginals transfer_current_matrix".split()),
        *((D, name) for name in "random_spanning_forest minimum_spanning_forest".split()),
        *((G, name) for G in (W, D) for name in "cutflow_group cocritical_group".split()),
        *((G, name) for G in (W, D) for name in "forest_code rooted_forest_code".split()),
        (D, "critical_group"),
        (Graph([(0, 1, 0.5)], weighted=True), "critical_group"),
        (Graph([(0, 1, -1)], weighted=True), "critical_group"),
        (Graph([(0, 1, "red")], weighted=True), "tree_number"),
    ],
)
def test_a_call_that_cannot_use_the_weights_says_how_to_drop_them(source, method):
    with pytest.raises(ValueError, match="(weighted|directed)=False") as refusal:
        getattr(ForestCellComplex(source), method)()
    assert getattr(following(refusal, ForestCellComplex, source), method)() is not None


def test_sandpiles():
    assert ForestCellComplex(sandpiles.Complete(3)).critical_group().invariants() == (3,)
    grid = sandpiles.Grid(2, 2)
    for G in (grid, grid.to_undirected()):
        assert ForestCellComplex(G).critical_group().invariants() == (8, 24)
    assert ForestCellComplex(D).quotient([0]).critical_group().invariants() == (15,)


@pytest.mark.parametrize("size", [40, 130])
def test_weights_count_as_parallel_edges_in_the_critical_group(size):
    rng = Random(size)
    edges = [
        (*edge, rng.randint(1, 3)) for edge in combinations(range(size), 2) if rng.random() < 0.3
    ]
    parallel = Graph([(u, v) for u, v, w in edges for _ in range(w)], multiedges=True)
    found = ForestComplex(Graph(edges, weighted=True)).critical_group()
    assert found.invariants() == ForestCellComplex(parallel).critical_group().invariants()


def test_vertices_keep_their_names():
    path = Graph([(1, 2), (2, 3), (3, 4)])
    assert ForestCellComplex(path).root_kernel(ridges=[1])[0, 0] == QQ(13) / 21
    assert ForestCellComplex(path, vertex_names=False).root_kernel(ridges=[1])[0, 0] == QQ(10) / 21


@pytest.mark.parametrize(
    ("G", "trees", "polynomial"),
    [
        (Graph(3), 0, x**3),
        (nx.empty_graph(1), 1, x),
        (Graph([(0, 1, 2), (0, 1, 3), (1, 2, 1)], multiedges=True), 2, x**3 + 6 * x**2 + 6 * x),
        (Graph([(0, 1), (1, 1)], loops=True), 1, x**2 + 2 * x),
        (DiGraph([(0, 1)]), 1, x**2 + x),
    ],
)
def test_a_graph_that_is_no_simplicial_complex_is_sent_to_the_other_class(G, trees, polynomial):
    with pytest.raises(ValueError, match=r"ForestCellComplex\(G\)"):
        ForestComplex(G)
    X = ForestCellComplex(G)
    assert (X.spanning_trees().cardinality(), X.rooted_forest_polynomial()) == (trees, polynomial)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ForestComplex([(0, 1)], weighted=True), "weighted=True is for a graph"),
        (lambda: ForestComplex(W, weighted="yes"), "weighted must be True or False"),
        (lambda: ForestCellComplex(matrix([[1]]), weighted=True), "weighted=True is for a graph"),
        (lambda: ForestCellComplex(graphs.PathGraph(2), directed=True), "for a directed graph"),
    ],
)
def test_an_option_that_cannot_be_honoured(call, message):
    with pytest.raises(ValueError, match=message):
        call()
