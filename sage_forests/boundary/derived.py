r"""
Quotients and contractions

Both keep some top faces under their own names, and multiply the boundary matrix from the left by a
*projection*. That of a quotient picks the rows outside a subcomplex: this is `G/R`, after Lemma 14 of
[BK2016]_. That of a contraction takes the integer combinations of rows that vanish on a forest.

A quotient or a contraction of such a complex is made from the first complex again, with the product of the
projections. So nothing is nested, however many steps are taken.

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

from itertools import zip_longest

from sage.rings.rational_field import QQ

from ..linalg.elimination import Elimination
from ..linalg.products import matrix_product
from ..linalg.sparse import SparseMatrix, Vector, complement, subtract_multiple
from ..storage import StoredForm
from ..support.limits import collector_paused
from .cells import Cells, RemainingCells
from .labelled import Ambient, Boundary
from .towers import Level, level_of, tower

# The positions of some cells, by dimension from the top down.
Removed = list[list[int]]


@collector_paused()
def _quotient_level(boundary: Boundary, removed: list[list[int]], is_top: bool = False) -> Level:
    """Return one level of a quotient. The boundary of each cell that is removed is removed too."""
    matrix, (faces, ridges, *lower) = boundary.matrix, [*removed, [], []][: max(len(removed), 2)]
    ridges = sorted({*ridges, *matrix.rows_met(faces)})
    rows, columns = complement(ridges, matrix.nrows), complement(faces, matrix.ncols)
    closed = [faces, ridges, *lower] if is_top else None
    projection: list[Vector] = [{} for _ in range(matrix.nrows)]
    for k, i in enumerate(rows):
        projection[i][k] = 1
    return Level(
        matrix.submatrix(rows, columns),
        RemainingCells(boundary.ridges, rows),
        RemainingCells(boundary.faces, columns),
        lambda: _quotient_level(boundary.lower, [ridges, *lower]) if boundary.lower else None,
        Ambient(boundary, columns, SparseMatrix(len(rows), projection), [], closed),
    )


def _first_complex(boundary: Boundary) -> Ambient | None:
    """Return how a complex was made from the first one, unless it is that one. A skeleton starts afresh."""
    ambient = boundary.ambient
    return None if ambient is None or ambient.removed is None else ambient


def _below(boundary: Boundary, depth: int) -> Boundary:
    return _below(boundary.lower, depth - 1) if depth and boundary.lower else boundary


def _removed_in_all(boundary: Boundary, earlier: Ambient, removed: Removed) -> Removed:
    """Return the cells that earlier quotients and this one remove, by their positions in the first complex."""
    faces, ridges, *lower = removed
    if boundary.ridges.are_combinations:
        # These ridges are no cells of the first complex, but their boundaries consist of such cells.
        met = boundary.lower.matrix.rows_met(ridges) if boundary.lower else []
        ridges, lower = [], [met + sum(lower[:1], []), *lower[1:]]
    found = [[earlier.faces[j] for j in faces]]
    for depth, own in enumerate((ridges, *lower)):
        if own and earlier.removed:
            cells = _below(boundary, depth).ridges
            assert isinstance(cells, RemainingCells)
            own = [cells.positions[k] for k in own]
        found.append(own)
    pairs = zip_longest(found, earlier.removed or (), fillvalue=list[int]())
    return [sorted({*new, *old}) for new, old in pairs]


def quotient_boundary(boundary: Boundary, removed: list[list[int]]) -> Boundary:
    """Return the boundary map without the subcomplex that some cells generate, listed from the top down."""
    level = _quotient_level(boundary, removed, is_top=True)
    if (earlier := _first_complex(boundary)) is None:
        return tower(level, lambda: ("quotient", boundary, removed))
    step, ridges = level.ambient, boundary.ridges
    assert step and step.removed is not None and isinstance(level.ridges, RemainingCells)
    removed = _removed_in_all(boundary, earlier, step.removed)
    if not ridges.are_combinations:
        return quotient_boundary(earlier.boundary, removed)
    numbers = len(ridges.whole_cells()), [int(ridges[i]) for i in level.ridges.positions]
    projection = matrix_product(step.projection, earlier.projection)
    return minor_boundary(earlier.boundary, earlier.forced, removed, projection, numbers)


def vanishing_combinations(boundary: Boundary, forest: list[int]) -> SparseMatrix:
    """Return rows that are a basis of the integer combinations of the ridges that vanish on a forest."""
    rows = Elimination(boundary.matrix.with_columns(forest).transpose()).kernel_lattice().rows()
    return SparseMatrix(len(boundary.ridges), sorted(rows, key=min)).transpose()


def _induced(lower: SparseMatrix, projection: SparseMatrix) -> SparseMatrix:
    """Return the matrix whose product with the projection is ``lower``."""
    found: dict[int, Vector] = {}
    # Nearly every new ridge is the image of an old one, and has its boundary.
    for column, image in zip(lower.columns, projection.columns, strict=True):
        for k, sign in image.items() if len(image) == 1 else ():
            if abs(sign) == 1:
                found[k] = subtract_multiple({}, -sign, column)
    if unknown := complement(found, projection.nrows):
        known = SparseMatrix(lower.nrows, [found.get(k, {}) for k in range(projection.nrows)])
        used = [i for i, image in enumerate(projection.columns) if not image.keys() <= found.keys()]
        images = matrix_product(known, projection.with_columns(used)).columns
        given = (lower.columns[i] for i in used)
        rests = [subtract_multiple(own, 1, a) for own, a in zip(given, images, strict=True)]
        system = projection.submatrix(unknown, used).to_sage().change_ring(QQ)
        solved = system.solve_left(SparseMatrix(lower.nrows, rests).to_sage())
        found.update(zip(unknown, SparseMatrix.from_sage(solved).columns, strict=True))
    return SparseMatrix(lower.nrows, [found[k] for k in range(projection.nrows)])


@collector_paused()
def minor_boundary(
    boundary: Boundary,
    forced: list[int],
    removed: list[list[int]],
    projection: SparseMatrix,
    numbers: tuple[int, list[int]] | None = None,
) -> Boundary:
    """
    Return the boundary map after one contraction or more, and any quotients. :class:`Ambient` has the arguments.

    If a quotient came last, ``numbers`` says how many ridges the last contraction made, and which are left.
    """
    columns = complement([*forced, *sum(removed[:1], [])], len(boundary.faces))
    ridges = Cells(boundary.dimension - 1, numbers[0] if numbers else projection.nrows)
    ridges.are_combinations = True
    ridges = RemainingCells(ridges, numbers[1]) if numbers else ridges

    def below() -> Level | None:
        if (lower := boundary.lower) is None or (level := level_of(lower)) is None:
            return None
        if removed:
            met = [*lower.matrix.rows_met(removed[1]), *sum(removed[2:3], [])]
            level = _quotient_level(lower, [[], met, *removed[3:]])
        return Level(_induced(level.matrix, projection), level.ridges, ridges, level.below)

    def describe() -> StoredForm:
        # The projection is stored, since another release may choose another basis.
        data = boundary, forced, projection.plain()
        return ("minor", *data, removed, numbers) if removed else ("contraction", *data)

    matrix = matrix_product(projection, boundary.matrix.with_columns(columns))
    ambient = Ambient(boundary, columns, projection, forced, removed)
    faces = RemainingCells(boundary.faces, columns)
    return tower(Level(matrix, ridges, faces, below, ambient), describe)


@collector_paused()
def contraction_boundary(boundary: Boundary, forest: list[int], rows: SparseMatrix) -> Boundary:
    """Return the boundary map of the other faces, given the :func:`vanishing_combinations` of a forest."""
    if (earlier := _first_complex(boundary)) is None:
        return minor_boundary(boundary, forest, [], rows)
    forced = sorted([*earlier.forced, *(earlier.faces[j] for j in forest)])
    projection = matrix_product(rows, earlier.projection)
    return minor_boundary(earlier.boundary, forced, earlier.removed or [], projection)
