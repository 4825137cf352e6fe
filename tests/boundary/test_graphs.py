"""Graphs and arrays as complexes, and graphs as weights."""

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


def in_networkx(edges, kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    return graph


def test_graphs_of_networkx():
    X = ForestComplex(nx.complete_graph("abcd"))
    assert X.tree_number() == 16 and X.is_spanning_tree(nx.path_graph("abcd"))
    assert ForestComplex(nx.grid_2d_graph(3, 3)) == ForestComplex(graphs.Grid2dGraph(3, 3))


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
        X = ForestCellComplex(source, weighted=False)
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


PATH = ForestComplex([(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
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
