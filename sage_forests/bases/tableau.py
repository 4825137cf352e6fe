r"""
A matrix in echelon form from the right, and its contractions

The columns are put in some order, and each row *ends* at its last nonzero position; the ends are distinct.
The columns from a position on then have as their rank the number of rows that end there or later. A search
that picks columns from left to right can read off whether it may still succeed, so it meets no dead end.

EXAMPLES::

    sage: from sage_forests.bases.tableau import Tableau, contract
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[1, 0, 1, 1], [0, 1, 1, 2]]))
    sage: T = Tableau.of(Elimination(A), dual=False, order=range(4))
    sage: [(end, sorted(row.items())) for end, row in T.rows]
    [(2, [(0, -2), (1, 1), (2, -1)]), (3, [(0, -1), (1, 1), (3, 1)])]
    sage: [end for end, row in contract(T.rows, 0)[0]]
    [3]
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import gcd, lcm

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix, Vector, complement

Rows = list[tuple[int, Vector]]


def standard_form(elimination: Elimination, dual: bool) -> tuple[SparseMatrix, list[int]]:
    """
    Return a matrix with the same bases (their complements, if ``dual``), and one basis.

    The rows are independent, and the matrix is diagonal on that basis.
    """
    circuits, free = elimination.circuits, elimination.free_columns()
    if dual:
        return circuits, free
    scales = [circuits.columns[j][k] for k, j in enumerate(free)]
    basis = sorted(elimination.pivot_columns)
    rows = []
    for j in basis:
        column = circuits.columns[j]
        common = lcm(*(scales[k] for k in column))
        rows.append({free[k]: -a * common // scales[k] for k, a in column.items()} | {j: common})
    return SparseMatrix(circuits.ncols, rows).transpose(), basis


def cancel(row: Vector, pivot_row: Vector, position: int, start: int) -> tuple[Vector, int, int]:
    """
    Clear ``row`` at ``position`` with ``pivot_row``, keeping the entries from ``start`` on.

    Return the new row, and what ``row`` was multiplied and divided by.
    """
    pivot, entry = pivot_row[position], row[position]
    if pivot < 0:
        pivot, entry = -pivot, -entry
    result = {k: pivot * a for k, a in row.items() if k >= start}
    for k, a in pivot_row.items():
        if k >= start:
            if value := result.get(k, 0) - entry * a:
                result[k] = value
            else:
                del result[k]
    if pivot != 1 and (content := gcd(*result.values())) > 1:
        return {k: a // content for k, a in result.items()}, pivot, content
    return result, pivot, 1


def echelon_rows(matrix: SparseMatrix, order: Sequence[int]) -> Rows:
    """Return the reduced echelon form from the right of independent rows, on ordered columns."""
    by_end: dict[int, Vector] = {}
    for row in matrix.with_columns(order).rows():
        while (end := max(row)) in by_end:
            row = cancel(row, by_end[end], end, 0)[0]
        by_end[end] = row
    for end in sorted(by_end):
        for other in [k for k in by_end[end] if k != end and k in by_end]:
            by_end[end] = cancel(by_end[end], by_end[other], other, 0)[0]
    return sorted(by_end.items())


def contract(rows: Rows, position: int) -> tuple[Rows, int, int]:
    """
    Put a position into the basis, and give up those before it.

    Return the rows left, and the numerator and denominator of the factor that the
    determinant gains. The denominator is 0 if the column there is zero.
    """
    pivot_row = None
    left: Rows = []
    numerator = denominator = 1
    for item in rows:
        end, row = item
        if end < position:
            continue
        if position not in row:
            left.append(item)
        elif pivot_row is None:
            # With the row that ends first as the pivot, the ends of the other rows do not move.
            pivot_row = row
            numerator = abs(row[position])
        else:
            row, multiplier, divisor = cancel(row, pivot_row, position, position + 1)
            left.append((end, row))
            numerator *= divisor
            denominator *= multiplier
    return left, numerator, 0 if pivot_row is None else denominator


def next_positions(rows: Rows, start: int, wanted: int) -> list[int]:
    """Return the positions from ``start`` on that can be the first of ``wanted`` more."""
    last = rows[-wanted][0]
    return sorted(k for k in set().union(*(row for _, row in rows)) if start <= k <= last)


@dataclass(frozen=True)
class Tableau:
    """Echelon rows over positions, with the column of the matrix that each position holds."""

    rows: Rows
    order: Sequence[int]
    dual: bool

    @classmethod
    def of(cls, elimination: Elimination, dual: bool, order: Sequence[int] = ()) -> Tableau:
        """Return the tableau in the given order, or in one that needs no further elimination."""
        matrix, basis = standard_form(elimination, dual)
        order = order or complement(basis, matrix.ncols) + basis
        return cls(echelon_rows(matrix, order), order, dual)

    def columns(self, positions: Iterable[int]) -> list[int]:
        """Return the columns of the matrix that a choice of positions stands for."""
        chosen = [self.order[k] for k in positions]
        return complement(chosen, len(self.order)) if self.dual else chosen
