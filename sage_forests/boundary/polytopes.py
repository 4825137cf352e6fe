r"""
Boundary maps of polytopes and of polytopal complexes

The signs need no coordinates. One facet of a cell gets a sign, and passes it on to the facets that share a
ridge with it, in such a way that the boundary of the boundary is 0.

EXAMPLES::

    sage: from sage_forests.boundary.polytopes import polytopal_boundary
    sage: B = polytopal_boundary(polytopes.dodecahedron(exact=False))
    sage: [len(level.faces) for level in B.levels()]
    [1, 12, 30, 20]
    sage: (B.lower.matrix.to_sage() * B.matrix.to_sage()).is_zero()
    True
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from sage.geometry.polyhedral_complex import PolyhedralComplex
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.face import PolyhedronFace
from sage.geometry.polyhedron.representation import Vertex as Corner

from ..linalg.sparse import SparseMatrix, Vector
from ..storage import StoredForm
from ..support.arguments import is_iterable, quoted
from ..support.limits import collector_paused
from ..types import CellSet
from .cells import VertexSets
from .labelled import Boundary
from .labels import Points, Vertex
from .towers import listed_level, tower

Key = tuple[int, ...]


def is_polytopal(source: Any) -> bool:
    """Return whether this is one of Sage's polyhedra or polyhedral complexes."""
    return isinstance(source, (Polyhedron_base, PolyhedralComplex))


def _point(corner: Any) -> tuple[float, ...]:
    return tuple(map(float, corner))


def _maximal_cells(source: Any) -> list[Any]:
    if isinstance(source, PolyhedralComplex):
        return list(source.maximal_cell_iterator())
    return [source.as_polyhedron() if isinstance(source, PolyhedronFace) else source]


class Polytopes(VertexSets):
    """Faces of polytopes. The ``vertices`` are indices or tuples of coordinates, and lie at the ``points``."""

    def __init__(
        self, dimension: int, keys: list[Key], vertices: list[Vertex], points: Points
    ) -> None:
        super().__init__(dimension, keys, vertices)
        self.points = points

    @cached_property
    def _vertex_at(self) -> dict[tuple[float, ...], Vertex]:
        return dict(zip(self.points, self.vertices, strict=True))

    def _vertex(self, given: Any) -> Vertex:
        """Return the name of a vertex that is given by its name, by its coordinates or as Sage's own."""
        if not isinstance(given, Corner):
            return tuple(given) if is_iterable(given) else given
        if isinstance(self.vertices[0], tuple):
            return tuple(given)
        # A vertex of another polyhedron has another index.
        is_ours = self.points[given.index() : given.index() + 1] == [_point(given)]
        return given.index() if is_ours else self._vertex_at.get(_point(given))

    def find(self, cell: Any) -> int | None:
        """Return the position of a face that is given by its vertices, or as Sage's own face or polytope."""
        if isinstance(cell, (PolyhedronFace, Polyhedron_base)):
            if not cell.is_compact():
                return None
            cell = cell.vertices()
        position = None
        if is_iterable(cell) and not isinstance(cell, Corner):
            with suppress(TypeError):
                position = super().find(tuple(map(self._vertex, cell)))
        if position is None and self.dimension == 0 and not isinstance(cell, bool):
            return self._find_vertices([self._vertex(cell)])
        return position

    def members(self, cells: Any) -> CellSet:
        """A polytope, a face or a polyhedral complex stands for its faces of this dimension."""
        if not is_polytopal(cells) and not isinstance(cells, PolyhedronFace):
            return super().members(cells)
        return (face for cell in _maximal_cells(cells) for face in cell.faces(self.dimension))


def _facets(cells: list[Key], smaller: list[Key]) -> Iterator[list[Key]]:
    """Yield the facets of each face of a polytope, given the faces of the next lower dimension."""
    starting_at: dict[int, list[Key]] = {}
    for key in smaller:
        starting_at.setdefault(key[0], []).append(key)
    for cell in map(set, cells):
        yield [key for v in cell for key in starting_at.get(v, ()) if cell.issuperset(key)]


def _signs(facets: list[int], lower: SparseMatrix, first_sign: int) -> Vector:
    """Return the boundary of a cell, given the positions of its facets and their boundaries."""
    holders: dict[int, list[int]] = {}
    for facet in facets:
        for ridge in lower.columns[facet]:
            holders.setdefault(ridge, []).append(facet)
    signs, reached = {facets[0]: first_sign}, facets[:1]
    for facet in reached:
        for ridge, entry in lower.columns[facet].items():
            for other in holders[ridge]:
                if other not in signs:
                    signs[other] = -signs[facet] * entry * lower.columns[other][ridge]
                    reached.append(other)
    return dict(sorted(signs.items()))


@collector_paused()
def polytopal_boundary(source: Any) -> Boundary:
    """Return the top boundary map of a bounded ``Polyhedron`` or ``PolyhedralComplex``."""
    polytopes = [cell for cell in _maximal_cells(source) if not cell.is_empty()]
    if not polytopes:
        raise ValueError(f"{quoted(source)} has no vertex, and so no forests")
    if unbounded := [cell for cell in polytopes if not cell.is_compact()]:
        raise ValueError(f"{quoted(unbounded[0])} is unbounded, and a cell must be bounded")
    corners = list(map(tuple, polytopes[0].vertices()))
    vertices: list[Vertex] = list(range(len(corners)))
    if isinstance(source, PolyhedralComplex):
        vertices = corners = sorted({tuple(v) for cell in polytopes for v in cell.vertices()})
    place = {corner: k for k, corner in enumerate(corners)}
    # For each dimension, the facets of each cell.
    layers: list[dict[Key, list[Key]]] = [{} for _ in range(source.dimension() + 1)]
    for polytope in polytopes:
        number = [place[tuple(v)] for v in polytope.vertices()]
        smaller: list[Key] = [(k,) for k in number]
        layers[0].update(dict.fromkeys(smaller, [()]))
        for dimension in range(1, polytope.dimension() + 1):
            faces = (face.ambient_V_indices() for face in polytope.faces(dimension))
            cells = [tuple(sorted(number[k] for k in face)) for face in faces]
            layers[dimension].update(zip(cells, _facets(cells, smaller), strict=True))
            smaller = cells
    keys: list[list[Key]] = [[()]]
    matrices = [SparseMatrix(0, [{}])]
    for dimension, layer in enumerate(layers):
        row = {key: k for k, key in enumerate(keys[0])}
        keys.insert(0, sorted(layer))
        # This first sign gives a simplex its usual boundary.
        columns = [
            _signs(sorted(row[facet] for facet in layer[key]), matrices[0], (-1) ** dimension)
            for key in keys[0]
        ]
        matrices.insert(0, SparseMatrix(len(row), columns))
    return signed_boundary(vertices, keys, matrices[:-1], list(map(_point, corners)))


def signed_boundary(
    vertices: list[Vertex], keys: list[list[Key]], matrices: list[SparseMatrix], points: Points
) -> Boundary:
    """Return the top one of some boundary maps, given the cells from the top down to the empty one."""

    def describe() -> StoredForm:
        return "polytopal complex", vertices, keys, [m.plain() for m in matrices], None, points

    layers = [Polytopes(len(keys) - 2 - k, own, vertices, points) for k, own in enumerate(keys)]
    return tower(listed_level(matrices, list(layers)), describe, points)
