r"""
The cells of one dimension, in order

Algorithms work on positions. These classes turn what a user writes into positions, and positions back into labels.

EXAMPLES::

    sage: from sage_forests.boundary.cells import Simplices
    sage: edges = Simplices(1, [(0, 1), (1, 2)], ['a', 'b', 'c'], None)
    sage: edges.index('cb'), edges[0]
    (1, ('a', 'b'))
    sage: edges.index('ac')
    Traceback (most recent call last):
    ...
    ValueError: 'ac' is not a 1-dimensional face of the complex
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from functools import cached_property
from itertools import combinations, islice
from numbers import Integral
from operator import index
from typing import Any

import numpy as np
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.parent import Parent
from sage.topology.cubical_complex import Cube, CubicalComplex
from sage.topology.delta_complex import DeltaComplex
from sage.topology.simplicial_complex import Simplex, SimplicialComplex
from sage.topology.simplicial_set import SimplicialSet_finite

from ..linalg.sparse import SparseMatrix, complement, permutation_sign, subtract_multiple
from ..support.arguments import counted, is_iterable, quoted
from ..support.internals import facet_list, unchecked_cube
from ..support.limits import collector_paused
from ..types import Cell, CellSet
from .graphs import edge_list, is_graph
from .labels import Vertex
from .names import latex_vertices, plain_name, plain_vertices

Ranks = list[int] | None
Intervals = tuple[tuple[int, int], ...]
Keys = list[tuple[int, ...]]
# From this number of cells on, the garbage collector is paused while their labels are made.
_MANY_CELLS = 2000
# A set of cells is written out in a description only if that takes at most this number of characters.
_LONGEST_LISTING = 60
# A list in LaTeX ends in dots after this number of cells.
_MOST_CELLS_IN_LATEX = 30


def latex_list(parts: Iterable[str]) -> str:
    """Join LaTeX fragments with commas, and end a long list with dots."""
    shown = list(islice(parts, _MOST_CELLS_IN_LATEX + 1))
    return ", ".join(shown[:-1] + [r"\ldots"] if len(shown) > _MOST_CELLS_IN_LATEX else shown)


def latex_arrows(pairs: Iterable[tuple[Cell, Cell]]) -> str:
    """Return a mapping of cells in LaTeX."""
    arrows = (rf"{latex(ridge)} \mapsto {latex(face)}" for ridge, face in pairs)
    return r"\left\{" + latex_list(arrows) + r"\right\}"


def _unoriented(boundaries: SparseMatrix) -> Counter[frozenset[frozenset[tuple[int, int]]]]:
    """Return the columns of a matrix up to their order and their signs, without the rows that are zero."""
    columns = boundaries.submatrix(boundaries.rows_met(range(boundaries.ncols))).columns
    pairs = ((column, subtract_multiple({}, 1, column)) for column in columns)
    return Counter(frozenset(frozenset(own.items()) for own in pair) for pair in pairs)


class Cells:
    """Cells that are labelled by their positions. Subclasses have labels of their own."""

    # Whether the cells are the ridges that a contraction has made, which are a basis of a lattice.
    are_combinations = False

    def __init__(self, dimension: int, size: int) -> None:
        self.dimension = dimension
        self._labels: list[Any] = [None] * size
        # Numbered cells have no names by which to tell them from those of another complex, but boundaries.
        self.boundaries: Callable[[], SparseMatrix | None] = lambda: None

    def __len__(self) -> int:
        return len(self._labels)

    def __getitem__(self, position: int) -> Cell:
        label = self._labels[position]
        if label is None:
            label = self._labels[position] = self._label(position)
        return label

    def __iter__(self) -> Iterator[Cell]:
        return map(self.__getitem__, range(len(self)))

    def _label(self, position: int) -> Cell:
        return Integer(position)

    def kind(self) -> type:
        """Return the class of the cells whose labels can be compared with these."""
        return type(self)

    def find(self, cell: Any) -> int | None:
        """Return the position of a cell, or ``None`` if it is not one of these."""
        with suppress(TypeError):
            if 0 <= index(cell) < len(self) and not isinstance(cell, (bool, np.bool_)):
                return index(cell)
        return None

    def _refusal(self, cell: Any) -> str:
        cause = f"{quoted(cell)} is not the position of a {self.dimension}-dimensional cell"
        return f"{cause}: the complex has {len(self)} of them, numbered from 0"

    def index(self, cell: Any) -> int:
        """Return the position of a cell."""
        if (position := self.find(cell)) is None:
            raise ValueError(self._refusal(cell))
        return position

    def plain_places(self) -> dict[Any, int]:
        """Return the positions of some ways to write cells, in which many are found quickly."""
        return {}

    def oriented(self, cell: Any) -> tuple[int, int]:
        """Return the position of a cell, and -1 if it is a simplex that is written against its orientation."""
        position = self.index(cell)
        if not isinstance(self.whole_cells(), VertexSets) or isinstance(cell, Set):
            return position, 1
        vertices = self.plain(position)
        if not 1 < len(vertices) == self.dimension + 1:
            return position, 1
        return position, permutation_sign(list(map(vertices.index, islice(cell, len(vertices)))))

    def members(self, cells: Any) -> CellSet:
        """Return the cells of this dimension if ``cells`` is a complex, and otherwise itself."""
        d = self.dimension
        if hasattr(cells, "_cells_"):
            members = cells._cells_(d)
            theirs = members.whole_cells()
        elif isinstance(cells, (DeltaComplex, SimplicialSet_finite)):
            members = theirs = Cells(d, len(cells.n_cells(d)))
            chains = cells.chain_complex
            theirs.boundaries = lambda: SparseMatrix.from_sage(chains().differential(d))
        elif is_graph(cells) and type(self) is Cells and d in (0, 1):
            members = theirs = Cells(d, len(edge_list(cells).edges) if d else len(cells))
            theirs.boundaries = lambda: edge_list(cells).ordered().incidence_matrix()
        else:
            return cells.n_cells(d) if isinstance(cells, CubicalComplex) else cells
        if type(self) is Cells and len(members) and not self._are_the_same_as(theirs):
            advice = "list their positions instead"
            raise ValueError(f"{quoted(cells)} numbers its cells in its own way: {advice}")
        return members

    def _are_the_same_as(self, other: Cells) -> bool:
        """Return whether the cells of another complex are as many as these, and have the same boundaries."""
        if len(self) != len(other) or self.dimension < 1 or self is other:
            return len(self) == len(other)
        mine, theirs = self.boundaries(), other.boundaries()
        return mine is None or theirs is None or _unoriented(mine) == _unoriented(theirs)

    def whole_cells(self) -> Cells:
        """Return the cells from which a quotient or a contraction has taken these, or else these cells."""
        return self

    def whole_positions(self) -> Sequence[int]:
        """Return the positions of these cells among the :meth:`whole_cells`."""
        return range(len(self))

    def _positions(self, cells: CellSet) -> Iterator[int]:
        if not is_iterable(members := self.members(cells)):
            wanted = f"a set of {self.dimension}-dimensional faces"
            raise ValueError(f"expected {wanted}, not {quoted(cells)}")
        return map(self.index, members)

    def indices(self, cells: CellSet) -> list[int]:
        """Return the positions of a set of cells, in order."""
        return sorted(set(self._positions(cells)))

    def in_order(self, cells: CellSet) -> list[int]:
        """Return the positions of some cells in the order given. A set or a complex gives none."""
        if isinstance(cells, Set) or self.members(cells) is not cells:
            return self.indices(cells)
        return list(self._positions(cells))

    def indices_outside(self, cells: CellSet) -> list[int]:
        """Return the positions of all the other cells, in order."""
        return complement(self.indices(cells), len(self))

    def subset(self, positions: Iterable[int]) -> frozenset[Cell]:
        """Return the cells at these positions."""
        if len(self) < _MANY_CELLS:
            return frozenset(map(self.__getitem__, positions))
        with collector_paused():
            return frozenset(map(self.__getitem__, positions))

    def as_vertices(self) -> list[Vertex]:
        """Return all the cells, which have dimension 0, as the vertices of a graph."""
        return list(self)

    def plain(self, position: int) -> Any:
        """Return a cell as plain data, from which :meth:`index` finds it again."""
        return position

    def names(self) -> list[str]:
        """Return a different suffix for each cell, fit for the name of an indeterminate."""
        return list(map(str, range(len(self))))

    def latex_names(self) -> list[str]:
        """Return a different subscript for each cell, fit for an indeterminate in LaTeX."""
        return self.names()

    def summary(self, positions: Sequence[int], noun: str) -> str:
        """Return the cells in braces if that is short, and their number otherwise."""
        text = ", ".join(repr(self[k]) for k in positions[:_LONGEST_LISTING])
        if len(text) > _LONGEST_LISTING:
            return counted(len(positions), noun)
        return f"{noun}s {{{text}}}"

    def latex(self, positions: Iterable[int]) -> str:
        """Return the set of these cells in LaTeX."""
        return r"\left\{" + latex_list(str(latex(self[k])) for k in positions) + r"\right\}"


class VertexSets(Cells):
    """Cells that are known by their vertices. A cell's *key* is their increasing positions in ``vertices``."""

    def __init__(self, dimension: int, keys: Keys, vertices: list[Vertex]) -> None:
        super().__init__(dimension, len(keys))
        self.keys, self.vertices = keys, vertices

    def plain(self, position: int) -> Any:
        """Return the vertices of a cell."""
        return tuple(map(self.vertices.__getitem__, self.keys[position]))

    def _label(self, position: int) -> Cell:
        return self.plain(position)

    def as_vertices(self) -> list[Vertex]:
        """Return all the cells, which have dimension 0, as bare vertices."""
        vertices = self.vertices
        return [vertices[k] for (k,) in self.keys]

    @cached_property
    def _place_of_vertex(self) -> dict[Vertex, int]:
        return {vertex: k for k, vertex in enumerate(self.vertices)}

    @cached_property
    def place_of_key(self) -> dict[tuple[int, ...], int]:
        """The position of each key."""
        return {key: k for k, key in enumerate(self.keys)}

    def plain_places(self) -> dict[Any, int]:
        """Where the vertices are their own positions, a key is a way to write its cell."""
        is_plain = all(isinstance(v, Integral) and v == k for k, v in enumerate(self.vertices))
        return self.place_of_key if is_plain else {}

    def _find_vertices(self, vertices: Any) -> int | None:
        if isinstance(vertices, Parent) and not is_iterable(vertices):
            return None
        try:
            key = tuple(sorted(map(self._place_of_vertex.__getitem__, vertices)))
            return self.place_of_key[key]
        except (KeyError, TypeError):
            return None

    def _is_a_mask(self, cell: Any) -> bool:
        return isinstance(cell, (bool, np.bool_)) and bool not in map(type, self.vertices)

    def find(self, cell: Any) -> int | None:
        """Return the position of a face. A bare vertex and an edge of a ``Graph`` count too."""
        position = self._find_vertices(cell)
        # True equals the vertex 1, but a list of such values is a mask.
        if position is None and self.dimension == 0 and not self._is_a_mask(cell):
            return self._find_vertices([cell])
        if position is None and isinstance(cell, tuple) and len(cell) == 3 and cell[2] is None:
            return self._find_vertices(cell[:2])
        return position

    def _refusal(self, cell: Any) -> str:
        return f"{quoted(cell)} is not a {self.dimension}-dimensional face of the complex"

    def members(self, cells: CellSet) -> CellSet:
        if not is_graph(cells):
            return super().members(cells)
        edges = (edge[:2] for edge in edge_list(cells).edges)
        return {-1: [()], 0: ((v,) for v in cells), 1: edges}.get(self.dimension, ())

    def names(self) -> list[str]:
        """Return the vertices of each cell, joined by underscores."""
        parts = plain_vertices(self.vertices)
        return ["_".join(parts[k] for k in key) or "empty" for key in self.keys]

    def latex_names(self) -> list[str]:
        """Return the vertices of each cell, with commas unless every vertex is one character."""
        parts = latex_vertices(self.vertices)
        comma = "," * any(len(part) > 1 for part in parts)
        return [comma.join(parts[k] for k in key) or r"\emptyset" for key in self.keys]


class Simplices(VertexSets):
    """Simplices. ``precedence`` ranks the vertices for the orientation; ``None`` means as they stand."""

    def __init__(
        self, dimension: int, keys: Keys, vertices: list[Vertex], precedence: Ranks
    ) -> None:
        super().__init__(dimension, keys, vertices)
        self._precedence = precedence

    def plain(self, position: int) -> tuple[Any, ...]:
        """Return the vertices of a simplex, in the order that orients it."""
        key: Sequence[int] = self.keys[position]
        if self._precedence is not None:
            key = sorted(key, key=self._precedence.__getitem__)
        return tuple(map(self.vertices.__getitem__, key))

    def _label(self, position: int) -> Cell:
        return Simplex(self.plain(position))

    def members(self, cells: CellSet) -> CellSet:
        if not isinstance(cells, SimplicialComplex):
            return super().members(cells)
        # n_cells() would build the faces of every dimension.
        size = self.dimension + 1
        return (face for facet in facet_list(cells) for face in combinations(facet.tuple(), size))


class Cubes(Cells):
    """Elementary cubes, each given by its tuple of intervals. On a torus, each axis has one of the ``periods``."""

    def __init__(self, dimension: int, keys: list[Intervals], periods: Sequence[int] = ()) -> None:
        super().__init__(dimension, len(keys))
        self.keys, self.periods = keys, periods

    @cached_property
    def place_of_key(self) -> dict[Intervals, int]:
        """The position of each key."""
        return {key: k for k, key in enumerate(self.keys)}

    def plain(self, position: int) -> Intervals:
        """Return the intervals of a cube."""
        return self.keys[position]

    def _label(self, position: int) -> Cell:
        return unchecked_cube(self.keys[position])

    def find(self, cell: Any) -> int | None:
        """Return the position of a ``Cube``, or of what ``Cube`` accepts."""
        try:
            key = (cell if isinstance(cell, Cube) else Cube(cell)).tuple()
            if self.periods and key:  # The far side of the box is glued to the near one.
                pairs = zip(key, self.periods, strict=True)
                key = tuple((0, 0) if ends == (n, n) else ends for ends, n in pairs)
            return self.place_of_key.get(key)
        except (TypeError, ValueError, AttributeError, LookupError, NotImplementedError):
            return None

    def _refusal(self, cell: Any) -> str:
        hint = "; n_cells(d)[k] is the cube with the number k" * isinstance(cell, Integral)
        return f"{quoted(cell)} is not a {self.dimension}-dimensional cube of the complex{hint}"

    def names(self) -> list[str]:
        """Return the intervals of each cube, as in ``0to1_3``."""
        words = (["to".join(map(plain_name, sorted({*ends}))) for ends in key] for key in self.keys)
        return ["_".join(own) or "empty" for own in words]

    def latex_names(self) -> list[str]:
        """Return the intervals of each cube, with a single number for one that is a point."""
        factors = ([f"[{a},{b}]" if a < b else str(a) for a, b in key] for key in self.keys)
        return [r"{\times}".join(own) or r"\emptyset" for own in factors]


class RemainingCells(Cells):
    """The cells at some increasing ``positions`` of a ``whole``, under the names that they have there."""

    def __init__(self, whole: Cells, positions: list[int]) -> None:
        super().__init__(whole.dimension, len(positions))
        self.whole, self.positions = whole, positions
        self.are_combinations = whole.are_combinations

    def whole_cells(self) -> Cells:
        """Return the cells of the complex that nothing was taken from."""
        return self.whole.whole_cells()

    def whole_positions(self) -> Sequence[int]:
        """Return the positions of these cells among the :meth:`whole_cells`."""
        return list(map(self.whole.whole_positions().__getitem__, self.positions))

    @cached_property
    def _place(self) -> dict[int, int]:
        return {position: k for k, position in enumerate(self.positions)}

    def _label(self, position: int) -> Cell:
        return self.whole[self.positions[position]]

    def find(self, cell: Any) -> int | None:
        """Return the position of a cell, which may be written in any way that the whole takes."""
        position = self.whole.find(cell)
        return None if position is None else self._place.get(position)

    def _is_left_out(self, cell: Any) -> bool:
        position = self.whole.find(cell)
        if position is None:
            return isinstance(self.whole, RemainingCells) and self.whole._is_left_out(cell)
        return position not in self._place

    def _refusal(self, cell: Any) -> str:
        cause = f"{quoted(cell)} is no longer a cell: quotient() or contraction() has taken it out"
        return cause if self._is_left_out(cell) else self.whole._refusal(cell)

    def members(self, cells: CellSet) -> CellSet:
        """A subcomplex of the whole stands for those of its cells that are still there."""
        if (found := self.whole.members(cells)) is cells:
            return cells
        return (cell for cell in found if not self._is_left_out(cell))

    def as_vertices(self) -> list[Vertex]:
        """Return all the cells, which have dimension 0, as the vertices of a graph."""
        return list(map(self.whole.as_vertices().__getitem__, self.positions))

    def plain(self, position: int) -> Any:
        """Return a cell as plain data."""
        return self.whole.plain(self.positions[position])

    def names(self) -> list[str]:
        """Return the names that the cells have in the whole."""
        return list(map(self.whole.names().__getitem__, self.positions))

    def latex_names(self) -> list[str]:
        """Return the subscripts that the cells have in the whole."""
        return list(map(self.whole.latex_names().__getitem__, self.positions))
