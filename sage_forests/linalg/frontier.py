r"""
Orders with a narrow frontier

A dynamic programme that takes the columns of a matrix one by one has to remember only the rows that
are begun and not finished. Its cost is exponential in their number, so a good order is worth a search.

EXAMPLES::

    sage: from sage_forests.linalg.frontier import narrow_order
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: path = Graph([(0, 3), (3, 1), (1, 4), (4, 2)]).incidence_matrix()
    sage: narrow_order(SparseMatrix.from_sage(path))[1]
    1
"""

from heapq import heapify, heappop, heappush

from .sparse import SparseMatrix, Vector


def narrow_order(matrix: SparseMatrix) -> tuple[list[int], int]:
    """Return an order of the columns, and the most rows that it keeps open at once."""
    rows = matrix.rows()
    best = _greedy_order(matrix, rows, 0)
    # Try further starts while they cost less than the programme that they might shorten.
    effort = 0
    for start in range(1, matrix.ncols):
        effort += 8 * matrix.entry_count()
        if effort > min(best[0], 10**7):
            break
        best = min(best, _greedy_order(matrix, rows, start))
    return best[2], best[1]


def _greedy_order(
    matrix: SparseMatrix, rows: list[Vector], start: int
) -> tuple[int, int, list[int]]:
    """Always take the column that widens the frontier least; return cost, width and order."""
    columns = matrix.columns
    unseen = [len(row) for row in rows]
    growth = [sum(len(rows[i]) > 1 for i in column) for column in columns]
    touched = [0] * len(columns)
    queue = [(-len(rows) - 1 if j == start else g, 0, j) for j, g in enumerate(growth)]
    heapify(queue)
    order: dict[int, None] = {}
    cost = width = widest = 0
    while queue:
        j = heappop(queue)[2]
        if j in order:
            continue
        order[j] = None
        width += growth[j]
        widest = max(widest, width)
        cost += 1 << width
        for i in columns[j]:
            opened = unseen[i] == len(rows[i])
            unseen[i] -= 1
            if change := opened + (unseen[i] == 1):
                for k in rows[i]:
                    if k not in order:
                        growth[k] -= change
                        touched[k] += opened
                        heappush(queue, (growth[k] - touched[k], -touched[k], k))
    return cost, widest, list(order)
