r"""
Independent sets one by one, one in each orbit

This search holds an echelon form for each set, and no array. It is the slower way to count,
but it hands out the sets themselves, and it takes matrices of any shape.

EXAMPLES::

    sage: from sage_forests.bases.orbits import OrbitSearch, SearchPlan
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[1, 1, 1, 0], [1, -1, 0, 1]])))
    sage: sorted(order for _, order in OrbitSearch(E, SearchPlan.of(E, E.rank)).torsion_orders())
    [1, 1, 1, 1, 1, 2]
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, prod
from typing import NamedTuple

import numpy as np

from ..linalg.duality import prefers_dual
from ..linalg.elimination import Elimination
from ..linalg.sparse import complement
from ..support import timing
from .estimates import HOPELESS, fewest_bases, level_sizes
from .minors import known_group
from .orderly import Gaps, Orderly, Prefix, Tally, Turn, walk
from .planning import SECONDS_WORTH_A_GROUP, Cost
from .symmetry import Generators, Symmetries, group_elements, listed_symmetries, orbit_labels
from .tableau import Rows, Tableau, contract, next_positions, standard_form

Marks = Collection[int]
# The cost of a search is not estimated if one random path would update more entries than this.
_MOST_PROBED_ENTRIES = 10**9
# The columns of one set in each orbit, with the size of the orbit.
Representatives = Iterator[tuple[list[int], int]]


@dataclass(frozen=True)
class SearchPlan:
    """
    The order of the columns and the group of a search. With them, any process can resume the search from a prefix.
    """

    size: int
    dual: bool
    order: tuple[int, ...]
    generators: Generators

    @classmethod
    def of(cls, elimination: Elimination, size: int, generators: Generators = ()) -> SearchPlan:
        """Plan a search for the independent sets of ``size`` columns."""
        dual = size == elimination.rank and prefers_dual(elimination.rank, elimination.corank)
        order = tuple(range(elimination.matrix.ncols))
        return cls(elimination.corank if dual else size, dual, order, generators)


def expected_sets(elimination: Elimination, plan: SearchPlan) -> float:
    """Estimate the number of sets in all the orbits of a plan."""
    matrix = elimination.matrix
    nrows = elimination.corank if plan.dual else elimination.rank
    # On a matrix this large the estimate itself would take minutes, and the search is hopeless.
    if nrows * plan.size * matrix.ncols > _MOST_PROBED_ENTRIES:
        return float(min(fewest_bases(matrix, elimination.rank), HOPELESS))
    return max(level_sizes(standard_form(elimination, plan.dual)[0], plan.size)[-1], 1)


def plan_search(block: Elimination, size: int, marked: Marks = ()) -> tuple[SearchPlan, Cost]:
    """Return a plan whose group keeps the ``marked`` columns together, and its cost."""
    sets, order = expected_sets(block, plan := SearchPlan.of(block, size)), 1
    if timing.orbit_search(sets, 1) > SECONDS_WORTH_A_GROUP:
        generators, elements = listed_symmetries(block.matrix, marked)
        plan, order = SearchPlan.of(block, size, generators), len(elements)
    return plan, Cost(timing.orbit_search(sets, order), sets)


def least_seconds(elimination: Elimination) -> float:
    """Return a lower bound, which takes no time to find, on the seconds of any search through all the bases."""
    return timing.quickest_search(min(fewest_bases(elimination.matrix, elimination.rank), HOPELESS))


class _EchelonNode(NamedTuple):
    rows: Rows
    # The determinant so far.
    numerator: int
    denominator: int
    gaps: Gaps


_Leaf = tuple[Prefix, _EchelonNode, int]


class OrbitSearch:
    """The search that a :class:`SearchPlan` describes."""

    def __init__(self, elimination: Elimination, plan: SearchPlan) -> None:
        self._matrix, self._size = elimination.matrix, plan.size
        self._tableau = Tableau.of(elimination, plan.dual, plan.order)
        self._orderly = Orderly(group_elements(plan.generators, len(plan.order)), plan.order)

    def _child(self, node: _EchelonNode, position: int) -> _EchelonNode:
        rows, numerator, denominator = contract(node.rows, position)
        gaps = self._orderly.added(node.gaps, position)
        return _EchelonNode(rows, node.numerator * numerator, node.denominator * denominator, gaps)

    def _extensions(self, node: _EchelonNode, prefix: Prefix) -> Sequence[int]:
        if len(prefix) == self._size:
            return ()
        start = prefix[-1] + 1 if prefix else 0
        positions = next_positions(node.rows, start, self._size - len(prefix))
        return self._orderly.orderly_extensions(node.gaps, positions)

    def _leaves(self, pending: list[Prefix], seconds: float) -> Iterator[_Leaf]:
        root = _EchelonNode(self._tableau.rows, 1, 1, self._orderly.gaps_of_empty_set)
        for prefix, node in walk(root, self._child, self._extensions, pending, seconds):
            if len(prefix) == self._size:
                yield prefix, node, self._orderly.orbit_size(node.gaps)

    def representatives(self) -> Representatives:
        """Yield the columns of one set in each orbit, with the size of the orbit."""
        return ((self._tableau.columns(prefix), n) for prefix, _, n in self._leaves([()], inf))

    def by_marks(self, marked: Marks, prefixes: list[Prefix], seconds: float) -> Turn:
        """Count the sets by their number of ``marked`` columns."""
        tally, pending = Tally(), list(prefixes)
        for prefix, _, orbit_size in self._leaves(pending, seconds):
            columns = self._tableau.columns(prefix) if marked else ()
            tally[(sum(j in marked for j in columns),)] += orbit_size
            tally.work += orbit_size
        return tally, pending

    @cached_property
    def _last_basis(self) -> tuple[int, int]:
        """
        Find the torsion order of one basis. The minors of the tableau are proportional to the torsion
        orders, so this fixes the ratio.
        """
        rows = self._tableau.rows
        order = prod(self._torsion(tuple(end for end, _ in rows)))
        return order, prod(abs(row[end]) for end, row in rows)

    def _order(self, node: _EchelonNode) -> int:
        return self._last_basis[0] * node.numerator // (self._last_basis[1] * node.denominator)

    def _torsion(self, positions: Prefix) -> tuple[int, ...]:
        return Elimination(self._matrix.with_columns(self._tableau.columns(positions))).torsion

    def torsion_orders(self) -> Iterator[tuple[Prefix, int]]:
        """Yield the positions of each representative basis, with the order of its torsion."""
        return ((prefix, self._order(node)) for prefix, node, _ in self._leaves([()], inf))

    def by_torsion(self, prefixes: list[Prefix], seconds: float) -> Turn:
        """Count the bases by the invariant factors of their torsion."""
        tally, pending = Tally(), list(prefixes)
        for prefix, node, orbit_size in self._leaves(pending, seconds):
            group = known_group(self._order(node))
            tally[self._torsion(prefix) if group is None else group] += orbit_size
            tally.work += orbit_size
        return tally, pending


def orbits(elimination: Elimination, sizes: Sequence[int], group: Symmetries) -> Representatives:
    """Yield one independent set from each orbit of the whole group, with the size of the orbit."""
    generators = group.generators()
    listed = group_elements(generators, group.degree) is not None
    for size in (size for size in sizes if size <= elimination.rank):
        plan = SearchPlan.of(elimination, size, generators)
        if listed:
            yield from OrbitSearch(elimination, plan).representatives()
        else:
            yield from _by_canonical_forms(elimination, plan, group)


def _by_canonical_forms(whole: Elimination, plan: SearchPlan, group: Symmetries) -> Representatives:
    """
    Yield the orbits under a group that is too large to list.

    One set of each canonical form is extended by one column from each orbit of its stabiliser.
    """
    matrix, group_order = standard_form(whole, plan.dual)[0], group.stabiliser(()).order
    seen, pending = set[bytes](), [list[int]()]
    while pending:
        chosen = pending.pop()
        if Elimination(matrix.with_columns(chosen)).corank:
            continue
        stabiliser = group.stabiliser(chosen)
        if stabiliser.form in seen:
            continue
        seen.add(stabiliser.form)
        if len(chosen) == plan.size:
            columns = complement(chosen, matrix.ncols) if plan.dual else chosen
            yield columns, group_order // stabiliser.order
        else:
            labels = orbit_labels(stabiliser.generators, matrix.ncols)
            firsts = np.unique(labels, return_index=True)[1].tolist()
            pending += [[*chosen, j] for j in reversed(firsts) if j not in chosen]
