r"""
Deletion and contraction, with equal minors merged

The columns are taken or skipped one by one, along a narrow order. Equal minors of the
matroid have equal reduced echelon forms, so thin matrices keep few states. What is counted
is a polynomial, packed into the digits of one integer: each choice shifts it.

EXAMPLES:

The sets of edges of a triangle, with two hexadecimal digits for the rank that they lack and one for their nullity::

    sage: from sage_forests.bases.merging import Shifts, merged_count
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(graphs.CycleGraph(3).incidence_matrix(oriented=True))
    sage: hex(merged_count(Elimination(A), Shifts([0r] * 3, lack=8r, cycle=4r), 1000))
    '0x10313'
"""

from collections.abc import Iterable
from math import gcd
from typing import NamedTuple

from ..linalg.duality import prefers_dual
from ..linalg.elimination import Elimination
from ..linalg.frontier import narrow_order
from ..linalg.hermite import Row
from ..linalg.sparse import Vector
from ..support.limits import collector_paused, memory_allowance
from .tableau import cancel, echelon_rows, standard_form

# The memory that one entry of a state's echelon form takes.
_BYTES_PER_ENTRY = 200


class Shifts(NamedTuple):
    """
    How the packed count of a set is shifted, in bits.

    There is one shift for taking each column, one for each unit of rank that the set lacks, and one for
    each independent cycle in the set. A shift of ``None`` rules such sets out.
    """

    take: list[int]
    lack: int | None = None
    cycle: int | None = None
    # The number of low bits of the result that are wanted.
    bits: int | None = None


class _Step(NamedTuple):
    """
    The four shifts at one column: for skipping it, for skipping it as a coloop, for taking it, and for
    taking it as a loop.
    """

    skip: int
    skip_coloop: int | None
    take: int
    take_loop: int | None


def _step(shifts: Shifts, column: int, dual: bool) -> _Step:
    skip = 0, shifts.lack
    take = shifts.take[column], None if shifts.cycle is None else shifts.take[column] + shifts.cycle
    return _Step(*take, *skip) if dual else _Step(*skip, *take)


def _shifted(count: int, shift: int | None) -> int:
    return 0 if shift is None else count << shift


def digits(number: int, bits: int) -> list[int]:
    """Unpack a count into digits of a whole number of bytes, the lowest first."""
    packed, length = number.to_bytes(number.bit_length() // 8 + 1, "little"), bits // 8
    return [int.from_bytes(packed[k : k + length], "little") for k in range(0, len(packed), length)]


def digit_bits(largest: int) -> int:
    """Return the number of bits, in whole bytes, of a digit that can hold a given count."""
    return 8 * (largest.bit_length() // 8 + 1)


def merged_count(elimination: Elimination, shifts: Shifts, effort: int) -> int | None:
    """
    Return the packed sum over the sets of columns of one block, or ``None`` if that takes more than
    ``effort`` entries of work.
    """
    dual = prefers_dual(elimination.rank, elimination.corank)
    matrix = standard_form(elimination, dual)[0]
    mask = -1 if shifts.bits is None else (1 << shifts.bits) - 1
    if matrix.nrows == 1:
        return _parallel_class([_step(shifts, j, dual) for j in range(matrix.ncols)], mask)
    if matrix.nrows * matrix.ncols**2 > 100 * effort:
        return None
    order = narrow_order(elimination.matrix)[0]
    start = tuple(_normalised(row) for _, row in echelon_rows(matrix, order))
    with collector_paused():
        return _merge_minors(start, [_step(shifts, j, dual) for j in order], mask, effort)


def _parallel_class(steps: list[_Step], mask: int) -> int:
    """Count in a block of parallel columns. It has only two minors: before any column is taken, and afterwards."""
    before, after = 1, 0
    for step in steps:
        after = (after << step.skip) + _shifted(after, step.take_loop)
        after = after + (before << step.take) & mask
        before = _shifted(before, step.skip_coloop if step is steps[-1] else step.skip) & mask
    return before + after


def _normalised(row: Vector) -> Row:
    if not row:
        return ()
    entries = sorted(row.items())
    content = gcd(*row.values()) * (1 if entries[-1][1] > 0 else -1)
    return tuple((k, a // content) for k, a in entries)


def effort_left(effort: int, entries: int, counts: Iterable[int], steps: int) -> int | None:
    """
    Return the effort that is left after one step on these states, or ``None`` if it will not last for the
    remaining ``steps``.
    """
    held = entries + sum(map(int.bit_length, counts)) // (4 * _BYTES_PER_ENTRY)
    effort -= held
    # Give up early if the remaining steps would use up the effort even if the states became steadily fewer.
    if held * steps > 4 * effort or _BYTES_PER_ENTRY * held > memory_allowance():
        return None
    return effort


def _merge_minors(start: tuple[Row, ...], steps: list[_Step], mask: int, effort: int) -> int | None:
    # A state is a tuple of numbers of rows, which is much quicker to hash than the rows.
    rows = list(start)
    states = {tuple(range(len(rows))): 1}
    for position, step in enumerate(steps):
        held = sum(map(len, states)) + sum(map(len, rows))
        if (left := effort_left(effort, held, states.values(), len(steps) - position)) is None:
            return None
        effort = left
        numbers: dict[Row, int] = {}
        active = [row[0][0] == position for row in rows]
        pairs = zip(rows, active, strict=True)
        rests = (_normalised(dict(row[1:])) if is_active else row for row, is_active in pairs)
        kept = [numbers.setdefault(rest, len(numbers)) if rest else -1 for rest in rests]
        cancelled: dict[tuple[int, int], int] = {}
        following: dict[tuple[int, ...], int] = {}
        for state, count in states.items():
            deleted = tuple(kept[k] for k in state if kept[k] >= 0)
            pivot = next((k for k in state if active[k]), None)
            staying = _shifted(count, step.skip if len(deleted) == len(state) else step.skip_coloop)
            if pivot is None:
                staying += _shifted(count, step.take_loop)
            if staying := staying & mask:
                following[deleted] = following.get(deleted, 0) + staying
            if pivot is None or not (taken := count << step.take & mask):
                continue
            for k in state:
                if active[k] and k != pivot and (k, pivot) not in cancelled:
                    row = _normalised(cancel(dict(rows[k]), dict(rows[pivot]), position, 0)[0])
                    cancelled[k, pivot] = numbers.setdefault(row, len(numbers))
                    effort -= len(row)
            others = (k for k in state if k != pivot)
            contracted = tuple(cancelled[k, pivot] if active[k] else kept[k] for k in others)
            following[contracted] = following.get(contracted, 0) + taken
        used = {k for state in following for k in state}
        # A row that no state uses any longer is replaced by a dummy, which the next step drops.
        rows = [row if k in used else ((position + 1, 1),) for row, k in numbers.items()]
        states = following
    return states.get((), 0)
