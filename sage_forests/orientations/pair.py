r"""
A set of top faces and a set of ridges, as a submatrix

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.orientations.pair import Pair
    sage: B = boundary_of(SimplicialComplex([[1, 2, 3]]))
    sage: Pair.of(B, [[1, 2, 3]], [[1, 2], [2, 3]]).determinant
    -1
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from sage.homology.chain_complex import ChainComplex, ChainComplex_class
from sage.homology.homology_group import HomologyGroup_class
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from ..boundary.labelled import Boundary
from ..linalg.elimination import Elimination
from ..linalg.groups import abelian_group
from ..linalg.sparse import SparseMatrix, complement
from ..support.progress import watched
from ..types import Cell, CellSet


class Pair:
    """The pair `(F, R)`: ``columns`` are the faces of `F`, and ``rows`` the ridges outside `R`."""

    def __init__(self, boundary: Boundary, columns: Iterable[int], rows: Iterable[int]) -> None:
        self.boundary = boundary
        self.columns, self.rows = tuple(sorted(columns)), tuple(sorted(rows))
        # Here the rule keeps what it has set up for this pair.
        self.prepared: dict[str, Any] = {}

    @classmethod
    def of(cls, boundary: Boundary, forest: CellSet, root: CellSet) -> Pair:
        """Convert a user's faces and root."""
        columns = boundary.faces.indices(forest)
        rows = boundary.ridges.indices_outside(root)
        return cls(boundary, columns, rows)

    def root_positions(self) -> list[int]:
        """Return the positions of the ridges of `R`."""
        return complement(self.rows, len(self.boundary.ridges))

    @cached_property
    def forest(self) -> frozenset[Cell]:
        """The faces of `F`."""
        return self.boundary.faces.subset(self.columns)

    @cached_property
    def root(self) -> frozenset[Cell]:
        """The ridges of `R`."""
        return self.boundary.ridges.subset(self.root_positions())

    @cached_property
    def matrix(self) -> SparseMatrix:
        """The submatrix of the boundary map."""
        return self.boundary.matrix.submatrix(self.rows, self.columns)

    @cached_property
    def elimination(self) -> Elimination:
        """The elimination of the submatrix."""
        return Elimination(self.matrix)

    @cached_property
    def determinant(self) -> int:
        """The determinant of the submatrix; it is not 0 exactly for a rooted forest."""
        with watched("determinant"):
            return self.elimination.determinant()

    def chain_complex(self) -> ChainComplex_class:
        """Return the relative chain complex."""
        differentials = {self.boundary.dimension: self.matrix.to_sage(sparse=True)}
        return ChainComplex(differentials, base_ring=ZZ, degree_of_differential=-1)

    @cached_property
    def cokernel(self) -> HomologyGroup_class:
        """The group `H_{d-1}(F, R)`."""
        with watched("relative homology"):
            return abelian_group(self.elimination.torsion, len(self.rows) - self.elimination.rank)

    def homology(self) -> dict[Integer, HomologyGroup_class]:
        """Return the cokernel and the kernel of the submatrix, by dimension."""
        top = Integer(self.boundary.dimension)
        return {top - 1: self.cokernel, top: abelian_group((), self.elimination.corank)}

    def plain(self) -> tuple[list[Any], list[Any]]:
        """Return `F` and `R` as plain data."""
        faces, ridges = self.boundary.faces, self.boundary.ridges
        return list(map(faces.plain, self.columns)), list(map(ridges.plain, self.root_positions()))

    def summary(self) -> str:
        """Return `F` and `R` in words."""
        forest = self.boundary.faces.summary(self.columns, "face")
        return f"{forest} and {self.boundary.ridges.summary(self.root_positions(), 'root ridge')}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pair):
            return NotImplemented
        if self.boundary is other.boundary:
            return (self.columns, self.rows) == (other.columns, other.rows)
        same_labels = (self.forest, self.root) == (other.forest, other.root)
        return same_labels and self.boundary.same_as(other.boundary)

    def __hash__(self) -> int:
        return hash((self.forest, self.root))
