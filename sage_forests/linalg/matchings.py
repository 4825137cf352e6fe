r"""
Perfect matchings in the support of a square matrix

A matching is a list that gives each row its column. Once one is known, every other differs from it
by alternating cycles, and these stay inside the blocks of the Dulmage-Mendelsohn decomposition.

EXAMPLES::

    sage: from sage_forests.linalg.matchings import count_matchings, matchings
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[1, 5, 0], [1, 1, 1], [0, -1, 1]]))
    sage: sorted(matchings(A)), count_matchings(A)
    ([[0, 1, 2], [0, 2, 1], [1, 0, 2]], 3)
"""

from collections.abc import Iterator, Mapping, Sequence
from math import prod

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching, maximum_flow

from ..support import timing
from ..support.arrays import SparseArray, from_entries
from ..support.interrupts import interruptibly
from ..support.limits import OutOfReachError, require_memory
from .frontier import narrow_order
from .sparse import SparseMatrix

# SciPy's own matching is used up to this number of rows, and a maximum flow beyond.
_SCIPY_SIZE = 60
# The memory of one state of the count, which is a set of rows with its number of matchings.
_BYTES_PER_STATE = 300
# A wider frontier has more states than any machine can hold, unless the block is very special.
_HOPELESS_WIDTH = 48
# The count on such a frontier is given up as soon as it has this number of states.
_HOPELESS_STATES = 10**6


def _support(matrix: SparseMatrix) -> SparseArray:
    return matrix.to_scipy(bool).tocsr()


def maximum_matching(matrix: SparseMatrix) -> list[int]:
    """Return the column of each row in a maximum matching, or -1 for a row without one."""
    if not matrix.nrows or not matrix.ncols:
        return [-1] * matrix.nrows
    matching, rows, columns = _forced_pairs(matrix)
    if rows:
        support = _support(matrix.submatrix(rows, columns))
        # SciPy's search is exponential on some long chains, and never checks for Ctrl-C.
        is_long = len(rows) > _SCIPY_SIZE
        found = _augmented(support) if is_long else maximum_bipartite_matching(support, "column")
        for i, k in zip(rows, found.tolist(), strict=True):
            matching[i] = -1 if k < 0 else columns[k]
    return matching


def _forced_pairs(matrix: SparseMatrix) -> tuple[list[int], list[int], list[int]]:
    """Match each row or column that has one choice, while any has; also return those left."""
    sides = [set(row) for row in matrix.rows()], [set(column) for column in matrix.columns]
    matching = [-1] * matrix.nrows
    lone = [(side, k) for side in (0, 1) for k, own in enumerate(sides[side]) if len(own) == 1]
    for side, k in lone:
        if len(sides[side][k]) != 1:
            continue
        partner = sides[side][k].pop()
        i, j = (partner, k) if side else (k, partner)
        matching[i] = j
        for other in sides[1 - side][partner]:
            sides[side][other].discard(partner)
            if len(sides[side][other]) == 1:
                lone.append((side, other))
        sides[1 - side][partner].clear()
    rows, columns = ([k for k, own in enumerate(choices) if own] for choices in sides)
    return matching, rows, columns


def _augmented(support: SparseArray) -> NDArray:
    """Return a maximum matching as a maximum flow, which SciPy finds in polynomial time."""
    nrows, ncols = support.shape
    source, sink = nrows + ncols, nrows + ncols + 1
    rows, columns = support.nonzero()
    tails = np.concatenate([np.full(nrows, source), rows, nrows + np.arange(ncols)])
    heads = np.concatenate([np.arange(nrows), nrows + columns, np.full(ncols, sink)])
    network = from_entries(np.ones(len(tails), np.int32), tails, heads, (sink + 1, sink + 1))
    seconds = timing.matching(nrows, len(tails))
    found = interruptibly(lambda: maximum_flow(network, source, sink), seconds)
    flow = found.flow if hasattr(found, "flow") else found.residual  # its name before SciPy 1.8
    matching = np.full(nrows, -1)
    rows, columns = (flow[:nrows, nrows:source] > 0).nonzero()
    matching[rows] = columns
    return matching


def _blocks(matrix: SparseMatrix, matching: list[int]) -> list[list[int]]:
    """Return the rows of each block in which the matching is not forced."""
    if not matching:
        return []
    _, labels = connected_components(_support(matrix.with_columns(matching)), connection="strong")
    blocks: dict[int, list[int]] = {}
    for row, label in enumerate(labels.tolist()):
        blocks.setdefault(label, []).append(row)
    return [rows for rows in blocks.values() if len(rows) > 1]


def alternating_cycle(choices: Mapping[int, Sequence[int]], matching: Sequence[int]) -> list[int]:
    """Return rows of which each may choose the column of the next, cyclically, or ``[]``."""
    owner = {matching[row]: row for row in choices}
    finished: set[int] = set()
    for start in choices:
        if start in finished:
            continue
        path = {start: iter(choices[start])}
        while path:
            row = next(reversed(path))
            for column in path[row]:
                successor = owner.get(column, row)
                if successor == row or successor in finished:
                    continue
                if successor in path:
                    rows = list(path)
                    return rows[rows.index(successor) :]
                path[successor] = iter(choices[successor])
                break
            else:
                finished.add(row)
                path.popitem()
    return []


def matchings(matrix: SparseMatrix) -> Iterator[list[int]]:
    """Yield every perfect matching, with a delay that is polynomial in the size."""
    first = maximum_matching(matrix)
    if -1 in first:
        return
    yield first
    rows = matrix.rows()
    choices = {}
    for block in _blocks(matrix, first):
        columns = {first[row] for row in block}
        choices.update({row: [j for j in rows[row] if j in columns] for row in block})
    pending = [(first, choices)]
    while pending:
        matching, choices = pending.pop()
        cycle = alternating_cycle(choices, matching)
        if not cycle:
            continue
        flipped = list(matching)
        for row, successor in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            flipped[row] = matching[successor]
        yield flipped
        # The others either keep this row's old column or avoid it.
        row = cycle[0]
        pending.append((matching, {r: c for r, c in choices.items() if r != row}))
        pending.append((flipped, {**choices, row: [j for j in choices[row] if j != matching[row]]}))


def count_matchings(matrix: SparseMatrix) -> int:
    """Return the number of perfect matchings."""
    matching = maximum_matching(matrix)
    if -1 in matching:
        return 0
    blocks = (matrix.submatrix(b, [matching[row] for row in b]) for b in _blocks(matrix, matching))
    return prod(map(_count_in_block, blocks))


def _count_in_block(block: SparseMatrix) -> int:
    """Match the columns in turn; a state is the set of open rows that are taken."""
    orders = ((*narrow_order(side), side) for side in (block, block.transpose()))
    order, width, block = min(orders, key=lambda candidate: candidate[1])
    purpose = f"counting the matchings of a block of size {block.nrows} and width {width}"
    last_column = {i: j for j in order for i in block.columns[j]}
    bit_of: dict[int, int] = {}
    spare_bits: list[int] = []
    states = {0: 1}
    for j in order:
        for i in block.columns[j]:
            if i not in bit_of:
                bit_of[i] = spare_bits.pop() if spare_bits else 1 << len(bit_of)
        bits = [bit_of[i] for i in block.columns[j]]
        closed_bits = [bit_of.pop(i) for i in block.columns[j] if last_column[i] == j]
        closed = sum(closed_bits)
        spare_bits += closed_bits
        require_memory(_BYTES_PER_STATE * len(states) * len(bits), purpose)
        if width > _HOPELESS_WIDTH and len(states) > _HOPELESS_STATES:
            cause = "the time is exponential in the number of rows that the count must keep open"
            raise OutOfReachError(f"{purpose} is out of reach: {cause}")
        following: dict[int, int] = {}
        for taken, count in states.items():
            for bit in bits:
                if not taken & bit and (taken | bit) & closed == closed:
                    state = (taken | bit) ^ closed
                    following[state] = following.get(state, 0) + count
        states = following
    return states.get(0, 0)
