r"""
Choosing a layout, and making the picture

EXAMPLES:

A planar complex has each vertex once; the torus is cut open, and repeats some::

    sage: from sage_forests.all import *
    sage: labels = lambda X: [part.string for part in X.plot() if hasattr(part, 'string')]
    sage: len(labels(ForestComplex([[1, 2, 3], [2, 3, 4]]))), len(labels(simplicial_complexes.Torus())) > 7
    (4, True)
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..boundary.cells import Cubes
from ..boundary.labelled import Boundary
from ..boundary.labels import Points
from ..boundary.polytopes import Polytopes
from ..linalg.sparse import complement
from ..support.arguments import bad_argument, quoted
from ..support.internals import add_show_options
from ..types import Colors, Positions, VertexLabels
from .cutting import cut_open
from .look import Look
from .planar import plane_layout
from .shapes import IncidenceGraph, Shapes, middles
from .stress import stress_layout
from .style import MOST_LABELS, Marks
from .torus import unrolled

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sage.plot.plot3d.base import Graphics3d

    from .values import Scale

# The most top faces and ridges, together, in a picture.
MOST_CELLS = 5000
# In a graph with more cells, all lines of one kind are drawn as one object. Then only the layout is slow.
BULK_CELLS = 500
# The most edges and vertices of a graph that needs a layout.
MOST_CELLS_OF_A_GRAPH = 20_000
# The most edges and vertices of a graph whose vertices have positions.
MOST_CELLS_OF_A_PLACED_GRAPH = 10**6
# The most faces in the picture of what a forest leaves out.
MOST_FACES_LEFT_OUT = 50_000


def _in_the_whole(boundary: Boundary, marks: Marks) -> tuple[Boundary, Marks]:
    """Return the complex that a quotient or a contraction was made from, with the marks moved there."""
    while ambient := boundary.ambient:
        # A strip or an arrow through a combination of ridges has no place in the whole complex.
        if ambient.forced and (marks.strips or (marks.arrows and boundary.has_arbitrary_ridges)):
            break
        boundary, marks = ambient.boundary, marks.within(ambient)
    return boundary, marks


def _to_draw(boundary: Boundary, marks: Marks, unused_faces: bool) -> tuple[Sequence[int], Marks]:
    """Return the positions of the faces to draw, and the marks among them."""
    if unused_faces or marks.forest is None:
        return range(len(boundary.faces)), marks
    faces = sorted({*marks.forest, *(face for _, own, _ in marks.strips for face in own)})
    return faces, marks.among(faces)


def _require_drawable(boundary: Boundary, count: int, most: int, marks: Marks) -> None:
    """Refuse a picture of more than ``most`` cells, and name an option that would give one."""
    if 0 < count <= most:
        return
    advice = ""
    if count and marks.forest is not None:
        if len(_to_draw(boundary, marks, False)[0]) + len(boundary.ridges) <= most:
            advice = "; unused_faces=False leaves out the faces beside the forest"
        elif _can_show_what_is_left_out(boundary, marks):
            advice = "; plot3d(left_out=True) shows the faces that are not in the forest"
    raise ValueError(f"this picture takes 1 to {most} top faces and ridges, not {count}{advice}")


def _can_show_what_is_left_out(boundary: Boundary, marks: Marks) -> bool:
    if marks.forest is None or boundary.dimension not in (1, 2, 3):
        return False
    if not 0 < len(boundary.faces) - len(marks.forest) <= MOST_FACES_LEFT_OUT:
        return False
    if (shapes := Shapes.of(boundary)) is None:
        return False
    return len(shapes.vertices) <= MOST_CELLS or bool(_own_coordinates(boundary, shapes, 3))


def _needs_no_nodes_for_edges(boundary: Boundary, marks: Marks) -> bool:
    """Return whether a graph is drawn with plain edges, which do not show their numbers or the loops."""
    is_marked = marks.forest is not None or marks.colours is not None or marks.forced
    loops = (j for j in marks.forest or marks.colours or () if not boundary.matrix.columns[j])
    return bool(boundary.is_graph and is_marked and not marks.strips and next(loops, None) is None)


def _in_their_hull(points: Points, length: int) -> Points | None:
    """Return the coordinates of some points within their affine hull, if that has at most ``length`` dimensions."""
    centred = np.array(points) - np.mean(points, axis=0)
    _, extents, axes = np.linalg.svd(centred, full_matrices=False)
    if (extents[length:] > 1e-7 * extents[0]).any():
        return None
    return list(map(tuple, (centred @ axes[:length].T).tolist()))


def _own_coordinates(boundary: Boundary, shapes: Shapes | None, length: int) -> Points | None:
    """Return the points that came with the vertices, if they fit into ``length`` dimensions."""
    points = boundary.points()
    in_a_box = isinstance(boundary.faces, Cubes) and not boundary.faces.periods
    if in_a_box and shapes and len(set(map(len, shapes.vertices))) == 1:
        points = shapes.vertices
    if not points or len(set(points)) < min(len(points), 2):
        return None
    if len(points[0]) == 3 > length and not isinstance(boundary.faces, Cubes):
        # A mesh in a plane still has three coordinates.
        if constant := [k for k in range(3) if len({point[k] for point in points}) == 1]:
            points = [point[: constant[-1]] + point[constant[-1] + 1 :] for point in points]
    if len(points[0]) > length and isinstance(boundary.faces, Polytopes):
        points = _in_their_hull(points, length) or points
    return [(*point, 0, 0)[:length] for point in points] if len(points[0]) <= length else None


def _flat_layout(shapes: Shapes, dimension: int) -> tuple[Shapes, NDArray]:
    """Return the shapes to draw, which are cut open if need be, and their points."""
    polygons = shapes.faces if dimension == 2 else []
    points = plane_layout(len(shapes.vertices), shapes.edges(), polygons, not polygons)
    if points is None:
        shapes = cut_open(shapes)
        points = plane_layout(len(shapes.vertices), shapes.edges(), shapes.faces, True)
    return shapes, points


def figure(
    boundary: Boundary,
    marks: Marks,
    scale: Scale | None = None,
    /,
    pos: Positions | None = None,
    layout: str | None = None,
    vertex_labels: VertexLabels = None,
    unused_faces: bool = True,
    fontsize: float | None = None,
    thickness: float | None = None,
    colors: Colors | None = None,
    **options: Any,
) -> Graphics:
    """Return a picture in the plane."""
    # Imported late, as Sage does: its graphics take a while to load.
    from .canvas import Canvas
    from .flat import draw_gluing, draw_graph, draw_incidences, draw_surface

    if layout not in (None, "incidence"):
        raise bad_argument("layout", "None or 'incidence'", layout)
    look = Look.of(vertex_labels, fontsize, thickness, colors)
    if layout is None:
        boundary, marks = _in_the_whole(boundary, marks)
    shapes = Shapes.of(boundary) if layout is None and boundary.dimension in (1, 2) else None
    torus = unrolled(boundary) if shapes is None and layout is None and pos is None else None
    if torus:
        shapes = torus[0]
    elif shapes is None and layout is None and _needs_no_nodes_for_edges(boundary, marks):
        shapes = Shapes.of_graph(boundary)
    if shapes is None and pos is not None and not (layout is None and boundary.is_graph):
        raise ValueError(
            "pos places the vertices of a graph, or of a simplicial, cubical or polytopal complex of "
            "dimension 2, and this picture is an incidence graph; plot3d() takes dimension 3"
        )
    is_graph, points = boundary.dimension == 1, None
    if pos is not None:
        points = (shapes or Shapes.of_graph(boundary)).positions(pos, 2)
    elif shapes is not None or (is_graph and layout is None):
        points = torus[1] if torus else _own_coordinates(boundary, shapes, 2)
    faces, own_marks = _to_draw(boundary, marks, unused_faces)
    count = len(faces) + len(boundary.ridges)
    most = MOST_CELLS
    if is_graph and (points or shapes):
        most = MOST_CELLS_OF_A_PLACED_GRAPH if points else MOST_CELLS_OF_A_GRAPH
    _require_drawable(boundary, count, most, marks)
    marks = own_marks

    def canvas_for(points: ArrayLike, edges: list[tuple[int, int]]) -> Canvas:
        labelled = look.shows_labels(len(points) <= MOST_LABELS)
        return Canvas(points, edges, look, labelled, in_bulk=is_graph and count > BULK_CELLS)

    if shapes is None:
        graph = IncidenceGraph.of(boundary, faces, look)
        edges = graph.edges()
        if points:
            canvas = canvas_for([*points, *middles(np.array(points, float), graph.columns)], edges)
        else:
            canvas = canvas_for(plane_layout(count, edges, [], True), edges)
        labels = [*graph.ridges, *graph.faces]
        if not canvas.make_room_for(labels) and look.labels is None:
            canvas.labelled = not any("\n" in label for label in labels)
        draw_incidences(canvas, graph, marks, is_graph)
    else:
        shapes = shapes.among(faces)
        if points is None:
            shapes, points = _flat_layout(shapes, boundary.dimension)
        canvas = canvas_for(points, shapes.edges())
        labels = [look.typeset(vertex) if canvas.labelled else "" for vertex in shapes.vertices]
        canvas.make_room_for(labels)
        (draw_graph if is_graph else draw_surface)(canvas, shapes, labels, marks)
    if torus:
        draw_gluing(canvas)
    if scale:
        scale.draw_bar(canvas)
    return canvas.finish(options)


def figure3d(
    boundary: Boundary,
    marks: Marks,
    pos: Positions | None = None,
    vertex_labels: VertexLabels = None,
    unused_faces: bool = True,
    left_out: bool | None = None,
    fontsize: float | None = None,
    thickness: float | None = None,
    colors: Colors | None = None,
    **options: Any,
) -> Graphics3d:
    """Return a picture in space."""
    from .space import draw_in_space, draw_left_out, require_show_options

    require_show_options(options)
    look = Look.of(vertex_labels, fontsize, thickness, colors)
    boundary, marks = _in_the_whole(boundary, marks)
    faces, own_marks = _to_draw(boundary, marks, unused_faces)
    count = len(faces) + len(boundary.ridges)
    if left_out is None:
        is_forest = unused_faces and not marks.arrows and not marks.strips
        left_out = count > MOST_CELLS and is_forest and _can_show_what_is_left_out(boundary, marks)
    elif left_out and not _can_show_what_is_left_out(boundary, marks):
        raise ValueError(
            f"left_out=True needs a forest that leaves out 1 to {MOST_FACES_LEFT_OUT} faces of a simplicial or "
            f"cubical complex of dimension 1 to 3, with coordinates or at most {MOST_CELLS} vertices"
        )
    if left_out and (look.shows_labels(False) or fontsize or colors):
        name = "colors" if colors else "fontsize" if fontsize else "vertex_labels"
        raise ValueError(
            f"{name} does not apply to the picture of the faces that a forest leaves out, which shows no "
            "forest and no vertices"
        )
    if not left_out:
        _require_drawable(boundary, count, MOST_CELLS, marks)
    shapes = Shapes.of(boundary) if boundary.dimension in (1, 2, 3) else None
    if shapes is None and boundary.is_graph:
        shapes = Shapes.of_graph(boundary)
    if shapes is None:
        raise ValueError(
            f"plot3d() draws graphs, and simplicial, cubical and polytopal complexes of dimension 1 to 3, not "
            f"{quoted(boundary.complex())}; plot() draws its incidence graph"
        )
    shapes = shapes if left_out else shapes.among(faces)
    points = _own_coordinates(boundary, shapes, 3) if pos is None else shapes.positions(pos, 3)
    if points is None:
        points = stress_layout(len(shapes.vertices), dict.fromkeys(shapes.edges(), 1.0), 3)
        points = points[:, ::-1]  # the longest axis upright
    if left_out:
        others = shapes.among(complement(marks.forest or (), len(shapes.faces)))
        is_maze = isinstance(boundary.faces, Cubes) and boundary.dimension == 2
        is_maze = is_maze and pos is None and {len(vertex) for vertex in shapes.vertices} == {3}
        picture = draw_left_out(points, others, boundary.dimension, is_maze, look.thickness)
    else:
        picture = draw_in_space(points, shapes, boundary.dimension, own_marks, look)
    add_show_options(picture, {"frame": False, "aspect_ratio": 1, **options})
    return picture
