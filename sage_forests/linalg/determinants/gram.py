r"""
Sums of squared minors

By Cauchy-Binet, the squared torsion orders of the bases of an integer matrix add up to a Gram determinant:
of independent rows, or equally of the *circuits*, which span the kernel. Without weights, the sum also
follows from the product of the nonzero eigenvalues. :meth:`BasisSum.source` chooses among the three.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.gram import BasisSum
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: total = BasisSum(SparseMatrix.from_sage(matrix([[2, 3], [4, 6]])))
    sage: total.plain(), total.exact([1/2, 1/3]), 5 in total.enclosure([1/2, 1/3], 53)
    (13, 5, True)
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import prod
from typing import Any, Literal

import numpy as np
from sage.misc.misc_c import prod as balanced_product
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField, RealIntervalFieldElement

from ...support.choices import chose
from ...support.limits import collector_paused, require_memory
from ..charpoly import gram_charpoly
from ..duality import are_few_circuits
from ..elimination import Elimination
from ..network import Network, component_labels, network_of, strongest_vertices
from ..products import dense_gram_matrix, gram_matrix
from ..sparse import BYTES_PER_ENTRY, SparseMatrix, complement
from .choice import enclosed_determinant, exact_determinant, is_small_for_flint
from .eigenvalues import prefers_polynomial
from .fractions import balanced_sum, rational_determinant, small_multiples

# From this number of entries on, recognising a matrix as a graph is quicker than eliminating it.
_GRAPH_ENTRIES = 400

Source = Literal["rows", "circuits", "eigenvalues"]


def _hubs(network: Network) -> list[int]:
    """
    Return one vertex of each component that does not hold the ground, so that its row can be left out.

    Leaving out a vertex of high degree gives the Laplacian that rounding harms least.
    """
    labels = component_labels(*network)
    degrees = np.bincount(np.append(network.tails, network.heads), minlength=network.size)
    hubs = strongest_vertices(labels, degrees)
    return hubs[labels[hubs] != labels[-1]].tolist()


class BasisSum:
    """
    The sum, over the column bases, of the squared torsion order times the weights of the columns.

    ``eliminate`` may give the elimination of the matrix. A graph seldom needs it.

    For a boundary matrix this is the sum in Corollary 21 of [BK2016]_, and beside the identity that in Theorem 19.
    """

    def __init__(
        self, matrix: SparseMatrix, eliminate: Callable[[], Elimination] | None = None
    ) -> None:
        self.matrix, self._eliminate = matrix, eliminate or (lambda: Elimination(matrix))
        self._network = network_of(matrix) if matrix.entry_count() >= _GRAPH_ENTRIES else None
        self.rank = self._elimination.rank if self._network is None else self._network.rank()
        self.has_few_circuits = are_few_circuits(self.rank, matrix.ncols - self.rank)

    @cached_property
    def _elimination(self) -> Elimination:
        return self._eliminate()

    @cached_property
    def rows(self) -> SparseMatrix:
        """A basis of the rows."""
        if self.rank == self.matrix.nrows:
            return self.matrix
        with collector_paused():
            if self._network is None:
                return self.matrix.submatrix(sorted(self._elimination.pivot_rows))
            return self.matrix.submatrix(complement(_hubs(self._network), self.matrix.nrows))

    def form(self, dual: bool) -> tuple[SparseMatrix, Rational]:
        """Return the circuits or the rows, and what their Gram determinant is to be multiplied by."""
        if not dual and (self._network is not None or self.rank == self.matrix.nrows):
            return self.rows, QQ.one()
        elimination = self._elimination
        if not dual:
            return self.rows, QQ((elimination.pivot_torsion_order, elimination.core_minor)) ** 2
        columns = elimination.circuits.columns
        scale = prod(columns[j][k] for k, j in enumerate(elimination.free_columns()))
        return elimination.circuits, QQ((elimination.pivot_torsion_order, scale)) ** 2

    def has_basis(self, weights: Sequence[Any]) -> bool:
        """Return whether some basis avoids the columns of weight zero."""
        support = [j for j, weight in enumerate(weights) if weight]
        is_full = len(support) == len(weights)
        return is_full or BasisSum(self.matrix.with_columns(support)).rank == self.rank

    @cached_property
    def has_few_eigenvalues(self) -> bool:
        """Whether the characteristic polynomial is the quickest way to the sum without weights."""
        few_spare_rows = 2 * (self.matrix.nrows - self.rank) < self.rank
        is_likely = few_spare_rows and not self.has_few_circuits
        return is_likely and prefers_polynomial(self.matrix, lambda: self.rows)

    def source(self, weights: list[Rational] | None = None, exactly: bool = True) -> Source:
        """
        Choose what the sum is computed from, without weights or with these.

        The circuits take the reciprocals of the weights. So no weight may be zero, and where they are
        used ``exactly``, the rows are taken if the reciprocals would make the entries much longer.
        """
        found: Source = "rows"
        if weights is None and self.has_few_eigenvalues:
            found = "eigenvalues"
        elif self.has_few_circuits and all(weights or ()):
            found = "circuits"
            if weights is not None and exactly:
                on_circuits = _effort(self._elimination.circuits, [~w for w in weights])
                found = "circuits" if on_circuits < _effort(self.rows, weights) else "rows"
        chose("sum over bases", found, rank=self.rank, corank=self.matrix.ncols - self.rank)
        return found

    def plain(self) -> int:
        """Return the sum without weights."""
        if (source := self.source()) == "eigenvalues":
            return self._by_eigenvalues()
        return self._plain(source == "circuits")

    def _plain(self, dual: bool) -> int:
        factor, scale = self.form(dual)
        return int(scale * gram_determinant(factor))

    def _by_eigenvalues(self) -> int:
        """Use all the rows, which keeps the symmetry that makes eigenvalues few."""
        # The nonzero eigenvalues multiply to the sum of all squared minors of full rank,
        # and each such minor splits into a part from its rows and a part from its columns.
        total = abs(int(gram_charpoly(self.matrix)[self.matrix.nrows - self.rank]))
        if self._network is not None:
            labels = component_labels(*self._network)
            return total // prod(np.delete(np.bincount(labels), labels[-1]).tolist())
        row_part = BasisSum(self.matrix.transpose())._plain(dual=True)
        return total * prod(self._elimination.torsion) ** 2 // row_part

    def exact(self, weights: list[Rational]) -> Rational:
        """Return the sum for rational weights."""
        if len(distinct := set(weights)) == 1:
            return self.plain() * distinct.pop() ** self.rank
        if not self.has_basis(weights):
            return QQ.zero()
        if self.source(weights) == "circuits":
            circuits, scale = self.form(True)
            total = rational_gram_determinant(circuits, [~weight for weight in weights])
            return scale * total * balanced_product(weights)
        rows, scale = self.form(False)
        return scale * rational_gram_determinant(rows, weights)

    @collector_paused()
    def enclosure(self, weights: list[Rational], bits: int) -> RealIntervalFieldElement:
        """Return an interval for the sum that is accurate to about ``bits`` bits. No weight may be negative."""
        field = RealIntervalField(max(bits, 53) + len(weights).bit_length() + 16)
        if not self.has_basis(weights):
            return field.zero()
        dual = self.source(weights, exactly=False) == "circuits"
        factor, scale = self.form(dual)
        own = [~w for w in weights] if dual else weights
        integers, unit, slack = _in_integers(own, field.precision())
        # The determinant rises with each weight, and is homogeneous.
        scale = field(scale) * (field(unit) * field(1, 1 + slack)) ** factor.nrows
        if dual:
            scale *= prod(map(field, weights))
        gram = _gram(factor, integers)
        found = enclosed_determinant(gram, bits, definite=True)
        return scale * field(_by_blocks(gram, definite=True) if found is None else found)


def weighted_basis_count(elimination: Elimination) -> int:
    """Return the sum, over the column bases, of the squared torsion order."""
    return BasisSum(elimination.matrix, lambda: elimination).plain()


def _in_integers(weights: list[Rational], bits: int) -> tuple[list[int], Rational, Rational]:
    """Return integers `n`, a unit `u` and a slack `s`, such that each weight lies between `nu` and `(1 + s) nu`."""
    if scaled := small_multiples(weights):
        return scaled[0], QQ((1, scaled[1])), QQ.zero()
    least = min(weight for weight in weights if weight)
    unit = QQ(2) ** (least.numerator().nbits() - least.denominator().nbits() - 1 - bits)
    return [int(weight / unit) for weight in weights], unit, QQ((1, 2**bits))


def _effort(factor: SparseMatrix, weights: list[Rational]) -> int:
    """Estimate the work of :func:`rational_gram_determinant`: size cubed, times digits."""
    if scaled := small_multiples(weights):
        return factor.nrows**4 * (4 + max(map(abs, scaled[0]), default=0).bit_length())
    digits = sum(w.height().nbits() * len(c) for w, c in zip(weights, factor.columns, strict=True))
    return factor.nrows**3 * digits


def rational_gram_determinant(factor: SparseMatrix, weights: list[Rational]) -> Rational:
    """Return :func:`gram_determinant` for rational weights."""
    if scaled := small_multiples(weights):
        return QQ(gram_determinant(factor, scaled[0])) / ZZ(scaled[1]) ** factor.nrows
    require_memory(BYTES_PER_ENTRY * factor.product_count(), "a Gram matrix with these weights")
    terms: dict[tuple[int, int], list[Any]] = {}
    for weight, column in zip(weights, factor.columns, strict=True):
        for i, a in column.items():
            for j, b in column.items():
                terms.setdefault((i, j), []).append(weight * (a * b))
    entries = {place: balanced_sum(parts, 0) for place, parts in terms.items()}
    return rational_determinant(factor.nrows, entries)


def _gram(factor: SparseMatrix, weights: list[int] | None) -> SparseMatrix:
    if factor.product_count() > 3 * factor.nrows * factor.ncols:
        return SparseMatrix.from_sage(dense_gram_matrix(factor, weights))
    return gram_matrix(factor, weights)


@collector_paused()
def gram_determinant(factor: SparseMatrix, weights: list[int] | None = None) -> int:
    """Return the determinant of `A W A^T`. The columns of nonzero weight must span, and `A` have full rank."""
    return _by_blocks(_gram(factor, weights), definite=min(weights or [1]) >= 0)


def _by_blocks(gram: SparseMatrix, definite: bool) -> int:
    blocks = [gram] if is_small_for_flint(gram) else gram.blocks()
    return int(balanced_product([exact_determinant(block, definite) for block in blocks]))
