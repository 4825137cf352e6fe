r"""
Hermite's form of a sparse lattice

EXAMPLES::

    sage: from sage_forests.linalg.hermite import hermite_form
    sage: hermite_form([{0: 1r, 1: 4r}, {1: 6r}])
    (((0, 3),), ((0, 2), (1, 2)))
"""

from gmpy2 import gcdext

from ..support.limits import require_memory
from ..support.progress import report
from .sparse import BYTES_PER_ENTRY, Vector, subtract_multiple

# The pairs of a position and a nonzero entry, in order.
Row = tuple[tuple[int, int], ...]


def euclid(first: Vector, second: Vector, position: int) -> tuple[Vector, Vector]:
    """Return a basis of the same lattice whose second row is zero at a position."""
    while position in second:
        remainder = subtract_multiple(first, first[position] // second[position], second)
        first, second = second, remainder
    return first, second


def hermite_form(rows: list[Vector]) -> tuple[Row, ...]:
    """Return the one basis of a lattice that is reduced, with its pivots at the rows' ends."""
    by_end: dict[int, Vector] = {}
    for row in rows:
        while row and (end := max(row)) in by_end:
            by_end[end], row = euclid(by_end[end], row, end)
        if row:
            by_end[end] = row
    for end in sorted(by_end):
        row = by_end[end] if by_end[end][end] > 0 else subtract_multiple({}, 1, by_end[end])
        limit = end
        while (limit := max((k for k in row if k < limit and k in by_end), default=end)) != end:
            row = subtract_multiple(row, row[limit] // by_end[limit][limit], by_end[limit])
        by_end[end] = row
    return tuple(tuple(sorted(by_end[end].items())) for end in sorted(by_end))


def triangular_basis(vectors: list[Vector], index: int) -> list[Vector]:
    """
    Return a basis of the lattice that `n` vectors span in `ZZ^n`, given its index there.

    The vector `i` of the basis begins at the position `i`, with the diagonal entry of Hermite's form. The
    lattice holds ``index`` times every vector, so all entries are kept below that number.
    """
    waiting: list[list[Vector]] = [[] for _ in vectors]
    basis, entries = [], 0

    def put(vector: Vector) -> None:
        short = {k: a % index if abs(a) >= index else a for k, a in vector.items() if a % index}
        if short:
            waiting[min(short)].append(short)

    for vector in vectors:
        put(vector)
    for i in range(len(vectors)):
        report("Hermite's form", i / len(vectors))
        pivot, *others = sorted([*waiting[i], {i: index}], key=lambda vector: abs(vector[i]))
        for other in others:
            if other[i] % pivot[i]:
                divisor, x, y = map(int, gcdext(pivot[i], other[i]))
                both = subtract_multiple(subtract_multiple({}, -x, pivot), -y, other)
                scaled = subtract_multiple({}, -pivot[i] // divisor, other)
                put(subtract_multiple(scaled, other[i] // divisor, pivot))
                pivot = {k: a % index if k > i else a for k, a in both.items()}
            else:
                put(subtract_multiple(other, other[i] // pivot[i], pivot))
        basis.append(pivot if pivot[i] > 0 else subtract_multiple({}, 1, pivot))
        waiting[i], index = [], index // basis[i][i]
        entries += len(pivot)
        require_memory(entries * (BYTES_PER_ENTRY + index.bit_length() // 7), "Hermite's form")
    return basis
