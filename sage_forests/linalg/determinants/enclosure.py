r"""
An interval that holds a positive definite determinant, from two factorisations

Rows and columns are scaled by powers of two, until the diagonal of the matrix `A` is about 1. Its
:mod:`factorisation <sage_forests.linalg.determinants.cholesky>` gives `L` and a diagonal `D` with
`A - D \le L L^T \le A + D` as quadratic forms. A second one, of `A - 4D`, gives `M`. If its own error is
at most `2D`, then `M M^T \le A - 2D`.

**The bound.** This proves that `A \ge 2D`, so `A` is definite and `\|A^{-1}\|_2 \le 1 / \min 2D`. Put
`f(t) = \log \det (A + tD)`, which for `t \ge -2` rises and is concave. With `l = \log \det L L^T` and
`m = \log \det M M^T` we have `m \le f(-2)` and `f(-1) \le l`. Therefore

.. MATH::

    m \le f(-2) \le f(0) \le 2 f(-1) - f(-2) \le 2l - m,

and `\log \det A` is within `\rho = l - m` of `l`. No inverse is needed.

**More digits.** Let a :mod:`third factor <sage_forests.linalg.determinants.digits>` have an error of at
most `\varepsilon D`, with `\varepsilon \le 1`. Its logarithm lies between `f(-\varepsilon)` and
`f(\varepsilon)`. By concavity these are within `\varepsilon (f(0) - f(-2)) / 2 \le \varepsilon \rho` of `f(0)`.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.enclosure import Definite
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: L = SparseMatrix.from_sage(graphs.CompleteGraph(40).laplacian_matrix()[1:, 1:])
    sage: found = Definite(L).enclosure
    sage: 40^38 in found.order, found.order.relative_diameter() < 1e-10
    (True, True)
    sage: found.narrowed(220).unique_integer().factor()
    2^114 * 5^38
"""

from __future__ import annotations

from functools import cached_property
from math import log2, prod

import numpy as np
from numpy.typing import NDArray
from sage.rings.real_mpfi import RIF, RealIntervalField, RealIntervalFieldElement

from ...support import timing
from ...support.arrays import places_of, with_values
from ..sparse import SparseMatrix
from . import digits
from .cholesky import Cholesky
from .planned import Planned

# The number of mantissas that are multiplied in doubles at a time. Their product cannot underflow.
_FACTORS_AT_ONCE = 512
# The number of tries for the second factor. If its error is too large, D is raised for the next try.
_ATTEMPTS = 4


def _product(factors: NDArray) -> RealIntervalFieldElement:
    """Enclose the absolute value of a product of doubles, each of which adds one rounding."""
    slack, exponent = RIF(-1.01, 1.01) * (len(factors) + 1) / 2**53, 0
    while len(factors) > 1:
        factors, exponents = np.frexp(factors)
        exponent += int(exponents.sum(dtype=np.int64))
        factors = np.multiply.reduceat(factors, np.arange(0, len(factors), _FACTORS_AT_ONCE))
    return RIF(abs(float(factors[0]))) * RIF(2) ** exponent * (1 + slack)


class Definite(Planned):
    """A symmetric integer matrix with a positive diagonal, whose rows are scaled by the ``exponents``."""

    def __init__(self, matrix: SparseMatrix) -> None:
        super().__init__(matrix, symmetric=True)
        diagonal = (column[j] for j, column in enumerate(matrix.columns))
        self.exponents = np.array([(entry.bit_length() + 1) // 2 for entry in diagonal])

    def shifts(self) -> NDArray:
        """Return the power of two by which the scaling divides each entry."""
        return sum(self.exponents[ends] for ends in places_of(self.pattern))

    def _scaled(self) -> NDArray:
        try:
            return np.ldexp(self.entries[0].astype(float), -self.shifts())
        except OverflowError:  # Python divides integers of any length with one rounding
            return (self.entries[0] / (1 << self.shifts().astype(object))).astype(float)

    @cached_property
    def enclosure(self) -> Enclosure | None:
        """An interval for the determinant, or ``None`` if doubles cannot show that the matrix is definite."""
        try:
            scaled = with_values(self.pattern, self._scaled())
        except OverflowError:  # an entry far above the diagonal
            return None
        if (first := Cholesky.of(self.fronts, scaled)) is None:
            return None
        error = first.error
        for _ in range(_ATTEMPTS):
            if (second := Cholesky.of(self.fronts, scaled, 4 * error)) is None:
                break
            if (second.error <= 2 * error).all():
                ratio = (_product(first.diagonal) / _product(second.diagonal)) ** 2
                return Enclosure(self, first, error, ratio.log().upper())
            error = error * (second.error / error).max()
        return None


class Enclosure:
    r"""An interval for `\det M`, the ``order`` of the cokernel; a bound on `\|M^{-1}\|_2`, and a way to solve."""

    sign, symmetric = 1, True

    def __init__(self, definite: Definite, factor: Cholesky, error: NDArray, radius: float) -> None:
        self.definite, self._factor = definite, factor
        self._error, self._radius = error, RIF(radius)
        self._exponent = 2 * int(definite.exponents.sum())
        spread = (RIF(-1, 1) * self._radius).exp()
        self.order = _product(factor.diagonal) ** 2 * RIF(2) ** self._exponent * spread
        least = RIF(2 * float(error.min())) * RIF(4) ** int(definite.exponents.min())
        self.inverse_norm = ~least
        self._scales = np.ldexp(1.0, -definite.exponents)[:, None]

    def solve(self, vectors: NDArray) -> NDArray:
        """Return approximately `M^{-1}` times some columns. No proof depends on the accuracy."""
        return self._factor.solve(vectors.astype(float) * self._scales) * self._scales

    def solve_seconds(self, width: int) -> float:
        """Estimate the time of :meth:`solve` for a number of columns."""
        fronts = self.definite.fronts
        return timing.sparse_solve(len(fronts.stages), fronts.fill, fronts.size, width)

    def narrowed(self, bits: int) -> RealIntervalFieldElement | None:
        """Return an interval for the determinant that is accurate to about ``bits`` bits, or ``None`` if that fails."""
        definite = self.definite
        gain = max(bits + log2(max(float(self._radius.upper()), 1e-30)), 2)
        wanted = gain + log2((digits.reach(definite.fronts) / self._error).max())
        found = digits.factored(definite.fronts, definite.entries[0], definite.shifts(), wanted)
        if found is None:
            return None
        field = RealIntervalField(bits + 2 * definite.fronts.size.bit_length() + 16)
        unit = field(2) ** -found.bits
        share = field(1.01 * float((found.error / self._error).max())) * unit
        if not share <= 1:
            return None
        determinant = (prod(map(field, found.diagonal)) * unit ** len(found.diagonal)) ** 2
        spread = (field(-1, 1) * share * field(self._radius)).exp()
        return determinant * field(2) ** self._exponent * spread
