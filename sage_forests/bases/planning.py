r"""
Planning a search through all minors

On a basis, a matrix has the form `[1 \mid A]`, and its bases are the nonzero square minors of `A`. A row of `A`
stands for a column of the basis, and a column of `A` for one of the others. The search picks subsets of one of
these two sides, the *branching* one, member by member. For each subset it holds all the minors in one array, which
the subsets of the other side *index*. So each branching column is a vector, with an entry for each indexing one.

The search can use the symmetries that keep the basis, so a basis with many is sought first.

EXAMPLES:

In a complete graph that is the star of a vertex::

    sage: from sage_forests.bases.planning import plan_minors
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: G = graphs.CompleteGraph(12)
    sage: plan, cost = plan_minors(Elimination(SparseMatrix.from_sage(G.incidence_matrix(oriented=True))))
    sage: len(plan.basis), len(plan.branching) + len(plan.indexing), bool(plan.generators)
    (11, 66, True)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb, lcm
from operator import mul
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix, Vector
from ..support import timing
from ..support.limits import memory_allowance
from .estimates import level_sizes
from .symmetry import Generators, group_elements, listed_symmetries, orbit_labels
from .wedges import Wedges, integer_type

# The memory of one search stays under this, or under the allowance.
_MOST_BYTES = 15 * 10**8
# The number of rows whose subsets share machine words; see the module on wedges.
_PACKED_ROWS = 6
# A search that takes fewer seconds without symmetries does not look for any.
SECONDS_WORTH_A_GROUP = 0.05
# The number of random chains of subgroups that are tried in the search for a symmetric basis.
_CHAINS = 10
# The generators of those subgroups come from this number of group elements, those that move the fewest columns.
_CHAIN_POOL = 40


@dataclass(frozen=True)
class MinorPlan:
    """
    The arrangement of the columns and the group of a search. With them, any process can resume the search
    from a prefix.
    """

    basis: tuple[int, ...]
    # Columns of the matrix: those of the basis on one side, the others on the other.
    branching: tuple[int, ...]
    indexing: tuple[int, ...]
    # The number of indexing columns, at the front, that share machine words; see the module on wedges.
    packed: int
    generators: Generators


class Cost(NamedTuple):
    """The expected ``seconds`` of a search, and its ``work`` in the unit of :func:`nanoseconds_by_size`."""

    seconds: float
    work: float


Columns = Sequence[int]
Planned = tuple[MinorPlan, Cost] | None


def branching_vectors(
    elimination: Elimination, branching: Sequence[int], indexing: Sequence[int]
) -> list[tuple[Vector, int]]:
    """Return the vector of each branching column, up to sign, as integers and a denominator."""
    circuits, free = elimination.circuits, elimination.free_columns()
    scales = [circuits.columns[j][k] for k, j in enumerate(free)]
    place, number = {j: p for p, j in enumerate(indexing)}, {j: k for k, j in enumerate(free)}
    rows, vectors = circuits.rows(), []
    for j in branching:
        column = circuits.columns[j]
        if j in number:
            vector = {place[b]: a for b, a in rows[number[j]].items() if b != j}
            common = scales[number[j]]
        else:
            common = lcm(*(scales[k] for k in column))
            vector = {place[free[k]]: a * common // scales[k] for k, a in column.items()}
        vectors.append((vector, common))
    return vectors


def nanoseconds_by_size(vectors: SparseMatrix, packed: int, depth: int) -> list[int]:
    """Return the nanoseconds that a set of 0, 1, ... of these columns takes."""
    wedges, entries = Wedges(vectors.nrows, packed), vectors.entry_count() / max(vectors.ncols, 1)
    missed = [1 - len(row) / vectors.ncols for row in vectors.rows()[packed:]]
    touched = (round(vectors.nrows - sum(p**k for p in missed)) for k in range(depth + 1))
    words = (wedges.words(k, n) for k, n in enumerate(touched))
    return [timing.minor_work(count, wedges.word, entries) for count in words]


def _sides(elimination: Elimination) -> tuple[list[int], list[int]]:
    """Return the free columns and the basis, without those that are zero in `A`."""
    circuits, basis = elimination.circuits, sorted(elimination.pivot_columns)
    free = zip(elimination.free_columns(), circuits.rows(), strict=True)
    return [j for j, row in free if len(row) > 1], [j for j in basis if circuits.columns[j]]


def _fits(nrows: int, depth: int, entry_bytes: int = 1) -> bool:
    if min(depth, nrows // 2) > 14:
        return False
    slots = sum(comb(nrows, k) for k in range(min(depth, nrows) + 1))
    # The memory goes to the tables of indices, and to the arrays of one branch of the search with their signed copies.
    tables = 8 * (nrows if nrows < 2 * _PACKED_ROWS else _PACKED_ROWS + nrows)
    return slots * (tables + 6 * entry_bytes) <= min(_MOST_BYTES, memory_allowance())


def _packed_rows(vectors: list[Vector], nrows: int) -> list[int]:
    """Return rows that few vectors meet, or none if there are no such rows or the arrays are short."""
    meeting = [set(row) for row in SparseMatrix(nrows, vectors).rows()]
    packed, met = list[int](), set[int]()
    while len(packed) < _PACKED_ROWS <= nrows // 2:
        others = (i for i in range(nrows) if i not in packed)
        packed.append(min(others, key=lambda i: len(meeting[i] - met)))
        met |= meeting[packed[-1]]
    return packed if 3 * len(met) <= 2 * len(vectors) else []


def _arranged(
    block: Elimination, branching: Columns, indexing: Columns, group: Generators
) -> MinorPlan:
    """
    Put the packed rows first, and also the vectors that meet them. Adding such a vector to a set is slow. But
    the search adds vectors in increasing order, so an early one is added to only a few sets.
    """
    vectors = [vector for vector, _ in branching_vectors(block, branching, indexing)]
    packed = _packed_rows(vectors, len(indexing))
    order = sorted(range(len(branching)), key=lambda k: vectors[k].keys().isdisjoint(packed))
    rows = packed + [i for i in range(len(indexing)) if i not in packed]
    sides = tuple(branching[k] for k in order), tuple(indexing[i] for i in rows)
    return MinorPlan(tuple(sorted(block.pivot_columns)), *sides, len(packed), group)


def cost_of(
    block: Elimination, plan: MinorPlan, group_order: int, depth: int | None
) -> Cost | None:
    """Return the cost of a plan on the pivot columns, or ``None`` if its arrays do not fit."""
    vectors = [vector for vector, _ in branching_vectors(block, plan.branching, plan.indexing)]
    matrix = SparseMatrix(len(plan.indexing), vectors)
    wedges, height = Wedges(matrix.nrows, plan.packed), matrix.height()
    depth = min(matrix.nrows, matrix.ncols, matrix.ncols if depth is None else depth)
    # Typical minors stay far below Hadamard's bound, so this is only a guess at the integer type that they need.
    dtype = integer_type(block.pivot_torsion_order * height**depth)
    entry_bytes = 60 + depth * height.bit_length() // 8 if dtype.hasobject else dtype.itemsize
    if not _fits(matrix.nrows, depth, entry_bytes):
        return None
    sizes = level_sizes(matrix, depth)
    work = sum(map(mul, sizes, nanoseconds_by_size(matrix, plan.packed, depth)))
    words = sum(wedges.words(k, matrix.nrows) for k in range(depth + 1))
    search = timing.minor_search(work / group_order, sum(sizes), in_words=not dtype.hasobject)
    return Cost(timing.minor_tables(matrix.nrows, depth, words) + search, work)


def _invariant_basis(elimination: Elimination, labels: NDArray) -> list[int] | None:
    """Look for a basis that is a union of classes, the large classes first or the small ones."""
    classes = sorted((np.flatnonzero(labels == k).tolist() for k in set(labels.tolist())), key=len)
    for order in (classes[::-1], classes):
        basis: list[int] = []
        for members in order:
            if len(basis) + len(members) <= elimination.rank:
                if not Elimination(elimination.matrix.with_columns(basis + members)).corank:
                    basis += members
        if len(basis) == elimination.rank:
            return basis
    return None


def _subgroup_bases(
    block: Elimination, group: Generators, elements: NDArray
) -> Iterator[list[int]]:
    """
    Generate larger and larger subgroups from the elements that move the fewest columns, and yield a basis that
    each maps to itself.
    """
    degree, rng = elements.shape[1], Random(0)
    whole = orbit_labels(group, degree)
    if (basis := _invariant_basis(block, whole)) is not None:
        yield basis
        return
    moved = (elements != np.arange(degree)).sum(axis=1)
    pool = np.argsort(moved, kind="stable")[1 : _CHAIN_POOL + 1].tolist()
    tried: dict[bytes, list[int] | None] = {}
    for _ in range(_CHAINS):
        rng.shuffle(pool)
        chain = [np.arange(degree)]
        for element in elements[sorted(pool, key=moved.__getitem__)]:
            labels = chain[-1].copy()
            while (apart := np.flatnonzero(labels != labels[element])).size:
                pair = labels[apart[0]], labels[element[apart[0]]]
                labels[labels == max(pair)] = min(pair)
            if whole.max() + 1 < len(set(labels.tolist())) < len(set(chain[-1].tolist())):
                chain.append(labels)
        for labels in chain[:0:-1][:2]:
            if labels.tobytes() not in tried:
                tried[labels.tobytes()] = _invariant_basis(block, labels)
            if (basis := tried[labels.tobytes()]) is not None:
                yield basis
                break


def _symmetric_basis(elimination: Elimination) -> list[int]:
    generators, elements = listed_symmetries(elimination.matrix)
    if not generators:
        return elimination.pivot_columns

    def symmetry(basis: list[int]) -> int:
        inside = np.isin(np.arange(elements.shape[1]), basis)
        return int(inside[elements[:, basis]].all(axis=1).sum())

    found = {tuple(sorted(b)): b for b in _subgroup_bases(elimination, generators, elements)}
    return max([elimination.pivot_columns, *found.values()], key=symmetry)


def _cheapest(block: Elimination, group: Generators, both_ways: bool, depth: int | None) -> Planned:
    (free, basis), found = _sides(block), []
    order = len(group_elements(group, block.matrix.ncols))
    for branching, indexing in [(free, basis), (basis, free)][: 1 + both_ways]:
        if _fits(len(indexing), len(branching) if depth is None else min(depth, len(branching))):
            plan = _arranged(block, branching, indexing, group)
            if (cost := cost_of(block, plan, order, depth)) is not None:
                found.append((plan, cost))
    return min(found, key=lambda pair: pair[1].seconds, default=None)


def plan_minors(
    elimination: Elimination,
    keep_basis: bool = False,
    all_levels: bool = False,
    depth: int | None = None,
) -> Planned:
    """
    Return the cheapest plan for the minors up to the size ``depth``; ``None`` if none fits.

    With ``keep_basis`` it is on the pivot columns. With ``all_levels`` its arrays are on the
    basis, and there is room for those of every size.
    """
    if all_levels and not _fits(size := len(_sides(elimination)[1]), size):
        return None
    plain = _cheapest(elimination, (), not all_levels, depth)
    if plain is None or plain[1].seconds < SECONDS_WORTH_A_GROUP:
        return plain
    if not keep_basis:
        elimination = Elimination(elimination.matrix, _symmetric_basis(elimination))
    generators, _ = listed_symmetries(elimination.matrix, elimination.pivot_columns)
    symmetric = _cheapest(elimination, generators, not all_levels, depth)
    return symmetric if symmetric and symmetric[1].seconds < plain[1].seconds else plain
