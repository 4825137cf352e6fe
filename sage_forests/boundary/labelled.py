r"""
The top boundary map, with its labels

A :class:`Boundary` never changes. Rooted forests and enumerated sets refer to
it rather than to the complex, so they keep the complex as it was.

EXAMPLES::

    sage: from sage_forests.boundary.access import boundary_of
    sage: B = boundary_of(SimplicialComplex([[1, 2, 3], [3, 4]]))
    sage: list(B.ridges), B.matrix.columns
    ([(1, 2), (1, 3), (2, 3), (3, 4)], [{0: 1, 1: -1, 2: 1}])
    sage: B.lower.elimination.rank, B.is_acyclic_below()
    (3, True)
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from sage.topology.cubical_complex import CubicalComplex
from sage.topology.delta_complex import DeltaComplex

from ..linalg.determinants.gram import BasisSum
from ..linalg.elimination import Elimination
from ..linalg.network import Network, network_of
from ..linalg.sparse import SparseMatrix
from ..storage import StoredForm, stored
from ..support.internals import custom_name
from .cells import Cells, Simplices
from .graphs import GraphWeights
from .labels import Points, stable_text

# A cell is its dimension and its position. Where a cell meets a face twice, the two entries may cancel. This gives
# each cell the faces that are hidden in that way.
HiddenFaces = dict[tuple[int, int], list[tuple[int, int]]]


def is_row_of_ones(matrix: SparseMatrix) -> bool:
    """Return whether a matrix has the form of an augmentation."""
    return matrix.nrows == 1 and all(column == {0: 1} for column in matrix.columns)


class Solids(NamedTuple):
    """The boundary map from the cells one dimension up, and whether they are known to span the cycles."""

    matrix: Callable[[], SparseMatrix]
    span_the_cycles: bool = False


class Ambient(NamedTuple):
    """
    The ``boundary`` map from which that of a quotient or a contraction was made, in one step or in many.

    The new matrix is the ``projection`` times the columns of the ``faces`` that are left. The contractions
    have ``forced`` some faces into the forest. The quotients have ``removed`` a subcomplex, whose generators
    are listed by dimension from the top down; for a skeleton of a quotient that list is ``None``. All cells
    go by their positions in ``boundary`` and the maps below it.
    """

    boundary: Boundary
    faces: list[int]
    projection: SparseMatrix
    forced: list[int]
    removed: list[list[int]] | None


class Boundary:
    """
    The matrix of the boundary map from ``faces`` to ``ridges``.

    ``describe`` returns the kind and the data under which the complex is stored, without its name and its
    weights. ``descend`` returns the boundary map one dimension down, if there is one, and ``points`` the
    coordinates that came with the vertices, if any did. ``hidden_faces`` is ``None`` if they are not known.
    """

    def __init__(
        self,
        matrix: SparseMatrix,
        ridges: Cells,
        faces: Cells,
        describe: Callable[[], StoredForm],
        descend: Callable[[], Boundary | None],
        points: Callable[[], Points | None] = lambda: None,
        ambient: Ambient | None = None,
        hidden_faces: HiddenFaces | None = None,
    ) -> None:
        self.matrix, self.ridges, self.faces = matrix, ridges, faces
        self.dimension, self.ambient = faces.dimension, ambient
        self.describe, self._descend, self.points = describe, descend, points
        self.hidden_faces = hidden_faces
        self.weights: GraphWeights | None = None
        self.solids: Solids | None = None
        if type(faces) is Cells:
            faces.boundaries = lambda: matrix
        if type(ridges) is Cells:
            ridges.boundaries = self.lower_matrix
        # Returns the complex as it was when this matrix was taken.
        self.complex: Callable[[], Any] = lambda: None
        # Here the samplers keep what they have prepared for this map.
        self.prepared: dict[str, Any] = {}

    def fresh(self) -> Boundary:
        """Return the same map, which belongs to no complex and has nothing computed."""
        given = self.describe, self._descend, self.points, self.ambient, self.hidden_faces
        twin = Boundary(self.matrix, self.ridges, self.faces, *given)
        twin.weights, twin.solids = self.weights, self.solids
        return twin

    @cached_property
    def elimination(self) -> Elimination:
        """The elimination of the matrix: its column bases are the spanning forests."""
        return Elimination(self.matrix)

    @cached_property
    def row_elimination(self) -> Elimination:
        """The elimination of the transpose: its column bases are the complements of the roots."""
        return Elimination(self.matrix.transpose())

    @cached_property
    def rooted_elimination(self) -> Elimination:
        """The elimination of the matrix beside the identity: its bases are the rooted forests."""
        return Elimination(self.matrix.beside_identity())

    def basis_sum(self, rooted: bool = False) -> BasisSum:
        """Return the generating function of the spanning forests, or of the rooted ones."""
        if rooted:
            return BasisSum(self.matrix.beside_identity(), lambda: self.rooted_elimination)
        return BasisSum(self.matrix, lambda: self.elimination)

    @cached_property
    def lower(self) -> Boundary | None:
        """The boundary map from the ridges, or ``None`` if nothing lies below them."""
        return self._descend()

    @cached_property
    def dual_graph(self) -> Network | None:
        """The graph of the solids and the outside, if the spanning forests leave out just its spanning forests."""
        if not (self.solids and (graph := network_of(self.solids.matrix(), transposed=True))):
            return None
        spans = self.solids.span_the_cycles or graph.rank() == self.elimination.corank
        return graph if spans else None

    def spare_rows(self) -> list[int]:
        """Return a forest of ridges. Their rows follow from the others, over every field."""
        return self.lower.elimination.unit_columns if self.dimension > 1 and self.lower else []

    def lower_matrix(self) -> SparseMatrix | None:
        """Return the matrix of that map, if there is one."""
        return self.lower.matrix if self.lower else None

    def levels(self) -> list[Boundary]:
        """Return this map and all those below it, from the top down."""
        found = [self]
        while (lower := found[-1].lower) is not None:
            found.append(lower)
        return found

    def is_augmentation(self) -> bool:
        """Return whether this map only adds up the vertices, so that its one ridge is no cell."""
        return self.dimension == 0 and is_row_of_ones(self.matrix) and self.lower is None

    @cached_property
    def is_graph(self) -> bool:
        """Whether each top face is a loop, or one ridge less another, in dimension 1."""
        kinds = {tuple(column.values()) for column in self.matrix.columns}
        return self.dimension == 1 and kinds <= {(), (1, -1), (-1, 1)}

    @property
    def has_trees(self) -> bool:
        """Whether this is a graph, or a quotient of one, in which an edge may have lost an end."""
        return self.is_graph or (self.ambient is not None and self.ambient.boundary.has_trees)

    @property
    def has_arbitrary_ridges(self) -> bool:
        """Whether the ridges are one of many bases. Those of a contracted graph are its vertices."""
        ambient = self.ambient
        return bool(ambient and ambient.forced and self.ridges and not ambient.boundary.has_trees)

    def require_true_ridges(self, call: str) -> None:
        """Refuse a call whose answer would depend on the choice of a basis."""
        if self.has_arbitrary_ridges:
            raise ValueError(
                f"{call} depends on the ridges of this contraction, which are one of many bases of a "
                "lattice, so an isomorphic contraction may give another answer; for this basis of the "
                f"contraction Y, use ForestCellComplex(Y.boundary_matrix(), dimension={self.dimension})"
            )

    def require_plain_graph(self, call: str) -> None:
        """Refuse a call that comes from the Laplacian, and can use neither weights nor directions."""
        if self.weights:
            raise self.weights.refusal(f"{call} has no such form")

    def require_undirected(self, call: str) -> None:
        """Refuse a call that has no meaning for a directed graph."""
        if self.weights and self.weights.directed:
            raise GraphWeights(None, True).refusal(f"{call} has no such form")

    def ridge_cycle_rank(self) -> int:
        """Return the number of independent cycles of ridges."""
        return len(self.ridges) - (self.lower.elimination.rank if self.lower else 0)

    def is_acyclic_below(self) -> bool:
        """Return whether every cycle of ridges bounds, over the rationals."""
        return self.elimination.rank == self.ridge_cycle_rank()

    def stored_form(self) -> StoredForm:
        """Return the kind and the data of an immutable copy of the complex."""
        complex_ = self.complex()
        # Sage's own cell complexes come back in the package's class, which prints differently.
        is_named = isinstance(complex_, (CubicalComplex, DeltaComplex))
        name = repr(complex_) if is_named else custom_name(complex_)
        return (*self.describe(), name, self.weights and tuple(self.weights))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored(*self.stored_form())

    @cached_property
    def _identity(self) -> object:
        if isinstance(self.faces, Simplices):
            return frozenset(self.faces), frozenset(self.ridges)
        return self.dimension, list(self.faces), list(self.ridges), self.matrix.columns

    def has_sorted_cells(self) -> bool:
        """Return whether the top faces and the ridges, if they are simplices, are listed in sorted order."""
        layers = (own.keys for own in (self.faces, self.ridges) if isinstance(own, Simplices))
        return all(keys == sorted(keys) for keys in layers)

    def same_as(self, other: Boundary) -> bool:
        """Return whether two complexes have the same top faces and the same ridges."""
        if self is other:
            return True
        return self.faces.kind() is other.faces.kind() and self._identity == other._identity

    def _comes_from_simplices(self) -> bool:
        if any(isinstance(cells, Simplices) for cells in (self.faces, self.ridges)):
            return True
        return self.ambient is not None and self.ambient.boundary._comes_from_simplices()

    def portable_form(self, signed: bool = False, numbered: bool = False) -> list[Any]:
        """
        Return the labels and the entries as JSON data that is the same in every process.

        Sage may orient a simplex differently in each process, so the signs of simplices are left out unless
        the form is to be ``signed``. The labels determine the signs up to that orientation. If the form is
        ``numbered``, the label of a cell is its position in the complex that nothing was taken from.
        """
        entry: Any = abs if self._comes_from_simplices() and not signed else int
        columns = [[[i, hex(entry(a))] for i, a in sorted(c.items())] for c in self.matrix.columns]
        layers = (own.whole_positions() if numbered else own for own in (self.faces, self.ridges))
        form = [[list(map(stable_text, cells)) for cells in layers], columns]
        if entry is abs and self.ambient is not None and self.ridges.are_combinations:
            return [*form, self.ambient.boundary.portable_form(), self.ambient.forced]
        return form
