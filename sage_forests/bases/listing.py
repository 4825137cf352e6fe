r"""
Listing independent sets and bases, lazily and without dead ends

EXAMPLES::

    sage: from sage_forests.bases.listing import independent_sets
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[1, 0, 1, 2], [0, 1, 1, 2]])))
    sage: sorted(sorted(basis) for basis in independent_sets(E, 2))
    [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3]]
"""

from collections.abc import Iterator
from itertools import islice

from ..linalg.duality import prefers_dual
from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix
from .tableau import Rows, Tableau, contract, next_positions


def independent_sets(elimination: Elimination, size: int) -> Iterator[list[int]]:
    """Yield the independent sets of ``size`` columns, in an order that the matrix determines."""
    rank = elimination.rank
    if size > rank:
        return
    # The search would find these columns first, so they are yielded before the tableau is built.
    yield sorted(elimination.pivot_columns)[rank - size :]
    if size == 0 or size == elimination.matrix.ncols:
        return
    dual = size == rank and prefers_dual(elimination.rank, elimination.corank)
    tableau = Tableau.of(elimination, dual)
    choices = _choices(tableau.rows, elimination.corank if dual else size)
    yield from map(tableau.columns, islice(choices, 1, None))


def on_their_rows(matrix: SparseMatrix, columns: list[int]) -> tuple[Elimination, list[int]]:
    """Return the rows that some columns meet, after the elimination of the transposed submatrix on them."""
    rows = matrix.rows_met(columns)
    return Elimination(matrix.submatrix(rows, columns).transpose()), rows


def nonzero_minors(elimination: Elimination, size: int) -> Iterator[tuple[list[int], list[int]]]:
    """Yield the rows and the columns of each nonsingular submatrix of one size."""
    for columns in independent_sets(elimination, size):
        transposed, rows = on_their_rows(elimination.matrix, columns)
        for chosen in independent_sets(transposed, size):
            yield [rows[k] for k in chosen], columns


def count_by_listing(elimination: Elimination, size: int) -> int:
    """Count the independent sets of a small size. The choices of the last column are counted, not listed."""

    def count(rows: Rows, start: int, wanted: int) -> int:
        positions = next_positions(rows, start, wanted)
        if wanted == 1:
            return len(positions)
        return sum(count(contract(rows, k)[0], k + 1, wanted - 1) for k in positions)

    return count(Tableau.of(elimination, dual=False).rows, 0, size) if size else 1


def _choices(rows: Rows, size: int) -> Iterator[tuple[int, ...]]:
    """Yield the independent sets of positions, from the lexicographically last down."""
    if size == 1:
        yield from ((k,) for k in reversed(next_positions(rows, 0, 1)))
        return
    stack: list[tuple[tuple[int, ...], Rows, Iterator[int]]]
    stack = [((), rows, iter(range(rows[-size][0], -1, -1)))]
    while stack:
        chosen, rows, positions = stack[-1]
        wanted = size - len(chosen) - 1
        for position in positions:
            left, _, nonzero = contract(rows, position)
            if not nonzero:
                continue
            extended = (*chosen, position)
            if wanted > 1:
                stack.append((extended, left, iter(range(left[-wanted][0], position, -1))))
                break
            for last in reversed(next_positions(left, position + 1, 1)):
                yield (*extended, last)
        else:
            stack.pop()
