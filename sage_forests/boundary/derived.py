r"""
Quotients and contractions

Both keep some top faces under their own names, and multiply the boundary matrix from the left by a
*projection*. That of a quotient picks the rows outside a subcomplex: this is `G/R`, after Lemma 14 of
[BK2016]_. That of a contraction takes the integer combinations of rows that vanish on a forest.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex([[0, 1], [1, 2], [0, 2]])
    sage: X.quotient([0]).boundary_matrix()
    [ 1  0 -1]
    [ 0  1  1]
    sage: X.contraction([[0, 1]]).boundary_matrix()
    [-1 -1]
    [ 1  1]
"""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix, Vector, complement, minus
from ..support.arguments import quoted
from ..support.internals import places_in_ambient_complex
from ..support.limits import collector_paused
from .cells import Cells, Part
from .cellular import cellular_boundary
from .labelled import Ambient, Boundary
from .towers import Level, level_of, tower


def subcomplex_positions(boundary: Boundary, given: Any) -> list[list[int]]:
    """Return the positions of the cells of a subcomplex, or of some ridges, by dimension from the top down."""
    ambient, places = places_in_ambient_complex(given)
    if ambient is not None and cellular_boundary(ambient).same_as(boundary):
        return [sorted(places.get(d, ())) for d in range(boundary.dimension, -1, -1)]
    if boundary.ridges.members(given) is given:
        try:
            return [[], boundary.ridges.indices(given)]
        except ValueError as error:
            raise ValueError(
                f"a quotient needs a subcomplex or a set of ridges, but {error}; to take out cells "
                "of another dimension, pass them as a complex"
            ) from None
    size = getattr(given, "dimension", None) or getattr(given, "dim", None)
    dimension = size() if size else int(given.size() > 0)  # a graph has no dimension()
    layers = [boundary.faces, *(level.ridges for level in boundary.levels())]
    try:
        if dimension > boundary.dimension:
            raise ValueError(
                f"it has the dimension {dimension}, and the complex {boundary.dimension}"
            )
        return [
            cells.indices(given) if 0 <= cells.dimension <= dimension else [] for cells in layers
        ]
    except ValueError as error:
        raise ValueError(f"{quoted(given)} is not a subcomplex: {error}") from None


@collector_paused()
def _quotient_level(boundary: Boundary, removed: list[list[int]]) -> Level:
    """Return one level of a quotient. The boundary of each cell that is removed is removed too."""
    matrix, (faces, ridges, *lower) = boundary.matrix, [*removed, [], []][: max(len(removed), 2)]
    ridges = sorted({*ridges, *matrix.rows_met(faces)})
    rows, columns = complement(ridges, matrix.nrows), complement(faces, matrix.ncols)
    projection: list[Vector] = [{} for _ in range(matrix.nrows)]
    for k, i in enumerate(rows):
        projection[i][k] = 1
    return Level(
        matrix.submatrix(rows, columns),
        Part(boundary.ridges, rows),
        Part(boundary.faces, columns),
        lambda: _quotient_level(boundary.lower, [ridges, *lower]) if boundary.lower else None,
        Ambient(boundary, columns, SparseMatrix(len(rows), projection)),
    )


def quotient_boundary(boundary: Boundary, removed: list[list[int]]) -> Boundary:
    """Return the boundary map without the subcomplex that some cells generate, listed from the top down."""
    level = _quotient_level(boundary, removed)
    return tower(level, lambda: ("quotient", boundary.snapshot, removed, None, None))


def vanishing_combinations(boundary: Boundary, forest: list[int]) -> SparseMatrix:
    """Return rows that are a basis of the integer combinations of the ridges that vanish on a forest."""
    rows = Elimination(boundary.matrix.with_columns(forest).transpose()).kernel_lattice().rows()
    return SparseMatrix(len(boundary.ridges), sorted(rows, key=min)).transpose()


def _times(matrix: SparseMatrix, column: Vector) -> Vector:
    total: Vector = {}
    for i, entry in column.items():
        for k, factor in matrix.columns[i].items():
            total[k] = total.get(k, 0) + entry * factor
    return {k: total[k] for k in sorted(total) if total[k]}


def _induced(lower: SparseMatrix, projection: SparseMatrix) -> SparseMatrix:
    """Return the matrix whose product with the projection is ``lower``."""
    found: dict[int, Vector] = {}
    # Nearly every new ridge is the image of an old one, and has its boundary.
    for column, image in zip(lower.columns, projection.columns, strict=True):
        for k, sign in image.items() if len(image) == 1 else ():
            if abs(sign) == 1:
                found[k] = minus({}, -sign, column)
    if unknown := complement(found, projection.nrows):
        known = SparseMatrix(lower.nrows, [found.get(k, {}) for k in range(projection.nrows)])
        used = [i for i, image in enumerate(projection.columns) if not image.keys() <= found.keys()]
        rests = [minus(lower.columns[i], 1, _times(known, projection.columns[i])) for i in used]
        system = projection.submatrix(unknown, used).to_sage().change_ring(QQ)
        solved = system.solve_left(SparseMatrix(lower.nrows, rests).to_sage())
        found.update(zip(unknown, SparseMatrix.from_sage(solved).columns, strict=True))
    return SparseMatrix(lower.nrows, [found[k] for k in range(projection.nrows)])


@collector_paused()
def contraction_boundary(
    boundary: Boundary, forest: list[int], projection: SparseMatrix
) -> Boundary:
    """Return the boundary map of the other faces, given the :func:`vanishing_combinations` of a forest."""
    columns = complement(forest, len(boundary.faces))
    ridges = Cells(boundary.dimension - 1, projection.nrows)

    def below() -> Level | None:
        if (lower := boundary.lower) is None:
            return None
        matrix = _induced(lower.matrix, projection)
        return Level(matrix, lower.ridges, ridges, lambda: level_of(lower.lower))

    images = [_times(projection, boundary.matrix.columns[j]) for j in columns]
    level = Level(
        SparseMatrix(len(ridges), images),
        ridges,
        Part(boundary.faces, columns),
        below,
        Ambient(boundary, columns, projection),
    )
    # The projection is stored, since another release may choose another basis.
    return tower(
        level,
        lambda: ("contraction", boundary.snapshot, forest, projection.plain(), None, None),
    )
