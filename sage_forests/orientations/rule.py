r"""
Classes, partners and survivors of the perfect matchings of a matrix

This sets up the :mod:`walk <sage_forests.orientations.bumping>` for a square matrix with the entries
0 and `\pm 1`. A matching is a list that gives each row its column.

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.orientations.rule import Rule
    sage: rule = Rule(SparseMatrix.from_sage(matrix([[1, 1], [1, -1]])))
    sage: [rule.class_of(rule.survivor([k])) for k in (0r, 1r)], rule.partner([0, 1])
    ([[0], [1]], None)
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from ..linalg.coordinates import Coordinates
from ..linalg.leading import LeadingMinors
from ..linalg.matchings import maximum_matching
from ..linalg.peeling import Peeling
from ..linalg.sparse import SparseMatrix
from ..support.progress import counted_steps
from .bumping import BumpingWalk, Path

_TITLE = "bumping arrows"


class Rule:
    """What all the walks of one matrix share. Each part is computed when it is first needed."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self._matrix, self._size = matrix, matrix.nrows
        self._paths = [sorted(column.items(), reverse=True) for column in matrix.columns]

    @cached_property
    def _has_one_matching(self) -> bool:
        """Whether the matrix is triangular in some order, as for a graph. Then no walk is needed."""
        return not Peeling(self._matrix, range(self._size)).left()

    @cached_property
    def _coordinates(self) -> Coordinates:
        return Coordinates(self._matrix)

    @cached_property
    def _minors(self) -> LeadingMinors:
        return LeadingMinors(self._matrix)

    @cached_property
    def _infinite_row(self) -> int | None:
        """The first row of infinite order in the cokernel, if there is one."""
        free = self._coordinates.orders.count(0)
        rows = range(self._size if free else 0)
        return next((i for i in rows if any(self._coordinates.of({i: 1})[-free:])), None)

    @cached_property
    def _order(self) -> tuple[list[int], list[int], list[Path]]:
        """The rows and the columns as the walks number them, and the paths in those numbers."""
        rows, columns = list(range(self._size)), list(range(self._size))
        if self._infinite_row is None:
            columns = self._minors.columns
        else:
            rows.append(rows.pop(self._infinite_row))
        number = {i: k for k, i in enumerate(rows)}
        return rows, columns, [[(number[i], sign) for i, sign in self._paths[j]] for j in columns]

    def _placed(self, matching: Sequence[int]) -> tuple[list[int], list[int]]:
        """Return each face's position in the middle of its row's step, and the corner `x`."""
        positions, corner = [0] * self._size, [0] * self._size
        for row, face in enumerate(matching):
            for k, (i, sign) in enumerate(self._paths[face]):
                if i == row:
                    positions[face] = 2 * k + 1
                    corner[i] += min(sign, 0)
                    break
                corner[i] += sign
        return positions, corner

    def corner(self, matching: Sequence[int]) -> list[int]:
        """Return a vector of a matching's class."""
        return self._placed(matching)[1]

    def class_of(self, matching: Sequence[int]) -> list[int]:
        """Return the coordinates of a matching's class."""
        return self._coordinates.of(dict(enumerate(self.corner(matching))))

    def walk_from(self, matching: Sequence[int]) -> tuple[BumpingWalk, list[int], list[int]]:
        """Return the walk from a matching, with the row and the column for each of its numbers."""
        positions, corner = self._placed(matching)
        (rows, columns, paths), signs = self._order, None
        if self._infinite_row is None:
            signs = self._minors.signs
            for face, turns in enumerate(self._minors.floor_of_solution(corner)):
                positions[face] -= 2 * len(self._paths[face]) * turns
        face_number = {j: k for k, j in enumerate(columns)}
        holders = [face_number[matching[i]] for i in rows]
        walk = BumpingWalk(paths, [positions[j] for j in columns], holders, [0] * self._size, signs)
        return walk, rows, columns

    def partner(self, matching: Sequence[int]) -> list[int] | None:
        """Return the other end of a matching's walk, or ``None`` if that is the origin."""
        if self._has_one_matching:
            return None
        walk, rows, columns = self.walk_from(matching)
        _finish(walk.from_the_top())
        if walk.at_origin:
            return None
        return [columns[face] for _, face in sorted(zip(rows, walk.holders, strict=True))]

    def survivor(self, coordinates: Sequence[int]) -> list[int]:
        """Return the end of the walk from the origin, for a class of a nonsingular matrix."""
        lift = self._coordinates.lift(coordinates) if coordinates else {}
        return self.survivor_of_vector([lift.get(i, 0) for i in range(self._size)])

    def survivor_of_vector(self, vector: Sequence[int]) -> list[int]:
        """Return the survivor of a vector's class."""
        if self._has_one_matching:
            return maximum_matching(self._matrix)
        corner, (_, columns, paths) = list(vector), self._order
        for face, turns in enumerate(self._minors.floor_of_solution(corner)):
            for i, sign in self._paths[face]:
                corner[i] -= sign * turns
        offsets = [-2 * x - 1 for x in corner]
        walk = BumpingWalk(paths, [0] * self._size, [0] * self._size, offsets, self._minors.signs)
        _finish(walk.from_the_origin())
        return [columns[face] for face in walk.holders]


def _finish(bumps: Iterator[None]) -> None:
    with counted_steps(_TITLE) as show:
        for count, _ in enumerate(bumps):
            if not count % 2**14:
                show(count)
