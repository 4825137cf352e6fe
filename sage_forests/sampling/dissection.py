r"""
Nested dissection of the columns of a matrix

The columns are halved again and again, so that the halves share few rows. The *border* of a part is the rows that it
shares with the outside. Its *pivots* are the rows that meet no column outside it, and are no pivots of a smaller part;
they are the *separator* of its two halves. The work on a part is cubic in the sizes of its border and its separator.

Two columns are neighbours if they share a row. The distances from a few columns that lie far apart are
smoothed, by averaging over neighbours. The difference of two such distances sorts the columns from one end
of the complex to the other, and the best cut in the middle half of any of these orders is taken.

A *hub* is a row that meets very many columns. It brings them all close together, so that the distances no
longer sort them. Hubs are therefore left out of the distances.

A draw decides the columns in the order of the leaves.

EXAMPLES:

A path is cut at one vertex::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.dissection import dissected
    sage: A = SparseMatrix.from_sage(graphs.PathGraph(201).incidence_matrix(oriented=True))
    sage: root = dissected(A.to_scipy(bool), lambda part: None)
    sage: root.pivots.tolist(), [(len(half.columns), half.border.tolist()) for half in root.halves]
    ([100], [(100, [100]), (100, [100])])
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components, dijkstra

from ..support.arrays import SparseArray, from_columns
from ..support.progress import report

# A part with at most this number of columns is a leaf, and is not cut.
LEAF = 160
# A part with at most this number of columns is sorted by the distances that were found for its parent.
_OWN_DISTANCES = 1000
# The number of far-apart columns from which distances are measured.
_LANDMARKS = 4
# The number of times that the distances are averaged over neighbours.
_SMOOTHING_ROUNDS = 12
# A distance of 1, in the integers in which it is smoothed.
_UNIT = 2**20
# A row is a hub if it has more entries than this multiple of the square root of the number of columns.
_HUB = 4


@dataclass
class Part:
    """Some ``columns``, with their ``pivots`` and their ``border``. A leaf has no ``halves``."""

    columns: NDArray
    pivots: NDArray
    border: NDArray
    halves: tuple[Part, ...] = ()

    def from_the_top(self) -> Iterator[Part]:
        """Yield this part and all those within it, level by level."""
        parts = [self]
        for part in parts:
            parts += part.halves
            yield part


def _orders(by_row: SparseArray, by_column: SparseArray) -> NDArray:
    """
    Return some ways to sort the columns, each as a row of keys. The two arrays are the part's pattern and
    its transpose.
    """
    (height, width), entries = by_row.shape, by_row.nnz
    ends = np.append(by_column.indices + width, by_row.indices)
    starts = np.append(by_column.indptr, by_row.indptr[1:] + entries)
    graph = from_columns(np.ones(2 * entries), ends, starts, (width + height,) * 2).T
    labels = connected_components(graph, connection="strong")[1][:width]
    # Each component is labelled by its first column.
    labels = np.unique(labels, return_index=True)[1][labels]
    largest = np.bincount(labels).argmax()
    inside = labels == largest
    if 4 * inside.sum() <= 3 * width:
        return np.where(inside, -1, labels)[None]

    def distances(column: int) -> NDArray:
        return np.where(inside, dijkstra(graph, indices=column)[:width], 0).astype(np.int64)

    found = [distances(distances(largest).argmax())]
    while len(found) < _LANDMARKS:
        found.append(distances(np.min(found, axis=0).argmax()))
    values = np.transpose(found) * _UNIT
    row_sizes, column_sizes = (np.diff(a.indptr)[:, None].clip(1) for a in (by_row, by_column))
    for _ in range(_SMOOTHING_ROUNDS):
        values = by_column @ (by_row @ values // row_sizes) // column_sizes
    first, second = np.triu_indices(_LANDMARKS, 1)
    return np.where(inside, (values[:, first] - values[:, second]).T, 2**62)


def _without_hubs(by_row: SparseArray, by_column: SparseArray) -> tuple[SparseArray, SparseArray]:
    ordinary = np.flatnonzero(np.diff(by_row.indptr) ** 2.0 <= _HUB**2 * by_row.shape[1])
    if len(ordinary) == by_row.shape[0]:
        return by_row, by_column
    return by_row[ordinary], by_row[ordinary].T.tocsr()


def _best_cut(by_row: SparseArray, is_border: NDArray, keys: NDArray) -> list[NDArray]:
    """Return the two halves whose borders are the shortest for their sizes."""
    width = by_row.shape[1]
    found: list[tuple[float, int, NDArray, int]] = []
    sizes = np.arange(max(width // 4, 1), width - max(width // 4, 1) + 1)
    for key in keys:
        order, place = np.argsort(key, kind="stable"), np.empty(width, np.int32)
        place[order] = np.arange(width)
        places = place[by_row.indices]
        # Cutting a row adds it to the borders of both halves. If it was on the border already, the total grows
        # only by one.
        gains = 2 - is_border
        begun, ended = (
            np.bincount(end.reduceat(places, by_row.indptr[:-1]), gains, width).cumsum()[sizes - 1]
            for end in (np.minimum, np.maximum)
        )
        scores = (begun - ended + is_border.sum() + 1) / (sizes * (width - sizes))
        found.append((scores.min(), len(found), order, sizes[scores.argmin()]))
    *_, order, size = min(found)
    return [np.sort(half) for half in (order[:size], order[size:])]


def dissected(pattern: SparseArray, watch: Callable[[Part], None]) -> Part:
    """
    Return the tree of an array in compressed columns. Columns without entries are in no part.

    ``watch`` sees each part as soon as it is cut, the large ones first, and may raise an error to stop.
    """
    row_sizes, lengths = np.bincount(pattern.indices), np.diff(pattern.indptr)

    def part_of(columns: NDArray, keys: NDArray | None) -> tuple[Part, SparseArray, NDArray | None]:
        """Return a part as a leaf, and its own array with a line for each column."""
        own = pattern[:, columns]
        rows, places, sizes = np.unique(own.indices, return_inverse=True, return_counts=True)
        inner = sizes == row_sizes[rows]
        shape = len(rows), len(columns)
        array = from_columns(np.ones(own.nnz, np.int64), places, own.indptr, shape)
        return Part(columns, rows[inner], rows[~inner]), array.T, keys

    waiting = [part_of(np.flatnonzero(lengths), None)]
    root, done = waiting[0][0], 0
    work = len(lengths) * max(np.log2(max(len(lengths), 1) / LEAF) + 1, 1)
    while waiting:
        level, waiting = waiting, []
        for part, by_column, keys in level:
            if len(part.columns) <= LEAF:
                continue
            report("cutting", (done := done + len(part.columns)) / work)
            by_row, rows = by_column.T.tocsr(), np.union1d(part.pivots, part.border)
            if keys is None or len(keys) == 1 or len(part.columns) > _OWN_DISTANCES:
                keys = _orders(*_without_hubs(by_row, by_column))
            halves = _best_cut(by_row, np.isin(rows, part.border), keys)
            waiting += [part_of(part.columns[half], keys[:, half]) for half in halves]
            left, right = part.halves = waiting[-2][0], waiting[-1][0]
            part.pivots = np.setdiff1d(np.intersect1d(left.border, right.border), part.border)
            watch(part)
    return root
