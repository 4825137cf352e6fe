r"""
Recursive orientations

The root of a spanning forest is a complex of one dimension less, which can be rooted and oriented
in turn (Remark 27 of [BK2016]_). The result is a discrete vector field on the whole complex that
leaves as few cells unpaired as rational homology allows.

EXAMPLES::

    sage: from sage_forests.all import *
    sage: V = simplicial_complexes.Torus().recursive_orientation(); V
    Recursive orientation with 19 pairs and critical cells {0: 1, 1: 2, 2: 1}
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from sage.rings.integer import Integer

from ..boundary.cells import Cells, latex_arrows
from ..boundary.labelled import Boundary
from ..linalg.elimination import Elimination
from ..linalg.sparse import complement
from ..storage import StoredForm
from ..storage.storable import Value
from ..support.arguments import counted, optional_integer
from ..types import Cell, IntegerLike
from .orientation import some_orientation
from .pair import Pair

Arrows = list[tuple[int, int]]


def levels(boundary: Boundary) -> list[Boundary]:
    """Return the boundary maps between cells, from the top down."""
    found = [level for level in boundary.levels() if not level.is_augmentation()]
    return found[:-1] if found and found[-1].dimension < 0 and not found[-1].ridges else found


def recursive_arrows(boundary: Boundary, begun: Sequence[Arrows] = ()) -> list[Arrows]:
    """Orient a spanning forest within the root above it, on each level after those ``begun``."""
    result = list(begun)
    for level in levels(boundary)[len(begun) :]:
        available = complement((i for i, _ in result[-1]) if result else (), len(level.faces))
        elimination = Elimination(level.matrix.with_columns(available))
        columns = [available[j] for j in elimination.pivot_columns]
        result.append(some_orientation(Pair(level, columns, elimination.pivot_rows))._arrows())
    return result


class RecursiveOrientation(Value):
    r"""
    A discrete vector field made of one fitting orientation in each dimension.

    EXAMPLES:

    The projective plane is rationally acyclic, so one vertex is all that is left::

        sage: from sage_forests.all import *
        sage: V = simplicial_complexes.RealProjectivePlane().recursive_orientation(); V
        Recursive orientation with 15 pairs and critical cells {0: 1, 1: 0, 2: 0}
        sage: TestSuite(V).run()
    """

    _own_names_ = ("_boundary", "_levels")

    def __init__(self, boundary: Boundary, arrows: list[Arrows]) -> None:
        self._boundary = boundary
        self._levels = list(zip(levels(boundary), arrows, strict=True))

    def pairs(self, dimension: IntegerLike | None = None) -> list[tuple[Cell, Cell]]:
        r"""
        Return the pairs ``(ridge, face)``, from the top dimension down.

        INPUT:

        - ``dimension`` -- (optional) keep only the pairs whose face has this dimension;
          cells that are labelled by position need it to be told apart

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: V = ForestComplex([[1, 2, 3]]).recursive_orientation()
            sage: V.pairs()
            [((1, 2), (1, 2, 3)), ((1,), (1, 3)), ((2,), (2, 3))]
            sage: V.pairs(2)
            [((1, 2), (1, 2, 3))]
        """
        wanted = optional_integer(dimension, "dimension", None)
        return [
            (level.ridges[i], level.faces[j])
            for level, arrows in self._levels
            if wanted in (None, level.dimension)
            for i, j in arrows
        ]

    def critical_cells(self) -> dict[Integer, frozenset[Cell]]:
        r"""
        Return the cells that are in no pair, by dimension.

        Their numbers are the Betti numbers over the rationals, not reduced.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.KleinBottle()
            sage: {k: len(cells) for k, cells in X.recursive_orientation().critical_cells().items()}
            {0: 1, 1: 1, 2: 0}
            sage: X.betti()
            {0: 1, 1: 1, 2: 0}
        """
        layers: list[tuple[Cells, list[int]]] = [(self._boundary.faces, [])]
        for level, arrows in self._levels:
            layers[-1][1].extend(j for _, j in arrows)
            layers.append((level.ridges, [i for i, _ in arrows]))
        return {
            Integer(cells.dimension): cells.subset(complement(paired, len(cells)))
            for cells, paired in reversed(layers)
        }

    def is_gradient(self) -> bool:
        r"""
        Return whether this vector field has no closed path in any dimension.

        A gradient would give the integer homology these ranks too, so torsion rules it out.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.Torus().recursive_orientation().is_gradient()
            True
            sage: simplicial_complexes.KleinBottle().recursive_orientation().is_gradient()
            False
        """
        for level, arrows in self._levels:
            pair = Pair(level, (j for _, j in arrows), (i for i, _ in arrows))
            # If one orientation of a pair is a gradient, it is the only one.
            if not some_orientation(pair).is_gradient():
                return False
        return True

    def _identity(self) -> Hashable:
        pairs = tuple(frozenset(self.pairs(level.dimension)) for level, _ in self._levels)
        return pairs, tuple(self.critical_cells().items())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RecursiveOrientation):
            return NotImplemented
        # Equal positions in different cell complexes are different cells.
        both = zip(self._levels, other._levels, strict=True)
        return super().__eq__(other) and all(mine[0].same_as(theirs[0]) for mine, theirs in both)

    __hash__ = Value.__hash__

    def _repr_(self) -> str:
        critical = {k: len(cells) for k, cells in self.critical_cells().items()}
        pairs = counted(sum(len(arrows) for _, arrows in self._levels), "pair")
        return f"Recursive orientation with {pairs} and critical cells {critical}"

    def _latex_(self) -> str:
        return latex_arrows(self.pairs())

    def _stored_form_(self) -> StoredForm:
        arrows = [
            [(level.ridges.plain(i), level.faces.plain(j)) for i, j in arrows]
            for level, arrows in self._levels
        ]
        return ("recursive orientation", self._boundary, arrows)
