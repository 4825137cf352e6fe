r"""
Groups that permute the columns of a matrix

A symmetry of a matrix permutes its rows and its columns, with signs, and leaves it as it was. It
maps each set of columns to one with the same cokernel. For a boundary matrix these include all the
automorphisms of the complex. Either group is found as that of a coloured graph.

EXAMPLES::

    sage: from sage_forests.bases.symmetry import Symmetries, group_elements
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(graphs.PetersenGraph().incidence_matrix(oriented=True))
    sage: len(group_elements(Symmetries.of_matrix(A).generators(), 15))
    120
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from hashlib import sha256
from itertools import accumulate, pairwise, product
from math import factorial, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sage.graphs.graph import Graph
from sage.groups.perm_gps.partn_ref.refinement_graphs import search_tree

from ..linalg.network import component_labels
from ..linalg.sparse import SparseMatrix, complement
from ..support import timing
from ..support.interrupts import interruptibly

Edge = tuple[int, int]
Permutation = tuple[int, ...]
Generators = tuple[Permutation, ...]

# The most elements of a group that is listed. Every step of a search takes time in proportion to their number.
_LARGEST_GROUP = 50_000
# The most entries in the list of a group: its order times the number of columns.
_LARGEST_TABLE = 4_000_000
# The limit on the rows, the columns and the entries other than 0, 1 and -1 together. Beyond it, finding the
# group costs more than it saves.
_LARGEST_MATRIX = 3000
# Sage's search takes cubic time in the number of equal columns that it may exchange.
_MOST_EXCHANGES = 720


class Stabiliser(NamedTuple):
    """The symmetries that keep a set of columns, and a ``form`` that the set's images share."""

    generators: Generators
    order: int
    form: bytes


class Symmetries:
    """The automorphisms of a coloured graph whose first ``degree`` vertices are the columns."""

    def __init__(self, degree: int, colours: Sequence[Sequence[int]], edges: list[Edge]) -> None:
        """``colours`` divide the other vertices into classes."""
        self.degree, self._colours = degree, colours
        self._edges = np.array(edges, int).reshape(-1, 2)
        self._size = degree + sum(map(len, colours))
        self._graph = Graph([range(self._size), edges], format="vertices_and_edges")

    @classmethod
    def of_matrix(
        cls,
        matrix: SparseMatrix,
        lower: Sequence[SparseMatrix] = (),
        hidden: Sequence[tuple[int, int, int, int]] = (),
    ) -> Symmetries:
        """
        Return the symmetries of a matrix. Each row and column has a vertex for either sign.

        They must also keep the ``lower`` matrices of a chain, and some ``hidden`` incidences. Each of those is
        two cells, and a cell is its depth below the columns and its position.
        """
        lengths = matrix.ncols, *(own.nrows for own in (matrix, *lower))
        starts = list(accumulate((2 * n for n in lengths), initial=matrix.ncols))
        size = starts[-1]
        edges = [(j, matrix.ncols + 2 * j + s) for j in range(matrix.ncols) for s in (0, 1)]
        edges += [(v, v + 1) for v in range(starts[1], size, 2)]
        colours: list[Sequence[int]] = [range(*ends) for ends in pairwise(starts)]
        by_value: dict[int, list[int]] = {}

        def join(ends: Sequence[int], value: int) -> None:
            """Join some vertices to a new one, which carries a value as its colour."""
            nonlocal size
            by_value.setdefault(value, []).append(size)
            edges.extend((end, size) for end in ends)
            size += 1

        for own, (first_column, first_row) in zip((matrix, *lower), pairwise(starts), strict=False):
            for j, column in enumerate(own.columns):
                for (i, entry), s in product(column.items(), (0, 1)):
                    ends = first_column + 2 * j + s, first_row + 2 * i + (s ^ (entry < 0))
                    if abs(entry) == 1:
                        edges.append(ends)
                    else:
                        join(ends, abs(entry))
        for depth, j, lower_depth, i in hidden:
            cells = starts[depth] + 2 * j, starts[lower_depth] + 2 * i
            join([cell + s for cell in cells for s in (0, 1)], 0)
        return cls(matrix.ncols, colours + [by_value[value] for value in sorted(by_value)], edges)

    def _search(self, marked: Collection[int], kinds: Sequence[int] = (), **options: bool) -> Any:
        cells: list[Sequence[int]] = [sorted(marked), complement(marked, self.degree)]
        if kinds:
            cells = [[j for j in cell if kinds[j] == kind] for cell in cells for kind in set(kinds)]
        partition = [list(cell) for cell in (*cells, *self._colours) if cell]
        return search_tree(self._graph, partition, order=True, **options)

    def _on_columns(self, generators: list[list[int]]) -> Generators:
        images = {tuple(map(int, generator[: self.degree])) for generator in generators}
        return tuple(sorted(images - {tuple(range(self.degree))}))

    def generators(self, marked: Collection[int] = (), kinds: Sequence[int] = ()) -> Generators:
        """Return generators of the group that keeps the ``marked`` columns, and each one's kind."""
        if not self.degree:
            return ()
        search, seconds = partial(self._search, marked, kinds), timing.symmetries(self._size)
        return self._on_columns(interruptibly(lambda: search(lab=False)[0], seconds))

    def stabiliser(self, marked: Collection[int]) -> Stabiliser:
        """
        Return the group that keeps some columns, with its order as a group of the coloured graph, and a canonical form.
        """

        def search() -> Stabiliser:
            generators, _, labels, order = self._search(marked, lab=True, certificate=True)
            edges = np.sort(np.array([labels[v] for v in range(self._size)])[self._edges], axis=1)
            text = np.append(np.sort(edges @ (self._size, 1)), len(marked)).tobytes()
            return Stabiliser(self._on_columns(generators), int(order), sha256(text).digest())

        return interruptibly(search, timing.symmetries(self._size))


def orbit_labels(generators: Sequence[Sequence[int]], degree: int) -> NDArray:
    """Return the number of each point's orbit."""
    images = np.array(generators, dtype=int).reshape(-1)
    return component_labels(degree, np.tile(np.arange(degree), len(generators)), images)


def group_elements(generators: Sequence[Permutation], degree: int) -> NDArray:
    """Return the elements as rows, the identity first; or ``None`` if they are too many to list."""
    # The group is listed here and not by GAP, because this code also runs in worker threads.
    largest = min(_LARGEST_GROUP, _LARGEST_TABLE // max(degree, 1))
    layer = np.arange(degree, dtype=np.int32)[None, :]
    elements = dict.fromkeys([layer.tobytes()])
    while generators and len(layer):
        found: list[bytes] = []
        # One generator at a time, since the products with all of them could take gigabytes.
        for generator in generators:
            keys = np.ascontiguousarray(layer[:, generator]).view(f"V{4 * degree}").ravel().tolist()
            new = [key for key in keys if key not in elements]
            elements.update(dict.fromkeys(new))
            found += new
            if len(elements) > largest:
                return None
        layer = np.frombuffer(b"".join(found), np.int32).reshape(-1, degree)
    return np.frombuffer(b"".join(elements), np.int32).reshape(len(elements), degree)


def _copies(matrix: SparseMatrix, marked: Collection[int]) -> list[list[int]]:
    """Return the classes of columns that are equal up to sign, and marked alike."""
    classes: dict[tuple[bool, frozenset[tuple[int, int]]], list[int]] = {}
    for j, column in enumerate(matrix.columns):
        sign = -1 if column and column[min(column)] < 0 else 1
        entries = frozenset((i, sign * entry) for i, entry in column.items())
        classes.setdefault((j in marked, entries), []).append(j)
    return list(classes.values())


def _affordable_generators(matrix: SparseMatrix, marked: set[int]) -> Generators:
    large_entries = sum(abs(entry) > 1 for column in matrix.columns for entry in column.values())
    if matrix.nrows + matrix.ncols + large_entries > _LARGEST_MATRIX:
        return ()
    classes = _copies(matrix, marked)
    if prod(factorial(len(copies)) for copies in classes) <= _MOST_EXCHANGES:
        return Symmetries.of_matrix(matrix).generators(marked)
    # Take the subgroup that keeps the copies of each column in their order.
    distinct = Symmetries.of_matrix(matrix.with_columns([copies[0] for copies in classes]))
    kinds = [2 * len(copies) + (copies[0] in marked) for copies in classes]
    places = np.argsort(np.concatenate(classes))
    images = (np.concatenate([classes[k] for k in own]) for own in distinct.generators(kinds=kinds))
    return tuple(tuple(image[places].tolist()) for image in images)


def listed_symmetries(
    matrix: SparseMatrix, marked: Collection[int] = ()
) -> tuple[Generators, NDArray]:
    """Return generators and elements of the matrix's group, or of a subgroup that can be listed."""
    found = _affordable_generators(matrix, set(marked))
    if (elements := group_elements(found, matrix.ncols)) is not None:
        return found, elements
    # In sorted order, the generators fix ever fewer of the first columns. So the first few of them generate
    # a smaller subgroup.
    generators: list[Permutation] = []
    elements = group_elements((), matrix.ncols)
    for generator in found:
        if (larger := group_elements([*generators, generator], matrix.ncols)) is None:
            break
        generators, elements = [*generators, generator], larger
    return tuple(generators), elements
