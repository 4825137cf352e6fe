r"""
Methods for rooted forests, relative homology and orientations

These are Sections 3 and 5 of [BK2016]_.

EXAMPLES::

    sage: from sage_forests.all import *
    sage: X = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
    sage: [T for T in X.rooted_forests() if T.homological_weight() > 1]
    [Rooted forest with faces {(0, 1, 2), (0, 1, 4), (0, 3, 4), (1, 2, 3), (2, 3, 4)}
     and root ridges {(0, 2), (0, 3), (1, 3), (1, 4), (2, 4)}]
"""

from __future__ import annotations

from sage.homology.chain_complex import ChainComplex_class
from sage.homology.homology_group import HomologyGroup_class
from sage.rings.integer import Integer

from ..boundary.access import boundary_of
from ..forests.rooted_forest import RootedForest, completed_pair
from ..forests.rooted_sets import BidirectedRootedForests, RootedForests
from ..orientations.collection import FittingOrientations
from ..orientations.pair import Pair
from ..orientations.recursive import RecursiveOrientation, recursive_arrows
from ..support.arguments import optional_integer
from ..types import CellSet, IntegerLike


class RootedMethods:
    """Rooted forests, their homology and their orientations."""

    def is_rooted_forest(self, F: CellSet, R: CellSet) -> bool:
        r"""
        Return whether ``F`` is a forest and ``R`` is a root of it.

        INPUT:

        - ``F`` -- an iterable of top faces
        - ``R`` -- an iterable of ridges

        The root lives among all the ridges of this complex, so it must hold those that ``F`` does not touch.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[1, 2], [2, 3]])
            sage: X.is_rooted_forest([[1, 2]], [1]), X.is_rooted_forest([[1, 2]], [1, 3])
            (False, True)
        """
        pair = Pair.of(boundary_of(self), F, R)
        return len(pair.rows) == len(pair.columns) and pair.elimination.is_invertible()

    def rooted_forest(
        self, forest: CellSet | None = None, root: CellSet | None = None
    ) -> RootedForest:
        r"""
        Return one :class:`RootedForest`.

        INPUT:

        - ``forest`` -- (optional) a set of top faces
        - ``root`` -- (optional) a set of ridges

        A side that is left out is completed, always in the same way. With neither, the result is a spanning
        rooted forest. All spanning forests get the same root, which is that of :meth:`forest_code`.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex(graphs.CycleGraph(4))
            sage: X.rooted_forest(root=[0, 1])
            Rooted forest with faces {(0, 3), (1, 2)} and root ridges {(0,), (1,)}
            sage: X.rooted_forest(X)
            Traceback (most recent call last):
            ...
            ValueError: the faces are not a forest: there is a cycle on faces {(0, 1), (0, 3), (1, 2), (2, 3)}
        """
        return RootedForest(completed_pair(boundary_of(self), forest, root))

    def rooted_forests(self, size: IntegerLike | None = None) -> RootedForests:
        r"""
        Return the set of the rooted forests, the smaller ones first.

        INPUT:

        - ``size`` -- (optional) the number of top faces

        EXAMPLES:

        Theorem 19 of [BK2016]_::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.Sphere(2)
            sage: x = polygen(ZZ, 'x')
            sage: sum(T.homological_weight()^2 * x^len(T.root()) for T in X.rooted_forests())
            x^6 + 12*x^5 + 48*x^4 + 64*x^3
            sage: (X.laplacian_matrix() + x).det()
            x^6 + 12*x^5 + 48*x^4 + 64*x^3
        """
        return RootedForests(boundary_of(self), "rooted_forests", optional_integer(size, "size"))

    def rooted_spanning_forests(self) -> RootedForests:
        r"""
        Return the set of the rooted forests whose forest is spanning.

        EXAMPLES:

        Any spanning forest goes with any root::

            sage: from sage_forests.all import *
            sage: X = forest_complexes.Bipyramid()
            sage: X.rooted_spanning_forests().cardinality() == 15 * 75
            True
        """
        boundary = boundary_of(self)
        return RootedForests(boundary, "rooted_spanning_forests", boundary.elimination.rank)

    def relative_chain_complex(self, F: CellSet, R: CellSet) -> ChainComplex_class:
        r"""
        Return the chain complex from the faces in ``F`` to the ridges outside ``R``.

        INPUT:

        - ``F`` -- an iterable of top faces
        - ``R`` -- an iterable of ridges

        This is Definition 16 of [BK2016]_, for any sets of top faces and ridges.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.RealProjectivePlane()
            sage: C = X.relative_chain_complex(X, graphs.StarGraph(5)); C
            Chain complex with at most 2 nonzero terms over Integer Ring
            sage: C.homology(1)
            C2
        """
        return Pair.of(boundary_of(self), F, R).chain_complex()

    def relative_homology(self, F: CellSet, R: CellSet) -> dict[Integer, HomologyGroup_class]:
        r"""
        Return ``{d - 1: H_{d-1}(F, R), d: H_d(F, R)}``, the homology of :meth:`relative_chain_complex`.

        INPUT:

        - ``F`` -- an iterable of top faces
        - ``R`` -- an iterable of ridges

        EXAMPLES:

        For a rooted forest this is Sage's ``homology(subcomplex=...)``. For other pairs it
        need not be, since the lower faces play no part::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[1, 2, 3]])
            sage: X.relative_homology(X, [])
            {1: Z x Z, 2: 0}

        ALGORITHM:

        Sparse elimination on entries `\pm 1`, then the Smith form of what is left.
        """
        return Pair.of(boundary_of(self), F, R).homology()

    def fitting_orientations(self, F: CellSet, R: CellSet) -> FittingOrientations:
        r"""
        Return the set of the bijections from the ridges outside ``R`` to incident faces in ``F``.

        INPUT:

        - ``F`` -- an iterable of top faces
        - ``R`` -- an iterable of ridges; the pair need not be a rooted forest

        The pair need not be a rooted forest (Question 37 of [BK2016]_), but it must have
        as many faces as ridges outside the root.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = ForestComplex(graphs.CycleGraph(3))
            sage: for phi in X.fitting_orientations(X, []):
            ....:     print(phi.lexicographic_sign(), phi)
            -1 Fitting orientation {(0,): (0, 1), (1,): (1, 2), (2,): (0, 2)}
            1 Fitting orientation {(0,): (0, 2), (1,): (0, 1), (2,): (1, 2)}
        """
        pair = Pair.of(boundary_of(self), F, R)
        rooted = RootedForest(pair) if pair.elimination.is_invertible() else None
        return FittingOrientations(pair, rooted)

    def bidirected_rooted_forests(self, size: IntegerLike | None = None) -> BidirectedRootedForests:
        r"""
        Return the set of the pairs ``(phi, psi)`` of fitting orientations of one rooted forest.

        INPUT:

        - ``size`` -- (optional) the number of top faces

        EXAMPLES:

        Theorem 32 of [BK2016]_::

            sage: from sage_forests.all import *
            sage: X = ForestComplex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [0, 3, 4], [0, 1, 4]])
            sage: sum(phi.sign() * psi.sign() for phi, psi in X.bidirected_rooted_forests(5))
            125
            sage: X.rooted_forest_polynomial()[5]
            125
        """
        size = optional_integer(size, "size")
        return BidirectedRootedForests(boundary_of(self), "bidirected_rooted_forests", size)

    def recursive_orientation(self) -> RecursiveOrientation:
        r"""
        Root and orient a spanning forest, then its root, and so on down to the vertices.

        OUTPUT: a :class:`RecursiveOrientation`, the discrete vector field of Remark 27 of [BK2016]_

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.ComplexProjectivePlane().recursive_orientation()
            Recursive orientation with 126 pairs and critical cells {0: 1, 1: 0, 2: 1, 3: 0, 4: 1}
        """
        boundary = boundary_of(self)
        return RecursiveOrientation(boundary, recursive_arrows(boundary))
