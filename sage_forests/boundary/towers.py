r"""
The boundary maps of a complex in all dimensions, each made when it is asked for

EXAMPLES::

    sage: from sage_forests import ForestCellComplex
    sage: X = ForestCellComplex(polytopes.cube()).n_skeleton(1)
    sage: X.tree_number(), loads(dumps(X)) == X
    (384, True)
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..linalg.sparse import SparseMatrix
from ..storage import StoredForm
from .cells import Cells
from .labelled import Ambient, Boundary, HiddenFaces
from .labels import Points


class Level(NamedTuple):
    """One boundary map with its cells, and a way to the level ``below`` it."""

    matrix: SparseMatrix
    ridges: Cells
    faces: Cells
    below: Callable[[], Level | None]
    ambient: Ambient | None = None


def level_of(boundary: Boundary | None) -> Level | None:
    """Return a boundary map and those below it as levels."""
    if boundary is None:
        return None
    cells = boundary.ridges, boundary.faces
    return Level(boundary.matrix, *cells, lambda: level_of(boundary.lower), boundary.ambient)


def tower(
    level: Level,
    describe: Callable[[], StoredForm],
    points: Points | None = None,
    hidden_faces: HiddenFaces | None = None,
) -> Boundary:
    """Return the boundary map of a level. Those below it are stored as skeleta of the one above."""

    def descend() -> Boundary | None:
        if (below := level.below()) is None:
            return None
        return tower(below, lambda: ("skeleton", above, above.dimension - 1), points, hidden_faces)

    cells = level.matrix, level.ridges, level.faces
    above = Boundary(*cells, describe, descend, lambda: points, level.ambient, hidden_faces)
    return above


def listed_level(matrices: list[SparseMatrix], layers: list[Cells]) -> Level:
    """Return the first of some maps, listed from the top down. There is one more layer of cells."""

    def below() -> Level | None:
        return listed_level(matrices[1:], layers[1:]) if matrices[1:] else None

    return Level(matrices[0], layers[1], layers[0], below)
