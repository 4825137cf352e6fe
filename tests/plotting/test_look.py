"""The options of the pictures, and the pictures of polytopes and quotients."""

import pytest
from examples import MOEBIUS, MOEBIUS_RIM
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.graphs.digraph import DiGraph
from sage.graphs.graph_generators import graphs
from sage.plot.arrow import Arrow
from sage.plot.colors import rgbcolor
from sage.plot.line import Line
from sage.plot.polygon import Polygon
from sage.plot.text import Text

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

STRIP = ForestComplex(MOEBIUS)
T = STRIP.rooted_forest(STRIP, MOEBIUS_RIM)
PHI, PSI = T.fitting_orientations()
CYCLE = ForestComplex(graphs.CycleGraph(5))
ARCS = ForestCellComplex(DiGraph([(0, 1), (1, 0), (1, 2)]))
GRID = ForestComplex(graphs.Grid2dGraph(15, 15)).rooted_forest()
PLANE = {
    "complex": STRIP.plot,
    "rooted forest": T.plot,
    "orientation": lambda **options: PHI.plot(PSI, **options),
    "strip": PHI.strips(PSI)[0].plot,
    "graph": CYCLE.plot,
    "forest of a graph": CYCLE.rooted_forest(root=[0, 2]).plot,
    "incidences": lambda **options: T.plot(layout="incidence", **options),
    "multigraph": ARCS.plot,
    "arcs": ARCS.rooted_forest().plot,
    "flips": T.fitting_orientations().plot,
}
SPACE = [
    STRIP.plot3d,
    T.plot3d,
    lambda **options: PHI.plot3d(PSI, **options),
    CYCLE.rooted_forest().plot3d,
]
GREY = {"forest": "silver", "root": "black", "arrow": "black", "strip": "gray"}


def parts(picture, kind):
    return [part for part in picture if type(part) is kind]


def colours(picture):
    for options in (part.options() for part in picture):
        box = options.get("bounding_box", {})
        own = [options.get("rgbcolor")] * (options.get("alpha") != 0)
        yield from (
            rgbcolor(c) for c in (*own, box.get("fc"), box.get("ec")) if c not in (None, "none")
        )


@pytest.mark.parametrize("name", PLANE)
def test_each_option_in_the_plane(name):
    plot = PLANE[name]
    assert {t.options()["fontsize"] for t in parts(plot(fontsize=30), Text)} == {30}
    for kind, key in ((Line, "thickness"), (Arrow, "width")):
        thin, thick = (
            [p.options()[key] for p in parts(plot(thickness=k), kind)] for k in (None, 3)
        )
        assert thick == pytest.approx([3 * width for width in thin]) and (thin or kind is Arrow)
    grey = {key: colour for key, colour in GREY.items() if (name, key) != ("flips", "arrow")}
    assert all(r == g == b for r, g, b in colours(plot(colors=grey)))
    assert not all(r == g == b for r, g, b in colours(plot()))
    assert any("$x$" in t.string for t in parts(plot(vertex_labels=lambda v: "$x$"), Text))


def test_each_colour_goes_to_its_part():
    picture = PHI.plot(colors={"forest": "red", "root": (0, 1, 0), "arrow": "#0000ff"})
    assert set(colours(parts(picture, Polygon))) == {(1, 0, 0)}
    assert set(colours(parts(picture, Arrow))) == {(0, 0, 1)}
    assert list(colours(parts(picture, Line))).count((0, 1, 0)) == 5
    assert (0, 0, 1) in colours(GRID.plot(arrows=True, colors={"arrow": "blue"}))


def test_labels_are_formulas_and_names_are_text(tmp_path):
    X = ForestComplex([["$a", "$b$", "c"]])
    assert [t.string for t in parts(X.plot(), Text)] == [r"\$a", r"\$b\$", "c"]
    picture = X.plot(vertex_labels={"$a": r"$\alpha_1$", "c": 7})
    assert [t.string for t in parts(picture, Text)] == [r"$\alpha_1$", "7"]
    picture.save(str(tmp_path / "a.png"))
    assert len(parts(GRID.plot(vertex_labels={(0, 0): "corner"}), Text)) == 1


@pytest.mark.parametrize("plot", SPACE)
def test_each_option_in_space(plot):
    def scene(**options):
        picture = plot(**options)
        return picture.threejs_repr(picture.default_render_params())

    texts = [
        data for kind, data in scene(vertex_labels={0: "<zero>"}, fontsize=31) if kind == "text"
    ]
    assert [(data["text"], data["fontSize"]) for data in texts] == [("‹zero›", 31)]
    used = {data["color"] for _, data in scene(colors=GREY)}
    assert all(colour[1:3] == colour[3:5] == colour[5:] for colour in used)
    assert scene(thickness=2) != scene() == scene(thickness=1)


@pytest.mark.parametrize("plot", [T.plot, T.plot3d, T.fitting_orientations().plot])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fontsize": "big"}, "fontsize must be a positive number, not 'big'"),
        ({"thickness": 0}, "thickness must be a positive number, not 0"),
        ({"colors": "red"}, "must be a dictionary"),
        ({"colors": {"tree": "red"}}, "no colour 'tree'"),
        ({"colors": {"root": "reddish"}}, "'reddish', for 'root'"),
    ],
)
def test_an_option_that_cannot_be_honoured(plot, options, message):
    with pytest.raises(ValueError, match=message):
        plot(**options)


@pytest.mark.parametrize("name", ["title", "face_values", "alpha", "dpi", "vertex_size"])
def test_an_option_that_space_does_not_know_is_refused(name):
    for drawn in (T, T.complex()):
        with pytest.raises(ValueError, match=f"'{name}' is no option"):
            drawn.plot3d(**{name: 1})


def test_vertex_labels_as_in_sages_graphs():
    assert [t.string for t in parts(T.plot(vertex_labels={0: "a", 9: "b"}), Text)] == ["a"]
    with pytest.raises(ValueError, match=r"vertex_labels must be .* not \['a'"):
        T.plot(vertex_labels=list("abcde"))
    with pytest.raises(ValueError, match="'vertex_size' is not an option"):
        T.plot(vertex_size=3)


def test_the_picture_of_what_is_left_out():
    maze = forest_complexes.Lattice([2, 2, 2], 2).rooted_forest()
    assert maze.plot3d(left_out=True, thickness=2).obj() != maze.plot3d(left_out=True).obj()
    for name, value in (("colors", GREY), ("fontsize", 9), ("vertex_labels", True)):
        with pytest.raises(ValueError, match=f"{name} does not apply"):
            maze.plot3d(left_out=True, **{name: value})


def sides(polygon):
    corners = [complex(*point) for point in polygon]
    return sorted(
        round(abs(a - b), 9) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)
    )


def test_polytopes_are_drawn_from_their_coordinates():
    (kite,) = parts(ForestCellComplex(Polyhedron([(0, 0), (4, 0), (0, 3), (4, 6)])).plot(), Polygon)
    assert set(kite) == {(0, 0), (4, 0), (0, 3), (4, 6)} and sides(kite) == [3, 4, 5, 6]
    (hexagon,) = parts(ForestCellComplex(polytopes.permutahedron(3)).plot(), Polygon)
    assert sides(hexagon) == [round(2**0.5, 9)] * 6
    P = polytopes.dodecahedron(exact=False)
    forest = ForestCellComplex(P).n_skeleton(2).rooted_forest()
    assert [len(polygon) for polygon in parts(forest.plot(), Polygon)] == [5] * 11
    pentagons = [
        part.vertex_list()
        for part in forest.plot3d().all
        if len(getattr(part, "face_list", list)()) == 1
    ]
    assert len(pentagons) == 11 and {v for p in pentagons for v in p} == set(
        map(tuple, P.vertices())
    )


def test_a_quotient_is_drawn_in_the_whole_complex():
    inside = STRIP.quotient(MOEBIUS_RIM).rooted_forest().plot()
    assert [(type(p), p.options()) for p in inside] == [(type(p), p.options()) for p in T.plot()]
