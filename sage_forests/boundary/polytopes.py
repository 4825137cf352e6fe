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

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from numbers import Rational
from typing import Any

import numpy as np
from sage.geometry.lattice_polytope import LatticePolytopeClass
from sage.geometry.polyhedral_complex import PolyhedralComplex
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.combinatorial_polyhedron.base import CombinatorialPolyhedron
from sage.geometry.polyhedron.combinatorial_polyhedron.combinatorial_face import CombinatorialFace
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.face import PolyhedronFace
from sage.geometry.polyhedron.representation import Vertex as SagesVertex
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from scipy.spatial import cKDTree

from ..linalg.sparse import SparseMatrix, Vector
from ..storage import StoredForm
from ..support.arguments import is_iterable, quoted
from ..support.internals import combinatorial_faces
from ..support.limits import collector_paused, require_memory
from ..support.progress import report
from ..types import CellSet
from .cells import VertexSets
from .geometry import ROUNDING, Corner, common_ring, merged_vertices, require_face_to_face
from .labelled import Boundary
from .labels import Points, Vertex
from .towers import listed_level, tower

Key = tuple[int, ...]
Corners = list[Corner] | None
# The memory that one face of a polytope takes, for each of its dimensions.
_BYTES_PER_DIMENSION = 100


def is_polytopal(source: Any) -> bool:
    """Return whether this is one of Sage's kinds of polyhedron, or a polyhedral complex."""
    kinds = Polyhedron_base, PolyhedralComplex, CombinatorialPolyhedron, LatticePolytopeClass
    return isinstance(source, kinds)


def _point(corner: Any) -> tuple[float, ...]:
    return tuple(map(float, corner))


def _is_exact(corner: Corner) -> bool:
    return all(
        a.parent().is_exact() if isinstance(a, Element) else isinstance(a, Rational) for a in corner
    )


def _maximal_cells(source: Any) -> list[Any]:
    if isinstance(source, PolyhedralComplex):
        return list(source.maximal_cell_iterator())
    if isinstance(source, LatticePolytopeClass):
        return [Polyhedron(vertices=list(map(tuple, source.vertices())), base_ring=ZZ)]
    return [source.as_polyhedron() if isinstance(source, PolyhedronFace) else source]


def _faces(polytope: Any, dimension: int) -> Iterator[Sequence[int]]:
    """Yield the faces of one dimension, as the indices of their vertices."""
    if not isinstance(polytope, CombinatorialPolyhedron):
        yield from (face.ambient_V_indices() for face in polytope.faces(dimension))
    elif dimension == polytope.dimension():
        yield range(polytope.n_vertices())
    elif 0 <= dimension < polytope.dimension():
        yield from (face.ambient_V_indices() for face in combinatorial_faces(polytope, dimension))


class Polytopes(VertexSets):
    """
    Faces of polytopes. The ``vertices`` are indices, names or tuples of coordinates.

    ``points`` has their coordinates as doubles, if they have any, and ``exact`` has those that are exact.
    """

    def __init__(self, cells: VertexSets, points: Points | None, exact: Corners) -> None:
        super().__init__(cells.dimension, cells.keys, cells.vertices)
        self.points, self._exact = points, exact

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(np.array(self.points).clip(-1e300, 1e300))

    def _vertex_at(self, corner: Corner) -> Vertex:
        """Return the vertex with these coordinates, or ``None``. Only floating point has a tolerance."""
        if not self.points or len(corner) != len(self.points[0]):
            return None
        point = np.array(_point(corner)).clip(-1e300, 1e300)
        size = max(abs(self._tree.mins).max(), abs(self._tree.maxes).max())
        near = self._tree.query_ball_point(point, ROUNDING * size, p=np.inf)
        if self._exact is not None and _is_exact(corner):
            near = [k for k in near if self._exact[k] == corner]
        elif len(near) > 1:
            near = [k for k in near if self.points[k] == _point(corner)]
        return self.vertices[near[0]] if len(near) == 1 else None

    def _vertex(self, given: Any) -> Vertex:
        """Return the name of a vertex that is given by its name, by its coordinates or as Sage's own."""
        name = tuple(given) if is_iterable(given) and not isinstance(given, str) else given
        if name in self._place_of_vertex:
            return name
        # In a polyhedron, whose vertices are indices, a tuple of numbers is a face and not a point.
        may_be_a_point = isinstance(name, tuple) and isinstance(self.vertices[0], tuple)
        if may_be_a_point or isinstance(given, SagesVertex):
            with suppress(TypeError, ValueError):
                return self._vertex_at(name)
        return None

    def find(self, cell: Any) -> int | None:
        """Return the position of a face that is given by its vertices, or as Sage's own face or polytope."""
        if isinstance(cell, (PolyhedronFace, Polyhedron_base)):
            if not cell.is_compact():
                return None
            cell = cell.vertices()
        elif isinstance(cell, LatticePolytopeClass):
            cell = _maximal_cells(cell)[0].vertices()
        elif isinstance(cell, CombinatorialFace):
            cell = cell.ambient_Vrepresentation()
        position = None
        with suppress(TypeError):
            if is_iterable(cell) and not isinstance(cell, SagesVertex):
                position = super().find(tuple(map(self._vertex, cell)))
            if position is None and self.dimension == 0 and not isinstance(cell, bool):
                return self._find_vertices([self._vertex(cell)])
        return position

    def members(self, cells: Any) -> CellSet:
        """A polytope, a face or a polyhedral complex stands for its faces of this dimension."""
        if not is_polytopal(cells) and not isinstance(cells, PolyhedronFace):
            return super().members(cells)
        if isinstance(cells, CombinatorialPolyhedron):
            names = cells.Vrepresentation()
            return ([names[k] for k in face] for face in _faces(cells, self.dimension))
        return (face for cell in _maximal_cells(cells) for face in cell.faces(self.dimension))


def _facets_by_dimension(polytope: Any, number: list[int]) -> Iterator[dict[Key, list[Key]]]:
    """Yield the faces of a polytope with their facets, from the vertices up. ``number`` renames the vertices."""
    top = polytope.dimension()
    walls_at: dict[int, list[frozenset[int]]] = {k: [] for k in number}
    for wall in (frozenset(number[k] for k in face) for face in _faces(polytope, top - 1)):
        for k in wall:
            walls_at[k].append(wall)

    def facets(cell: Key, dimension: int, smaller: Container[Key]) -> list[Key]:
        if len(cell) == dimension + 1:
            return list(combinations(cell, dimension))
        # A facet is where the cell meets a facet of the polytope. It has two vertices or more, so the vertex
        # with the most such walls can be passed over.
        walls = set().union(*sorted((walls_at[k] for k in cell), key=len)[:-1])
        corners = frozenset(cell)
        return [key for key in {tuple(sorted(corners & wall)) for wall in walls} if key in smaller]

    layer: dict[Key, list[Key]] = {}
    for dimension in range(top + 1):
        report("listing the faces", dimension / (top + 1))
        cells = (tuple(sorted(number[k] for k in face)) for face in _faces(polytope, dimension))
        yield (layer := {cell: facets(cell, dimension, layer) for cell in cells})


def _signs(facets: list[int], lower: SparseMatrix, dimension: int) -> Vector:
    """Return the boundary of a cell, given its facets and their boundaries. A simplex has its usual one."""
    if len(facets) == dimension + 1:
        return {facet: (-1) ** (dimension - k) for k, facet in enumerate(facets)}
    holders: dict[int, list[int]] = {}
    for facet in facets:
        for ridge in lower.columns[facet]:
            holders.setdefault(ridge, []).append(facet)
    signs, reached = {facets[0]: (-1) ** dimension}, facets[:1]
    for facet in reached:
        for ridge, entry in lower.columns[facet].items():
            for other in holders[ridge]:
                if other not in signs:
                    signs[other] = -signs[facet] * entry * lower.columns[other][ridge]
                    reached.append(other)
    return dict(sorted(signs.items()))


def _named_vertices(
    source: Any, polytopes: list[Any]
) -> tuple[list[Vertex], Corners, list[list[int]]]:
    """Return the names of the vertices, their coordinates if any, and their positions in each polytope."""
    own = polytopes[0].vertices()
    if isinstance(source, CombinatorialPolyhedron):
        if not all(isinstance(v, SagesVertex) for v in own):
            names = [tuple(v) if isinstance(v, SagesVertex) else v for v in own]
            return names, None, [list(range(len(own)))]
    cells = [list(map(tuple, cell.vertices())) for cell in polytopes]
    if isinstance(source, PolyhedralComplex):
        # Equal numbers of different rings may have different hashes.
        ring = common_ring({cell.base_ring() for cell in polytopes})
        cells = [[tuple(map(ring, corner)) for corner in cell] for cell in cells]
        if not ring.is_exact():
            merged = merged_vertices(cells)
            cells = [list(map(merged.__getitem__, cell)) for cell in cells]
        require_face_to_face(polytopes, cells, ring)
        names = corners = sorted({corner for cell in cells for corner in cell})
    else:
        corners = list(map(tuple, source.vertices()))
        names = list[Vertex](range(len(corners)))
    place = {corner: k for k, corner in enumerate(corners)}
    return names, corners, [list(map(place.__getitem__, cell)) for cell in cells]


@collector_paused()
def polytopal_boundary(source: Any) -> Boundary:
    """Return the top boundary map of a bounded polyhedron or polyhedral complex."""
    polytopes = [cell for cell in _maximal_cells(source) if cell.dimension() >= 0]
    if not polytopes:
        raise ValueError(f"{quoted(source)} has no vertex, and so no forests")
    if unbounded := [cell for cell in polytopes if not cell.is_compact()]:
        raise ValueError(f"{quoted(unbounded[0])} is unbounded, and a cell must be bounded")
    top = max(int(cell.dimension()) for cell in polytopes)
    # No polytope has fewer faces than a simplex.
    require_memory(_BYTES_PER_DIMENSION * top << top + 1, f"a polytope of dimension {top}")
    vertices, corners, numbers = _named_vertices(source, polytopes)
    # For each dimension, the facets of each cell.
    layers: list[dict[Key, list[Key]]] = [{} for _ in range(top + 1)]
    for polytope, number in zip(polytopes, numbers, strict=True):
        for layer, found in zip(layers, _facets_by_dimension(polytope, number), strict=False):
            layer.update(found)
            require_memory(_BYTES_PER_DIMENSION * top * sum(map(len, layers)), "this polytope")
    keys: list[list[Key]] = [[()]]
    matrices = [SparseMatrix(0, [{}])]
    for dimension, layer in enumerate(layers):
        row = {key: k for k, key in enumerate(keys[0])}
        keys.insert(0, sorted(layer))
        facets = (sorted(row[facet] for facet in layer[key]) for key in keys[0])
        columns = [_signs(own, matrices[0], dimension) for own in facets]
        matrices.insert(0, SparseMatrix(len(row), columns))
    points = corners and list(map(_point, corners))
    exact = corners if corners and all(map(_is_exact, corners)) else None
    return signed_boundary(vertices, keys, matrices[:-1], exact, points)


def signed_boundary(
    vertices: list[Vertex],
    keys: list[list[Key]],
    matrices: list[SparseMatrix],
    exact: list[Corner] | None,
    points: Points | None,
) -> Boundary:
    """Return the top one of some boundary maps, given the cells from the top down to the empty one."""
    if exact is None and points and isinstance(vertices[0], tuple):
        exact = vertices if all(map(_is_exact, vertices)) else None

    def describe() -> StoredForm:
        return "polytopal complex", vertices, keys, [m.plain() for m in matrices], exact, points

    layers = (VertexSets(len(keys) - 2 - k, own, vertices) for k, own in enumerate(keys))
    level = listed_level(matrices, [Polytopes(cells, points, exact) for cells in layers])
    return tower(level, describe, points)
