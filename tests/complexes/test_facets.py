"""What is not a list of facets is not read as one."""

import networkx as nx
import numpy as np
import pytest
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from scipy import sparse

from sage_forests import ForestCellComplex, ForestComplex

K4, WEIGHTS = graphs.CompleteGraph(4), {(0, 1): 2, (1, 2): 3, (0, 2): 5}
TRIANGLE = Graph([(*edge, w) for edge, w in WEIGHTS.items()])


@pytest.mark.parametrize(
    ("edges", "count"),
    [
        (K4.edges(sort=True), 16),
        (list(K4.edges(sort=True)), 16),
        (TRIANGLE.edges(sort=True), 31),
        (TRIANGLE.networkx_graph().edges(data="weight"), 31),
        (list(TRIANGLE.networkx_graph().edges(data=True)), 31),
        ([("a", "b", 0.5), ("b", "c", 4)], 2),
        ([(0, 1, 4), (1, 2, QQ(1) / 2)], 2),
    ],
    ids=range(7),
)
def test_edges_with_labels_are_no_triangles(edges, count):
    with pytest.raises(ValueError, match=r"edge with its label.*Graph\(edges, weighted=True\)"):
        ForestComplex(edges)
    assert ForestComplex(Graph(list(edges), weighted=True)).tree_number() == count


@pytest.mark.parametrize("form", [matrix, np.array, sparse.csr_matrix])
def test_a_boundary_matrix_is_not_read_row_by_row(form):
    M = form([[-1, 1], [1, -1]])
    with pytest.raises(ValueError, match=r"ForestCellComplex\(M\)"):
        ForestComplex(M)
    assert ForestCellComplex(M).tree_number() == 2


def test_an_adjacency_matrix():
    M = nx.to_numpy_array(nx.complete_graph(4), dtype=int)
    with pytest.raises(ValueError, match=r"Graph\(matrix\(M\)\)"):
        ForestComplex(M)
    assert ForestComplex(Graph(matrix(M))).tree_number() == 16


def test_a_dictionary_keeps_its_values():
    for d in (WEIGHTS, {"e": [1, 2]}, {0: [1, 2]}):
        with pytest.raises(ValueError, match=r"list\(d\).*face_weights=d.*values\(\).*Graph\(d\)"):
            ForestComplex(d)
    assert ForestComplex(list(WEIGHTS)).tree_number(face_weights=WEIGHTS) == 31


def test_lists_of_facets_stay():
    assert ForestComplex(K4.edges(sort=True, labels=False)).tree_number() == 16
    assert ForestComplex(nx.complete_graph(4).edges()).tree_number() == 16
    assert ForestComplex(dict.fromkeys(WEIGHTS)).tree_number() == 3
    for rows in ([[0, 1, 2], [1, 2, 3]], [[0, 1]], [[0.0, 1.0, 2.0]]):
        assert ForestComplex(np.array(rows)) == ForestComplex(rows)
    assert ForestComplex([(0.5, 1, 1.5), (1, 1.5, 2)]).dimension() == 2
