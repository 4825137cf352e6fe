r"""
Visiting one set in each orbit of a group

This is orderly generation. A set of positions represents its orbit when it is the lexicographically first there,
and then so does each of its beginnings. A search therefore abandons a set as soon as some symmetry maps it to an
earlier one. With sets as bit masks, earlier positions being higher bits, the first set of an orbit is the largest
number. So each set carries the array of its *gaps*: its own mask minus that of each image. None may be negative.

A search can stop at any time. What remains is a list of *prefixes*, each standing for
the representatives that begin with it.

EXAMPLES:

The necklaces of four beads, by their black ones::

    sage: from sage_forests.bases.orderly import Orderly, all_subsets
    sage: from sage_forests.bases.symmetry import group_elements
    sage: sorted(all_subsets(Orderly(group_elements([(1, 2, 3, 0)], 4), range(4))))
    [((), 1), ((0,), 4), ((0, 1), 4), ((0, 1, 2), 4), ((0, 1, 2, 3), 1), ((0, 2), 2)]
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import inf
from time import monotonic
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..support.progress import progress_bar

Prefix = tuple[int, ...]
# The array of a set's gaps, with one for each symmetry. If the identity is the only symmetry, nothing needs
# comparing, and None is passed instead.
Gaps: TypeAlias = NDArray
Node = TypeVar("Node")

Counts = Counter[tuple[int, ...]]


class Tally(Counts):
    """Counts by torsion or by size, with the ``work`` that went into them, for the progress bar."""

    work = 0

    def __add__(self, other: Any) -> Any:
        total = Tally(super().__add__(other))
        total.work = self.work + other.work
        return total

    def __reduce__(self) -> tuple[Any, ...]:
        return Tally, (dict(self),), vars(self)


# What a search has counted in about the seconds that it was given, and the prefixes that are left.
Turn = tuple[Tally, list[Prefix]]
Search = Callable[[list[Prefix], float], Turn]


class Orderly:
    """
    A group that is given by the list of its elements.

    It maps the ``points`` among themselves, and acts on their positions.
    """

    def __init__(self, elements: NDArray, points: Sequence[int]) -> None:
        self.degree = len(points)
        self.group_order = len(elements)
        self.gaps_of_empty_set = self._gains = None
        if self.group_order > 1 and self.degree:
            dtype = np.int32 if self.degree < 31 else np.int64 if self.degree < 63 else object
            bits = np.zeros(elements.shape[1], dtype=dtype)
            bits[list(points)] = [1 << k for k in reversed(range(self.degree))]
            images = bits[elements[:, list(points)]].T
            # For each position and each symmetry: the bit of the position's image, less the bit of the position.
            self._gains = np.ascontiguousarray(images - images[:, :1])
            self.gaps_of_empty_set = np.zeros(self.group_order, dtype=dtype)

    def added(self, gaps: Gaps, position: int) -> Gaps:
        """Return the gaps of a set with one more position."""
        return None if self._gains is None else gaps - self._gains[position]

    def orderly_extensions(self, gaps: Gaps, positions: Sequence[int]) -> Sequence[int]:
        """Return the later positions with which the set is still the first of its orbit."""
        if self._gains is None or not positions:
            return positions
        rows = slice(positions[0], positions[-1] + 1) if isinstance(positions, range) else positions
        overtaken = (self._gains[rows] > gaps).any(axis=1).tolist()
        return [k for k, late in zip(positions, overtaken, strict=True) if not late]

    def orbit_size(self, gaps: Gaps) -> int:
        """Return the number of images of a set."""
        if self._gains is None:
            return 1
        return self.group_order // (self.group_order - int(np.count_nonzero(gaps)))


def walk(
    root: Node,
    child: Callable[[Node, int], Node | None],
    extensions: Callable[[Node, Prefix], Sequence[int]],
    pending: list[Prefix],
    seconds: float,
) -> Iterator[tuple[Prefix, Node]]:
    """
    Visit nodes for about the given number of seconds, and take them off ``pending``. A node that is
    ``None`` is a dead end.
    """
    deadline = monotonic() + seconds
    path: list[Any] = [root]  # the nodes of the last prefix; only its end can be None
    last: Prefix = ()
    while pending:
        prefix = pending.pop()
        shared = max(len(prefix) - 1, 0)
        while prefix[:shared] != last[:shared]:
            shared -= 1
        del path[shared + 1 :]
        for position in prefix[shared:]:
            path.append(child(path[-1], position))
        last = prefix
        if path[-1] is not None:
            yield prefix, path[-1]
            pending += [(*prefix, k) for k in extensions(path[-1], prefix)]
        if monotonic() > deadline:
            return


def all_subsets(orderly: Orderly) -> Iterator[tuple[Prefix, int]]:
    """Yield one set of positions from each orbit, with the size of the orbit."""

    def extensions(node: tuple[Gaps], prefix: Prefix) -> Sequence[int]:
        later = range(prefix[-1] + 1 if prefix else 0, orderly.degree)
        return orderly.orderly_extensions(node[0], later)

    def child(node: tuple[Gaps], position: int) -> tuple[Gaps]:
        return (orderly.added(node[0], position),)

    for prefix, (gaps,) in walk((orderly.gaps_of_empty_set,), child, extensions, [()], inf):
        yield prefix, orderly.orbit_size(gaps)


def run_to_the_end(search: Search, total_work: float, title: str) -> Tally:
    """Run a search to its end, under a progress bar."""
    total = Tally()
    pending: list[Prefix] = [()]
    with progress_bar(title) as show:
        while pending:
            counts, pending = search(pending, 0.5)
            total = total + counts
            show(total.work / total_work)
    return total
