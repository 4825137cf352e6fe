r"""
The exact kernels of the determinantal laws

EXAMPLES:

An edge is in a random spanning tree of a triangle with probability `2/3`::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(graphs.CycleGraph(3))
    sage: X.transfer_current_matrix().diagonal(), X.root_kernel().diagonal()
    ([2/3, 2/3, 2/3], [1/2, 1/2, 1/2])
"""

from __future__ import annotations

from collections.abc import Sequence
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

from ..bases.tableau import prefers_dual
from ..boundary.labelled import Boundary
from ..linalg import dense
from ..linalg.determinants.gram import BasisSum
from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix
from ..support.limits import require_memory
from .rings import rational_lifts
from .symbolic import polynomial_model
from .terms import Term, sage_matrix


class Process:
    r"""
    The law of a basis among the columns of a matrix `B`, with the weights `W` on them.

    Its *resistances* are `B^T (B W B^T)^{-1} B`, and its *kernel* is `W` times that. Of the rooted
    forests, which are the bases beside the identity, only the columns of the identity are ``shown``.
    If only the ``diagonal`` is wanted, each result is a matrix with that as its one row.
    """

    def __init__(self, boundary: Boundary, rooted: bool, diagonal: bool = False) -> None:
        self.kind = "rooted" if rooted else "spanning"
        self._rooted, self._boundary, self.diagonal = rooted, boundary, diagonal
        self._bases = None if rooted else boundary.basis_sum()
        self.rows = boundary.matrix.beside_identity() if self._bases is None else self._bases.rows
        self.shown = range(boundary.matrix.ncols if rooted else 0, self.rows.ncols)
        self.shape = 1 if diagonal else len(self.shown), len(self.shown)

    def require_forest(self, weights: Sequence[Any]) -> None:
        """Raise an error unless some forest avoids the weights that are zero."""
        if not all(weights) and not BasisSum(self.rows).has_basis(weights):
            raise self.no_forest()

    def on_support(self, weights: list[RingElement]) -> Elimination:
        """Return the elimination of the columns, of which those of weight zero are made zero."""
        columns = [
            c if weight else {} for c, weight in zip(self.rows.columns, weights, strict=True)
        ]
        return Elimination(SparseMatrix(self.rows.nrows, columns))

    def no_forest(self) -> ValueError:
        """Return the error for weights under which there is no law."""
        return ValueError(
            f"the weights leave no {self.kind} forest: their generating function is 0"
        )

    def kernel(self, weights: list[RingElement], field: Ring, scaled: bool = True) -> Matrix:
        """Return the kernel or, unless ``scaled``, the resistances; over an exact field or balls."""
        size = len(self.shown)
        if self.diagonal:
            return MatrixSpace(field, 1, size)(self._diagonal(weights, field, scaled))
        if self._rooted:
            _require_room(size, size, self.rows, weights, field)
            right = weights[self.shown.start :] if scaled else [1] * size
            solved = self._solved(
                self.rows, weights, diagonal_matrix(field, size, right, sparse=False)
            )
            return solved.transpose()
        # The complementary projection needs only a basis of the kernel.
        elimination = self._boundary.elimination
        dual = prefers_dual(elimination) and all(weight != 0 for weight in weights)
        basis = elimination.circuits if dual else self.rows
        _require_room(size, size, basis, weights, field)
        diagonal = [1 / weight for weight in weights] if dual else weights
        rows = _times_columns(basis, [1] * size, field)
        weighted = _times_columns(basis, diagonal, field)
        if not dual:
            return (weighted if scaled else rows).transpose() * self._solved(basis, diagonal, rows)
        solved = self._solved(basis, diagonal, weighted)
        if scaled:
            return 1 - rows.transpose() * solved
        return diagonal_matrix(field, size, diagonal, sparse=False) - weighted.transpose() * solved

    def _diagonal(self, weights: list[RingElement], field: Ring, scaled: bool) -> list[RingElement]:
        bases = self._bases
        if bases is not None and bases.is_dual and all(weight != 0 for weight in weights):
            circuits, reciprocals = bases.form(True)[0], [1 / weight for weight in weights]
            _require_room(circuits.nrows, circuits.ncols, circuits, weights, field)
            rows = _times_columns(circuits, [1] * circuits.ncols, field)
            solved = self._solved(circuits, reciprocals, rows).columns()
            found = [
                1 - r * a.dot_product(b)
                for r, a, b in zip(reciprocals, rows.columns(), solved, strict=True)
            ]
            return found if scaled else list(map(mul, found, reciprocals))
        size = self.rows.nrows
        _require_room(size, size, self.rows, weights, field)
        inverse = self._solved(self.rows, weights, MatrixSpace(field, size).one())
        columns = (self.rows.columns[j].items() for j in self.shown)
        found = [sum(a * b * inverse[i, k] for i, a in c for k, b in c) for c in columns]
        return list(map(mul, found, weights[self.shown.start :])) if scaled else found

    def _solved(self, rows: SparseMatrix, weights: list[RingElement], right: Matrix) -> Matrix:
        size, field = rows.nrows, right.base_ring()
        terms = [Term(weight, c, c) for weight, c in zip(weights, rows.columns, strict=True)]
        square = sage_matrix(size, terms, field).dense_matrix()
        if isinstance(field, abc.ComplexBallField):
            return ~square * right
        system = square.augment(right)
        solved = dense.reduced_echelon_form(system) if field is QQ else system.echelon_form()
        if tuple(solved.pivots()) == tuple(range(size)):
            return solved[:, size:]
        if field.is_exact():
            raise self.no_forest()
        raise ValueError(f"the arithmetic of {field} cannot tell the generating function from 0")

    def exact_kernel(self, weights: list[RingElement], ring: Ring) -> Matrix:
        """Return the kernel over the fractions of a ring, from the simplest field that will do."""
        if ring is SR:  # where a zero pivot could go unnoticed
            model, polynomials, back = polynomial_model(weights)
            kernel = self.exact_kernel(polynomials, model)
            return kernel.apply_map(lambda a: back(a.numerator()) / back(a.denominator()), R=SR)
        field = ring.fraction_field()
        lifts = rational_lifts(weights) if field.characteristic() == 0 else None
        if lifts is None:
            return self.kernel(list(map(field, weights)), field)
        unit = gcd(lifts) or 1  # only the ratios matter
        return self.kernel([lift / unit for lift in lifts], QQ).change_ring(field)


def _times_columns(matrix: SparseMatrix, factors: list[RingElement], field: Ring) -> Matrix:
    entries = {(i, j): a * factors[j] for j, c in enumerate(matrix.columns) for i, a in c.items()}
    return MatrixSpace(field, matrix.nrows, matrix.ncols)(entries)


def _require_room(
    height: int, width: int, rows: SparseMatrix, weights: list[RingElement], field: Ring
) -> None:
    digits = rows.nrows * log2(2 + rows.height() ** 2 * rows.entry_count() // max(rows.nrows, 1))
    if field is QQ:
        digits += rows.nrows * max((weight.height().nbits() - 1 for weight in weights), default=0)
    elif isinstance(field, abc.ComplexBallField):
        digits = 1500 + 2 * field.precision()
    require_memory(
        int(100 + digits / 2) * height * width, f"a dense {height} x {width} matrix of fractions"
    )
