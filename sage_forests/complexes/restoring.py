r"""
Rebuilding stored objects

A saved object is a call ``sage_forests.storage.restore(version, kind, *data)``. Each kind below is part of that
format, and stays readable in later releases. A *cell* is a tuple of vertices, a tuple of intervals, a vertex of a
graph or a position. A *matrix* is ``(rows, columns of (row, entry))``. Lists by dimension go from the top down.

The data of a complex end in its name and its weights. The weights of a simplicial complex are pairs of an edge and a
label. Those of any other are the list of the labels and whether they are directed. *Points* are the coordinates of
the vertices, and *hidden faces* are those of :mod:`~sage_forests.boundary.subcomplexes`. Each of these may be
``None``. Before the name come:

- ``simplicial complex``: the vertices in the order that orients faces, the facets as indices into them,
  whether it is immutable, and the points
- ``cubical complex``: the cubes
- ``lattice``: the shape, the dimension, and whether it is periodic
- ``cell complex``: the dimension, the boundary matrices, the points and the hidden faces
- ``graph``: the names of the vertices, the boundary matrix, the points and the hidden faces
- ``polytopal complex``: the vertices, the cells of each dimension as indices into them, the boundary matrices,
  the exact coordinates and the points
- ``quotient``: the whole complex, and by dimension the positions of cells that generate the subcomplex
- ``contraction``: the whole complex, the positions of the forest, and the matrix from the old ridges to the new
- ``minor``: the data of a contraction, then the positions of a quotient and, if a quotient came last, the number
  of the contraction's ridges with the list of those that are left
- ``skeleton``: a complex of one of the last five kinds, and the dimension

The data of the next five kinds begin with their complex.

- ``rooted forest``: the cells of the forest, and those of the root
- ``fitting orientation``: the pairs ``(ridge, face)``
- ``strip``: the ridges, and the faces
- ``recursive orientation``: the pairs in each dimension
- ``enumerated set``, which includes a code: the name of the method, and its arguments
- ``abelian group``: only the invariant factors, of a group that has over 24 or was made in a thread
- ``attributes``: only their names, a pickle of their dictionary, and the objects that it refers to by number.
  It is part of the state of the pickle, beside the other attributes.

EXAMPLES::

    sage: from sage_forests.storage import restore
    sage: restore(8, 'lattice', [2r, 3r], 1r, True, 'A torus', None)
    A torus
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..boundary.access import boundary_of
from ..boundary.cellular import cubical_boundary, graph_boundary, matrix_boundary
from ..boundary.derived import contraction_boundary, minor_boundary, quotient_boundary
from ..boundary.graphs import GraphWeights
from ..boundary.labelled import Boundary
from ..boundary.lattices import lattice_boundary
from ..boundary.polytopes import signed_boundary
from ..linalg.groups import abelian_group
from ..linalg.sparse import PlainMatrix, SparseMatrix
from ..orientations.orientation import FittingOrientation
from ..orientations.recursive import RecursiveOrientation, levels, recursive_arrows
from ..orientations.strip import Strip
from ..storage import BUILDERS
from ..storage.attributes import unsealed
from ..support.internals import named
from .cellular import ForestCellComplex
from .methods import AllMethods, public_methods
from .simplicial import ForestComplex


def _cell_complex(
    build: Callable[..., Boundary], readers: list[Any], *data: Any
) -> ForestCellComplex:
    """Return a cell complex. ``build`` gets the data before the name, the first of them through ``readers``."""
    *own, name, weights = data
    own[: len(readers)] = (read(part) for read, part in zip(readers, own, strict=False))
    complex_ = ForestCellComplex(build(*own))
    boundary_of(complex_).weights = weights and GraphWeights(*weights)
    return named(complex_, name)


def _matrices(matrices: list[PlainMatrix]) -> list[SparseMatrix]:
    return list(map(SparseMatrix.from_plain, matrices))


def _minor(whole: Boundary, forced: Any, rows: PlainMatrix, removed: Any, numbers: Any) -> Boundary:
    return minor_boundary(whole, forced, removed, SparseMatrix.from_plain(rows), numbers)


def _skeleton(whole: Boundary, dimension: int) -> Boundary:
    return next(level for level in whole.levels() if level.dimension == dimension)


def _orientation(complex_: Any, arrows: list[Any]) -> FittingOrientation:
    boundary = boundary_of(complex_)
    root = boundary.ridges.subset(boundary.ridges.indices_outside(r for r, _ in arrows))
    return AllMethods.fitting_orientations(complex_, [f for _, f in arrows], root)(dict(arrows))


def _strip(complex_: Any, ridges: list[Any], faces: list[Any]) -> Strip:
    whole = boundary_of(complex_)
    return Strip(whole, [*map(whole.ridges.index, ridges)], [*map(whole.faces.index, faces)])


def _recursive(complex_: Any, pairs_by_level: list[Any]) -> RecursiveOrientation:
    boundary = boundary_of(complex_)
    arrows = [
        sorted((level.ridges.index(ridge), level.faces.index(face)) for ridge, face in pairs)
        for level, pairs in zip(levels(boundary), pairs_by_level, strict=False)
    ]
    return RecursiveOrientation(boundary, recursive_arrows(boundary, arrows))


_BOUNDARIES: dict[str, tuple[Callable[..., Boundary], list[Any]]] = {
    "cubical complex": (cubical_boundary, []),
    "lattice": (lattice_boundary, []),
    "cell complex": (matrix_boundary, [int, _matrices]),
    "graph": (graph_boundary, [list, SparseMatrix.from_plain]),
    "polytopal complex": (signed_boundary, [list, list, _matrices]),
    "quotient": (quotient_boundary, [boundary_of]),
    "contraction": (contraction_boundary, [boundary_of, list, SparseMatrix.from_plain]),
    "minor": (_minor, [boundary_of]),
    "skeleton": (_skeleton, [boundary_of]),
}
BUILDERS |= {kind: partial(_cell_complex, *way) for kind, way in _BOUNDARIES.items()}
# The methods are called as functions, since a contraction refuses some of them.
BUILDERS |= {
    "simplicial complex": ForestComplex._from_stored_,
    "rooted forest": AllMethods.rooted_forest,
    "fitting orientation": _orientation,
    "strip": _strip,
    "recursive orientation": _recursive,
    "enumerated set": lambda X, method, arguments: public_methods()[method](X, *arguments),
    "abelian group": lambda factors: abelian_group([d for d in factors if d], factors.count(0)),
    "attributes": unsealed,
}
