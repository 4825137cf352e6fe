r"""
Fitting orientations

A fitting orientation of `(F, R)` sends the ridges outside `R` one to one to faces of `F` that
contain them (Definition 26 of [BK2016]_). These are the nonzero terms of a determinant, so their
signs add up to the homological weight (Proposition 30).

EXAMPLES::

    sage: from sage_forests.all import *
    sage: X = simplicial_complexes.DunceHat()
    sage: T = X.rooted_forest(X, [[1, 6], [2, 5], [3, 4], [3, 7], [4, 5], [6, 8], [7, 8]])
    sage: sorted(phi.sign() for phi in T.fitting_orientations())
    [-1, 1, 1]
    sage: T.homological_weight()
    1
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import TYPE_CHECKING, Any, Union

from sage.modules.fg_pid.fgp_element import FGP_Element
from sage.rings.integer import Integer

from ..boundary.cells import latex_arrows
from ..linalg.matchings import alternating_cycle, maximum_matching
from ..linalg.sparse import permutation_sign
from ..plotting.figures import figure, figure3d
from ..plotting.style import Marks
from ..storage import StoredForm
from ..storage.storable import Value
from ..support.arguments import quoted
from ..types import Cell
from .classes import Classes
from .pair import Pair
from .strip import Strip

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sage.plot.plot3d.base import Graphics3d

    from ..forests.rooted_forest import RootedForest

# An orientation with more pairs is described, and not written out.
_MOST_PAIRS_SHOWN = 12

# The strips to highlight; an orientation stands for those in which it differs.
Strips = Union[Strip, Iterable[Strip], "FittingOrientation", None]


class FittingOrientation(Value, Mapping[Cell, Cell]):
    r"""
    A read-only, hashable mapping from each ridge outside the root to its face.

    EXAMPLES:

    In a graph, each vertex goes to the edge that leads towards its root::

        sage: from sage_forests.all import *
        sage: X = ForestComplex([[1, 2], [2, 3]])
        sage: phi = X.rooted_forest(X, [[3]]).fitting_orientation(); phi
        Fitting orientation {(1,): (1, 2), (2,): (2, 3)}
        sage: phi[[2]]
        (2, 3)
        sage: TestSuite(phi).run()
    """

    _own_names_ = ("_pair", "_matching", "_rooted_forest")

    def __init__(
        self, pair: Pair, matching: Sequence[int], rooted_forest: RootedForest | None
    ) -> None:
        """``matching`` gives each row of the pair's matrix its column."""
        self._pair, self._matching, self._rooted_forest = pair, tuple(matching), rooted_forest

    def __len__(self) -> int:
        return len(self._matching)

    def __iter__(self) -> Iterator[Cell]:
        return map(self._pair.boundary.ridges.__getitem__, self._pair.rows)

    def __getitem__(self, ridge: Any) -> Cell:
        rows = self._pair.rows
        position = self._pair.boundary.ridges.find(ridge)
        row = len(rows) if position is None else bisect_left(rows, position)
        if row == len(rows) or rows[row] != position:
            raise KeyError(ridge)
        return self._pair.boundary.faces[self._pair.columns[self._matching[row]]]

    def _arrows(self) -> list[tuple[int, int]]:
        columns = self._pair.columns
        return [(i, columns[j]) for i, j in zip(self._pair.rows, self._matching, strict=True)]

    def _labelled_arrows(self) -> list[tuple[Cell, Cell]]:
        boundary = self._pair.boundary
        return [(boundary.ridges[i], boundary.faces[j]) for i, j in self._arrows()]

    def _entries(self) -> list[int]:
        columns = self._pair.matrix.columns
        return [columns[j][i] for i, j in enumerate(self._matching)]

    def rooted_forest(self) -> RootedForest:
        r"""
        Return the rooted forest that this orients.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: T = forest_complexes.Bipyramid().rooted_forest()
            sage: T.fitting_orientation().rooted_forest() == T
            True
        """
        if self._rooted_forest is None:
            raise ValueError(f"the pair with {self._pair.summary()} is not a rooted forest")
        return self._rooted_forest

    def lexicographic_sign(self) -> Integer:
        r"""
        Return the sign `\lambda` of this orientation's term in the determinant.

        Rows and columns are in the order of ``ridges()`` and ``top_faces()``. This sign exists for any square pair.

        EXAMPLES:

        The terms cancel when the pair is not a rooted forest (Question 37 of [BK2016]_)::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.Sphere(2)
            sage: sorted(phi.lexicographic_sign() for phi in X.fitting_orientations(X, [[0, 1], [2, 3]]))
            [-1, 1]
        """
        negative = sum(entry < 0 for entry in self._entries())
        return Integer(permutation_sign(self._matching) * (-1) ** negative)

    def sign(self) -> Integer:
        r"""
        Return the sign `\Lambda`, which depends on no ordering of faces or vertices.

        It is :meth:`lexicographic_sign` times the sign of the determinant, so it exists only for a rooted forest.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: T = simplicial_complexes.RealProjectivePlane().rooted_forest()
            sage: [phi.sign() for phi in T.fitting_orientations()]
            [1, 1]
            sage: X = ForestComplex(graphs.CycleGraph(3))
            sage: X.fitting_orientations(X, []).first().sign()
            Traceback (most recent call last):
            ...
            ValueError: the pair with faces {(0, 1), (0, 2), (1, 2)} and root ridges {} is not a
            rooted forest, so its orientations have no sign(); use lexicographic_sign()
        """
        if self._rooted_forest is None:
            raise ValueError(
                f"the pair with {self._pair.summary()} is not a rooted forest, so its "
                "orientations have no sign(); use lexicographic_sign()"
            )
        return self.lexicographic_sign() * (1 if self._pair.determinant > 0 else -1)

    def multiplicity(self) -> Integer:
        r"""
        Return the product of the absolute values of the matched entries of the boundary map.

        It is 1 in a simplicial or cubical complex. In other cell complexes an
        orientation counts this many times in Propositions 28 and 30 of [BK2016]_.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: T = ForestCellComplex(matrix([[2, 1], [3, 4]])).rooted_forest()
            sage: sorted((phi.sign(), phi.multiplicity()) for phi in T.fitting_orientations())
            [(-1, 3), (1, 8)]
            sage: T.homological_weight()
            5
        """
        return Integer(abs(prod(self._entries())))

    def homology_class(self) -> FGP_Element:
        r"""
        Return the class of this orientation in `H_{d-1}(F, R)`, under :ref:`the rule <rule>`.

        The entries of the pair's matrix must be 0 and `\pm 1`. The rule is neither in [BK2016]_ nor refereed.

        OUTPUT: an element of the pair's ``relative_homology()[d - 1]``

        EXAMPLES:

        In a rooted forest the signs add up to 1 in every class::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.SumComplex(11, [0, 1, 3])
            sage: T = X.rooted_forest(X, graphs.StarGraph(10))
            sage: S, H = T.fitting_orientations(), T.relative_homology()[1]
            sage: S.cardinality(), H
            (25, C23)
            sage: {sum(phi.sign() for phi in S if phi.homology_class() == h) for h in H}
            {1}
        """
        return Classes.of(self._pair).class_of(self._matching)

    def partner(self) -> FittingOrientation | None:
        r"""
        Return the orientation that cancels this one under :ref:`the rule <rule>`, or ``None``.

        The partner has the same :meth:`homology_class` and the opposite sign, and this orientation
        is its partner. One orientation in each class of a rooted forest *survives*, and has none.
        In any other square pair all have one. Questions 35 and 37 of [BK2016]_ ask for such a rule.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.DunceHat()
            sage: T = X.rooted_forest(X, [[1, 6], [2, 5], [3, 4], [3, 7], [4, 5], [6, 8], [7, 8]])
            sage: (phi,) = [phi for phi in T.fitting_orientations() if phi.sign() < 0]
            sage: phi.partner().sign(), phi.partner().partner() == phi
            (1, True)
            sage: T.surviving_orientation().partner() is None
            True

        ALGORITHM:

        A walk that bumps arrows from face to face, and lists no other orientation. It is short as a
        rule. That of a survivor is as long as in :meth:`RootedForest.surviving_orientation`.
        """
        found = Classes.of(self._pair).partner(self._matching)
        return None if found is None else FittingOrientation(self._pair, found, self._rooted_forest)

    def _strip(self, rows: Sequence[int], matching: Sequence[int]) -> Strip:
        pair = self._pair
        columns = [pair.columns[matching[row]] for row in rows]
        return Strip(pair.boundary, [pair.rows[row] for row in rows], columns)

    def _matching_of(self, other: object) -> Sequence[int]:
        """Return another orientation's matching, in this pair's rows and columns."""
        if not isinstance(other, FittingOrientation):
            raise ValueError(f"expected a fitting orientation, not {quoted(other)}")
        if other._pair != self._pair:
            raise ValueError(
                "the two orientations belong to different rooted forests: one has "
                f"{self._pair.summary()}, the other {other._pair.summary()}"
            )
        if other._pair.boundary is self._pair.boundary:
            return other._matching
        place = {self._pair.boundary.faces[j]: k for k, j in enumerate(self._pair.columns)}
        return [place[other[ridge]] for ridge in self]

    def strips(self, other: FittingOrientation) -> list[Strip]:
        r"""
        Return the strips along which two orientations of one pair differ.

        INPUT:

        - ``other`` -- a fitting orientation of the same faces and root

        OUTPUT: a list of :class:`Strip`. In each, ``other`` sends `r_i` to `f_i`, and
        this orientation sends `r_{i+1}` to `f_i`. Where the two agree there is no strip.

        EXAMPLES:

        Proposition 34 of [BK2016]_::

            sage: from sage_forests.all import *
            sage: S = simplicial_complexes.DunceHat().rooted_forest().fitting_orientations()
            sage: all(phi.sign() * psi.sign() == (-1)^sum(s.is_oriented() for s in phi.strips(psi))
            ....:     for phi in S for psi in S)
            True
        """
        matching = self._matching_of(other)
        owner = {j: row for row, j in enumerate(self._matching)}
        successor = {row: owner[j] for row, j in enumerate(matching) if owner[j] != row}
        strips = []
        for row in list(successor):
            cycle = []
            while row in successor:
                cycle.append(row)
                row = successor.pop(row)
            if cycle:
                strips.append(self._strip(cycle, matching))
        return strips

    def closed_path(self) -> Strip | None:
        r"""
        Return a closed path of this vector field, or ``None`` if it is a gradient.

        OUTPUT: a :class:`Strip` in which this orientation sends each `r_i` to `f_i`

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: phi = simplicial_complexes.RealProjectivePlane().rooted_forest().fitting_orientation()
            sage: path = phi.closed_path()
            sage: tuple(phi[r] for r in path.ridges()) == path.faces()
            True
        """
        choices = {row: list(columns) for row, columns in enumerate(self._pair.matrix.rows())}
        cycle = alternating_cycle(choices, self._matching)
        if not cycle:
            return None
        # In the cycle, each row lies in the face of the next row. A closed path runs the other way.
        cycle.reverse()
        start = cycle.index(min(cycle))
        return self._strip(cycle[start:] + cycle[:start], self._matching)

    def is_gradient(self) -> bool:
        r"""
        Return whether this discrete vector field has no closed path (Remark 27 of [BK2016]_).

        That is so exactly when the pair has no other fitting orientation. It says that `F` collapses onto this root.
        A forest may collapse although it does not onto this root: :meth:`ForestComplex.core_faces` decides that.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.Torus().rooted_forest().fitting_orientation().is_gradient()
            True
            sage: simplicial_complexes.DunceHat().rooted_forest().fitting_orientation().is_gradient()
            False
        """
        return self.closed_path() is None

    def _marks(self, strips: Strips) -> Marks:
        if isinstance(strips, FittingOrientation):
            strips = self.strips(strips)
        elif strips is None or isinstance(strips, Strip):
            strips = [] if strips is None else [strips]
        boundary = self._pair.boundary
        paths = []
        for strip in strips:
            if not isinstance(strip, Strip):
                raise ValueError(f"expected a strip, not {quoted(strip)}")
            rows = list(map(boundary.ridges.index, strip.ridges()))
            columns = list(map(boundary.faces.index, strip.faces()))
            paths.append((rows, columns, strip.is_oriented()))
        return Marks(self._pair.columns, self._pair.root_positions(), self._arrows(), paths)

    def plot(self, strips: Strips = None, **options: Any) -> Graphics:
        r"""
        Return a picture with an arrow from each ridge outside the root into its face.

        INPUT:

        - ``strips`` -- (optional) a :class:`Strip` or a list of them to highlight; or
          another orientation, for the strips in which the two differ
        - ``options`` -- those of :meth:`RootedForest.plot`

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: phi, psi = simplicial_complexes.RealProjectivePlane().rooted_forest().fitting_orientations()
            sage: graphics_array([phi.plot(strips=psi), psi.plot(strips=phi)])
            Graphics Array of size 1 x 2
        """
        return figure(self._pair.boundary, self._marks(strips), **options)

    def plot3d(self, strips: Strips = None, **options: Any) -> Graphics3d:
        r"""
        Return the picture of :meth:`plot` in space; see :meth:`ForestComplex.plot3d`.

        INPUT:

        - ``strips`` -- (optional) the strips to highlight, as for :meth:`plot`
        - ``options`` -- those of :meth:`RootedForest.plot3d`

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: forest_complexes.Bipyramid().rooted_forest().fitting_orientation().plot3d()
            Graphics3d Object
        """
        return figure3d(self._pair.boundary, self._marks(strips), **options)

    def _identity(self) -> Hashable:
        return frozenset(self._labelled_arrows()), self._pair

    def __eq__(self, other: object) -> bool:
        if isinstance(other, dict):
            return dict(self._labelled_arrows()) == other
        return super().__eq__(other)

    __hash__ = Value.__hash__

    def __lt__(self, other: FittingOrientation) -> bool:
        # Orientations need an order, because Sage sorts the vertices of the flip graph.
        if not isinstance(other, FittingOrientation):
            return NotImplemented
        return self._arrows() < other._arrows()

    def _repr_(self) -> str:
        if len(self) > _MOST_PAIRS_SHOWN:
            return f"Fitting orientation of {self._pair.summary()}"
        pairs = ", ".join(f"{ridge!r}: {face!r}" for ridge, face in self._labelled_arrows())
        return f"Fitting orientation {{{pairs}}}"

    def _latex_(self) -> str:
        return latex_arrows(self._labelled_arrows())

    def _stored_form_(self) -> StoredForm:
        boundary = self._pair.boundary
        arrows = [(boundary.ridges.plain(i), boundary.faces.plain(j)) for i, j in self._arrows()]
        return ("fitting orientation", boundary, arrows)


def some_orientation(pair: Pair, rooted_forest: RootedForest | None = None) -> FittingOrientation:
    """Return one fitting orientation of a pair that has any."""
    return FittingOrientation(pair, maximum_matching(pair.matrix), rooted_forest)
