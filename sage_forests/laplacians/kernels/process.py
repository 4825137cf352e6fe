r"""
The linear system of a kernel, over an exact field or balls

EXAMPLES:

An edge is in a random spanning tree of a triangle with probability `2/3`::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(graphs.CycleGraph(3))
    sage: X.transfer_current_matrix().diagonal(), X.root_kernel().diagonal()
    ([2/3, 2/3, 2/3], [1/2, 1/2, 1/2])
"""

from collections.abc import Callable, Sequence
from itertools import product
from math import log2
from operator import mul
from typing import Any

from sage.arith.misc import gcd
from sage.matrix.matrix_space import MatrixSpace
from sage.matrix.special import diagonal_matrix
from sage.rings import abc
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement
from sage.symbolic.ring import SR

from ...bases.blocks import linked_columns
from ...boundary.labelled import Boundary
from ...linalg import dense
from ...linalg.determinants.gram import BasisSum
from ...linalg.duality import prefers_dual
from ...linalg.elimination import Elimination
from ...linalg.sparse import SparseMatrix
from ...support.limits import require_memory
from ...weights.rings import rational_lifts
from ...weights.symbolic import polynomial_model
from ..opaque import forked_if_long, seconds_in_ring
from ..terms import Term, sage_matrix

Place = tuple[int, int]


class Process:
    r"""
    The law of a basis among the columns of a matrix `B`, with the weights `W` on them.

    Its *resistances* are `B^T (B W B^T)^{-1} B`, and its *kernel* is `W` times that. The rooted forests are
    the bases beside the identity, whose columns begin at ``first``. The results are on the ``shown``
    columns: those of some ``cells``, or of all. If only the ``diagonal`` is wanted, it comes as one row.

    By Theorem 19 of [BK2016]_, `\det B W B^T` is the total weight of the law.
    """

    symmetric = True

    def __init__(
        self, boundary: Boundary, rooted: bool, cells: list[int] | None, diagonal: bool
    ) -> None:
        self.kind = "rooted" if rooted else "spanning"
        self._rooted, self._boundary, self.diagonal = rooted, boundary, diagonal
        self._bases = None if rooted else boundary.basis_sum()
        self.rows = boundary.matrix.beside_identity() if self._bases is None else self._bases.rows
        self.first = boundary.matrix.ncols if rooted else 0
        self.shown: Sequence[int] = range(self.first, self.rows.ncols)
        if cells is not None:
            self.shown = [self.first + k for k in cells]
        self.shape = 1 if diagonal else len(self.shown), len(self.shown)

    def require_forest(self, weights: Sequence[Any]) -> None:
        """Raise an error unless some forest avoids the weights that are zero."""
        if not all(weights) and not BasisSum(self.rows).has_basis(weights):
            raise self.no_forest()

    def open_places(self, weights: Sequence[Any]) -> list[Place]:
        """
        Return the places where the kernel can be nonzero, judging by its blocks. Ball arithmetic could not
        prove the other entries zero.

        No current passes between two blocks of the columns of positive weight. A column of weight zero
        carries none itself, but sends its current through every block that it depends on.
        """
        place, columns = {j: k for k, j in enumerate(self.shown)}, self.rows.columns
        if self.diagonal:
            return [(0, k) for j, k in place.items() if weights[j] and columns[j]]
        kept = [column if weight else {} for column, weight in zip(columns, weights, strict=True)]
        support = Elimination(SparseMatrix(self.rows.nrows, kept))
        blocks = [block for block in linked_columns(support.circuits) if weights[block[0]]]
        sources = [list(block) for block in blocks]
        if not all(weights[self.first :]):
            block_of = {j: k for k, block in enumerate(blocks) for j in block}
            whole = Elimination(self.rows, support.pivot_columns)
            for j, circuit in zip(whole.free_columns(), whole.circuits.rows(), strict=True):
                for k in () if weights[j] else {block_of[i] for i in circuit if i != j}:
                    sources[k].append(j)
        sides = zip(blocks, sources, strict=True)
        shown = ([[place[j] for j in side if j in place] for side in pair] for pair in sides)
        return [entry for rows, others in shown for entry in product(rows, others)]

    def no_forest(self) -> ValueError:
        """Return the error for weights under which there is no law."""
        cause = "their generating function is 0"
        return ValueError(f"the weights leave no {self.kind} forest: {cause}")

    def kernel(self, weights: list[RingElement], field: Ring, scaled: bool = True) -> Matrix:
        """Return the kernel or, unless ``scaled``, the resistances; over an exact field or balls."""
        size, shown = len(self.shown), self.shown
        if self.diagonal:
            return MatrixSpace(field, 1, size)(self._diagonal(weights, field, scaled))
        if self._rooted:
            require_room(self.rows.nrows, size, self.rows, weights, field)
            right = dense_columns(self.rows, shown, field, weights if scaled else None)
            return self._shown_rows(self._solved(self.rows, weights, right)).transpose()
        # The complementary projection needs only a basis of the kernel.
        elimination = self._boundary.elimination
        dual = prefers_dual(elimination.rank, elimination.corank) and all(w != 0 for w in weights)
        _require_system(elimination.corank if dual else elimination.rank, size, field)
        basis = elimination.circuits if dual else self.rows
        require_room(max(basis.nrows, size), size, basis, weights, field)
        diagonal = [1 / weight for weight in weights] if dual else weights
        rows, weighted = (dense_columns(basis, shown, field, own) for own in (None, diagonal))
        if not dual:
            return (weighted if scaled else rows).transpose() * self._solved(basis, diagonal, rows)
        solution = self._solved(basis, diagonal, weighted)
        if scaled:
            return 1 - rows.transpose() * solution
        reciprocals = diagonal_matrix(field, size, [diagonal[j] for j in shown], sparse=False)
        return reciprocals - weighted.transpose() * solution

    def _shown_rows(self, solution: Matrix) -> Matrix:
        """Return the rows of the shown ridges."""
        if isinstance(self.shown, range):
            return solution
        return solution.matrix_from_rows([j - self.first for j in self.shown])

    def _diagonal(self, weights: list[RingElement], field: Ring, scaled: bool) -> list[RingElement]:
        bases = self._bases
        if bases is not None and bases.has_few_circuits and all(weight != 0 for weight in weights):
            circuits, reciprocals = bases.form(True)[0], [1 / weight for weight in weights]
            require_room(circuits.nrows, circuits.ncols, circuits, weights, field)
            rows = dense_columns(circuits, self.shown, field)
            solution = self._solved(circuits, reciprocals, rows).columns()
            triples = zip(reciprocals, rows.columns(), solution, strict=True)
            found = [1 - r * a.dot_product(b) for r, a, b in triples]
            return found if scaled else list(map(mul, found, reciprocals))
        size = self.rows.nrows
        require_room(size, size, self.rows, weights, field)
        inverse = self._solved(self.rows, weights, MatrixSpace(field, size).one())
        columns = (self.rows.columns[j].items() for j in self.shown)
        found = [sum(a * b * inverse[i, k] for i, a in c for k, b in c) for c in columns]
        return list(map(mul, found, weights[self.first :])) if scaled else found

    def _solved(self, rows: SparseMatrix, weights: list[RingElement], right: Matrix) -> Matrix:
        size, field = rows.nrows, right.base_ring()
        terms = [Term(weight, c, c) for weight, c in zip(weights, rows.columns, strict=True)]
        return solved(sage_matrix(size, terms, field), right, self.no_forest)

    def exact_kernel(self, weights: list[RingElement], ring: Ring) -> Matrix:
        """Return the kernel over the fractions of a ring, from the simplest field that will do."""
        if ring is SR:  # There a zero pivot could go unnoticed.
            model, polynomials, back = polynomial_model(weights)
            kernel = self.exact_kernel(polynomials, model)
            return kernel.apply_map(lambda a: back(a.numerator()) / back(a.denominator()), R=SR)
        field = ring.fraction_field()
        lifts = rational_lifts(weights) if field.characteristic() == 0 else None
        if lifts is None:
            # Each entry of the kernel costs about as much as a determinant.
            seconds = seconds_in_ring(self.rows.nrows, weights, field) * max(len(self.shown), 1)
            return forked_if_long(
                lambda: self.kernel([*map(field, weights)], field), seconds, field
            )
        # A symmetric kernel depends only on the ratios of the weights.
        unit = (self.symmetric and gcd(lifts)) or 1
        return self.kernel([lift / unit for lift in lifts], QQ).change_ring(field)


def solved(square: Matrix, right: Matrix, singular: Callable[[], ValueError]) -> Matrix:
    """Return the inverse of a matrix times another, over an exact field or balls."""
    size, field, square = square.nrows(), right.base_ring(), square.dense_matrix()
    if isinstance(field, abc.ComplexBallField):
        return ~square * right
    system = square.augment(right)
    reduced = dense.reduced_echelon_form(system) if field is QQ else system.echelon_form()
    if tuple(reduced.pivots()) == tuple(range(size)):
        return reduced[:, size:]
    if field.is_exact():
        raise singular()
    raise ValueError(f"the arithmetic of {field} cannot tell the generating function from 0")


def dense_columns(
    matrix: SparseMatrix, chosen: Sequence[int], field: Ring, factors: Any = None
) -> Matrix:
    """Return some columns, each times its factor, as a dense matrix."""
    places = ((i, k, j, a) for k, j in enumerate(chosen) for i, a in matrix.columns[j].items())
    entries = {(i, k): a if factors is None else a * factors[j] for i, k, j, a in places}
    return MatrixSpace(field, matrix.nrows, len(chosen))(entries)


def _require_system(size: int, width: int, field: Ring) -> None:
    """
    Refuse if the linear system does not fit the memory. It is dense, however few columns of the kernel are wanted.
    """
    if width < size:
        needed = (200 if field.is_exact() else 1000) * size**2
        require_memory(needed, f"a dense system of size {size} (base_ring=RDF needs none)")


def require_room(
    height: int, width: int, rows: SparseMatrix, weights: list[RingElement], field: Ring
) -> None:
    """Refuse a dense result of this shape that would not fit the memory."""
    digits = rows.nrows * log2(2 + rows.height() ** 2 * rows.entry_count() // max(rows.nrows, 1))
    if field is QQ:
        digits += rows.nrows * max((weight.height().nbits() - 1 for weight in weights), default=0)
    elif isinstance(field, abc.ComplexBallField):
        digits = 1500 + 2 * field.precision()
    _require_system(rows.nrows, width, field)
    purpose = f"a dense {height} x {width} matrix of fractions"
    require_memory(int(100 + digits / 2) * height * width, purpose)
