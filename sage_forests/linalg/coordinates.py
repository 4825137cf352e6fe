r"""
Coordinates in a cokernel that depend on the matrix alone

A Smith form comes with many isomorphisms, and each engine finds another. So the generators are
chosen first: the *essential* rows, whose unit vectors are not in the subgroup of those before them.
Their relations have one Hermite form, and a fixed procedure diagonalises that.

EXAMPLES::

    sage: from sage_forests.linalg.coordinates import Coordinates
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: H = Coordinates(SparseMatrix.from_sage(matrix([[2, 0], [0, 3], [0, 0]])))
    sage: H.orders, H.of({0: 1r}), H.of({1: 3r, 2: 5r}), H.of(H.lift([5r, -1r]))
    ([6, 0], [3, 0], [0, 5], [5, -1])
"""

from collections.abc import Sequence

from .elimination import Elimination
from .hermite import euclid, hermite_form
from .products import image_of
from .sparse import SparseMatrix, Vector, subtract_multiple


class Coordinates:
    """An isomorphism from a cokernel onto a sum of cyclic groups, of these ``orders``; 0 is infinite."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self._in_essentials: list[Vector] = []
        essential, relations = self._choose_generators(matrix)
        # Each triple says that an entry, times a factor, is taken from another entry.
        self._changes: list[tuple[int, int, int]] = []
        diagonal = self._diagonalise(list(map(dict, hermite_form(relations))))
        orders = {i: d for i, d in diagonal.items() if d > 1}
        orders |= {i: 0 for i in essential if i not in diagonal}
        self._places, self.orders = list(orders), list(orders.values())

    def _choose_generators(self, matrix: SparseMatrix) -> tuple[list[int], list[Vector]]:
        """Write each unit vector in the essential ones; return those, and their relations."""
        # The elimination gives a short presentation. Its generators get the places from `size` on.
        size, (images, known) = matrix.nrows, Elimination(matrix.transpose()).reduction()
        last = size + images.nrows - 1
        rows = ({last - k: a for k, a in row.items()} for row in known.rows())
        pivots = {max(row): row for row in rows}
        essential, relations = [], []
        for i, image in enumerate(images.columns):
            row, is_new = {last - k: a for k, a in image.items()} | {i: -1}, False
            while row and (end := max(row)) >= size:
                if end not in pivots:
                    pivots[end], row, is_new = row, {}, True
                elif row[end] % pivots[end][end]:
                    (pivots[end], row), is_new = euclid(pivots[end], row, end), True
                else:
                    row = subtract_multiple(row, row[end] // pivots[end][end], pivots[end])
            self._in_essentials.append({i: 1} if is_new else subtract_multiple(row, -1, {i: 1}))
            if is_new:
                essential.append(i)
                relations.append(row)
        return essential, relations

    def _diagonalise(self, rows: list[Vector]) -> dict[int, int]:
        """Return the invariant factor at each pivot's place. The pivot is the first least entry."""
        diagonal = {}
        while rows:
            _, k, i = min((abs(a), k, i) for k, row in enumerate(rows) for i, a in row.items())
            pivot_row = rows.pop(k)
            pivot = pivot_row[i]
            rows = [subtract_multiple(row, row.get(i, 0) // pivot, pivot_row) for row in rows]
            for j, factor in sorted((j, a // pivot) for j, a in pivot_row.items() if j != i):
                self._changes.append((i, factor, j))
                rows = [subtract_multiple(r, factor, {j: r[i]}) if i in r else r for r in rows]
                pivot_row = subtract_multiple(pivot_row, factor, {j: pivot})
            if len(pivot_row) > 1 or any(i in row for row in rows):
                rows.append(pivot_row)
            elif rest := next((row for row in rows if any(a % pivot for a in row.values())), None):
                rows.insert(0, subtract_multiple(pivot_row, -1, rest))
            else:
                diagonal[i] = abs(pivot)
        return diagonal

    def of(self, vector: Vector) -> list[int]:
        """Return the coordinates of a vector's class."""
        total = image_of(SparseMatrix(len(self._in_essentials), self._in_essentials), vector)
        for i, factor, j in self._changes:
            total[j] = total.get(j, 0) - factor * total.get(i, 0)
        found = (total.get(i, 0) for i in self._places)
        return [a % d if d else a for a, d in zip(found, self.orders, strict=True)]

    def lift(self, coordinates: Sequence[int]) -> Vector:
        """Return a vector of the class with these coordinates."""
        vector = dict(zip(self._places, coordinates, strict=True))
        for i, factor, j in reversed(self._changes):
            vector[j] = vector.get(j, 0) + factor * vector.get(i, 0)
        return vector
