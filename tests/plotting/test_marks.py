"""Parallel edges, contractions, periodic lattices, long labels, and values on the faces."""

import warnings
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from examples import PROJECTIVE_PLANE
from matplotlib.path import Path
from sage.geometry.polyhedron.library import polytopes
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.plot.arrow import Arrow
from sage.plot.colors import rgbcolor
from sage.plot.line import Line
from sage.plot.polygon import Polygon
from sage.plot.text import Text

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.boundary.access import boundary_of
from sage_forests.complexes.methods import AllMethods
from sage_forests.plotting import style
from sage_forests.plotting.figures import _in_the_whole

pytestmark = pytest.mark.filterwarnings("ignore:the result of")
BRIDGES = ForestCellComplex(
    Graph(["NI", "NI", "SI", "SI", "NE", "SE", "IE"], multiedges=True, format="list_of_edges"),
    vertex_names=True,
)
GRID = graphs.Grid2dGraph(4, 4)
FORCED = (0.6, 0.6, 0.6)


def parts(picture, kind):
    return [part for part in picture if type(part) is kind]


def colour(part):
    return tuple(rgbcolor(part.options()["rgbcolor"]))


def middle(part):
    return tuple(np.mean(list(part), axis=0).round(6))


def test_parallel_edges_are_bent_apart():
    forests = [BRIDGES.rooted_forest(F) for F in BRIDGES.spanning_forests()]
    lines = [parts(T.plot(), Line) for T in forests]
    assert all(len(set(map(middle, own))) == 7 for own in lines)
    marked = {
        frozenset(middle(p) for p in own if colour(p) != rgbcolor(style.FAINT)) for own in lines
    }
    assert len(marked) == 21
    boxes = {
        tuple(map(tuple, part.bounding_box()))
        for part in forests[0].plot3d(vertex_labels=False).all
    }
    assert len(boxes) >= 7 + 3 + 4


@pytest.mark.parametrize("pale", ["whitesmoke", "white", "lightblue"])
def test_a_pale_forest_of_a_graph_is_drawn_dark(pale):
    lines = parts(ForestComplex(GRID).rooted_forest().plot(colors={"forest": pale}), Line)
    assert Counter(max(colour(line)) < 0.3 for line in lines) == {True: 15, False: 9}


def test_a_contracted_graph_is_drawn_whole():
    X, forced = ForestComplex(GRID), [((0, 0), (0, 1)), ((0, 1), (1, 1)), ((3, 2), (3, 3))]
    Y = X.contraction(forced[:1]).contraction(forced[1:])
    names = {t.string: (t.x, t.y) for t in parts(X.plot(), Text)}
    T = Y.random_rooted_forest(seed=1)
    for picture in (Y.plot(), T.plot(), T.fitting_orientation().plot(), T.plot(unused_faces=False)):
        assert {t.string: (t.x, t.y) for t in parts(picture, Text)} == names
        marked = {middle(line) for line in parts(picture, Line) if colour(line) == FORCED}
        assert marked == {middle([names[str(v)] for v in edge]) for edge in forced}
    assert len(parts(T.fitting_orientation().plot(), Arrow)) == len(T.forest()) > 0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "X", [ForestComplex(GRID), ForestComplex(PROJECTIVE_PLANE), forest_complexes.Complete(6, 3)]
)
def test_the_picture_of_a_contraction_shows_a_true_rooted_forest(X, seed):
    C = sorted(X.random_spanning_forest(seed=seed))[::3]
    T = AllMethods.random_rooted_forest(X.contraction(C), seed=seed)  # as a saved file may hold it
    whole, marks = _in_the_whole(T._pair.boundary, T._marks())
    F, R = whole.faces.subset(marks.forest), whole.ridges.subset(marks.root)
    assert whole is boundary_of(X) and F == T.forest().union(C) and X.is_rooted_forest(F, R)
    if X.dimension() == 2:
        assert [colour(p) for p in parts(T.plot(), Polygon)].count(FORCED) == len(C)
    assert len(T.plot3d().all) > 0


@pytest.mark.parametrize("shape", [(3, 4), (4, 2), (2, 2), (1, 3), (3, 1), (1, 1)])
@pytest.mark.parametrize("d", [1, 2])
def test_a_periodic_lattice_is_a_rectangle(shape, d):
    X, (a, b) = forest_complexes.Lattice(shape, d, periodic=True), shape
    T = X.rooted_forest()
    for drawn in (X, loads(dumps(X)), T, T.fitting_orientation(), X.quotient(X.ridges()[:1])):
        picture = drawn.plot(vertex_labels=lambda v: v[0] * b + v[1])
        labels = {(t.x, t.y): t.string for t in parts(picture, Text)}
        assert labels == {
            (x, y): str(x % a * b + y % b) for x in range(a + 1) for y in range(b + 1)
        }
        edges = [list(line) for line in parts(picture, Line) if len(line) == 2]
        assert len(edges) == 2 * a * b + a + b and all(np.ptp(e, axis=0).sum() == 1 for e in edges)


@pytest.mark.parametrize("shape", [(5,), (3, 3), (3, 3, 3)])
def test_the_forest_of_a_periodic_graph_is_drawn_with_any_number_of_axes(shape):
    X = forest_complexes.Lattice(shape, 1, periodic=True)
    T, points = X.rooted_forest(), list(product(*map(range, shape)))
    assert {t.string for t in parts(T.plot(vertex_labels=str), Text)} == set(map(str, points))
    pos = {point: (k, k * k) for k, point in enumerate(points)}
    labels = parts(T.plot(pos=pos, vertex_labels=str, fontsize=8), Text)
    assert {t.string: (t.x, t.y) for t in labels} == {str(v): place for v, place in pos.items()}
    seen = []
    T.plot3d(vertex_labels=seen.append)
    assert sorted(seen) == points


def test_the_edges_of_a_periodic_lattice_are_in_their_places():
    X = forest_complexes.Lattice((3, 4), 1, periodic=True)
    for edge, column in zip(X.top_faces(), X.boundary_matrix().columns(), strict=True):
        picture = X.plot(face_values={edge: 1}, vertex_labels=lambda v: 4 * v[0] + v[1])
        name = {(t.x, t.y): t.string for t in parts(picture, Text)}
        strong = [line for line in parts(picture, Line) if line.options()["thickness"] > 2]
        assert {frozenset(map(name.get, line)) for line in strong} == {
            frozenset(map(str, column.support()))
        }


def test_a_graph_of_the_same_size_is_no_torus():
    X = ForestCellComplex(Graph(graphs.CirculantGraph(12, [1, 4]).edges(sort=True)))
    assert len(parts(X.rooted_forest().plot(), Text)) == 12


@pytest.mark.parametrize(
    "P",
    [polytopes.cube(), polytopes.dodecahedron(exact=False), polytopes.permutahedron(4)],
    ids=str,
)
def test_the_labels_of_a_solid_polytope(P):
    X = ForestCellComplex(P)
    picture = X.plot()
    split = str.split if P.n_vertices() > 10 else list
    assert {tuple(map(int, split(t.string))) for t in parts(picture, Text)} == {
        *X.ridges(),
        *X.top_faces(),
    }
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    figure = picture.matplotlib(figsize=(3.3, 3.3), axes=False)
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    boxes = [text.get_window_extent(renderer) for text in figure.axes[0].texts]
    assert len(boxes) > 6 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_labels_that_cannot_fit_are_written_only_on_request():
    X = ForestCellComplex(polytopes.icosidodecahedron(exact=False))
    assert (len(parts(X.plot(), Text)), len(parts(X.plot(vertex_labels=True), Text))) == (0, 33)


def test_the_marginals_of_a_wired_grid():
    W = ForestComplex(GRID).quotient([v for v in GRID if GRID.degree(v) < 4])
    values, pos = W.face_marginals(), GRID.get_pos()
    picture, top = W.plot(face_values=values, cmap="gray"), max(values.values())
    shown = {middle(line): colour(line)[0] for line in parts(picture, Line)}
    for edge, p in values.items():
        assert abs(shown[middle([pos[v] for v in edge])] - p / top) < 0.01
    assert {"0", f"{float(top):.3g}"} <= {t.string for t in parts(picture, Text)}


@pytest.mark.parametrize(
    "X", [ForestComplex(PROJECTIVE_PLANE), forest_complexes.Lattice([3, 2], 2)]
)
def test_values_on_triangles_and_squares(X):
    first, second, third = X.top_faces()[:3]
    polygons = parts(X.plot(face_values={first: -1, second: 3, third: 0}, cmap="gray"), Polygon)
    assert (
        sorted(round(colour(p)[0], 2) for p in polygons[:3]) == [0, 0.25, 1]
        and len(polygons) == 3 + 64
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        assert (
            len(
                set(
                    map(colour, parts(X.plot(face_values={first: 0.3, second: 0.1 + 0.2}), Polygon))
                )
            )
            == 1
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"face_values": [1, 2]}, r"a dictionary or a function, not \[1, 2\]"),
        ({"face_values": {9: 1}}, "9 is not the position"),
        ({"face_values": {0: "1"}}, "of 0 must be a finite real number, not '1'"),
        ({"face_values": {0: 1}, "vmin": 2}, "from 2.0 to 1.0"),
        ({"face_values": {0: 1}, "vmax": "top"}, "vmax must be a finite real number"),
        ({"vmin": 0}, "vmin=0 needs face_values"),
        ({"face_values": {0: float("nan")}}, "not nan"),
        ({"face_values": {0: 1j}}, "not 1j"),
        ({"face_values": {0: 1}, "cmap": "sunny"}, "not 'sunny'"),
        ({"cmap": "gray"}, "needs face_values or ridge_values"),
    ],
)
def test_bad_values_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        BRIDGES.plot(**options)


TETRAHEDRON = ForestComplex(list(combinations(range(4), 3)))
NESTED = {0: (0, 0), 1: (2, 0), 2: (1, 1.7), 3: (1, 0.6)}


def grey_at(picture, point):
    """Return the level of the polygon that is on top at a point."""
    polygons = parts(picture, Polygon)
    own = [p for p in polygons if Path([*zip(p.xdata, p.ydata, strict=True)]).contains_point(point)]
    return round(rgbcolor(own[-1].options()["rgbcolor"])[0], 1)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0)], ids=["first", "last"])
def test_a_face_that_covers_others_shows_no_false_value(order):
    pos = {v: NESTED[k] for v, k in enumerate(order)}
    named = {
        face: tuple(sorted(order.index(k) for k in face)) for face in combinations(range(4), 3)
    }
    values = dict(zip(named.values(), (0, 5, 10, 1), strict=True))
    picture = TETRAHEDRON.plot(pos=pos, face_values=values, cmap="gray")
    spots = (1, 0.2), (0.7, 0.8), (1.3, 0.8)
    assert [grey_at(picture, spot) for spot in spots] == [0.5, 1, 0.1]
    rims = [line for line in parts(picture, Line) if len(line.xdata) == 4]
    assert [tuple(rgbcolor(line.options()["rgbcolor"])) for line in rims] == [(1, 1, 1), (0, 0, 0)]
    picture = TETRAHEDRON.plot(pos=pos, face_values={named[0, 1, 2]: 0}, cmap="gray")
    assert grey_at(picture, spots[0]) == 1


def test_the_ends_of_the_scale():
    def shown(**arguments):
        picture = TETRAHEDRON.plot(pos=NESTED, cmap="gray", **arguments)
        return grey_at(picture, (1, 0.2)), {text.string for text in parts(picture, Text)}

    grey, texts = shown(face_values=sum, vmin=0, vmax=10)
    assert grey == 0.4 and {"2.5", "10"} <= texts
    assert {"≤ 4", "≥ 5"} <= shown(face_values=sum, vmin=4, vmax=5)[1]
    grey, texts = shown(face_values={(0, 1, 2): 1e308, (0, 1, 3): -1e308})
    assert grey == 0 and "5e+307" in texts


@pytest.mark.parametrize(
    "X",
    [
        TETRAHEDRON,
        TETRAHEDRON.quotient([(0, 1)]),
        ForestComplex(graphs.PetersenGraph()),
        ForestComplex(graphs.PetersenGraph()).contraction([(0, 1)]),
        forest_complexes.Lattice([3, 3], 2, periodic=True),
        BRIDGES,
        forest_complexes.Complete(5, 3),
    ],
    ids=str,
)
def test_values_on_the_ridges(X):
    values = {X.ridges()[1]: 0, X.ridges()[-1]: 1}
    picture = X.plot(ridge_values=values.get, cmap="autumn", vertex_labels=False)
    drawn = {
        tuple(rgbcolor(p.options()["rgbcolor"])) for p in picture if not isinstance(p, Polygon)
    }
    assert {(1, 0, 0), (1, 1, 0)} <= drawn


def test_values_on_loops_are_shown():
    picture = ForestCellComplex(matrix(0, 2)).plot(face_values={0: 0, 1: 1}, cmap="autumn")
    boxes = {text.options().get("bounding_box", {}).get("fc") for text in parts(picture, Text)}
    assert {"#ff0000", "#ffff00"} <= boxes
