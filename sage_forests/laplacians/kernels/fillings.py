r"""
The filling of least energy, and the effective resistance

Let `B` be a basis of the rows of the boundary matrix, on the faces whose weights `W` are not zero. A cycle `z` has the
*potentials* `u = (B W B^T)^{-1} z`, the filling `c = W B^T u`, and the resistance `z^T u = \sum c^2 / w`. With rational
weights the potentials come from refinement against exact residuals: exactly, or to as many bits as decide the rounding.

For weights between two ends `l` and `h`, let `c` be the filling at `h`. The resistance lies between `\sum c^2 / h` and
`\sum c^2 / l`. The true filling differs from `c` by a projection of `(1 - w/h) c`, so the energy of the difference is
at most `\sum (1 - l/h)^2 c^2 / l`.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: ForestComplex([[0, 1], [1, 2]]).effective_resistance({0: 1, 2: -1}, RIF(1, 2)).endpoints()
    (1.00000000000000, 2.00000000000000)
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF, RealIntervalField
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ...boundary.labelled import Boundary
from ...linalg.determinants.choice import exact_determinant, is_small_for_flint
from ...linalg.determinants.enclosure import Definite
from ...linalg.determinants.gram import BasisSum
from ...linalg.determinants.refinement import Solver, StalledError
from ...linalg.elimination import Elimination
from ...linalg.products import gram_matrix
from ...linalg.sparse import SparseMatrix
from ...sampling.laws import proportional_integers
from ...types import Weights
from ...weights.exact import WeightTable, read_weights
from ...weights.floats import is_interval_field, real_field
from ...weights.real import require_probabilities
from ...weights.results import EXTRA_BITS, common_rounding
from .choice import in_result_ring
from .doubles import filling_in_doubles
from .process import Process, require_room


def _refined(square: SparseMatrix, right: NDArray, bits: int | None) -> tuple[Any, int, Any] | None:
    """
    Solve a definite system exactly or to some ``bits``, or return ``None`` if refinement does not suit it.

    The result is integers, their denominator, and a bound on the error of each of the integers.
    """
    if is_small_for_flint(square) or (proof := Definite(square).enclosure) is None:
        return None
    if bits is None:
        multiple = exact_determinant(square, definite=True)
    else:
        multiple = 1 << bits + square.height().bit_length()
    found = np.zeros(square.nrows, object)

    def take(shift: int, digits: NDArray) -> None:
        found[:] = (found << shift) + digits[:, 0].astype(object)

    with suppress(StalledError):
        residual = Solver(square, proof).refine(right[:, None], multiple, take).astype(object)
        error = proof.inverse_norm * RIF(int((residual**2).sum())).sqrt()
        if bits is not None or not residual.any():
            return found.tolist(), multiple, error.upper().exact_rational()
    return None


class _CurrentFlow(Process):
    """Its kernel is one row: the resistance of a cycle if that is ``diagonal``, and otherwise the filling."""

    # The resistance depends on more than the ratios of the weights.
    symmetric, kind = False, "spanning"

    def __init__(
        self,
        rows: SparseMatrix,
        cycle: list[int],
        unit: Rational,
        support: list[int],
        diagonal: bool,
    ) -> None:
        self.rows, self._cycle, self._unit = rows, cycle, unit
        self._support, self.diagonal = support, diagonal
        self.shown = range(1 if diagonal else rows.ncols)

    def _row(self, potentials: Sequence[Any], weights: Sequence[Any], diagonal: bool) -> list[Any]:
        if diagonal:
            pairs = zip(self._cycle, potentials, strict=True)
            return [sum(a * u for a, u in pairs if a) * self._unit**2]
        sums = (sum(a * potentials[i] for i, a in column.items()) for column in self.rows.columns)
        return [w * own * self._unit for w, own in zip(weights, sums, strict=True)]

    def _potentials(self, weights: list[Rational], bits: int | None) -> list[Any] | None:
        """Return fractions, or with ``bits`` intervals, if refinement finds them."""
        fractions = [Fraction(*map(int, w.as_integer_ratio())) for w in weights]
        integers = proportional_integers(fractions)
        right = np.array(self._cycle, np.int64 if max(map(abs, self._cycle)) < 2**62 else object)
        if (found := _refined(gram_matrix(self.rows, integers), right, bits)) is None:
            return None
        scale, field = integers[0] / weights[0] / found[1], bits and RealIntervalField(bits)
        if not field:
            pairs = zip(found[0], self._cycle, strict=True)
            return [ZZ(x) * scale if a or not self.diagonal else 0 for x, a in pairs]
        error, scale = field(-found[2], found[2]), field(scale)
        return [(field(x) + error) * scale for x in found[0]]

    def kernel(self, weights: list[RingElement], field: Ring, scaled: bool = True) -> Matrix:
        """Return the row over an exact field."""
        own = [weights[j] for j in self._support]
        row = self._row(self._exact(own, field), own, self.diagonal)
        return MatrixSpace(field, 1, len(row))(row)

    def _exact(self, weights: list[RingElement], field: Ring) -> list[Any]:
        if field is QQ and (found := self._potentials(weights, None)):
            return found
        require_room(self.rows.nrows, 1, self.rows, weights, field)
        right = MatrixSpace(field, self.rows.nrows, 1)(self._cycle)
        return self._solved(self.rows, weights, right).list()

    def correctly_rounded(self, weights: list[Rational], field: Ring) -> Matrix | None:
        """Return fractions that a field rounds as it does the row, or ``None`` if intervals cannot decide that."""
        own, real = [weights[j] for j in self._support], real_field(field)
        for extra in EXTRA_BITS:
            if (potentials := self._potentials(own, real.precision() + 64 + extra)) is None:
                break
            zero, row = potentials[0].parent().zero(), self._row(potentials, own, self.diagonal)
            found = [common_rounding(zero + a, real) for a in row]
            if not any(a is None for a in found):
                return MatrixSpace(QQ, 1, len(found))(found)
        return None

    def enclosed(self, ranges: list[tuple[Rational, Rational]], field: Ring) -> Matrix:
        """Enclose the row for all the weights between two ends."""
        intervals = RealIntervalField(real_field(field).precision() + 128)
        lows, highs = ([ranges[j][end] for j in self._support] for end in (0, 1))
        if min(lows) <= 0:
            advice = "narrow the intervals that contain 0"
            raise ValueError(f"face_weights: a weight may be 0 or not; {advice}")
        potentials = self._potentials(highs, intervals.precision()) or self._exact(highs, QQ)
        currents = map(intervals, self._row(potentials, highs, False))
        triples = list(zip(currents, lows, highs, strict=True))
        if self.diagonal:
            found = [sum(c**2 / intervals(low, high) for c, low, high in triples)]
        else:
            energy = sum(c**2 * (1 - low / high) ** 2 / low for c, low, high in triples)
            found = [c + (abs(energy) * high).sqrt() * intervals(-1, 1) for c, _, high in triples]
        return MatrixSpace(intervals, 1, len(found))(found)


def _in_a_forest(beside_cycle: SparseMatrix) -> dict[int, Rational] | None:
    """Return the last column in terms of the others, which must be independent; ``None`` if they do not span it."""
    *found, last = Elimination(beside_cycle).circuits.columns
    return {k: QQ((-c[0], last[0])) for k, c in enumerate(found) if c} if last else None


def filling(
    boundary: Boundary,
    cycle: dict[int, Rational],
    forest: list[int] | None,
    face_weights: Weights,
    base_ring: Ring | None,
    only_energy: bool = False,
) -> Any:
    """Return the coefficients of a filling by their positions, or its energy; ``None`` if there is no filling."""
    own = read_weights(boundary, face_weights=face_weights)
    numbers, table = require_probabilities(boundary, own), WeightTable(own, base_ring)
    in_doubles = base_ring is RDF and table.own_ring in (ZZ, QQ, table.floats)
    ranges = None if in_doubles or forest is not None else table.ranges
    faces = forest if forest is not None else range(len(numbers)) if cycle else ()
    support = [j for j in faces if numbers[j] or (ranges and ranges[j][1])]
    scale = lcm(*(int(a.denominator()) for a in cycle.values()))
    matrix = boundary.matrix.with_columns(support)
    right = {i: int(a * scale) for i, a in cycle.items()}
    beside_cycle = SparseMatrix(matrix.nrows, [*matrix.columns, right])
    if forest is not None or not cycle:
        if (known := _in_a_forest(beside_cycle)) is None:
            return None
        row = MatrixSpace(QQ, 1, len(known))(list(known.values())) / scale
        row = in_result_ring(lambda _, ring: row.change_ring(ring.fraction_field()), table)
        chain = dict(zip((support[k] for k in known), row.list(), strict=True))
        return row.base_ring().zero() if only_energy else chain
    whole = BasisSum(beside_cycle)
    if whole.rank > BasisSum(matrix).rank:
        return None
    *columns, right = whole.rows.columns
    rows, vector = SparseMatrix(whole.rank, columns), [right.get(i, 0) for i in range(whole.rank)]
    if in_doubles:
        exact = [Fraction(a, scale) if a else 0 for a in vector]
        if found := filling_in_doubles(rows, exact, [numbers[j] for j in support]):
            pairs = zip(support, found[0].tolist(), strict=True)
            return RDF(found[1]) if only_energy else {j: RDF(c) for j, c in pairs if c}
    flow, row = _CurrentFlow(rows, vector, QQ((1, scale)), support, only_energy), None
    if ranges and is_interval_field(table.ring):
        row = flow.enclosed(ranges, table.ring)
    elif ranges:
        row = flow.correctly_rounded([high for _, high in ranges], table.ring)
    values = in_result_ring(flow.exact_kernel, table, row).list()
    if base_ring is RDF and any(value.is_infinity() for value in values):
        raise ValueError("the result is too large for base_ring=RDF; base_ring=RR holds it")
    pairs = zip(support, values, strict=False)
    return values[0] if only_energy else {j: c for j, c in pairs if not c.is_zero()}
