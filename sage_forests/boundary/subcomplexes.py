r"""
Reading a subcomplex

A user gives a subcomplex as a complex, as named cells of any dimensions, or as a dictionary from dimensions to
cells. It has those cells with all their faces. The boundary matrices show most faces, but not one that a cell
meets twice with opposite signs, as a loop meets its vertex. Those are the *hidden* faces.

EXAMPLES::

    sage: from sage_forests.boundary.cellular import cellular_boundary
    sage: from sage_forests.boundary.subcomplexes import subcomplex_positions
    sage: subcomplex_positions(cellular_boundary(delta_complexes.Torus()), {1: [2]})
    [[], [2], [0]]
"""

from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import Any

from sage.topology.cell_complex import GenericCellComplex

from ..support.arguments import is_iterable, quoted
from ..support.internals import places_in_ambient_complex
from .cells import Cells
from .cellular import cellular_boundary
from .labelled import Boundary

# The dimension of a cell, and its position.
Place = tuple[int, int]


def _layers(boundary: Boundary) -> Iterator[Cells]:
    """Yield the cells of each dimension, from the top down. A lower map is built only when it is reached."""
    level: Boundary | None = boundary
    yield boundary.faces
    while level is not None:
        yield level.ridges
        level = level.lower


def _is_numbered(cells: Cells) -> bool:
    return type(cells.whole_cells()) is Cells and cells.dimension >= 0


def _of_a_complex(boundary: Boundary, given: Any) -> list[Place]:
    ambient, places = places_in_ambient_complex(given)
    if ambient is not None and cellular_boundary(ambient).same_as(boundary):
        return [(int(d), int(k)) for d, own in places.items() if d >= 0 for k in own]
    size = getattr(given, "dimension", None) or getattr(given, "dim", None)
    dimension = size() if size else int(given.size() > 0)  # a graph has no dimension()
    if dimension > boundary.dimension:
        raise ValueError(f"it has the dimension {dimension}, and the complex {boundary.dimension}")
    layers = (cells for cells in _layers(boundary) if 0 <= cells.dimension <= dimension)
    return [(cells.dimension, k) for cells in layers for k in cells.indices(given)]


def _by_dimension(boundary: Boundary, given: Mapping[Any, Any]) -> list[Place]:
    layers = {cells.dimension: cells for cells in _layers(boundary)}
    for d in given.keys() - layers.keys():
        layers[d] = Cells(int(d), 0)
    return [(int(d), k) for d, own in given.items() for k in layers[d].indices(own)]


def _place(boundary: Boundary, cell: Any, numbers_are_ridges: bool) -> Place:
    """Find a cell among the ridges or, by its name, in another dimension."""
    if not numbers_are_ridges and isinstance(cell, Integral):
        if any(map(_is_numbered, _layers(boundary))):
            example = f"{{{boundary.dimension - 1}: [{cell}]}}"
            advice = f"pass a dictionary from dimensions to cells, such as {example}"
            raise ValueError(f"{cell} may be the number of a cell of any dimension; {advice}")
    if (position := boundary.ridges.find(cell)) is not None:
        return boundary.dimension - 1, position
    for cells in _layers(boundary):
        if not _is_numbered(cells) and cells.dimension >= 0:
            if (position := cells.find(cell)) is not None:
                return cells.dimension, position
    try:
        return boundary.dimension - 1, boundary.ridges.index(cell)
    except ValueError as error:
        raise ValueError(f"{error}, and it names no cell of another dimension") from None


def faces_of(level: Boundary, j: int) -> list[Place] | None:
    """Return the faces of a top cell of a boundary map, or ``None`` if it must have some that are not known."""
    d, ambient = level.dimension, level.ambient
    if ambient is None:
        shown = [(d - 1, i) for i in level.matrix.columns[j]]
        if level.hidden_faces is None:
            return shown if shown or d < 1 else None
        return shown + level.hidden_faces.get((d, j), [])
    if (faces := faces_of(ambient.boundary, ambient.faces[j])) is None:
        return None
    found = []
    for dimension, i in faces:
        above = level if dimension == d - 1 else level.levels()[d - 1 - dimension]
        images = above.ambient.projection.columns[i] if above.ambient else [i]
        found += [(dimension, k) for k in images]
    return found


def subcomplex_positions(
    boundary: Boundary, given: Any, numbers_are_ridges: bool = True
) -> list[list[int]]:
    """Return the positions of the cells of a subcomplex, by dimension from the top down."""
    # The user has said which cells the subcomplex has in this dimension, so that none is missing there.
    lowest: float = boundary.dimension
    try:
        items = given.items() if isinstance(given, Mapping) else [(None, None)]
        if all(isinstance(d, Integral) and is_iterable(own) for d, own in items):
            places, lowest = _by_dimension(boundary, given), min(given, default=lowest)
        elif places_in_ambient_complex(given)[1] or boundary.ridges.members(given) is not given:
            places, lowest = _of_a_complex(boundary, given), 0
        elif isinstance(given, GenericCellComplex) and given.dimension() < 0:
            places = []
        elif is_iterable(given):
            places = [_place(boundary, cell, numbers_are_ridges) for cell in given]
        else:
            raise ValueError("expected a complex, cells, or a dictionary from dimensions to cells")
    except ValueError as error:
        raise ValueError(f"{quoted(given)} is not a subcomplex: {error}") from None
    found: dict[int, set[int]] = {boundary.dimension: set(), boundary.dimension - 1: set()}
    for d, position in places:
        found.setdefault(d, set()).add(position)
    level: Boundary | None = boundary
    while level is not None and level.dimension >= max(min(found), 1):
        for j in sorted(found.get(d := level.dimension, ())):
            if (faces := faces_of(level, j)) is None and d <= lowest:
                if any(len(cells) for cells in _layers(level) if 0 <= cells.dimension < d):
                    raise ValueError(
                        f"the boundary of the {d}-dimensional cell {quoted(level.faces[j])} is 0, so "
                        "the matrices do not show its faces; list them too, in a dictionary from "
                        f"dimensions to cells such as {{{d}: [{level.faces[j]}], {d - 1}: [...]}}"
                    )
            for dimension, i in faces or ():
                found.setdefault(dimension, set()).add(i)
        level = level.lower
    return [sorted(found.get(d, ())) for d in range(boundary.dimension, min(found) - 1, -1)]
