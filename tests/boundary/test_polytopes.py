"""Polytopes, graphs with named vertices, and every method on the complexes whose cells have names."""

import inspect
import warnings
from itertools import combinations

import pytest
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedral_complex import PolyhedralComplex
from sage.geometry.polyhedron.combinatorial_polyhedron.base import CombinatorialPolyhedron
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes
from sage_forests.complexes.methods import AllMethods, public_methods

HALF = QQ(1) / 2
HOUSE = PolyhedralComplex(
    [
        Polyhedron([(0, 0), (1, 0), (0, 1), (1, 1)]),
        Polyhedron([(0, 1), (1, 1), (HALF, 2)]),
        Polyhedron([(1, 0), (2, 0)]),
    ]
)
ROADS = Graph(
    [("ash", "elm", 2), ("ash", "elm", 3), ("elm", "oak", 5), ("oak", "oak", 7)],
    multiedges=True,
    loops=True,
)


@pytest.mark.parametrize(
    "P",
    [
        polytopes.simplex(0),
        polytopes.simplex(1),
        polytopes.permutahedron(4),
        polytopes.cyclic_polytope(4, 7),
        polytopes.dodecahedron(exact=False),
        polytopes.cube().prism().pyramid(),
    ],
    ids=str,
)
def test_a_polytope_is_a_ball_with_a_sphere_around_it(P):
    X, d = ForestCellComplex(P), P.dimension()
    assert X.top_faces() == [tuple(range(P.n_vertices()))]
    assert [H.ngens() for H in X.chain_complex().homology().values() if H.ngens()] == [1]
    for k in range(d):
        skeleton = X.n_skeleton(k)
        assert skeleton.top_faces() == sorted(
            tuple(sorted(f.ambient_V_indices())) for f in P.faces(k)
        )
        assert set(skeleton.boundary_matrix().dict().values()) <= {1, -1}
    if d > 1:
        assert X.n_skeleton(1).tree_number() == P.graph().spanning_trees_count()
        assert X.n_skeleton(d - 1).tree_number() == P.n_facets()


def test_the_24_cell():
    X = ForestCellComplex(polytopes.twenty_four_cell())
    assert X.n_skeleton(1).tree_number() == X.n_skeleton(2).tree_number() == 2**44 * 3 * 5**8


def test_a_simplex_and_a_cube_are_those_of_sage():
    simplex, cube = (
        ForestCellComplex(polytopes.simplex(4)),
        ForestCellComplex(polytopes.hypercube(4)),
    )
    for d in range(1, 4):
        expected = ForestComplex(list(combinations(range(5), d + 1))).boundary_matrix()
        assert simplex.n_skeleton(d).boundary_matrix() == expected
        expected = forest_complexes.Hypercube(4, d).rooted_forest_polynomial()
        assert cube.n_skeleton(d).rooted_forest_polynomial() == expected


def test_the_ways_to_write_a_face():
    P = polytopes.cube()
    X, face = ForestCellComplex(P).n_skeleton(2), P.faces(2)[0]
    cell = tuple(sorted(face.ambient_V_indices()))
    for given in (face, cell[::-1], set(cell), face.vertices(), face.as_polyhedron()):
        assert X.rooted_forest([given]).forest() == {cell}
    assert X.tree_number(face_weights={face: 2}) == 11 and len(X.quotient(face).ridges()) == 8
    assert X.n_skeleton(1).is_root([3]) and X.n_skeleton(1).is_root([P.vertices()[3]])
    with pytest.raises(ValueError, match="is not a 2-dimensional face"):
        X.is_forest([(2 * P).faces(2)[0]])


def test_the_other_kinds_of_polytope():
    P = polytopes.cube()
    named = CombinatorialPolyhedron(["abc", "abd", "acd", "bcd"])
    for source in (CombinatorialPolyhedron(P), LatticePolytope(P.vertices_list())):
        X = ForestCellComplex(source)
        assert [X.n_skeleton(d).tree_number() for d in (1, 2)] == [384, 6]
        assert loads(dumps(X)) == X and len(X.n_skeleton(1).plot()) > 12
    G = ForestCellComplex(named).n_skeleton(1)
    assert G.tree_number() == 16 and G.is_forest([("a", "b"), ("d", "b")])
    for source in (P, named, HOUSE, LatticePolytope(P.vertices_list())):
        with pytest.raises(ValueError, match="use ForestCellComplex"):
            ForestComplex(source)


def test_the_graph_of_a_polytope_gives_the_weights():
    P = polytopes.cube().pyramid()
    G = P.graph()
    for k, (u, v) in enumerate(G.edges(labels=False, sort=False)):
        G.set_edge_label(u, v, k + 1)
    laplacian = G.laplacian_matrix(weighted=True, vertices=list(G))
    assert ForestCellComplex(P).n_skeleton(1).tree_number(face_weights=G) == laplacian[1:, 1:].det()


def test_a_polyhedral_complex():
    X = ForestCellComplex(HOUSE)
    assert X.top_faces() == [((0, 0), (0, 1), (1, 0), (1, 1)), ((0, 1), (HALF, 2), (1, 1))]
    assert len(X.ridges()) == 7 and X.is_forest(HOUSE.n_maximal_cells(2)) and X.is_forest(HOUSE)
    assert X.is_forest([[[1, 1], vector([0, 1]), (HALF, 2)]])
    assert X.n_skeleton(1).tree_number([(0, 0)]) == 11
    assert X.quotient(PolyhedralComplex(HOUSE.n_maximal_cells(1))).ridges() == X.ridges()[:-1]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (Polyhedron(rays=[(1, 0)]), "is unbounded"),
        (
            PolyhedralComplex([Polyhedron([(0, 0), (1, 0)]), Polyhedron(rays=[(0, 1)])]),
            "is unbounded",
        ),
        (Polyhedron(), "has no vertex"),
    ],
)
def test_what_is_no_polytope(source, message):
    with pytest.raises(ValueError, match=message):
        ForestCellComplex(source)


def test_a_graph_keeps_its_names_or_is_numbered_without_a_warning():
    G = DiGraph([(1, 2, 2), (2, 1, 3), (2, 5, 5)])
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        X, Y = (ForestCellComplex(G, vertex_names=flag) for flag in (True, False))
    assert (X.ridges(), Y.ridges()) == ([1, 2, 5], [0, 1, 2]) and X != Y
    assert X.tree_number([5], incidence_weights=G) == Y.tree_number([2], incidence_weights=G) == 10
    assert X.rooted_forest(root=[5]).trees() == {5: {1, 2, 5}}
    with pytest.raises(ValueError, match="vertex_names=True is for a graph"):
        ForestCellComplex(X.boundary_matrix(), vertex_names=True)


def test_parallel_edges_between_named_vertices():
    X = ForestCellComplex(ROADS, vertex_names=True)
    assert X.tree_number(face_weights=ROADS) == X.tree_number(face_weights={0: 2, 1: 3, 2: 5}) == 25
    assert X.rooted_forest_enumerator().parent().variable_names() == ("x_ash", "x_elm", "x_oak")
    assert X.quotient(["oak"]).ridges() == ["ash", "elm"]


K5 = forest_complexes.Complete(5, 2)
NAMED = {
    "quotient": K5.quotient(SimplicialComplex([[0, 1, 2], [2, 3]])),
    "quotient of a graph": K5.n_skeleton(1).quotient([0, 1]),
    "quotient of cubes": forest_complexes.Hypercube(3, 2).quotient([[(0, 1), (0, 0), (0, 0)]]),
    "contraction": K5.contraction([(0, 1, 2), (1, 2, 3)]),
    "contraction of a graph": K5.n_skeleton(1).contraction([(0, 1)]),
    "polytope": ForestCellComplex(polytopes.cube()),
    "its squares": ForestCellComplex(polytopes.cube()).n_skeleton(2),
    "polyhedral complex": ForestCellComplex(HOUSE),
    "graph": ForestCellComplex(ROADS, vertex_names=True),
}


@pytest.mark.parametrize("name", NAMED)
def test_every_method_agrees_with_the_bare_chain_complex(name):
    X = NAMED[name]
    bare = ForestCellComplex(X.chain_complex())
    assert loads(dumps(X)) == X and bare.boundary_matrix() == X.boundary_matrix()

    def result(Y, method):
        faces, ridges = Y.top_faces(), Y.ridges()
        T = AllMethods.rooted_forest(Y)
        given = {"F": T.forest(), "R": T.root(), "root": T.root(), "A": ridges[-1:]}
        given |= {
            "face_weights": {faces[0]: 2},
            "root_weights": {ridges[0]: 3},
            "seed": 1,
            "samples": 3,
        }
        given["C"] = [face for face in faces if face in T.forest()][:1]
        given["cycle"] = dict(zip(ridges, Y.boundary_matrix().column(0), strict=True))
        names = inspect.signature(method).parameters
        if method.__name__ in ("greedy_forest", "shadow"):
            given["faces"] = faces[1:]
        found = method(Y, **{key: value for key, value in given.items() if key in names})
        place = {cell: k for cells in (ridges, faces) for k, cell in enumerate(cells)}
        if isinstance(found, ForestCellComplex):
            return found.tree_number()
        if isinstance(found, (list, frozenset)):
            return len(found), set(found) <= place.keys()
        if isinstance(found, dict):
            return list(found.values())
        if hasattr(found, "__next__"):
            return len(next(found))
        for summary in ("homological_weight", "bases_count", "cardinality", "is_gradient"):
            if hasattr(found, summary):
                return getattr(found, summary)()
        return found

    for key, method in public_methods().items():
        if not key.startswith("plot"):
            assert result(X, method) == result(bare, method), key
    T = AllMethods.rooted_forest(X)
    for drawn in (X, T, T.fitting_orientation()):
        assert len(drawn.plot()) > 3
        assert name == "contraction" or len(drawn.plot3d().all) > 3
    for saved in (
        T,
        T.fitting_orientation(),
        AllMethods.recursive_orientation(X),
        X.spanning_forests(),
    ):
        assert loads(dumps(saved)) == saved
    assert name == "contraction" or (
        sum(size for _, size in X.spanning_forests().orbits()) == X.spanning_forests().cardinality()
    )


def test_a_pyramid_with_a_named_apex():
    X = ForestCellComplex(CombinatorialPolyhedron(polytopes.cube()).pyramid("apex"))
    Y = ForestCellComplex(polytopes.cube().pyramid())
    assert X.f_vector() == Y.f_vector() and ("apex",) in X.n_cells(0) and loads(dumps(X)) == X
    assert X.n_skeleton(2).tree_number() == Y.n_skeleton(2).tree_number()


def test_a_simplex_with_too_many_faces_is_refused_at_once():
    with pytest.raises(OutOfReachError, match="dimension 30"):
        ForestCellComplex(CombinatorialPolyhedron(list(combinations(range(31), 30))))
