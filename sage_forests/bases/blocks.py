r"""
Splitting a matrix into blocks that can be counted apart

A basis of a direct sum is a basis of each part, so counts multiply. The parts may share rows: two
spheres that meet in an edge still have no cycle in common. For plain counts the blocks are therefore
the components of the matroid. Torsion depends on the lattice of the rows, and needs that to be a
direct sum. Hermite's form of a direct sum is made of those of its parts, so it shows the blocks.

EXAMPLES:

These two columns are independent, but their torsion belongs to neither::

    sage: from sage_forests.bases.blocks import split
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[1, 1], [1, -1]])))
    sage: [[block.columns for block in split(E, torsion)] for torsion in (False, True)]
    [[[0], [1]], [[0, 1]]]
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix
from ..support.limits import require_memory

Key = TypeVar("Key", bound=Hashable)
# The counts of each block, with its number of copies.
Factors = Iterable[tuple[Mapping[Key, int], int]]
# The memory that one key and its count take in a table of counts.
_BYTES_PER_COUNT = 300


class Block(NamedTuple):
    """Some ``columns``, on the rows that they meet. ``copies`` is the number of blocks that have this same matrix."""

    columns: list[int]
    elimination: Elimination
    copies: int


def linked_columns(matrix: SparseMatrix) -> list[list[int]]:
    """Return the connected components of the columns, where two columns are joined if they share a row."""
    classes = [columns for _, columns in matrix.components()]
    return classes + [[j] for j, column in enumerate(matrix.columns) if not column]


def _blocks(elimination: Elimination, classes: list[list[int]]) -> list[Block]:
    matrix = elimination.matrix
    if len(classes) == 1:
        return [Block(classes[0], elimination, 1)]
    found: dict[Hashable, Block] = {}
    for columns in classes:
        part = matrix.submatrix(matrix.rows_met(columns), columns)
        key = tuple(frozenset(column.items()) for column in part.columns)
        first = found.get(key) or Block(columns, Elimination(part), 0)
        found[key] = first._replace(copies=first.copies + 1)
    return list(found.values())


def split_by_rows(elimination: Elimination) -> list[Block]:
    """Return the blocks that share no row. The counts of rooted forests multiply over these blocks."""
    return _blocks(elimination, linked_columns(elimination.matrix))


def split(elimination: Elimination, torsion: bool = False) -> list[Block]:
    """Return the smallest blocks whose ranks add up and, if asked, whose torsion groups do."""
    found = []
    for outer in split_by_rows(elimination):
        part = outer.elimination
        links = part.hermite_rows() if torsion else part.circuits
        for inner in _blocks(part, linked_columns(links)):
            columns = [outer.columns[j] for j in inner.columns]
            found.append(Block(columns, inner.elimination, inner.copies * outer.copies))
    return found


def product(
    factors: Factors[Key], one: Key, join: Callable[[Key, Key], Key | None]
) -> Counter[Key]:
    """
    Combine the counts of blocks, each given with its number of copies.

    ``join`` gives the key of a union from those of its two parts, or ``None`` if it is not wanted.
    """

    def times(left: Mapping[Key, int], right: Mapping[Key, int]) -> Counter[Key]:
        total: Counter[Key] = Counter()
        for a, m in left.items():
            require_memory(_BYTES_PER_COUNT * (len(total) + len(right)), "a table of these counts")
            for b, n in right.items():
                if (key := join(a, b)) is not None:
                    total[key] += m * n
        return total

    total = Counter({one: 1})
    for counts, copies in factors:
        for _ in range(copies):
            total = times(total, counts)
    return total


def product_by_size(factors: Factors[int], largest: int | None = None) -> Counter[int]:
    """Combine the blocks' counts of sets by size, and keep the sizes up to ``largest``."""
    ring = PolynomialRing(ZZ, "z")
    powers = [(ring(dict(counts)), copies) for counts, copies in factors]
    length = 1 + (sum(p.degree() * k for p, k in powers) if largest is None else largest)
    total = ring.one()
    for polynomial, copies in powers:
        total = total.multiplication_trunc(polynomial.power_trunc(copies, length), length)
    return Counter({int(size): int(count) for size, count in total.dict().items()})
