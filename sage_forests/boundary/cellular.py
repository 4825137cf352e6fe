r"""
Boundary maps of other cell complexes

Cubes and the faces of polytopes label themselves. Distinct cells of a `\Delta`-complex may compare equal,
so these, like the cells of simplicial sets, chain complexes and matrices, are
labelled by their positions in Sage's chain complex.

EXAMPLES::

    sage: from sage_forests.boundary.cellular import cellular_boundary
    sage: B = cellular_boundary(delta_complexes.RealProjectivePlane())
    sage: list(B.ridges), B.elimination.torsion
    ([0, 1, 2], (2,))
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, combinations, product
from math import comb
from typing import Any

import numpy as np
from sage.homology.chain_complex import ChainComplex_class
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix
from sage.topology.cubical_complex import CubicalComplex
from sage.topology.delta_complex import DeltaComplex
from sage.topology.simplicial_set import SimplicialSet_finite
from scipy.sparse import issparse

from ..linalg.sparse import SparseMatrix
from ..support.arguments import quoted
from ..support.limits import collector_paused, require_memory
from ..types import Cell, CellSet
from .cells import Cells, Cubes, Intervals, VertexSets
from .graphs import GraphWeights, edge_list, is_graph
from .labelled import Boundary, HiddenFaces, is_row_of_ones
from .labels import Points, Vertex, points_of
from .polytopes import is_polytopal, polytopal_boundary
from .towers import listed_level, tower

# The memory that one cube takes in a complex, with its sides and its column of the boundary matrix.
BYTES_PER_CUBE = 1500


def _axes(cube: Intervals) -> list[int]:
    return [k for k, (low, high) in enumerate(cube) if low < high]


def _collapsed(cube: Intervals, ends: dict[int, int]) -> Intervals:
    return tuple((ends[k], ends[k]) if k in ends else interval for k, interval in enumerate(cube))


def _cube_faces(cube: Intervals, dimension: int) -> Iterator[Intervals]:
    axes = _axes(cube)
    if len(axes) == dimension:
        yield cube
    elif len(axes) > dimension:
        for fixed in combinations(axes, len(axes) - dimension):
            for ends in product(*(cube[k] for k in fixed)):
                yield _collapsed(cube, dict(zip(fixed, ends, strict=True)))


def _require_room(count: int, dimension: int) -> None:
    require_memory(BYTES_PER_CUBE * count // 4, f"listing the {dimension}-dimensional cubes")


def cubical_boundary(given: Iterable[Any], dimension: int | None = None) -> Boundary:
    """Return a boundary map, by default the top one, of the complex that some cubes generate."""
    cubes = {tuple((int(a), int(b)) for a, b in cube) for cube in given} - {()}
    if not cubes:
        raise ValueError("the empty cubical complex has no vertex, and so no forests")
    sizes = {cube: len(_axes(cube)) for cube in cubes}
    top = max(sizes.values()) if dimension is None else dimension
    _require_room(sum(comb(n, top) << (n - top) for n in sizes.values() if n >= top), top)
    faces = Cubes(top, sorted({face for cube in cubes for face in _cube_faces(cube, top)}))
    return _boundary_from(faces, {cube: n for cube, n in sizes.items() if n < top})


@collector_paused()
def _boundary_from(faces: Cubes, smaller: dict[Intervals, int]) -> Boundary:
    """Return the map from some cubes, in a complex that also has ``smaller`` ones of these dimensions."""
    top = faces.dimension
    _require_room(2 * top * len(faces), top - 1)
    # For each axis in turn, the lower side and then the upper one.
    sides = [
        [cube[:k] + ((end, end),) + cube[k + 1 :] for k in _axes(cube) for end in cube[k]] or [()]
        for cube in faces.keys
    ]
    signs = [(-1) ** count * sign for count in range(top) for sign in (-1, 1)] or [1]
    loose = (cube for cube, n in smaller.items() if n == top - 1)
    ridges = Cubes(top - 1, sorted({*chain.from_iterable(sides), *loose}))
    place = ridges.place_of_key.__getitem__
    columns = [dict(zip(map(place, own), signs, strict=True)) for own in sides]

    def below() -> Boundary | None:
        rest = {cube: n for cube, n in smaller.items() if n < top - 1}
        return _boundary_from(ridges, rest) if top else None

    matrix, cubes = SparseMatrix(len(ridges), columns), [faces.keys, smaller]
    return Boundary(
        matrix, ridges, faces, lambda: ("cubical complex", sorted(chain(*cubes))), below
    )


def matrix_boundary(
    dimension: int,
    matrices: list[SparseMatrix],
    points: Points | None = None,
    hidden: HiddenFaces | None = None,
) -> Boundary:
    """Return the first of a chain of boundary maps, listed from that dimension downwards."""
    matrix, *below = matrices
    if not below and dimension == 1 and matrix.nrows:
        if not any(sum(column.values()) for column in matrix.columns):
            below = [_augmentation(matrix.nrows)]
    return Boundary(
        matrix,
        Cells(dimension - 1, matrix.nrows),
        Cells(dimension, matrix.ncols),
        lambda: ("cell complex", dimension, [m.plain() for m in (matrix, *below)], points, hidden),
        lambda: matrix_boundary(dimension - 1, below, None, hidden) if below else None,
        lambda: points,
        hidden_faces=hidden,
    )


class NamedVertices(VertexSets):
    """The vertices of a graph. Each is its own name, and not a tuple that holds that name."""

    def _label(self, position: int) -> Cell:
        return self.vertices[position]

    def kind(self) -> type:
        """The vertices 0, 1, ... are the same, whether those are their names or their numbers."""
        return Cells

    def find(self, cell: Any) -> int | None:
        """Return the position of a vertex. A tuple or a ``Simplex`` with one vertex counts too."""
        position = None if self._is_a_mask(cell) else self._find_vertices([cell])
        return super().find(cell) if position is None else position

    def plain(self, position: int) -> Vertex:
        """Return the name of a vertex."""
        return self.vertices[position]

    def members(self, cells: CellSet) -> CellSet:
        """A graph stands for its vertices."""
        return list(cells) if is_graph(cells) else super().members(cells)


def graph_boundary(
    vertices: list[Vertex], matrix: SparseMatrix, points: Points | None, hidden: HiddenFaces | None
) -> Boundary:
    """Return the boundary map of a graph whose vertices keep their names. Its edges go by position."""
    named = NamedVertices(0, [(k,) for k in range(len(vertices))], vertices)
    layers = [Cells(1, matrix.ncols), named, Cells(-1, 1)]
    level = listed_level([matrix, _augmentation(len(vertices))], layers)
    return tower(level, lambda: ("graph", vertices, matrix.plain(), points, hidden), points, hidden)


def _augmentation(size: int) -> SparseMatrix:
    return SparseMatrix(1, [{0: 1} for _ in range(size)])


def _all_faces(source: DeltaComplex | SimplicialSet_finite) -> HiddenFaces:
    """Return the faces of each cell. A degenerate face counts as the smaller cell that it repeats."""
    if isinstance(source, DeltaComplex):
        cells = ((d, j, c) for d, own in source.cells().items() if d > 0 for j, c in enumerate(own))
        return {(d, j): [(d - 1, int(i)) for i in cell] for d, j, cell in cells}
    layers = ((d, source.n_cells(d)) for d in range(source.dimension() + 1))
    place = {cell: (d, j) for d, own in layers for j, cell in enumerate(own)}
    faces = {at: source.faces(cell) for cell, at in place.items() if at[0]}
    return {at: [place[face.nondegenerate()] for face in own] for at, own in faces.items()}


def _hidden(faces: HiddenFaces, matrices: list[SparseMatrix]) -> HiddenFaces:
    """Return those of the faces that have no entry in the matrices, which end in dimension 1."""
    found: HiddenFaces = {}
    for (d, j), own in faces.items():
        if missing := set(own) - {(d - 1, i) for i in matrices[-d].columns[j]}:
            found[int(d), j] = sorted((int(k), i) for k, i in missing)
    return found


def _chain_boundary(chains: ChainComplex_class, faces: HiddenFaces | None = None) -> Boundary:
    if chains.base_ring() is not ZZ:
        raise ValueError(f"the chain complex must be over the integers, not {chains.base_ring()}")
    if chains.grading_group() is not ZZ or chains.degree_of_differential() != -1:
        cause = f"the differential must have degree -1, not {chains.degree_of_differential()}"
        advice = "pass degree=-1 to ChainComplex, or take dual() of a cochain complex"
        raise ValueError(f"{cause}: {advice}")
    degrees = sorted(map(int, chains.nonzero_degrees()))
    if not degrees:
        raise ValueError("the zero chain complex has no cell, and so no forests")
    top = degrees[-1]
    if degrees == [0]:
        return matrix_boundary(0, [_augmentation(chains.free_module_rank(0))])
    steps = range(top, min(degrees[0], top - 1), -1)
    matrices = [SparseMatrix.from_sage(chains.differential(k)) for k in steps]
    if steps[-1] == 0 and is_row_of_ones(matrices[-1]):
        # This chain complex has a true cell in degree -1, not an added augmentation. A zero map out of that
        # cell records the difference.
        matrices.append(SparseMatrix(0, [{}]))
    return matrix_boundary(top, matrices, None, faces and _hidden(faces, matrices))


def _integer_matrix(matrix: Matrix) -> SparseMatrix:
    ring = matrix.base_ring()
    if not ring.is_exact() or ring.characteristic() != 0:
        raise ValueError(f"the matrix must be over the integers, not {ring}")
    for place, entry in matrix.dict().items():
        if entry not in ZZ:
            raise ValueError(f"the matrix must be over the integers, but has {entry} at {place}")
    return SparseMatrix.from_sage(matrix.change_ring(ZZ))


def _integer_array(array: Any) -> SparseMatrix:
    if array.ndim != 2:
        raise ValueError(f"a matrix has two axes, and this array has the shape {array.shape}")
    if issparse(array):
        found = array.tocoo()
        rows, columns, values = found.row, found.col, found.data
    else:
        if np.ma.is_masked(array):
            raise ValueError("the matrix must be over the integers, but has masked entries")
        array = np.asarray(array)
        # Among other objects than numbers, one that is false need not be zero, so each is examined.
        rows, columns = (array if array.dtype.kind in "biufc" else np.ones(array.shape)).nonzero()
        values = array[rows, columns]
    sums: list[dict[int, int]] = [{} for _ in range(array.shape[1])]
    for i, j, entry in zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True):
        integer = None
        with suppress(TypeError, ValueError, OverflowError):
            integer = int(entry.real if isinstance(entry, complex) else entry)
        if integer is None or integer != entry:
            cause = f"has {quoted(entry)} at {(i, j)}"
            raise ValueError(f"the matrix must be over the integers, but {cause}")
        sums[j][i] = sums[j].get(i, 0) + integer  # SciPy may list a place twice
    return SparseMatrix(array.shape[0], [{i: a for i, a in sorted(c.items()) if a} for c in sums])


def is_matrix(source: Any) -> bool:
    """Return whether this is a matrix of Sage, NumPy or SciPy."""
    return isinstance(source, (Matrix, np.ndarray)) or issparse(source)


def boundary_of_graph(
    source: Any, vertex_names: bool, weighted: bool | None, directed: bool
) -> Boundary:
    """Return the boundary map of a graph of Sage or networkx, with its weights."""
    graph = edge_list(source).ordered()
    if not graph.vertices:
        raise ValueError(f"{quoted(source)} has no vertex, and so no forests")
    matrix, points = graph.incidence_matrix(), points_of(graph.vertices, graph.positions)
    loops = {j: u for j, (u, v, _) in enumerate(graph.edges) if u == v}
    place = {vertex: k for k, vertex in enumerate(graph.vertices if loops else ())}
    hidden = {(1, j): [(0, place[vertex])] for j, vertex in loops.items()}
    if vertex_names:
        boundary = graph_boundary(graph.vertices, matrix, points, hidden)
    else:
        boundary = matrix_boundary(1, [matrix], points, hidden)
    boundary.weights = GraphWeights.of(graph.weights(weighted), directed and graph.directed)
    return boundary


def cellular_boundary(source: Any, dimension: int | None = None) -> Boundary:
    """Return the top boundary map of a cell complex. A bare matrix has the given dimension."""
    if is_matrix(source):
        convert = _integer_matrix if isinstance(source, Matrix) else _integer_array
        return matrix_boundary(1 if dimension is None else dimension, [convert(source)])
    if is_polytopal(source):
        return polytopal_boundary(source)
    if isinstance(source, CubicalComplex):
        return cubical_boundary(cube.tuple() for cube in source.maximal_cells())
    if isinstance(source, (DeltaComplex, SimplicialSet_finite)):
        if source.dimension() < 0:
            raise ValueError(f"{quoted(source)} has no vertex, and so no forests")
        return _chain_boundary(source.chain_complex(), _all_faces(source))
    if isinstance(source, ChainComplex_class):
        return _chain_boundary(source)
    raise ValueError(
        "expected a graph, a cubical complex, a Delta-complex, a finite simplicial set, a polytope, "
        f"a chain complex or an integer matrix, not {quoted(source)}"
    )
