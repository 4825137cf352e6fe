r"""
Drawing a basis with probability proportional to its squared determinant

This is a projection determinantal process. Each step picks a column by its current marginal
probability and conditions on it. The updates act on the inverse Gram matrix, whose size is the
rank. They reach the many columns only once in a *panel* of steps, through one sparse product; in
between, columns are proposed by the old marginals and corrected by rejection.

EXAMPLES::

    sage: from random import Random
    sage: from sage_forests.sampling.determinantal import DeterminantalSampler
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[1, 10^30]])))
    sage: DeterminantalSampler(E, None).draw(Random())[0]
    [1]
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import gcd, sqrt
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from scipy.linalg import blas

from ..bases.tableau import standard_form
from ..linalg.dense import determinant
from ..linalg.doubles import inverse_of_gram, quadratic_forms
from ..linalg.duality import samples_circuits
from ..linalg.elimination import Elimination
from ..linalg.greedy import greedy_basis
from ..linalg.products import dense_gram_matrix
from ..linalg.sparse import complement
from ..support.arrays import SparseArray, with_values
from ..support.limits import require_memory
from ..support.progress import report
from .laws import Weight, logarithms, proportional_integers

# Floating point is trusted while the probabilities are off by less than this.
_TOLERANCE = 1e-7
# A Gram matrix with a smaller reciprocal condition number is not inverted in floating point.
_SMALLEST_RECIPROCAL_CONDITION = 1e-10
# Floating point is not tried on entries, or ratios of weights, that have this number of bits.
_LARGEST_FLOAT_BITS = 200
# Rank-one updates are gathered, and applied this many at a time as one matrix product.
_PANEL = 64
# After this number of rejected proposals in a row, the draw is taken to be spoiled by rounding.
_MOST_PROPOSALS = 200
# The number of draws that each floating-point method may try before the next method takes over.
_ATTEMPTS = 3


def dense_bytes(size: int) -> int:
    """Return the memory that a draw takes with matrices of this size."""
    return 32 * size**2


def require_room(size: int) -> None:
    """Refuse a draw if :func:`dense_bytes` is more than the allowance."""
    require_memory(dense_bytes(size), f"the dense sampler, for bases of {size} cells,")


def _boxed(number: Integer) -> NDArray:
    """
    Return an integer inside an array of objects. Otherwise NumPy would convert one of Sage's integers to another type.
    """
    box = np.empty(1, dtype=object)
    box[0] = number
    return box


class FloatSampler:
    """Draws from the process of the rows of a SciPy array, or fails if rounding is in the way."""

    def __init__(self, columns: SparseArray) -> None:
        rank = columns.shape[0]
        require_room(rank)
        columns.data /= np.sqrt(np.bincount(columns.indices, columns.data**2))[columns.indices]
        self._vectors = columns.T  # one column of the matrix in each row
        report("inverting")
        self._inverse = inverse_of_gram(columns, _SMALLEST_RECIPROCAL_CONDITION)
        if self._inverse is not None:
            self._marginals = quadratic_forms(self._inverse, self._vectors)

    def draw(self, rng: Random) -> list[int] | None:
        """Return the chosen columns, or ``None``."""
        if self._inverse is None:
            return None
        rank = len(self._inverse)
        inverse, marginals = self._inverse.copy(), self._marginals.copy()
        chosen: list[int] = []
        while left := rank - len(chosen):
            report("drawing", len(chosen) / rank)
            if not abs(marginals.sum() - left) < _TOLERANCE * rank:
                return None
            # A panel takes at most half of the columns that are still to be chosen, so at least half of the
            # proposals are accepted.
            panel = np.empty((min(_PANEL, (left + 1) // 2), rank))
            if not self._fill_panel(panel, inverse, marginals, chosen, rng):
                return None
            products = self._vectors @ panel.T
            marginals -= np.einsum("jk,jk->j", products, products)
            np.maximum(marginals, 0, out=marginals)
            marginals[chosen] = 0
            inverse = blas.dgemm(-1, panel.T, panel.T, 1, inverse.T, trans_b=1, overwrite_c=1).T
        return chosen

    def _fill_panel(
        self, panel: NDArray, inverse: NDArray, marginals: NDArray, chosen: list[int], rng: Random
    ) -> bool:
        """Choose a column for each row of the panel, proposing by the marginals before it."""
        starts, indices, data = self._vectors.indptr, self._vectors.indices, self._vectors.data
        cumulative = marginals.cumsum()
        for held in range(len(panel)):
            for _ in range(_MOST_PROPOSALS):
                j = int(cumulative.searchsorted(rng.random() * cumulative[-1], "right"))
                span = slice(starts[j], starts[j + 1])
                rows, entries = indices[span], data[span]
                overlaps = panel[:held].take(rows, axis=1) @ entries
                # Conditioning has lowered this marginal by the squared overlaps.
                if rng.random() * marginals[j] >= overlaps @ overlaps:
                    break
            else:
                return False
            direction = entries @ inverse.take(rows, axis=0) - overlaps @ panel[:held]
            length_squared = entries @ direction[rows]
            if not length_squared > 0:
                return False
            np.multiply(direction, 1 / sqrt(length_squared), out=panel[held])
            chosen.append(j)
        return True


class DeterminantalSampler:
    """
    Draws bases in proportion to squared torsion times the positive ``weights``.

    Weights of very different sizes defeat floating point. The rows are then
    brought to the identity on the heaviest basis, where no weight can make an entry large.
    """

    def __init__(self, elimination: Elimination, weights: Sequence[Weight] | None) -> None:
        self._elimination, self._weights = elimination, weights
        matrix = self._matrix = elimination.matrix
        self._dual = samples_circuits(elimination.rank, elimination.corank)
        rows = elimination.pivot_rows
        self._rows = elimination.circuits if self._dual else matrix.submatrix(rows)
        self._plain = self._plain_sampler()

    def _plain_sampler(self) -> FloatSampler | None:
        weights, rows = self._weights, self._rows
        spread = max(weights) // min(weights) if weights else 1
        if not rows.nrows or max(rows.height(), spread).bit_length() >= _LARGEST_FLOAT_BITS:
            return None
        columns = self._rows.to_scipy(float)
        if weights is not None:
            least = min(weights)
            roots = np.array([w / least for w in weights], float) ** (-0.5 if self._dual else 0.5)
            columns.data *= np.repeat(roots, np.diff(columns.indptr))
        return FloatSampler(columns)

    @cached_property
    def _rescaled(self) -> FloatSampler:
        weights = self._weights or [1] * self._matrix.ncols
        order = sorted(range(len(weights)), key=weights.__getitem__, reverse=True)
        heaviest = Elimination(self._matrix, greedy_basis(self._matrix, order))
        rows = standard_form(heaviest, self._dual)[0]
        entries = [a for column in rows.columns for a in column.values()]
        pattern = rows.to_scipy(bool)
        halves = logarithms(weights) * (-0.5 if self._dual else 0.5)
        logs = logarithms([abs(a) for a in entries]) + np.repeat(halves, np.diff(pattern.indptr))
        largest = np.full(rows.nrows, -np.inf)
        np.maximum.at(largest, pattern.indices, logs)
        data = np.exp(logs - largest[pattern.indices]) * [1 if a > 0 else -1 for a in entries]
        return FloatSampler(with_values(pattern, data))

    def _attempts(self, rng: Random) -> Iterator[list[int] | None]:
        if self._plain is not None:
            yield from (self._plain.draw(rng) for _ in range(_ATTEMPTS))
        for _ in range(_ATTEMPTS if self._rows.nrows else 0):
            yield self._rescaled.draw(rng)

    def draw(self, rng: Random) -> tuple[list[int], Elimination | None]:
        """Return the columns of a random basis, and their elimination if that has confirmed them."""
        for chosen in self._attempts(rng):
            if chosen is not None and len(set(chosen)) == len(chosen):
                basis = self._basis(chosen)
                if (check := Elimination(self._matrix.with_columns(basis))).corank == 0:
                    return basis, check
        return self._basis(self._draw_exactly(rng)), None

    def _basis(self, chosen: list[int]) -> list[int]:
        return complement(chosen, self._matrix.ncols) if self._dual else sorted(chosen)

    def _draw_exactly(self, rng: Random) -> list[int]:
        """Run the same steps in integers, by Bareiss' elimination, for what floats cannot hold."""
        size = self._rows.nrows
        if not size:
            return []
        weights = proportional_integers(self._weights or [1] * self._rows.ncols, self._dual)
        gram = dense_gram_matrix(self._rows, weights)
        require_memory((100 + size * gram.height().nbits()) * size**2, "an exact draw")
        total = ZZ(determinant(gram))
        adjugate = (gram.change_ring(QQ).inverse(algorithm="flint") * total).change_ring(ZZ)
        inverse = np.empty((size, size), dtype=object)
        for place, entry in zip(np.ndindex(size, size), adjugate.list(), strict=True):
            inverse[place] = entry
        rows, others = np.triu_indices(size)
        columns = [list(column.items()) for column in self._rows.columns]
        # The marginal of a column is its weight times this, over the total.
        squares = [sum(inverse[i, k] * (a * b) for i, a in c for k, b in c) for c in columns]
        chosen: list[int] = []
        for _ in range(size):
            report("drawing in integers", len(chosen) / size)
            marginals = [int(w * square) for w, square in zip(weights, squares, strict=True)]
            common = gcd(int(total), *marginals)
            cumulative = list(accumulate(marginal // common for marginal in marginals))
            chosen.append(j := bisect_right(cumulative, rng.randrange(cumulative[-1])))
            direction: Any = sum(inverse[i] * a for i, a in columns[j])
            pivot = squares[j]
            products = (sum(direction[i] * a for i, a in column) for column in columns)
            squares = [(pivot * s - p * p) // total for s, p in zip(squares, products, strict=True)]
            minors = inverse[rows, others] * _boxed(pivot) - direction[rows] * direction[others]
            inverse[rows, others] = inverse[others, rows] = minors // _boxed(total)
            total = pivot
        return chosen
