r"""
The plan of a sparse symmetric factorisation

This is the multifrontal method. A *front* is a dense block: some *pivots*, which form a supernode of the
:mod:`elimination tree <sage_forests.linalg.determinants.ordering>`, and their common border. Eliminating the pivots
leaves an update on the border, which is added into the parent's front. A dense matrix is one front.

Fronts of the same height in the tree are independent. Those of about the same shape are padded with rows
of the identity and stacked into a *stage*, so that one call of NumPy serves them all. The plan depends
only on where the entries are. It is made once, and then run in doubles, in longer digits or modulo primes.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.fronts import Fronts
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: plan = lambda G: Fronts(SparseMatrix.from_sage(G.laplacian_matrix()).to_scipy(bool))
    sage: [(stage.count, stage.pivots, stage.size) for stage in plan(graphs.CompleteGraph(50)).stages]
    [(1, 50, 50)]
    sage: max(stage.size for stage in plan(graphs.Grid2dGraph(30, 30)).stages) < 100
    True
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...support.arrays import SparseArray, places_of
from ...support.limits import require_memory
from .ordering import Tree, elimination_tree

# The number of columns of a front that are eliminated together, as one panel.
PANEL = 96
# A supernode is merged with its parent if that adds at most about this number of zeros, which cost less
# than another front.
_FREE_ZEROS = 24
# The numbers of pivots, and of border rows, of the fronts in one stage differ by less than this factor.
_SHAPE_RATIO = 1.5
# About the most entries that the fronts of one stage have together.
_STAGE_ENTRIES = 2**17
# A link whose rows are not yet known.
_Child = tuple[int, slice, NDArray]


class Link(NamedTuple):
    """The ``fronts`` of an earlier ``stage``, their parents' ``slots``, and their borders' ``rows`` there."""

    stage: int
    fronts: slice
    slots: NDArray
    rows: NDArray


@dataclass
class Stage:
    """A stack of ``count`` fronts with ``size`` rows. Their pivots have the places from ``start`` on."""

    start: int
    count: int
    pivots: int
    size: int
    # The most pivots that are eliminated up to and with the parent of one of the fronts.
    depth: int
    # The place of each row of each front. The padding of a border has the place after the last.
    places: NDArray = field(init=False)
    # Which entries of the matrix belong here, and where in the flattened stack.
    entries: NDArray = field(init=False)
    targets: NDArray = field(init=False)
    children: list[Link] = field(default_factory=list)

    @property
    def span(self) -> slice:
        """The places of the pivots."""
        return slice(self.start, self.start + self.count * self.pivots)

    def panels(self) -> Iterator[tuple[int, int]]:
        """Yield where each panel of columns begins and ends. None has both pivots and border."""
        borders = range(self.pivots, self.size, 2 * PANEL)
        return pairwise([*range(0, self.pivots, PANEL), *borders, self.size])


def _merged(tree: Tree) -> NDArray:
    """Return the last pivot of each row's supernode. A child is merged with its parent if that adds few zeros."""
    parents, borders = tree.parents, tree.borders
    pivots, last = [1] * len(parents), list(range(len(parents)))
    for j, parent in enumerate(parents):
        if parent >= 0:
            size = pivots[parent] + borders[parent]
            zeros = pivots[j] * (size - borders[j])
            if zeros * (1 + size / 200) <= _FREE_ZEROS + borders[j] ** 2 / 6:
                pivots[parent] += pivots[j]
                last[j] = parent
    for j in reversed(range(len(last))):
        last[j] = last[last[j]]
    return np.array(last)


def _stage_numbers(heights: NDArray, pivots: NDArray, borders: NDArray) -> NDArray:
    """Group the fronts, lowest first."""
    shapes = (np.log([pivots, borders + 1]) / np.log(_SHAPE_RATIO)).astype(int)
    kinds = (heights * 64 + shapes[0]) * 64 + shapes[1]
    order = np.argsort(kinds, kind="stable")
    batches = np.cumsum((pivots + borders)[order] ** 2) // _STAGE_ENTRIES
    numbers = np.empty_like(order)
    numbers[order] = np.append(0, np.cumsum((np.diff(kinds[order]) | np.diff(batches)) != 0))
    return numbers


@lru_cache(128)
def _small_triangle(size: int) -> tuple[NDArray, NDArray]:
    return np.tril_indices(size)


def _triangle(size: int) -> tuple[NDArray, NDArray]:
    return _small_triangle(size) if size < 128 else np.tril_indices(size)


class Fronts:
    """
    The ``stages`` for a symmetric array in compressed columns, with a full diagonal. It is sorted in place.

    With the padding there are ``size`` rows, and row `i` of the array has the place ``places[i]``.
    """

    def __init__(self, pattern: SparseArray) -> None:
        # SciPy might sort the entries later, and their positions must not change.
        pattern.sort_indices()
        tree = elimination_tree(pattern)
        last, front_of = np.unique(_merged(tree), return_inverse=True)
        pivots, borders = np.bincount(front_of), np.array(tree.borders)[last]
        parents = np.append(front_of, -1)[np.array(tree.parents)[last]]
        heights, below = [0] * (len(last) + 1), [*pivots.tolist(), 0]
        for front, parent in enumerate(parents.tolist()):
            heights[parent] = max(heights[parent], heights[front] + 1)
            below[parent] += below[front]
        numbers = _stage_numbers(np.array(heights[:-1]), pivots, borders)
        parent_numbers, depths = np.append(numbers, -1)[parents], np.append(below[:-1], 0)[parents]
        # Within a stage, the fronts whose parents share a stage stand together.
        order = np.lexsort((parent_numbers, numbers))
        members = np.split(order, np.cumsum(np.bincount(numbers))[:-1])
        self.stages: list[Stage] = []
        slots, starts = np.empty((2, len(last)), int)
        self.size = 0
        for own in members:
            width, height, depth = (int(sizes[own].max()) for sizes in (pivots, borders, depths))
            self.stages.append(Stage(self.size, len(own), width, width + height, depth))
            slots[own] = np.arange(len(own))
            starts[own] = self.size + width * slots[own]
            self.size += width * len(own)
        self._measure()
        rows = np.argsort(front_of, kind="stable")
        offsets = np.repeat(starts - np.cumsum(pivots) + pivots, pivots)
        self.places = np.empty(len(rows), int)
        self.places[tree.order[rows]] = offsets + np.arange(len(rows))
        waiting: list[list[_Child]] = [[] for _ in members]
        for number, own in enumerate(members):
            heirs, firsts = np.unique(parent_numbers[own], return_index=True)
            for heir, ends in zip(heirs, pairwise([*firsts.tolist(), len(own)]), strict=True):
                if heir >= 0:
                    waiting[heir].append((number, slice(*ends), slots[parents[own[slice(*ends)]]]))
        self._connect(pattern, waiting)

    def _measure(self) -> None:
        """Count the entries of the factor, of all fronts and of the largest stage, and the products."""
        count, k, m = np.array([(s.count, s.pivots, s.size) for s in self.stages], float).T
        self.fill = float(count @ (k * (m - k / 2 + PANEL / 2).clip(max=m)))
        self.area = float(count @ m**2)
        self.products = float(count @ (m**3 - (m - k) ** 3) / 6)
        self.widest, self.steps = float((count * m**2).max()), int(k.sum())
        self.require_room(1)

    def bytes_needed(self, layers: int) -> int:
        """Estimate the memory for one factor, and for fronts that hold a given count of numbers in each entry."""
        borders = max(stage.count * (stage.size - stage.pivots) ** 2 for stage in self.stages)
        each_layer = 9 * self.widest + 12 * borders + self.area / 2
        return int(8 * self.fill + 16 * borders + layers * each_layer)

    def require_room(self, layers: int) -> None:
        """Refuse the factorisation if :meth:`bytes_needed` is more than the allowance."""
        require_memory(self.bytes_needed(layers), "the fill-in of this factorisation")

    def _connect(self, pattern: SparseArray, waiting: list[list[_Child]]) -> None:
        """Find the rows of each front, and where the matrix and the children's updates go in it."""
        rows, columns = (self.places[ends] for ends in places_of(pattern))
        lower = np.flatnonzero(rows >= columns)
        lower = lower[np.argsort(columns[lower], kind="stable")]
        cuts = np.searchsorted(columns[lower], [stage.start for stage in self.stages[1:]])
        span, shares = self.size + 1, np.split(lower, cuts)
        for stage, entries, children in zip(self.stages, shares, waiting, strict=True):
            slot, column = np.divmod(columns[entries] - stage.start, stage.pivots)
            # A key names a front of this stage and one of its rows.
            own = np.arange(stage.span.start, stage.span.stop).reshape(stage.count, -1)
            keys = [own + span * np.arange(stage.count)[:, None], slot * span + rows[entries]]
            for number, fronts, slots in children:
                child = self.stages[number]
                border = child.places[fronts, child.pivots :]
                # The padding holds zeros, which may be added anywhere.
                border = np.where(border < self.size, border, own[slots, :1])
                keys.append(slots[:, None] * span + border)
            found, inverse = np.unique(np.concatenate(keys, axis=None), return_inverse=True)
            front, place = np.divmod(found, span)
            row = np.arange(len(found)) - np.searchsorted(front, front)
            stage.places = np.full((stage.count, stage.size), self.size)
            stage.places[front, row] = place
            parts = np.split(row[inverse], np.cumsum([k.size for k in keys[:-1]]))
            stage.entries = entries
            stage.targets = (slot * stage.size + parts[1]) * stage.size + column
            for link, part in zip(children, parts[2:], strict=True):
                stage.children.append(Link(*link, part.reshape(len(link[2]), -1)))

    def padding(self) -> NDArray:
        """Return the diagonal that has 1 at the places of the padding, and 0 at the others."""
        diagonal = np.ones(self.size)
        diagonal[self.places] = 0
        return diagonal

    def assembled(self, values: NDArray, diagonal: NDArray) -> Iterator[tuple[Stage, NDArray]]:
        """
        Yield each stage with its stack of fronts, in which the caller eliminates the pivots.

        The matrix has the ``values`` of the array's entries, plus a ``diagonal`` by place. Both, and
        the stack, have a first axis of *layers*: primes, or digits. Only lower triangles count.
        """
        layers = np.arange(len(values))[:, None]
        updates: dict[int, NDArray] = {}
        last_use = {link.stage: stage for stage in self.stages for link in stage.children}
        for number, stage in enumerate(self.stages):
            size, pivots = stage.size, np.arange(stage.pivots)
            targets, terms = [stage.targets], [values[:, stage.entries]]
            for link in stage.children:
                i, j = _triangle(link.rows.shape[1])
                starts = (link.slots[:, None] * size + link.rows) * size
                targets.append((starts[:, i] + link.rows[:, j]).ravel())
                terms.append(updates[link.stage][:, link.fronts].reshape(len(values), -1))
                if last_use[link.stage] is stage:
                    del updates[link.stage]
            area = stage.count * size**2
            spread = (np.concatenate(targets) + area * layers).ravel()
            stack = np.bincount(spread, np.concatenate(terms, axis=1).ravel(), area * len(values))
            del targets, terms, spread
            stack = stack.reshape(len(values), stage.count, size, size)
            added = diagonal[:, stage.span].reshape(-1, stage.count, stage.pivots)
            stack[..., pivots, pivots] += added
            yield stage, stack
            if number in last_use:
                i, j = _triangle(size - stage.pivots)
                flat = stack.reshape(len(values), stage.count, -1)
                updates[number] = flat.take((i + stage.pivots) * size + j + stage.pivots, axis=2)
