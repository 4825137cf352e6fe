"""Kernels on a few cells."""

from math import isclose, pi

import pytest
from sage.graphs.graph_generators import graphs
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.topology.cubical_complex import Cube

from sage_forests import ForestComplex, OutOfReachError, forest_complexes

Lattice = forest_complexes.Lattice


@pytest.mark.parametrize("ring", [None, RDF])
def test_cells_in_any_order_and_with_repeats(ring):
    X = Lattice([2, 2, 1], 2)
    for call, name, cells in (
        (X.transfer_current_matrix, "faces", X.top_faces()),
        (X.root_kernel, "ridges", X.ridges()),
    ):
        weights = {cell: 1 + k % 3 for k, cell in enumerate(cells)}
        whole = call(weights)
        for order in ([7, 0, 3], [2, 5, 2], []):
            part = call(weights, base_ring=ring, **{name: (cells[k].tuple() for k in order)})
            expected = whole.matrix_from_rows_and_columns(order, order)
            assert part.dimensions() == expected.dimensions() and part.base_ring() is (ring or QQ)
            assert all(
                abs(a - b) <= 1e-13 * (ring is RDF)
                for a, b in zip(part.list(), expected.list(), strict=True)
            )
        assert call(weights, **{name: set(cells[:4])}) == whole[:4, :4]
        with pytest.raises(ValueError, match=r"\[9,9\].* is not a"):
            call(**{name: [Cube([(9, 9)] * 3)]})


def test_few_cells_with_indeterminates_and_on_the_dual():
    X = ForestComplex(graphs.CycleGraph(5))
    faces = X.top_faces()
    assert (
        X.transfer_current_matrix("y", faces=[faces[3], faces[1]])
        == X.transfer_current_matrix("y")[[3, 1], [3, 1]]
    )
    assert X.root_kernel("x", ridges=[4, 2]) == X.root_kernel("x")[[4, 2], [4, 2]]


def test_two_edges_of_a_large_grid_need_no_dense_matrix(monkeypatch):
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.1")
    X, corner = Lattice([100, 100], 1), [[(50, 51), (50, 50)], [(50, 50), (50, 51)]]
    K = X.transfer_current_matrix(base_ring=RDF, faces=corner)
    assert isclose(K[0, 0], 1 / 2, rel_tol=1e-3) and isclose(
        abs(K[0, 1]), 1 / 2 - 1 / pi, rel_tol=1e-3
    )
    assert X.root_kernel(base_ring=RDF, ridges=X.ridges()[:2]).det() > 0
    with pytest.raises(OutOfReachError, match="base_ring=RDF"):
        X.transfer_current_matrix(faces=corner)
