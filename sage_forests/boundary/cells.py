r"""
The cells of one dimension, in order

Algorithms work on positions. These classes turn what a user writes into
positions, and positions back into labels.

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

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import suppress
from functools import cached_property
from itertools import combinations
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

from ..linalg.sparse import complement
from ..support.arguments import counted, is_iterable, quoted
from ..support.internals import facet_list
from ..support.limits import collector_paused
from ..types import Cell, CellSet
from .graphs import edge_list, is_graph
from .labels import Vertex, stable_text

_MANY_CELLS = 2000
_LONGEST_LISTING = 60
_MOST_CELLS_IN_LATEX = 30


def _name_part(label: Vertex) -> str:
    return re.sub("[^A-Za-z0-9]", "", stable_text(label).replace("-", "m"))


def latex_list(parts: Iterable[str]) -> str:
    """Join LaTeX fragments with commas, and end a long list with dots."""
    shown = [part for part, _ in zip(parts, range(_MOST_CELLS_IN_LATEX + 1), strict=False)]
    if len(shown) > _MOST_CELLS_IN_LATEX:
        shown[-1] = r"\ldots"
    return ", ".join(shown)


def latex_arrows(pairs: Iterable[tuple[Cell, Cell]]) -> str:
    """Return a mapping of cells in LaTeX."""
    arrows = (rf"{latex(ridge)} \mapsto {latex(face)}" for ridge, face in pairs)
    return r"\left\{" + latex_list(arrows) + r"\right\}"


class Cells:
    """Cells that are labelled by their positions. Subclasses have labels of their own."""

    def __init__(self, dimension: int, size: int) -> None:
        self.dimension = dimension
        self._labels: list[Any] = [None] * size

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

    def find(self, cell: Any) -> int | None:
        """Return the position of a cell, or ``None`` if it is not one of these."""
        with suppress(TypeError):
            if 0 <= index(cell) < len(self) and not isinstance(cell, (bool, np.bool_)):
                return index(cell)
        return None

    def _refusal(self, cell: Any) -> str:
        return (
            f"{quoted(cell)} is not the position of a {self.dimension}-dimensional cell: "
            f"the complex has {len(self)} of them, numbered from 0"
        )

    def index(self, cell: Any) -> int:
        """Return the position of a cell."""
        position = self.find(cell)
        if position is None:
            raise ValueError(self._refusal(cell))
        return position

    def _members(self, cells: Any) -> CellSet:
        """Return the cells of this dimension if ``cells`` is a complex, and otherwise itself."""
        if isinstance(cells, (DeltaComplex, SimplicialSet_finite)):
            members: Any = range(len(cells.n_cells(self.dimension)))
        elif is_graph(cells) and type(self) is Cells and self.dimension in (0, 1):
            members = range(len(edge_list(cells).edges) if self.dimension else len(cells))
        elif isinstance(cells, SimplicialComplex) or not hasattr(cells, "top_faces"):
            return cells
        elif cells.dimension() <= self.dimension:
            members = cells.top_faces() if cells.dimension() == self.dimension else ()
        else:
            members = cells.n_skeleton(self.dimension + 1).ridges()
        if type(self) is Cells and 0 < len(members) != len(self):
            raise ValueError(
                f"{quoted(cells)} numbers its cells in its own way: list their positions instead"
            )
        return members

    def _positions(self, cells: CellSet) -> Iterator[int]:
        members = self._members(cells)
        if not is_iterable(members):
            raise ValueError(
                f"expected a set of {self.dimension}-dimensional faces, not {quoted(cells)}"
            )
        return map(self.index, members)

    def indices(self, cells: CellSet) -> list[int]:
        """Return the positions of a set of cells, in order."""
        return sorted(set(self._positions(cells)))

    def in_order(self, cells: CellSet) -> list[int]:
        """Return the positions of some cells in the order given. A set or a complex gives none."""
        if isinstance(cells, Set) or self._members(cells) is not cells:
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

    def plain(self, position: int) -> Any:
        """Return a cell as plain data, from which :meth:`index` finds it again."""
        return position

    def names(self) -> list[str]:
        """Return a different suffix for each cell, fit for the name of an indeterminate."""
        return list(map(str, range(len(self))))

    def summary(self, positions: Sequence[int], noun: str) -> str:
        """Return the cells in braces if that is short, and their number otherwise."""
        text = ", ".join(repr(self[k]) for k in positions[:_LONGEST_LISTING])
        if len(text) > _LONGEST_LISTING:
            return counted(len(positions), noun)
        return f"{noun}s {{{text}}}"

    def latex(self, positions: Iterable[int]) -> str:
        """Return the set of these cells in LaTeX."""
        return r"\left\{" + latex_list(str(latex(self[k])) for k in positions) + r"\right\}"


class Simplices(Cells):
    """
    Simplices, each given by a *key*: the increasing positions of its vertices in ``vertices``.

    ``precedence`` ranks these positions for the orientation; ``None`` means as they stand.
    """

    def __init__(
        self,
        dimension: int,
        keys: list[tuple[int, ...]],
        vertices: list[Vertex],
        precedence: list[int] | None,
    ) -> None:
        super().__init__(dimension, len(keys))
        self.keys, self.vertices, self._precedence = keys, vertices, precedence

    def plain(self, position: int) -> tuple[Any, ...]:
        """Return the vertices of a simplex, in the order that orients it."""
        key: Sequence[int] = self.keys[position]
        if self._precedence is not None:
            key = sorted(key, key=self._precedence.__getitem__)
        return tuple(map(self.vertices.__getitem__, key))

    def _label(self, position: int) -> Cell:
        return Simplex(self.plain(position))

    @cached_property
    def _place_of_vertex(self) -> dict[Vertex, int]:
        return {vertex: k for k, vertex in enumerate(self.vertices)}

    @cached_property
    def place_of_key(self) -> dict[tuple[int, ...], int]:
        """The position of each key."""
        return {key: k for k, key in enumerate(self.keys)}

    def _find_vertices(self, vertices: Any) -> int | None:
        if isinstance(vertices, Parent) and not is_iterable(vertices):
            return None
        try:
            return self.place_of_key[
                tuple(sorted(map(self._place_of_vertex.__getitem__, vertices)))
            ]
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

    def _members(self, cells: CellSet) -> CellSet:
        if is_graph(cells):
            edges = (edge[:2] for edge in edge_list(cells).edges)
            layers = {-1: [()], 0: ((v,) for v in cells), 1: edges}
            return layers.get(self.dimension, ())
        if isinstance(cells, SimplicialComplex):
            # n_cells() would build the faces of every dimension.
            size = self.dimension + 1
            return (
                face for facet in facet_list(cells) for face in combinations(facet.tuple(), size)
            )
        return cells

    def names(self) -> list[str]:
        """Return the vertices of each simplex, joined by underscores."""
        parts = list(map(_name_part, self.vertices))
        if not all(parts) or len(set(parts)) < len(parts):
            parts = [f"v{k}" for k in range(len(parts))]
        return ["_".join(parts[k] for k in key) or "empty" for key in self.keys]


class Cubes(Cells):
    """Elementary cubes, each given by its tuple of intervals."""

    def __init__(self, dimension: int, keys: list[tuple[tuple[int, int], ...]]) -> None:
        super().__init__(dimension, len(keys))
        self.keys = keys
        self.place_of_key = {key: k for k, key in enumerate(keys)}

    def plain(self, position: int) -> tuple[tuple[int, int], ...]:
        """Return the intervals of a cube."""
        return self.keys[position]

    def _label(self, position: int) -> Cell:
        return Cube(self.keys[position])

    def find(self, cell: Any) -> int | None:
        """Return the position of a ``Cube``, or of what ``Cube`` accepts."""
        try:
            return self.place_of_key.get((cell if isinstance(cell, Cube) else Cube(cell)).tuple())
        except (TypeError, ValueError, AttributeError, LookupError, NotImplementedError):
            return None

    def _refusal(self, cell: Any) -> str:
        return f"{quoted(cell)} is not a {self.dimension}-dimensional cube of the complex"

    def _members(self, cells: CellSet) -> CellSet:
        if isinstance(cells, CubicalComplex):
            return cells.n_cells(self.dimension)
        return super()._members(cells)

    def names(self) -> list[str]:
        """Return the intervals of each cube, as in ``0to1_3``."""
        return [
            "_".join("to".join(map(_name_part, sorted(set(ends)))) for ends in key) or "empty"
            for key in self.keys
        ]
