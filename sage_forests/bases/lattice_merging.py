r"""
Deletion and contraction over the integers, with equal minors merged

This is :mod:`~sage_forests.bases.merging` for counts that see torsion. A state is the lattice of
the rows that are left, in Hermite's form. A column whose entries have a common factor cannot be
contracted away there, and stays on as a *relation*.

EXAMPLES::

    sage: from sage_forests.bases.lattice_merging import merged_lattices
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[4, 6]])))
    sage: sorted(merged_lattices(E, 1, 1000).items())
    [((0, 0), 10), ((0, 1), 2), ((1, 0), 1)]
"""

from collections import Counter
from math import prod

from ..linalg.elimination import Elimination
from ..linalg.frontier import narrow_order
from ..linalg.hermite import Row, euclid, hermite_form
from ..linalg.sparse import SparseMatrix, Vector
from ..support.limits import collector_paused
from .merging import digit_bits, digits, effort_left
from .orderly import Counts


def _contracted(state: tuple[Row, ...], position: int) -> tuple[list[Vector], int]:
    """Return the rows after a column has been contracted, and the number of rows that this has removed."""
    carrier: Vector = {}
    rows = []
    for row in map(dict, state):
        if position in row and carrier:
            carrier, row = euclid(row, carrier, position)
        elif position in row:
            carrier, row = row, {}
        rows.append(row)
    if not carrier or abs(carrier[position]) == 1:
        return rows, bool(carrier)
    # Relations have negative positions.
    carrier[min(0, *(row[0][0] for row in state)) - 1] = carrier.pop(position)
    return [*rows, carrier], 0


def merged_lattices(elimination: Elimination, power: int, effort: int) -> Counts | None:
    """
    Sum the powers of the torsion orders of all sets of columns, by corank and nullity.

    Return ``None`` if that would take more than ``effort`` entries of work.
    """
    ncols = elimination.matrix.ncols
    if elimination.rank * ncols > effort:
        return None
    lattice = elimination.row_lattice().with_columns(narrow_order(elimination.matrix)[0])
    # The counts of a state are the digits of one integer, placed by the corank and the size of a set.
    bits, width = digit_bits(1 << ncols), ncols + 1
    states = {hermite_form(lattice.rows()): 1}
    for position in range(ncols):
        held = sum(len(row) for state in states for row in state)
        if (left := effort_left(effort, held, states.values(), ncols - position)) is None:
            return None
        effort = left
        following: dict[tuple[Row, ...], int] = {}
        with collector_paused():
            for state, count in states.items():
                deleted = [{k: a for k, a in row if k != position} for row in state]
                for taken, (rows, gone) in enumerate([(deleted, 0), _contracted(state, position)]):
                    minor = hermite_form(rows)
                    shift = bits * (taken + width * (len(state) - gone - len(minor)))
                    following[minor] = following.get(minor, 0) + (count << shift)
        states = following
    tally: Counts = Counter()
    for state, count in states.items():
        relations = SparseMatrix(ncols, [{-1 - k: a for k, a in row} for row in state])
        weight = prod(Elimination(relations).torsion) ** power
        for k, number in enumerate(digits(count, bits)):
            if number:
                lack, size = divmod(k, width)
                tally[lack, size - elimination.rank + lack] += weight * number
    return tally
