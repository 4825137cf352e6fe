"""One object of each stored kind. The files in data/format_N hold these, as format N saved them."""

from fractions import Fraction
from types import SimpleNamespace

from examples import MOEBIUS, MOEBIUS_RIM, PROJECTIVE_PLANE
from sage.geometry.polyhedral_complex import PolyhedralComplex
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.topology.cubical_complex import cubical_complexes
from sage.topology.delta_complex import delta_complexes

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.boundary.access import boundary_of
from sage_forests.complexes.methods import AllMethods


class Trial:
    pass


def objects_of_format_8():
    G = Graph([(1, 2, 2), (2, 3, QQ(1) / 3), (1, 3, 0.5), (3, 4, None)], weighted=True)
    D = DiGraph(
        [("a", "b", 2), ("b", "c", 3), ("c", "a", 5), ("c", "c", 7)], loops=True, weighted=True
    )
    torus = forest_complexes.Lattice([1, 2, 3], 2, periodic=True)
    return {
        **objects_of_format_7(),
        "weighted graph": ForestComplex(G),
        "rooted forest of a weighted graph": ForestComplex(G).rooted_forest([(1, 2)], [1, 3, 4]),
        "weighted contraction": ForestComplex(G).contraction([(3, 4)]),
        "directed graph": ForestCellComplex(D),
        "directed quotient": ForestCellComplex(D).quotient(["a"]),
        "periodic lattice": torus,
        "skeleton of a periodic lattice": torus.n_skeleton(1),
    }


def codes_of_format_7():
    K = forest_complexes.Complete
    return {
        "trees": K(4, 1).forest_code(),
        "hypertrees": K(6, 2).forest_code(),
        "large hypertrees": K(9, 2).forest_code(),
        "tetrahedra": K(7, 3).forest_code(),
        "Petersen graph": ForestComplex(graphs.PetersenGraph()).forest_code(),
        "grid with two roots": ForestComplex(graphs.Grid2dGraph(3, 4)).forest_code(
            [(0, 0), (2, 3)]
        ),
        "squares": forest_complexes.Hypercube(4, 2).forest_code(),
        "quotient": K(5, 2).quotient([(0, 1)]).forest_code(),
        "matrix": ForestCellComplex(matrix([[2, 3, 0, 5], [0, 4, 6, 2]])).forest_code(),
        "one colour": ForestComplex(PROJECTIVE_PLANE).rooted_forest_code(),
        "three colours": K(5, 2).rooted_forest_code(3),
    }


def objects_of_format_7():
    K, tiny = forest_complexes.Complete(6, 2), QQ(10) ** -30
    twice = K.contraction([(0, 1, 2)]).contraction([(3, 4, 5)])
    minor = AllMethods.quotient(K.quotient([(0, 3)]).contraction([(0, 1, 2)]), [1])
    return {
        **objects_of_format_6(),
        "contraction of a contraction": twice,
        "minor": minor,
        "skeleton of a minor": ForestCellComplex(boundary_of(minor).lower),
        "polytope with close vertices": ForestCellComplex(
            Polyhedron([(1, 0), (1 + tiny, 0), (5, 5), (-3, 5)])
        ),
    }


def objects_of_format_6():
    strip = ForestComplex(MOEBIUS)
    quotient, cube = strip.quotient(MOEBIUS_RIM), ForestCellComplex(polytopes.cube())
    contraction = forest_complexes.Complete(6, 2).contraction(PROJECTIVE_PLANE)
    halves = [Polyhedron([(0, 0), (1, 1), corner]) for corner in ((0, 1), (QQ(1) / 2, 0))]
    arcs = DiGraph([("a", "b"), ("b", "a"), ("b", (1, 2))])
    return {
        **objects_of_format_5(),
        "quotient": quotient,
        "skeleton of a quotient": quotient.n_skeleton(1),
        "orientation in a quotient": min(quotient.rooted_forest().fitting_orientations()),
        "contraction": contraction,
        "rooted forest of a contraction": AllMethods.rooted_forest(
            contraction, [], contraction.ridges()
        ),
        "polytope": cube,
        "forests of a polytope": cube.n_skeleton(2).spanning_forests(),
        "polytopal complex": ForestCellComplex(PolyhedralComplex(halves)),
        "graph with names": ForestCellComplex(arcs, directed=False),
    }


def objects_of_format_5():
    X = ForestComplex([(0, 1), (1, 4)])
    X.current, X.values = Trial(), [1, 2]
    X.current.values, X.scores = X.values, {X.current: 3}
    return {**objects_of_format_4(), "with attributes sealed together": X}


def objects_of_format_4():
    sealed = ForestComplex([(0, 1), (1, 3)])
    sealed.notes = SimpleNamespace(owner=sealed, share=Fraction(1, 3))
    return {**objects_of_format_3(), "with a sealed attribute": sealed}


def objects_of_format_3():
    noted = ForestComplex([(0, 1), (1, 2)])
    noted.source, noted._itself = "a path", noted
    return {**objects_of_format_2(), "with attributes": noted}


def objects_of_format_2():
    cycle = graphs.CycleGraph(4)
    cycle.set_pos({0: (0, 0), 1: (2, 0), 2: (2, 1), 3: (0, 1)})
    loops = Graph([(0, 1), (0, 1), (1, 1)], loops=True, multiedges=True, pos={0: (0, 0), 1: (1, 2)})
    augmented = ForestCellComplex(ForestComplex([(0, 1)]).chain_complex(augmented=True))
    return {
        **objects_of_format_1(),
        "placed graph": ForestComplex(cycle),
        "rooted forest of a placed graph": ForestComplex(cycle).rooted_forest([(0, 1)], [0, 2, 3]),
        "placed multigraph": ForestCellComplex(loops),
        "negative degrees": augmented,
        "recursive orientation below 0": augmented.recursive_orientation(),
        "large cutflow group": forest_complexes.Complete(11, 2).cutflow_group(),
    }


def objects_of_format_1():
    strip = ForestComplex(MOEBIUS)
    T = strip.rooted_forest(strip, MOEBIUS_RIM)
    phi, psi = sorted(T.fitting_orientations())
    circle = ForestComplex([(0, 1), (1, 2), (0, 2)])
    cube = forest_complexes.Hypercube(3, 2)
    big = ForestCellComplex(matrix([[2, 10**30], [0, 3]]), dimension=2)
    return {
        "simplicial": ForestComplex([("a", 1, (2, 3)), (1, frozenset([4])), ("z",)]),
        "named": forest_complexes.Bipyramid(),
        "cubical": cube,
        "cubical circle": ForestCellComplex(cubical_complexes.Sphere(1)),
        "delta": ForestCellComplex(delta_complexes.Torus()),
        "matrix": big,
        "rooted forest": T,
        "rooted forest of cubes": cube.rooted_forest([], cube.ridges()),
        "rooted forest of a matrix": big.rooted_forest([0, 1], []),
        "orientation": phi,
        "orientation of a pair": min(circle.fitting_orientations(circle, [])),
        "orientations": T.fitting_orientations(),
        "strip": phi.strips(psi)[0],
        "recursive orientation": ForestComplex([(1, 2, 3)]).recursive_orientation(),
        "forests": strip.forests(2),
        "spanning forests": cube.spanning_forests(),
        "spanning trees": circle.spanning_trees(),
        "roots": circle.roots(),
        "roots of a forest": strip.roots([(0, 1, 2)]),
        "rooted forests": big.rooted_forests(),
        "rooted spanning forests": circle.rooted_spanning_forests(),
        "bidirected": circle.bidirected_rooted_forests(1),
        "large group": forest_complexes.Complete(10, 2).critical_group(),
    }
