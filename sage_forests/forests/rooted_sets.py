r"""
The sets of rooted forests and of bi-directed rooted forests

Rooted forests are the bases of the boundary matrix with an identity matrix
beside it: a column of the identity puts its ridge into the root.

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: X = forest_complexes.Bipyramid()
    sage: X.rooted_forests().cardinality(), X.rooted_spanning_forests().cardinality()
    (3456, 1125)
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from math import comb
from random import Random
from typing import Any

from ..bases.counting import count_bases, count_minors
from ..bases.independent import FEW_SETS
from ..bases.listing import independent_sets, nonzero_minors, on_their_rows
from ..bases.orderly import Counts
from ..bases.permanents import minors_by_terms
from ..boundary.labelled import Boundary
from ..linalg.determinants.gram import gram_determinant
from ..linalg.network import is_network_matrix
from ..linalg.sparse import complement
from ..orientations.orientation import FittingOrientation
from ..orientations.pair import Pair
from ..support.arguments import is_iterable, quoted
from .face_sets import SizedSet, count_roots, uniform_basis
from .rooted_forest import RootedForest

# With at most this number of ridges, or at most two for each face, the rooted forests are counted in arrays
# that are indexed by the sets of ridges. Otherwise the roots of each forest are counted.
_FEW_RIDGES = 22


def orientation_counts(boundary: Boundary, size: int | None) -> Counts:
    """Count the rooted forests by their homological weight and their number of orientations."""
    # In a network matrix, every rooted forest has exactly one orientation, so only their number is needed.
    if is_network_matrix(boundary.matrix):
        count = int(RootedForests(boundary, "rooted_forests", size).cardinality())
        return Counter({(1, 1): count} if count else {})
    return minors_by_terms(boundary.elimination, size)


def rooted_forest_from_basis(boundary: Boundary, basis: list[int]) -> RootedForest:
    """Return the rooted forest for a basis of the boundary matrix beside the identity."""
    faces = len(boundary.faces)
    rows = complement((j - faces for j in basis if j >= faces), len(boundary.ridges))
    return RootedForest(Pair(boundary, (j for j in basis if j < faces), rows))


def _two_parts(candidate: Any) -> tuple[Any, ...]:
    parts = tuple(islice(candidate, 3)) if is_iterable(candidate) else ()
    if len(parts) != 2:
        raise ValueError(f"expected a pair, not {quoted(candidate)}")
    return parts


class RootedForests(SizedSet):
    """The rooted forests with a given number of faces, or with any number."""

    def __iter__(self) -> Iterator[RootedForest]:
        boundary = self._boundary
        for size in self._sizes():
            for rows, columns in nonzero_minors(boundary.elimination, size):
                yield RootedForest(Pair(boundary, columns, rows))

    def _count(self) -> int:
        boundary, size = self._boundary, self._face_count
        if size is None:
            if is_network_matrix(boundary.matrix):
                return gram_determinant(boundary.matrix.beside_identity())
            return count_minors(boundary.elimination).total()
        if size <= 1:
            return boundary.matrix.entry_count() if size else 1
        if size > boundary.elimination.rank:
            return 0
        if size == boundary.elimination.rank:
            # Every root of the complex is a root of every spanning forest.
            return count_bases(boundary.elimination) * count_roots(boundary)
        few_forests = comb(len(boundary.faces), size) <= FEW_SETS
        tall = len(boundary.ridges) > max(_FEW_RIDGES, 2 * len(boundary.faces))
        if few_forests and tall and not is_network_matrix(boundary.matrix):
            forests = independent_sets(boundary.elimination, size)
            return sum(count_bases(on_their_rows(boundary.matrix, own)[0]) for own in forests)
        return count_minors(boundary.elimination, size)[size]

    def _member(self, candidate: Any) -> RootedForest | None:
        if isinstance(candidate, RootedForest):
            pair = candidate._pair
            belongs = pair.boundary.same_as(self._boundary)
        else:
            forest, root = _two_parts(candidate)
            pair = Pair.of(self._boundary, forest, root)
            belongs = pair.elimination.is_invertible()
        return RootedForest(pair) if belongs and self._allows(len(pair.columns)) else None

    def _draw(self, rng: Random, steps: int | None) -> RootedForest:
        boundary = self._boundary
        if self._face_count is None:
            basis = uniform_basis(boundary, "rooted", rng, steps)
            return rooted_forest_from_basis(boundary, basis)
        if self._face_count == boundary.elimination.rank:
            columns = uniform_basis(boundary, "forest", rng, steps)
            rows = uniform_basis(boundary, "root", rng, steps)
            return RootedForest(Pair(boundary, columns, rows))
        return super()._draw(rng, steps)


class BidirectedRootedForests(SizedSet):
    """The pairs of fitting orientations of one rooted forest."""

    def _rooted_forests(self) -> RootedForests:
        return RootedForests(self._boundary, "rooted_forests", self._face_count)

    def __iter__(self) -> Iterator[tuple[FittingOrientation, FittingOrientation]]:
        for rooted_forest in self._rooted_forests():
            orientations = rooted_forest.fitting_orientations()
            for phi in orientations:
                for psi in orientations:
                    yield phi, psi

    def _count(self) -> int:
        tally = orientation_counts(self._boundary, self._face_count)
        return sum(orientations**2 * count for (_, orientations), count in tally.items())

    def _member(self, candidate: Any) -> tuple[FittingOrientation, FittingOrientation] | None:
        phi, psi = _two_parts(candidate)
        if not isinstance(phi, FittingOrientation) or not isinstance(psi, FittingOrientation):
            return None
        if phi._pair != psi._pair or phi.rooted_forest() not in self._rooted_forests():
            return None
        return phi, psi
