r"""
Strips

Two fitting orientations of one pair differ along closed paths that alternate between ridges and faces. In dimension
2 such a strip is a cylinder or a Möbius strip, and only the cylinders change the sign (Proposition 34 of [BK2016]_).

EXAMPLES::

    sage: from sage_forests.all import *
    sage: X = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
    sage: rim = [[0, 2], [1, 3], [2, 4], [0, 3], [1, 4]]
    sage: phi, psi = X.rooted_forest(X, rim).fitting_orientations()
    sage: phi.strips(psi)
    [Non-oriented strip through 5 faces]
    sage: phi.sign() * psi.sign()
    1
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from sage.misc.latex import latex

from ..boundary.cells import latex_list
from ..boundary.labelled import Boundary
from ..plotting.figures import figure, figure3d
from ..plotting.style import Marks
from ..storage import StoredForm
from ..storage.storable import Value
from ..types import Cell

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sage.plot.plot3d.base import Graphics3d


class Strip(Value):
    r"""
    A closed path `r_1, f_1, r_2, \ldots, r_k, f_k` in which `f_i` holds `r_i` and `r_{i+1}`.

    Strips come from :meth:`FittingOrientation.strips` and :meth:`FittingOrientation.closed_path`.
    Two are equal when they are the same path, from any start and in either direction.

    EXAMPLES::

        sage: from sage_forests.all import *
        sage: phi, psi = simplicial_complexes.RealProjectivePlane().rooted_forest().fitting_orientations()
        sage: phi.strips(psi) == psi.strips(phi)
        True
        sage: TestSuite(phi.strips(psi)[0]).run()
    """

    _own_names_ = ("_boundary", "_rows", "_columns")

    def __init__(self, boundary: Boundary, rows: Sequence[int], columns: Sequence[int]) -> None:
        self._boundary, self._rows, self._columns = boundary, tuple(rows), tuple(columns)

    def _incidences(self) -> list[tuple[int, int]]:
        following = self._rows[1:] + self._rows[:1]
        return list(zip(self._rows + following, self._columns * 2, strict=True))

    def ridges(self) -> tuple[Cell, ...]:
        r"""
        Return the ridges `r_1, \ldots, r_k`, in the order of the path.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex(graphs.CycleGraph(3))
            sage: X.fitting_orientations(X, []).first().closed_path().ridges()
            ((0,), (1,), (2,))
        """
        return tuple(self._boundary.ridges[i] for i in self._rows)

    def faces(self) -> tuple[Cell, ...]:
        r"""
        Return the faces `f_1, \ldots, f_k`, in the order of the path.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex(graphs.CycleGraph(3))
            sage: X.fitting_orientations(X, []).first().closed_path().faces()
            ((0, 1), (1, 2), (0, 2))
        """
        return tuple(self._boundary.faces[j] for j in self._columns)

    def is_oriented(self) -> bool:
        r"""
        Return whether the faces can be oriented so that they cancel along the ridges.

        In dimension 2 this is ``True`` for a cylinder and ``False`` for a Möbius strip.

        EXAMPLES:

        A cycle in a graph is always oriented, which is why its two directions cancel::

            sage: from sage_forests.all import *
            sage: X = ForestComplex(graphs.CycleGraph(5))
            sage: phi, psi = X.fitting_orientations(X, [])
            sage: phi.strips(psi)[0].is_oriented()
            True
            sage: phi.lexicographic_sign() + psi.lexicographic_sign()
            0
        """
        columns = self._boundary.matrix.columns
        negative = sum(columns[j][i] < 0 for i, j in self._incidences())
        return (negative - len(self)) % 2 == 0

    def _marks(self) -> Marks:
        return Marks(strips=[(self._rows, self._columns, self.is_oriented())])

    def plot(self, **options: Any) -> Graphics:
        r"""
        Return a picture of the strip in its complex.

        An oriented strip is blue with a solid core line; any other is orange, hatched, with a dashed one.

        INPUT:

        - ``options`` -- those of :meth:`ForestComplex.plot`

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: T = simplicial_complexes.RealProjectivePlane().rooted_forest()
            sage: T.fitting_orientation().closed_path().plot()
            Graphics object consisting of ... graphics primitives
        """
        return figure(self._boundary, self._marks(), **options)

    def plot3d(self, **options: Any) -> Graphics3d:
        r"""
        Return a picture of the strip in space; see :meth:`ForestComplex.plot3d`.

        INPUT:

        - ``options`` -- those of :meth:`ForestComplex.plot3d`

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: T = simplicial_complexes.RealProjectivePlane().rooted_forest()
            sage: T.fitting_orientation().closed_path().plot3d()
            Graphics3d Object
        """
        return figure3d(self._boundary, self._marks(), **options)

    def __len__(self) -> int:
        return len(self._rows)

    def _identity(self) -> Hashable:
        ridges, faces = self._boundary.ridges, self._boundary.faces
        return frozenset((ridges[i], faces[j]) for i, j in self._incidences()), self.is_oriented()

    def _repr_(self) -> str:
        kind = "Oriented" if self.is_oriented() else "Non-oriented"
        return f"{kind} strip through {len(self)} faces"

    def _latex_(self) -> str:
        path = (cell for step in zip(self.ridges(), self.faces(), strict=True) for cell in step)
        return r"\left[" + latex_list(str(latex(cell)) for cell in path) + r"\right]"

    def _stored_form_(self) -> StoredForm:
        ridges = list(map(self._boundary.ridges.plain, self._rows))
        faces = list(map(self._boundary.faces.plain, self._columns))
        return ("strip", self._boundary, ridges, faces)
