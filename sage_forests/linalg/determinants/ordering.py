r"""
A fill-reducing order, and its elimination tree

Eliminating a row of a symmetric matrix joins all the later rows that it meets, its *border*. The entries
that this adds are the *fill-in*. The first row of the border is the *parent* in the elimination tree, and
inherits the others. The order is SuperLU's minimum degree order, which keeps the borders short.

EXAMPLES:

The leaves of a star go first, and have the centre as their border::

    sage: from sage_forests.linalg.determinants.ordering import elimination_tree
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: L = SparseMatrix.from_sage(graphs.StarGraph(4).laplacian_matrix())
    sage: tree = elimination_tree(L.to_scipy(bool))
    sage: int(tree.order[-1]), tree.parents, tree.borders
    (0, [4, 4, 4, 4, -1], [1, 1, 1, 1, 0])
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import spilu

from ...support import timing
from ...support.arrays import SparseArray, diagonal_array, places_of, with_values
from ...support.interrupts import interruptibly
from ...support.limits import OutOfReachError, collector_paused, require_memory
from ...support.progress import report

# A row with more entries than this times the square root of the size would slow the search. It goes last.
_HUB = 10
# The memory is checked each time the factor has gained this number of entries.
_CHECKED_FILL = 10**6


class Tree(NamedTuple):
    """The rows in their ``order``. For each place in it: the place of its parent, and its border's length."""

    order: NDArray
    parents: list[int]
    borders: list[int]


def _minimum_degree_order(pattern: SparseArray) -> NDArray:
    size, degrees = pattern.shape[0], np.diff(pattern.indptr)
    is_hub = degrees > min(_HUB * size**0.5, size / 2)
    rest, hubs = np.flatnonzero(~is_hub), np.flatnonzero(is_hub)
    if len(rest) > 1:
        part = pattern[:, rest][rest].tocsc()
        # SciPy gives SuperLU's order only with a factorisation. This one drops all its fill-in.
        dominant = with_values(part, np.ones(part.nnz)) + diagonal_array(np.full(len(rest), 1e9))
        options = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}

        def places() -> NDArray:
            return spilu(dominant, 0.5, 1, "basic", diag_pivot_thresh=0, **options).perm_c

        report("ordering")
        rest = rest[np.argsort(interruptibly(places, timing.ordering(part.nnz)))]
    return np.append(rest, hubs[np.argsort(degrees[hubs], kind="stable")])


@collector_paused()
def elimination_tree(pattern: SparseArray, most_fill: float = inf) -> Tree:
    """
    Return the elimination tree of a symmetric array. Raise an error if its factor outgrows the memory, or a
    given number of entries.
    """
    size, order = pattern.shape[0], _minimum_degree_order(pattern)
    place = np.argsort(order)
    rows, columns = (place[ends] for ends in places_of(pattern))
    rows, columns = rows[rows > columns], columns[rows > columns]
    later = rows[np.argsort(columns, kind="stable")]
    ends = np.cumsum(np.bincount(columns, minlength=size)).tolist()
    parents, borders = [-1] * size, [0] * size
    # Only borders that wait for their parent are kept, and they are no longer than the matrix.
    inherited: dict[int, set[int]] = {}
    start = fill = checked = 0
    for j, end in enumerate(ends):
        border = inherited.pop(j, None) or set()
        border.update(later[start:end].tolist())
        border.discard(j)
        start, fill = end, fill + len(border)
        if len(border) == size - j - 1:  # the rest is dense
            parents[j:-1], borders[j:] = range(j + 1, size), range(size - j - 1, -1, -1)
            break
        if fill > checked:
            require_memory(8 * fill + 4 * len(border) ** 2, "the fill-in of this factorisation")
            if fill > most_fill:
                raise OutOfReachError(f"the factor has more than {most_fill} entries")
            report("ordering", j / size)
            checked += _CHECKED_FILL
        if border:
            parents[j], borders[j] = min(border), len(border)
            if (other := inherited.setdefault(parents[j], border)) is not border:
                if len(other) < len(border):
                    other, border = border, other
                    inherited[parents[j]] = other
                other |= border
    return Tree(order, parents, borders)
