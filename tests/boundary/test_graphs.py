"""Graphs and arrays as complexes, and graphs as weights."""

import re
import warnings
from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import networkx as nx
import numpy as np
import pytest
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from scipy import sparse

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

TRIANGLE = [(0, 1, 2), (1, 2, 3), (0, 2, 5)]
pytestmark = pytest.mark.filterwarnings("ignore:a complex has no weights")


def in_networkx(edges, kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    return graph


@pytest.mark.parametrize("cls", [ForestComplex, ForestCellComplex])
@pytest.mark.parametrize(
    "G", [Graph(TRIANGLE, weighted=True), in_networkx(TRIANGLE)], ids=["Sage", "networkx"]
)
def test_weights_are_dropped_with_a_warning_and_can_be_given_again(cls, G):
    with pytest.warns(UserWarning, match="face_weights=G") as caught:
        X = cls(G)
    assert caught[0].filename == __file__
    assert (X.tree_number(), X.tree_number(face_weights=G)) == (3, 31)
    assert X.rooted_forest_enumerator(1, G) == X.rooted_forest_enumerator(1, None, G) == 114
    assert len(X.minimum_spanning_forest(G) & {X.top_faces()[1]}) == 0


def test_networkx_graphs_and_no_warning_without_weights():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        X = ForestComplex(nx.complete_graph("abcd"))
        assert X.tree_number() == 16 and X.is_spanning_tree(nx.path_graph("abcd"))
        assert ForestComplex(nx.grid_2d_graph(3, 3)) == ForestComplex(graphs.Grid2dGraph(3, 3))
        assert ForestComplex(nx.empty_graph(3)).dimension() == 0
        assert ForestComplex(Graph([(0, 1, 1)], weighted=True)).tree_number() == 1


@pytest.mark.parametrize("seed", range(12))
def test_the_directed_matrix_forest_theorem(seed):
    rng, x = Random(seed), ZZ["x"].gen()
    arcs = [(rng.randrange(4), rng.randrange(4), rng.randint(1, 9)) for _ in range(9)] + [
        (0, 3, 1),
        (1, 2, 1),
    ]
    expected = 0
    for choice in product(*([None, *(arc for arc in arcs if arc[0] == v)] for v in range(4))):
        places = list(range(4))
        for _ in range(4):
            places = [v if choice[v] is None else choice[v][1] for v in places]
        if all(choice[v] is None for v in places):
            expected += prod(x if arc is None else arc[2] for arc in choice)
    simple = ForestComplex({tuple(sorted({u, v})) for u, v, _ in arcs})
    for D in (DiGraph(arcs, loops=True, multiedges=True), in_networkx(arcs, nx.MultiDiGraph)):
        for X in (simple, ForestCellComplex(D)):
            assert X.rooted_forest_enumerator(x, incidence_weights=D) == expected


@pytest.mark.parametrize("seed", range(8))
def test_multigraphs_with_loops(seed):
    rng = Random(seed)
    edges = [(rng.randrange(5), rng.randrange(5), rng.randint(1, 9)) for _ in range(8)]
    edges += [(k, k + 1, 2) for k in range(4)]
    laplacian = matrix(ZZ, 5)
    for u, v, w in edges:
        for i, j in ((u, v), (v, u)):
            laplacian[i, i] += w
            laplacian[i, j] -= w
    G = Graph(edges, loops=True, multiedges=True)
    for source in (G, in_networkx(edges, nx.MultiGraph)):
        X = ForestCellComplex(source)
        assert len(X.top_faces()) == 12 and X.is_spanning(source)
        assert (
            X.tree_number()
            == Graph([e[:2] for e in edges if e[0] != e[1]], multiedges=True).spanning_trees_count()
        )
        assert X.tree_number(face_weights=source) == laplacian[1:, 1:].det()


def test_an_edge_that_the_graph_lacks_weighs_nothing():
    assert forest_complexes.Complete(10, 1).tree_number(face_weights=graphs.PetersenGraph()) == 2000


@pytest.mark.parametrize(
    "form",
    [
        np.array,
        np.float32,
        sparse.csr_matrix,
        sparse.coo_matrix,
        lambda rows: np.array(rows, dtype=object),
    ],
)
def test_arrays(form):
    rows = [[2, 0, -1], [0, 3, 5]]
    assert ForestCellComplex(form(rows), dimension=2) == ForestCellComplex(
        matrix(rows), dimension=2
    )


def test_no_entry_of_an_array_overflows():
    assert ForestCellComplex(np.array([[2**62, 2**62]])).tree_number() == 2**125
    twice = sparse.coo_array((np.int8([100, 100]), ([0, 0], [0, 0])))
    assert ForestCellComplex(twice).tree_number() == 200**2


def test_a_dictionary_whose_keys_are_faces():
    assert ForestComplex({(1, 2): 5, (2, 3): [0]}) == ForestComplex([(1, 2), (2, 3)])
    assert ForestComplex({"ab": 5, "bc": 1}) == ForestComplex(["ab", "bc"])


PATH = ForestComplex([(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ForestComplex({"e1": [1, 2]}), "'e1' is no face"),
        (lambda: ForestComplex({0: [1, 2]}), "0 is no face"),
        (lambda: ForestComplex(nx.DiGraph([(0, 1)])), "directed"),
        (lambda: ForestComplex(nx.MultiGraph([(0, 1), (1, 0)])), r"multiple edge \(0, 1\)"),
        (lambda: ForestCellComplex(Graph()), "no vertex"),
        (lambda: ForestCellComplex(np.array([[1, 0.5]])), r"0.5 at \(0, 1\)"),
        (lambda: ForestCellComplex(np.array([[np.nan]])), "nan"),
        (lambda: ForestCellComplex(np.array([[1j]])), "1j"),
        (lambda: ForestCellComplex(np.array([["1"]])), "'1'"),
        (lambda: ForestCellComplex(np.array([[Fraction(1, 2), None]])), "Fraction"),
        (lambda: ForestCellComplex(sparse.csr_array([[0, 2.5]])), "2.5"),
        (lambda: ForestCellComplex(np.arange(3)), r"shape \(3,\)"),
        (lambda: PATH.tree_number(face_weights=graphs.CycleGraph(3)), r"edge \(0, 2\) is not"),
        (lambda: PATH.tree_number(face_weights=DiGraph([(0, 1)])), "incidence_weights"),
        (lambda: PATH.tree_number(face_weights=Graph([(0, 1, "red")])), "'red'"),
        (lambda: PATH.rooted_forest_enumerator(graphs.PathGraph(3)), "root_weights"),
        (lambda: forest_complexes.Bipyramid().tree_number(face_weights=Graph()), "dimension 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


ARCS = [(1, 2, 2), (2, 3, 3), (3, 1, 5), (3, 2, 1)]


@pytest.mark.parametrize(
    ("G", "expected"),
    [
        (DiGraph(ARCS), 15),
        (DiGraph(ARCS, multiedges=True), 15),
        (DiGraph([*ARCS, (2, 2, 7), (2, 3, 1)], multiedges=True, loops=True), 20),
        (in_networkx(ARCS, nx.DiGraph), 15),
        (in_networkx([*ARCS, (2, 2, 7), (2, 3, 1)], nx.MultiDiGraph), 20),
        (Graph(ARCS, multiedges=True), 38),
        (in_networkx(ARCS, nx.MultiGraph), 38),
        (Graph([(1, 2), (2, 3), (1, 3)]), 3),
    ],
)
def test_vertices_that_get_other_numbers_warn_with_advice_that_works(G, expected):
    with pytest.warns(UserWarning) as caught:
        assert ForestCellComplex(G).ridges() == [0, 1, 2]
    said = [str(caught[-1].message)]
    assert "the vertex 1 of this graph is now 0" in said[0] and caught[-1].filename == __file__
    if expected != 3:
        with pytest.raises(ValueError) as refusal:
            ForestComplex(G)
        said.append(str(refusal.value))
    for text in said:
        X = eval(re.search(r"(ForestComplex\(.*\)) keeps the names", text)[1], globals() | {"G": G})
        weights = dict.fromkeys(re.findall(r"(\w+_weights)=G", text), G)
        assert X.tree_number([1], **weights) == expected


def test_vertices_that_keep_their_numbers_or_have_none_do_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        for G in (DiGraph([(0, 1), (1, 2)]), Graph([("a", "b"), ("b", "c")]), nx.path_graph(3)):
            assert ForestCellComplex(G).tree_number() == 1
