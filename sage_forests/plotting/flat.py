r"""
Drawing in the plane

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: picture = ForestComplex([['$a$', 'b']]).plot()
    sage: [part.string for part in picture if hasattr(part, 'string')]
    ['\\$a\\$', 'b']
"""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.path import Path
from numpy.typing import NDArray

from . import style
from .canvas import ARROW, CORE, EDGE, FILL, HATCH, ROOT, Canvas
from .shapes import IncidenceGraph, Shapes, arcs, sides
from .style import Marks


def _hatching(corners: NDArray, spacing: float) -> Iterator[list[NDArray]]:
    """Yield the parts of some parallel lines that lie in a convex polygon."""
    heights = corners @ np.array([0.8, -0.6]) / spacing
    ends = [(corners[a], corners[b], heights[a], heights[b]) for a, b in sides(range(len(corners)))]
    for level in np.arange(np.ceil(heights.min()), heights.max()):
        crossed = (side for side in ends if (side[2] <= level) != (side[3] <= level))
        crossings = [p + (q - p) * (level - g) / (h - g) for p, q, g, h in crossed]
        if len(crossings) == 2:
            yield crossings


def _fill_values(canvas: Canvas, polygons: list[NDArray], fills: dict[int, str]) -> None:
    """Shade faces that may overlap: the larger first, a blank one in white, and a covered one with a rim."""
    areas = [abs(p[:, 0] @ (np.roll(p[:, 1], 1) - np.roll(p[:, 1], -1))) for p in polygons]
    order = sorted(range(len(polygons)), key=lambda face: -areas[face])
    rims = [0.92 * polygons[face] + 0.08 * polygons[face].mean(axis=0) for face in order]
    centres = np.array([rim.mean(axis=0) for rim in rims])
    is_covered = np.zeros(len(order), bool)
    for k, face in enumerate(order):
        outline = Path(np.append(polygons[face], polygons[face][:1], axis=0), closed=True)
        inside = outline.contains_points(centres)
        is_covered[:k] |= inside[:k]
        is_covered[k] |= inside[k + 1 :].any()
    for k, face in enumerate(order):
        if face in fills or is_covered[:k].any():
            canvas.fill(polygons[face], fills.get(face, "white"))
        if face in fills and is_covered[k]:
            canvas.line([*rims[k], rims[k][0]], "white", 5, HATCH)
            canvas.line([*rims[k], rims[k][0]], fills[face], 3.5, HATCH)


def draw_surface(canvas: Canvas, shapes: Shapes, labels: list[str], marks: Marks) -> None:
    """Draw a complex of dimension 2."""
    points, look, side_of = canvas.points, canvas.look, shapes.side_of()
    shaded, root = marks.shaded(len(shapes.faces)), set(marks.root)
    fills = look.fills(marks, len(shapes.faces), look.fill)

    def centre(corners: Sequence[int]) -> NDArray:
        return points[list(corners)].mean(axis=0)

    for before, face, after, oriented in marks.strip_steps():
        fills[face] = look.strip_fill[oriented]
        if not marks.arrows:
            core = [centre(side_of[before, face]), centre(side_of[after, face])]
            canvas.line(core, look.strip_line[oriented], 2.5, CORE, style.STRIP_DASHES[oriented])
        if not oriented:
            for segment in _hatching(points[list(shapes.faces[face])], canvas.width / 45):
                canvas.line(segment, look.strip_line[False], 0.5, HATCH)
    if marks.colours:
        _fill_values(canvas, [points[list(corners)] for corners in shapes.faces], fills)
    for face, colour in () if marks.colours else fills.items():
        canvas.fill(points[list(shapes.faces[face])], colour)
    touched = {corners for (_, face), corners in side_of.items() if face in shaded}
    for ridge, corners in shapes.ridges:
        ends = points[list(corners)]
        if ridge in marks.ridge_colours:
            # A white margin sets the ridge off from faces of a like colour.
            canvas.line(ends, "white", 7, CORE)
            canvas.line(ends, marks.ridge_colours[ridge], 4.5, ROOT, finest=1.3)
        elif ridge in root:
            canvas.line(ends, look.root, 4, ROOT, "--" if marks.ridge_colours else "-")
        else:
            strong = corners in touched or marks.forest is None
            canvas.line(ends, look.edge if strong else style.FAINT, 1, EDGE)
    for ridge, face in marks.arrows:
        tail = centre(side_of[ridge, face])
        canvas.arrow(tail, tail + 1.3 * (centre(shapes.faces[face]) - tail))
    for index, words in enumerate(labels):
        canvas.node(index, words, "white", look.edge)


def _underlay(canvas: Canvas, ends: NDArray, oriented: bool) -> None:
    look = canvas.look
    canvas.line(ends, look.strip_fill[oriented], 9, FILL)
    canvas.line(ends, look.strip_line[oriented], 2.5, CORE, style.STRIP_DASHES[oriented])


def _ridge_nodes(
    canvas: Canvas, ridge_at: dict[int, int], labels: list[str], marks: Marks, rims: dict[int, str]
) -> None:
    """Draw the ridges as nodes, some with their own ``rims``. In a picture of values, one that has none is faint."""
    values, root = marks.ridge_colours, set(marks.root)
    for point, ridge in ridge_at.items():
        fill = values.get(ridge, None if ridge in root else "white")
        outline = rims.get(ridge, style.FAINT if values else canvas.look.edge)
        canvas.node(point, labels[point], fill, outline, size=90 * (ridge in values) * canvas.pen)


def draw_graph(canvas: Canvas, shapes: Shapes, labels: list[str], marks: Marks) -> None:
    """Draw a complex of dimension 1."""
    points, look, forced = canvas.points, canvas.look, set(marks.forced)
    ridge_at, outlines = {corners[0]: ridge for ridge, corners in shapes.ridges}, dict[int, str]()
    ridges = [[ridge_at[k] for k in ends] for ends in shapes.faces]
    colours = marks.colours or look.tree_colours(marks, ridges)
    edges = [(face, ends) for face, ends in (*enumerate(shapes.faces), *shapes.copies) if ends]
    # In a large picture, bends would only blur the forest.
    is_straight, corners = canvas.in_bulk and marks.forest is not None, [ends for _, ends in edges]
    lines = [points[list(ends)] for ends in corners] if is_straight else arcs(points, corners)
    tails = {j: i for i, j in marks.arrows}
    oriented = {j: kind for _, j, _, kind in marks.strip_steps()}
    for (face, ends), path in zip(edges, lines, strict=True):
        if len(path) > 2:
            canvas.include(path[len(path) // 2])
        if face in forced:
            canvas.line(path, look.forced, 11, FILL, finest=5)
        if face not in colours:
            canvas.line(path, style.FAINT, 1, HATCH)
        elif marks.colours:
            canvas.line(path, colours[face], 5, EDGE, finest=1.3)
        elif marks.forest is None:
            canvas.line(path, look.tree or look.edge, 2.2, EDGE)
        else:
            canvas.line(path, colours[face], 2.6, EDGE, finest=1.3)
            outlines.update((ridge_at[k], colours[face]) for k in ends)
        if face in oriented:
            _underlay(canvas, path, oriented[face])
        if face in tails:
            path = path if ridge_at[ends[0]] == tails[face] else path[::-1]
            # On a bent edge, only the last part of the arrow is drawn.
            is_bent = len(path) > 2
            tail, head = path[[7, 10]] if is_bent else (path[0], 0.375 * path[0] + 0.625 * path[1])
            canvas.arrow(tail, head, colours.get(face, style.ARROW))
    _ridge_nodes(canvas, ridge_at, labels, marks, outlines)


def draw_gluing(canvas: Canvas) -> None:
    """Show which sides of a rectangle are identified, by one chevron beside two of them and two beside the others."""
    size, far = canvas.width / 40, canvas.points.max(axis=0)
    for count, along in enumerate(np.eye(2), 1):
        across = along[::-1]
        half, gap = far * along / 2, 3 * size * across
        for middle in (half - gap, half + far * across + gap):
            for tip in (middle + size * k * along for k in range(count)):
                chevron = [tip - size * (along + across), tip, tip - size * (along - across)]
                canvas.line(chevron, canvas.look.root, 1, ARROW, finest=1)
            canvas.include(middle)


def draw_incidences(canvas: Canvas, graph: IncidenceGraph, marks: Marks, of_graph: bool) -> None:
    """Draw the ridges as round nodes and the faces, whose points come after, as square ones."""
    points, look, first = canvas.points, canvas.look, len(graph.ridges)
    shaded, has_trees = marks.shaded(len(graph.faces)), of_graph and marks.forest is not None
    fills = look.fills(marks, len(graph.faces), look.fill)
    trees = look.tree_colours(marks, graph.columns) if has_trees else {}
    for face, column in enumerate(graph.columns):
        colour = trees.get(face, look.edge if face in shaded else style.FAINT)
        for ridge, entry in column.items():
            ends = points[[ridge, first + face]]
            canvas.line(ends, colour, 2 if face in trees else 1, EDGE)
            if abs(entry) > 1:
                place = 0.7 * ends[0] + 0.3 * ends[1]
                canvas.write(place, f"×{abs(entry)}", "white", "white", "round")
        canvas.node(first + face, graph.faces[face], fills.get(face, "white"), colour, square=True)
    for before, face, after, oriented in marks.strip_steps():
        _underlay(canvas, points[[before, first + face, after]], oriented)
    for ridge, face in marks.arrows:
        canvas.arrow(points[ridge], 0.3 * points[ridge] + 0.7 * points[first + face])
    _ridge_nodes(canvas, dict(enumerate(range(first))), graph.ridges, marks, {})
