r"""
Drawing in space

EXAMPLES:

A solid face is drawn shrunken, so that its neighbours and its ridges show::

    sage: from sage_forests import forest_complexes
    sage: forest_complexes.Hypercube(3, 3).rooted_forest().fitting_orientation().plot3d()
    Graphics3d Object
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sage.plot.plot3d.base import SHOW_DEFAULTS, Graphics3dGroup
from sage.plot.plot3d.index_face_set import IndexFaceSet
from sage.plot.plot3d.shapes import arrow3d
from sage.plot.plot3d.shapes2 import line3d, polygon3d, sphere, text3d

from ..support.arguments import quoted
from . import style
from .look import Look
from .shapes import Shapes, arcs, sides
from .style import Marks

# A solid cell is drawn at this share of its size, so that its neighbours show.
_SHRINKAGE = 0.45
# Half the thickness of a rod through a unit square.
_ROD = 0.09
# What Sage's viewers take beyond its table of defaults.
_VIEWER_OPTIONS = """
    animate animation_controls antialiasing auto_play auto_scaling axes_labels axes_labels_style camera_center
    camera_position color decimals delay dots extra_opts filename frame_color frame_thickness light_position look_at
    loop mesh online opacity orientation page_title projection raydepth shade spin stereo theme
    threejs_flat_shading updir viewdir viewpoint
""".split()
# Viewers paste labels into scripts and web pages, so characters that have a meaning there are replaced by look-alikes.
_HARMLESS = str.maketrans("<>&\"'\\\n;", "‹›＆”’＼ ；")


def require_show_options(options: Mapping[str, Any]) -> None:
    """Refuse an option that no viewer knows, which ``show()`` would ignore."""
    if unknown := sorted(set(options) - {*SHOW_DEFAULTS, *_VIEWER_OPTIONS}):
        hint = "; plot() takes it" * (unknown[0] in ("title", "face_values", "ridge_values"))
        cause = f"{quoted(unknown[0])} is no option of plot3d() or of Sage's viewers in space"
        raise ValueError(cause + hint)


def _shrunken(corners: NDArray, face: NDArray, share: float = _SHRINKAGE) -> NDArray:
    """Move some corners of a face towards its centre."""
    middle = face.mean(axis=0)
    return middle + share * (corners - middle)


def draw_in_space(
    coordinates: ArrayLike, shapes: Shapes, dimension: int, marks: Marks, look: Look
) -> Graphics3dGroup:
    """Return the picture of a complex of dimension 1, 2 or 3."""
    points = np.array(coordinates, dtype=float)
    unit = (float(np.ptp(points, axis=0).max()) or 1.0) / 100 * min(1, 3 / len(points) ** (1 / 3))
    side_of, pen = shapes.side_of(), unit * look.thickness
    labelled = look.shows_labels(len(points) <= style.MOST_LABELS)
    parts = []

    def centre(corners: Sequence[int]) -> NDArray:
        return points[list(corners)].mean(axis=0)

    def add(corners: NDArray, colour: str, size: float, opacity: float) -> None:
        """Draw a point, a segment or a polygon."""
        listed = [tuple(point) for point in corners.tolist()]
        if len(listed) == 1:
            parts.append(sphere(listed[0], 2.5 * size * unit, color=colour))
        elif len(listed) > 2 and dimension > 1:
            parts.append(polygon3d(listed, color=colour, opacity=opacity))
        elif len(set(listed)) > 1:
            parts.append(line3d(listed, color=colour, radius=size * pen))

    fills = look.fills(marks, len(shapes.faces), look.glass)
    paths = {face: points[list(corners)] for face, corners in enumerate(shapes.faces) if corners}
    if dimension == 1:
        forced = dict.fromkeys(marks.forced, look.forced)
        fills = {**look.tree_colours(marks, shapes.faces), **forced}
        paths = dict(zip(paths, arcs(points, [shapes.faces[face] for face in paths]), strict=True))
    for before, face, after, oriented in marks.strip_steps():
        fills[face] = look.strip_line[oriented]
        start, end = centre(side_of[before, face]), centre(side_of[after, face])
        for share in ((0, 1),) if oriented else ((0, 0.2), (0.4, 0.6), (0.8, 1)):
            add(start + np.outer(share, end - start), look.strip_line[oriented], 0.7, 1)
    if dimension < 3:
        for face in sorted(fills.keys() & paths.keys()):
            add(paths[face], fills[face], 0.6, 0.35)
    else:
        for (_, face), corners in side_of.items():
            if face in fills:
                side = _shrunken(points[list(corners)], points[list(shapes.faces[face])])
                add(side, fills[face], 0, 0.9)
    for path in paths.values() if dimension == 1 else (points[list(e)] for e in shapes.edges()):
        add(path, look.edge if dimension > 1 else style.FAINT, 0.25, 1)
    for ridge in marks.root:
        add(points[list(shapes.ridges[ridge][1])], look.root, 1.2, 0.12)
    for ridge, face in marks.arrows:
        tail, path = centre(side_of[ridge, face]), paths[face]
        middle = path[len(path) // 2] if dimension == 1 and len(path) > 2 else path.mean(axis=0)
        head = tail + (1.3 if dimension < 3 else 0.6) * (middle - tail)
        if np.linalg.norm(head - tail) > unit / 100:
            size = {"radius": 0.55 * pen, "head_radius": 1.8 * pen, "head_len": 4 * unit}
            ends = tuple(tail.tolist()), tuple(head.tolist())
            parts.append(arrow3d(*ends, color=look.arrow or style.ARROW, **size))
    for point, vertex in zip(points, shapes.vertices, strict=True):
        add(point[None], look.edge, 0.5, 1)
        if labelled and (words := look.text(vertex)):
            outwards = point - points.mean(axis=0) + (0, 0, unit)
            place = point + 7 * unit * outwards / (np.linalg.norm(outwards) or 1)
            font = {"fontsize": look.fontsize} if look.fontsize else {}
            parts.append(text3d(words.translate(_HARMLESS), tuple(place.tolist()), **font))
    return Graphics3dGroup(parts)


def _rod(ends: NDArray, radius: float) -> list[NDArray]:
    """Return the six sides of a square rod, which reaches as far beyond its ends as it is thick."""
    start, end = ends
    along = (end - start) / (np.linalg.norm(end - start) or 1)
    first = np.cross(along, np.eye(3)[abs(along).argmin()])
    first /= np.linalg.norm(first) or 1
    second = np.cross(along, first)
    ring = radius * np.array([first + second, second - first, -first - second, first - second])
    near, far = start - radius * along + ring, end + radius * along + ring
    return [near, far, *(np.array([near[a], near[b], far[b], far[a]]) for a, b in sides(range(4)))]


def draw_left_out(
    coordinates: ArrayLike, shapes: Shapes, dimension: int, is_maze: bool, thickness: float
) -> Graphics3dGroup:
    """
    Return the picture of the faces that a forest leaves out, in a frame. Each colour is one object.

    Squares in space are the walls of a *maze* of unit cubes, and one that is left out is a door. A rod
    then passes through it, from centre to centre, and rods that hang together have one colour.
    """
    points = np.array(coordinates, dtype=float)
    polygons: dict[str, list[NDArray]] = defaultdict(list)
    width = float(np.ptp(points, axis=0).max()) or 1.0
    faces = [points[list(corners)] for corners in shapes.faces]
    if is_maze:
        low, high, room = points.min(axis=0), points.max(axis=0), dict[tuple[float, ...], int]()
        # The normal of a square is the axis on which it does not extend.
        rods = [f.mean(axis=0) + np.outer((-0.5, 0.5), np.ptp(f, axis=0) == 0) for f in faces]
        rooms = [[room.setdefault(tuple(end), len(room)) for end in rod] for rod in rods]
        colours = Marks(range(len(rods))).tree_colours(rooms)
        for k, (rod, face) in enumerate(zip(rods, faces, strict=True)):
            polygons[colours[k]] += _rod(rod.clip(low, high), _ROD * thickness)
            if (rod != rod.clip(low, high)).any():  # a door to the outside
                polygons[colours[k]].append(_shrunken(face, face))
    elif dimension == 3:
        for (_, face), corners in shapes.side_of().items():
            polygons[style.LEFT_OUT].append(_shrunken(points[list(corners)], faces[face]))
    elif dimension == 2:
        polygons[style.LEFT_OUT] = [_shrunken(face, face, 2 * _SHRINKAGE) for face in faces]
    else:
        radius = thickness * width / 300
        polygons[style.LEFT_OUT] = [side for face in faces for side in _rod(face, radius)]
    frame = list(product(*zip(points.min(axis=0), points.max(axis=0), strict=True)))
    for a, b in combinations(np.unique(frame, axis=0), 2):
        if (a != b).sum() == 1:
            polygons[style.FOREST_EDGE] += _rod(np.array([a, b]), thickness * width / 500)
    listed = {
        colour: [list(map(tuple, p.tolist())) for p in own] for colour, own in polygons.items()
    }
    return Graphics3dGroup([IndexFaceSet(own, color=colour) for colour, own in listed.items()])
