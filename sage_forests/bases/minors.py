r"""
All the bases of a matrix, an array of minors at a time

This runs a plan of :mod:`~sage_forests.bases.planning`. For one set of branching vectors in each orbit, it has the
array of all their minors, scaled so that each is the order of the torsion of its basis. Each method counts
something else in those arrays. Without signs the same steps give permanents, and these count fitting orientations.

EXAMPLES::

    sage: from sage_forests.bases.minors import MinorSearch
    sage: from sage_forests.bases.orderly import run_to_the_end
    sage: from sage_forests.bases.planning import plan_minors
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[2, 0, 1], [0, 2, 2]]))
    sage: plan, cost = plan_minors(Elimination(A))
    sage: sorted(run_to_the_end(MinorSearch(A, plan).by_torsion, cost.work, 'census'))
    [(2,), (2, 2), (4,)]
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import comb, isqrt

import numpy as np
from numpy.typing import NDArray

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix
from .orderly import Gaps, Orderly, Prefix, Tally, Turn, walk
from .planning import MinorPlan, branching_vectors, nanoseconds_by_size
from .symmetry import group_elements
from .wedges import Wedges


@cache
def _is_squarefree(number: int) -> bool:
    return all(number % k**2 for k in range(2, isqrt(number) + 1))


def known_group(order: int) -> tuple[int, ...] | None:
    """Return the invariant factors of a group if its order alone determines them, and otherwise ``None``."""
    if order == 1:
        return ()
    return (order,) if order < 10**6 and _is_squarefree(order) else None


class _Array:
    """
    An array of minors or permanents, with a bound on their absolute values. Its signed copy, the *source*,
    is made when needed.
    """

    __slots__ = ("_sign", "_source", "entries", "height")

    def __init__(self, entries: NDArray, height: int, sign: int) -> None:
        self.entries, self.height, self._sign, self._source = entries, height, sign, None

    def source(self) -> NDArray:
        if self._source is None:
            self._source = Wedges.source(self.entries, self._sign)
        return self._source


class _MinorNode:
    """
    A set of ``size`` branching vectors, with the number of its nonzero minors, and the positions of those above 1.
    """

    __slots__ = ("count", "large", "gaps", "minors", "orders", "permanents", "places", "size")

    def __init__(self, size: int, entries: NDArray) -> None:
        self.size = size
        self.orders = np.abs(entries).ravel()
        self.count = int(np.count_nonzero(self.orders))
        self.large = (self.orders > 1).nonzero()[0] if self.count else ()
        height = int(self.orders[self.large].max()) if len(self.large) else 1
        self.minors = _Array(entries, height, -1)
        self.permanents: _Array | None = None
        self.gaps: Gaps = None
        # Where each row is in the arrays: the packed ones first, the others as they were touched.
        self.places: dict[int, int] = {}


# The keys of a node's counts, each with its count.
_Counted = Iterator[tuple[tuple[int, ...], int]]
_Counter = Callable[[Prefix, _MinorNode], _Counted]


class MinorSearch:
    """The search that a plan describes, through the minors up to the size ``depth``."""

    def __init__(self, matrix: SparseMatrix, plan: MinorPlan, depth: int | None = None) -> None:
        self._matrix, self._plan = matrix, plan
        elimination = Elimination(matrix, plan.basis)
        self._scale = elimination.pivot_torsion_order
        vectors = branching_vectors(elimination, plan.branching, plan.indexing)
        self._vectors = [(_first_positive(vector), denominator) for vector, denominator in vectors]
        self._norms = [sum(map(abs, vector.values())) for vector, _ in vectors]
        columns = SparseMatrix(len(plan.indexing), [vector for vector, _ in vectors])
        self._depth = min(Elimination(columns).rank, columns.ncols if depth is None else depth)
        self._wedges = Wedges(columns.nrows, plan.packed)
        self._work = nanoseconds_by_size(columns, plan.packed, self._depth)
        self._orderly = Orderly(group_elements(plan.generators, matrix.ncols), plan.branching)

    def _child(self, node: _MinorNode, position: int) -> _MinorNode | None:
        given, denominator = self._vectors[position]
        places = node.places.copy()
        vector = [(places.setdefault(row, len(places)), entry) for row, entry in given]
        bound = max(node.minors.height * self._norms[position], denominator)
        entries = self._wedges.extended(node.minors.source(), node.size, len(places), vector, bound)
        if denominator != 1:
            entries //= denominator
        child = _MinorNode(node.size + 1, entries)
        if not child.count:
            return None
        child.gaps, child.places = self._orderly.added(node.gaps, position), places
        if node.permanents is not None:
            bound = node.permanents.height * len(vector)
            ones, source = [(row, 1) for row, _ in vector], node.permanents.source()
            entries = self._wedges.extended(source, node.size, len(places), ones, bound)
            child.permanents = _Array(entries, int(entries.max()), 1)
        return child

    def _extensions(self, node: _MinorNode, prefix: Prefix) -> Sequence[int]:
        if node.size == self._depth:
            return ()
        later = range(prefix[-1] + 1 if prefix else 0, len(self._vectors))
        return self._orderly.orderly_extensions(node.gaps, later)

    def _tally(self, counts: _Counter, prefixes: list[Prefix], seconds: float, signs: bool) -> Turn:
        root = _MinorNode(0, self._wedges.scalar(self._scale))
        root.gaps = self._orderly.gaps_of_empty_set
        root.places = {i: i for i in range(self._plan.packed)}
        root.permanents = None if signs else _Array(self._wedges.scalar(1), 1, 1)
        tally, pending = Tally(), list(prefixes)
        for prefix, node in walk(root, self._child, self._extensions, pending, seconds):
            orbit_size = self._orderly.orbit_size(node.gaps)
            tally.work += orbit_size * self._work[node.size]
            for key, count in counts(prefix, node):
                tally[key] += orbit_size * count
        return tally, pending

    def by_torsion(self, prefixes: list[Prefix], seconds: float) -> Turn:
        """Count the bases by the invariant factors of their torsion."""

        def counts(prefix: Prefix, node: _MinorNode) -> _Counted:
            yield (), node.count - len(node.large)
            if node.minors.height == 2:
                yield (2,), len(node.large)
            elif len(node.large):
                orders = node.orders[node.large]
                for order, count in Counter(orders.tolist()).items():
                    if (group := known_group(order)) is not None:
                        yield group, count
                    else:
                        for slot in node.large[orders == order].tolist():
                            yield self._torsion(prefix, node, slot), 1

        return self._tally(counts, prefixes, seconds, signs=True)

    def _torsion(self, prefix: Prefix, node: _MinorNode, slot: int) -> tuple[int, ...]:
        exchanged = [self._plan.branching[k] for k in prefix]
        rows = list(node.places)
        exchanged += [self._plan.indexing[rows[i]] for i in self._wedges.subset(node.size, slot)]
        basis = set(self._plan.basis).symmetric_difference(exchanged)
        return Elimination(self._matrix.with_columns(basis)).torsion

    def by_size(self, prefixes: list[Prefix], seconds: float) -> Turn:
        """Count the bases by their number of columns outside the plan's basis."""
        return self._tally(lambda _, n: iter([((n.size,), n.count)]), prefixes, seconds, signs=True)

    def by_permanent(self, prefixes: list[Prefix], seconds: float) -> Turn:
        """Count the nonzero minors by their size, their absolute value and their number of terms."""

        def counts(prefix: Prefix, node: _MinorNode) -> _Counted:
            assert node.permanents is not None
            terms = node.permanents.entries.ravel()
            others = ((node.orders > 1) | ((terms > 1) & (node.orders != 0))).nonzero()[0]
            yield (node.size, 1, 1), node.count - len(others)
            pairs = Counter(zip(node.orders[others].tolist(), terms[others].tolist(), strict=True))
            for pair, count in pairs.items():
                yield (node.size, *pair), count

        return self._tally(counts, prefixes, seconds, signs=False)

    def independent_sets(self, prefixes: list[Prefix], seconds: float) -> Turn:
        """
        Count the independent sets of the plan's columns by size. The arrays must be indexed by the basis.

        A set of branching columns is independent together with any basis columns that lie outside the rows
        of one of its nonzero minors.
        """

        def counts(prefix: Prefix, node: _MinorNode) -> _Counted:
            touched = len(node.places)
            ones = [(row, 1) for row in range(touched)]
            holding, found = node.minors.entries != 0, [node.count]
            for k in range(node.size, touched):
                source = Wedges.source(holding.view(np.int8), 1)
                holding = self._wedges.extended(source, k, touched, ones, touched) != 0
                found.append(int(np.count_nonzero(holding)))
            others = len(self._plan.indexing) - touched
            for k, count in enumerate(found):
                for n in range(others + 1):
                    yield (touched - k + n,), count * comb(others, n)

        return self._tally(counts, prefixes, seconds, signs=True)


def _first_positive(vector: dict[int, int]) -> list[tuple[int, int]]:
    """Order the entries of a column so that the first one is 1 if any is, which saves a multiplication."""
    entries = sorted(vector.items(), key=lambda entry: abs(entry[1]))
    return [(row, a if entries[0][1] > 0 else -a) for row, a in entries]
