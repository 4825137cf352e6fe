"""Where the cells of a polyhedral complex meet, in floating point and exactly."""

import warnings
from itertools import product

import pytest
from sage.geometry.polyhedral_complex import PolyhedralComplex
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.geometry.voronoi_diagram import VoronoiDiagram
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF

from sage_forests import ForestCellComplex
from sage_forests.boundary import geometry

SITES = [(0.1, 0.2), (1.3, 0), (0, 1.7), (2.1, 2), (-1, 1.1)]


def voronoi(ring):
    regions = VoronoiDiagram([[ring(a) for a in site] for site in SITES]).regions().values()
    return PolyhedralComplex([region & (3 * polytopes.hypercube(2)) for region in regions])


def graph_of(cells, ring):
    cells = [Polyhedron([[ring(a) for a in v] for v in cell], base_ring=ring) for cell in cells]
    return ForestCellComplex(PolyhedralComplex(cells, maximality_check=False)).n_skeleton(1)


def box(left, low, right, high):
    return [(left, low), (right, low), (left, high), (right, high)]


@pytest.mark.parametrize("ring", [QQ, RDF])
def test_copies_of_a_vertex_are_one_vertex(ring):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        G = ForestCellComplex(voronoi(ring)).n_skeleton(1)
    assert (len(G.ridges()), len(G.top_faces()), G.tree_number()) == (12, 16, 1265)


@pytest.mark.parametrize(("shift", "scale"), [(0, 1), (1000, 1), (0, 100), (0, 0.01)])
def test_a_grid_of_squares_in_floating_point(shift, scale):
    def place(a):
        return shift + scale * a

    cells = [
        box(*map(place, (0.1 * i, 0.1 * j, 0.1 * i + 0.1, 0.1 * j + 0.1)))
        for i in range(5, 8)
        for j in range(5, 7)
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert graph_of(cells, RDF).tree_number() == 2415


def test_a_gap_that_may_be_rounding_is_refused_and_the_advice_works():
    cells = [box(0, 0, 1.25, 1), box(1.25 + 2**-19, 0, 2, 1)]
    with pytest.raises(ValueError, match="cannot tell whether .* over QQ"):
        graph_of(cells, RDF)
    assert graph_of(cells, QQ).tree_number() == 16
    assert graph_of([box(0, 0, 1, 1), box(1.01, 0, 2, 1)], RDF).tree_number() == 16


@pytest.mark.parametrize("ring", [QQ, RDF])
@pytest.mark.parametrize(
    "cells",
    [
        [box(0, 0, 2, 2), box(2, 0, 3, 1)],
        [box(0, 0, 2, 2), box(1, 1, 3, 3)],
        [box(0, 1, 3, 2), box(1, 0, 2, 3)],
        [box(0, 0, 2, 2), [(2, 1), (3, 0), (3, 2)]],
        [box(0, 0, 2, 2), [(0, 0), (2, 2), (3, -3)]],
        [box(0, 0, 1, 2), box(1, 0, 2, 1), box(1, 1, 2, 2)],
    ],
    ids=["half a side", "overlap", "cross", "tip on a side", "diagonal", "three boxes"],
)
def test_cells_that_do_not_meet_face_to_face(cells, ring):
    with pytest.raises(ValueError, match="do not meet face to face"):
        graph_of(cells, ring)


def test_exact_vertices_are_never_compared_as_doubles():
    P = Polyhedron([(1, 0), (1 + QQ(10) ** -30, 0), (5, 5), (-3, 5)])
    G = ForestCellComplex(P).n_skeleton(1)
    for k, vertex in enumerate(P.vertices()):
        (foreign,) = Polyhedron([tuple(vertex)]).vertices()
        assert set(G.ridges()) - set(G.quotient([foreign]).ridges()) == {(k,)}
    with pytest.raises(ValueError, match="A vertex at"):
        G.quotient(Polyhedron([(1 - QQ(10) ** -30, 0)]).vertices())


def test_cells_over_different_rings_are_glued():
    root = AA(2).sqrt()
    for ring, number in (
        (AA, root),
        (QuadraticField(2), QuadraticField(2).gen()),
        (RDF, RDF(root)),
    ):
        first = Polyhedron([(0, 0), (2, 0), (0, 2)], base_ring=ZZ)
        second = Polyhedron([(2, 0), (0, 2), (1 + number, 2)], base_ring=ring)
        X = ForestCellComplex(PolyhedralComplex([first, second], maximality_check=False))
        assert X.f_vector() == [1, 4, 5, 2] and X.n_skeleton(1).tree_number() == 8


def test_a_tetrahedron_on_the_diagonal_of_a_square_is_refused():
    # A wall of the cube parts the two, but what they share is no face of the cube.
    tent = Polyhedron([(0, 0, 1), (1, 1, 1), (1, 0, 2), (0, 1, 2)])
    cells = [Polyhedron(list(product((0, 1), repeat=3))), tent]
    for order in (cells, cells[::-1]):
        with pytest.raises(ValueError, match="face to face"):
            ForestCellComplex(PolyhedralComplex(order, maximality_check=False))


def test_the_triangles_of_a_fan_are_not_intersected(monkeypatch):
    monkeypatch.delattr(geometry, "_meet_face_to_face")
    fan = [Polyhedron([(0, 0), (k, 40), (k + 1, 40)]) for k in range(30)]
    assert ForestCellComplex(PolyhedralComplex(fan, maximality_check=False)).f_vector()[2] == 61
