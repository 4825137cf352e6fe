r"""
Cells as plain lists of corners

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.plotting.shapes import Shapes
    sage: Shapes.of(boundary_of(SimplicialComplex([['a', 'b'], ['c']])))[:3]
    (['a', 'b', 'c'], [(0, 1)], [(0, (0,)), (1, (1,)), (2, (2,))])
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..boundary.cells import Cubes, Simplices, VertexSets
from ..boundary.labelled import Boundary
from ..boundary.labels import Points
from ..boundary.polytopes import Polytopes
from ..linalg.sparse import Vector
from ..support.arguments import quoted
from ..types import Positions
from .look import Look, as_plain_text
from .style import joined, label_text

Corners = tuple[int, ...]


def sides(corners: Sequence[int]) -> list[tuple[int, int]]:
    """Return the sides of a polygon, in order."""
    return list(zip(corners, (*corners[1:], corners[0]), strict=True))


def _cube_corners(intervals: Sequence[tuple[int, int]]) -> list[tuple[int, ...]]:
    corners = list(product(*(sorted(set(ends)) for ends in intervals)))
    return [corners[k] for k in (0, 1, 3, 2)] if len(corners) == 4 else corners


def middles(points: NDArray, edges: Sequence[Collection[int]]) -> list[NDArray]:
    """Return the middle of each edge of a graph. Parallel edges fan out, in their order."""
    ends = [tuple(sorted(edge)) for edge in edges]
    total, seen, found = Counter(ends), Counter[Corners](), []
    width = float(np.ptp(points, axis=0).max()) or 1.0
    for pair in ends:
        offset = seen[pair] - (total[pair] - 1) / 2
        seen[pair] += 1
        if not pair:  # A loop meets no ridge, so it goes below the picture.
            below = np.array([points[:, 0].mean(), points[:, 1].min() - width / 6])
            found.append(below + (offset * width / 6, 0))
            continue
        start, end = points[pair[0]], points[pair[-1]]
        found.append((start + end) / 2)
        if offset:
            along = end - start
            axis = np.eye(3)[abs(along).argmin()]
            side = along[::-1] * (1, -1) if len(along) == 2 else np.cross(along, axis)
            found[-1] += offset * min(0.2, 0.6 / total[pair]) * side
    return found


def arcs(points: NDArray, edges: Sequence[Corners]) -> list[NDArray]:
    """Return points along each edge of a graph without loops: its two ends, or a parabola if it has a parallel."""
    paths, total = [points[list(ends)] for ends in edges], Counter(edges)
    t = np.linspace(0, 1, 17)[:, None]
    bent = [k for k, ends in enumerate(edges) if total[ends] > 1]
    for k, middle in zip(bent, middles(points, [edges[k] for k in bent]), strict=True):
        start, end = paths[k]
        paths[k] = (1 - t) * start + t * end + 4 * t * (1 - t) * (middle - (start + end) / 2)
    return paths


def _polygons(level: Boundary) -> list[Corners]:
    """Return the corners of each polygon of a polytope, in the order in which its edges join them."""
    assert isinstance(level.ridges, VertexSets)
    polygons = []
    for column in level.matrix.columns:
        edges = (level.ridges.keys[i][::sign] for i, sign in column.items())
        following = {edge[0]: edge[1] for edge in edges}
        corners = [min(following)]
        while len(corners) < len(column):
            corners.append(following[corners[-1]])
        polygons.append(tuple(corners))
    return polygons


class IncidenceGraph(NamedTuple):
    """The labels of the ridges and of some faces, and the columns of those faces."""

    ridges: list[str]
    faces: list[str]
    columns: list[Vector]

    @classmethod
    def of(cls, boundary: Boundary, faces: Sequence[int], look: Look) -> IncidenceGraph:
        """Return the incidences of the faces at these positions."""
        ridges, cells = boundary.ridges, [boundary.faces[j] for j in faces]
        columns = [boundary.matrix.columns[j] for j in faces]
        if all(isinstance(own.whole_cells(), VertexSets) for own in (boundary.faces, ridges)):
            labels = joined([list(map(look.typeset, cell)) for cell in (*ridges, *cells)])
            return cls(labels[: len(ridges)], labels[len(ridges) :], columns)
        are_vertices = ridges.dimension == 0 and look.has_own_labels
        nodes = list(map(look.typeset, ridges.as_vertices() if are_vertices else ridges))
        return cls(nodes, [as_plain_text(label_text(cell)) for cell in cells], columns)

    def edges(self) -> list[tuple[int, int]]:
        """Return the edges of the incidence graph, whose faces are numbered after its ridges."""
        return [(i, j) for j, column in enumerate(self.columns, len(self.ridges)) for i in column]


class Shapes(NamedTuple):
    """
    The corners of each face, and of each copy of a ridge, as indices into ``vertices``.

    The corners of a polygon go round it. A complex that is cut open repeats vertices and ridges. A
    graph that is cut open also has further ``copies`` of some edges.
    """

    vertices: list[Any]
    faces: list[Corners]
    ridges: list[tuple[int, Corners]]
    copies: Sequence[tuple[int, Corners]] = ()

    @classmethod
    def of(cls, boundary: Boundary) -> Shapes | None:
        """Return the shapes of a simplicial, cubical or polytopal complex, and ``None`` for any other."""
        faces, ridges = boundary.faces, boundary.ridges
        if isinstance(faces, Simplices) and isinstance(ridges, Simplices):
            return cls(faces.vertices, faces.keys, list(enumerate(ridges.keys)))
        if isinstance(faces, Polytopes) and isinstance(ridges, Polytopes):
            levels = (level for level in boundary.levels() if level.dimension == 2)
            polygons = [polygon for level in levels for polygon in _polygons(level)]
            top, below = (polygons if own.dimension == 2 else own.keys for own in (faces, ridges))
            return cls(faces.vertices, top, list(enumerate(below)))
        if not isinstance(faces, Cubes) or not isinstance(ridges, Cubes) or faces.periods:
            return None
        vertices = [_cube_corners(cube.tuple())[0] for cube in boundary.levels()[-1].faces]
        place = {vertex: k for k, vertex in enumerate(vertices)}
        face_corners, ridge_corners = (
            [tuple(place[v] for v in _cube_corners(key) if v) for key in cells.keys]
            for cells in (faces, ridges)
        )
        return cls(vertices, face_corners, list(enumerate(ridge_corners)))

    @classmethod
    def of_graph(cls, boundary: Boundary) -> Shapes:
        """Return the shapes of any graph. A loop has no corners."""
        ridges, edges = boundary.ridges, [tuple(sorted(ends)) for ends in boundary.matrix.columns]
        names = ridges.as_vertices()
        if isinstance(ridges, Cubes):  # A point of a periodic lattice is named as in a box.
            names = [_cube_corners(key)[0] for key in ridges.keys]
        return cls(names, edges, [(k, (k,)) for k in range(len(names))])

    def among(self, faces: Sequence[int]) -> Shapes:
        """Return the shapes without the other faces."""
        place = {face: k for k, face in enumerate(faces)} if self.copies else {}
        copies = [(place[face], corners) for face, corners in self.copies if face in place]
        return self._replace(faces=[self.faces[j] for j in faces], copies=copies)

    def edges(self) -> list[tuple[int, int]]:
        """Return the edges of the faces and of the ridges."""
        cells = [corners for _, corners in self.ridges]
        if all(len(corners) < 2 for corners in cells):
            cells = self.faces
        return sorted({(min(side), max(side)) for c in cells if len(c) > 1 for side in sides(c)})

    def side_of(self) -> dict[tuple[int, int], Corners]:
        """Return, for each incident ridge and face, the copy of the ridge that lies in the face."""
        at_vertex: dict[int, list[tuple[int, Corners]]] = {}
        for ridge, corners in self.ridges:
            at_vertex.setdefault(corners[0], []).append((ridge, corners))
        return {
            (ridge, face): corners
            for face, around in enumerate(self.faces)
            for vertex in around
            for ridge, corners in at_vertex.get(vertex, ())
            if set(corners).issubset(around)
        }

    def positions(self, pos: Positions, length: int) -> Points:
        """Return the coordinates that a user gives to the vertices."""
        points: Points = []
        for vertex in self.vertices:
            try:
                given = pos[vertex]
            except (LookupError, TypeError):
                raise ValueError(f"pos has no position for the vertex {quoted(vertex)}") from None
            try:
                points.append(tuple(map(float, given)))
            except (TypeError, ValueError):
                points.append(())
            if len(points[-1]) != length or not all(abs(a) < 1e100 for a in points[-1]):
                wanted = f"the vertex {quoted(vertex)} {length} real coordinates"
                raise ValueError(f"pos must give {wanted}, not {quoted(given)}")
        return points
