r"""
The sparse determinantal sampler: its plan, and its checks

The draw itself is :mod:`made in floating point <sage_forests.sampling.multifrontal>`. Three checks keep
rounding from changing its law unnoticed.

1. A small entry on the diagonal of `R` is what cancellation has left of a row, and has lost as many digits.
   If too few remain, nothing is drawn. This check does not depend on the draw, so it causes no bias.
2. Exact elimination confirms that the columns are a basis, and gives its determinant.
3. The law gives that basis its squared determinant times its weights, over `\det B B^T`. That must be the
   probability with which it was in fact drawn.

EXAMPLES::

    sage: from random import Random
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.sparse import Plan, SparseSampler
    sage: from sage_forests.sampling.candidates import Candidates
    sage: A = SparseMatrix.from_sage(matrix([[1, 10^30], [2, 2 * 10^30]]))
    sage: SparseSampler(Plan(Candidates(A, None, rooted=False), lambda: None)).draw(Random())
    [1]
"""

from collections.abc import Callable
from math import inf, log
from random import Random

import numpy as np

from ..linalg.elimination import Elimination
from ..linalg.greedy import greedy_basis
from ..linalg.sparse import SparseMatrix, complement
from ..support import timing
from ..support.arrays import with_values
from ..support.limits import collector_paused, require_memory
from ..support.progress import report
from .candidates import Candidates
from .dissection import Part, dissected
from .laws import logarithms
from .multifrontal import Factors, RoundingError, Shape, shapes

# The least diagonal entry of R that is accepted, where each row is scaled so that its largest entry is near
# 1. The relative error in the probability of a whole draw is about 10^-14 divided by the least such entry.
SMALLEST_PIVOT = 1e-11
# A draw whose probability is off by this share is not returned. The first check keeps that very rare.
_LARGEST_ERROR = 0.05
# The most bits of an entry. A longer one does not fit a double.
_LONGEST_ENTRY = 1000
# A row basis that avoids the separators is sought only if there are more rows than this multiple of the rank.
_WORTH_CHOOSING = 1.1

Lower = Callable[[], SparseMatrix | None]


class TooSlowError(Exception):
    """The plan was given up, since a draw would take longer than the time that was allowed."""


def _bytes_needed(found: list[Shape]) -> int:
    """
    Estimate the memory of a draw. Every part keeps its `Q`, and the largest part needs about five more
    blocks of that size.
    """
    areas = [shape.coordinates * (shape.pivots + shape.passed) for shape in found]
    return 8 * (sum(areas) + 5 * max(areas))


def _seconds(found: list[Shape]) -> float:
    return sum(timing.sparse_part(s.coordinates, s.pivots + s.passed) for s in found)


class Plan:
    """
    The tree of the columns, a basis of the ``rows``, and the ``seconds`` that the first draw should take.

    ``lower`` may give a matrix whose rows are relations among these rows, as the next boundary map is.
    Planning stops as soon as it is clear that the draw would not fit, or take over ``most_seconds``.
    """

    def __init__(self, candidates: Candidates, lower: Lower, most_seconds: float = inf) -> None:
        self.candidates, matrix = candidates, candidates.matrix
        pattern = matrix.to_scipy(bool)
        # A draw uses only a basis of the rows: the fraction `share` of them. That basis is chosen to avoid the
        # separators, so the fraction of a separator that it holds is smaller, but seldom below share**2. This
        # gives a lower estimate of each block while the tree is still being cut.
        share = candidates.known_rank / max(len(np.unique(pattern.indices)), 1)
        least: list[Shape] = []

        def watch(part: Part) -> None:
            rows = share**2 * (len(part.pivots) + len(part.border))
            # Each pivot of a half uses up one of the part's columns. Only the other columns can give
            # coordinates to this part.
            unused = len(part.columns) - share * sum(len(half.pivots) for half in part.halves)
            size = int(max(min(rows, unused), 0))
            least.append(Shape(size, size, 0))
            if len(least).bit_count() == 1:
                purpose = "the sparse sampler, for its largest separators alone,"
                self._require(least, most_seconds, purpose)

        self.root = dissected(pattern, watch)
        self.rows = self._row_basis(lower)
        is_kept = np.zeros(matrix.nrows, bool)
        is_kept[self.rows] = True
        found = shapes(self.root, is_kept)
        self._require(found, most_seconds, "the sparse sampler")
        self.seconds = _seconds(found) + timing.sparse_columns(matrix.ncols)

    @staticmethod
    def _require(found: list[Shape], most_seconds: float, purpose: str) -> None:
        if _seconds(found) > most_seconds:
            raise TooSlowError
        require_memory(_bytes_needed(found), purpose)

    @collector_paused()
    def _row_basis(self, get_lower: Lower) -> list[int]:
        """
        Return a basis of the rows. Every basis gives the same draws, but one that avoids the top separators
        makes the blocks far smaller.
        """
        candidates, matrix = self.candidates, self.candidates.matrix
        if candidates.rank == matrix.nrows:
            return list(range(matrix.nrows))
        order = np.concatenate([part.pivots for part in self.root.from_the_top()]).tolist()
        if len(order) > _WORTH_CHOOSING * candidates.rank and (lower := get_lower()) is not None:
            rows = complement(greedy_basis(lower, order), matrix.nrows)
            if len(rows) > candidates.rank:
                rows = sorted(rows[i] for i in Elimination(matrix.submatrix(rows)).pivot_rows)
            if len(rows) == candidates.rank:
                return rows
        return sorted(candidates.elimination.pivot_rows)


class SparseSampler:
    """Draws bases in proportion to squared torsion times the weights, or raises ``RoundingError``."""

    def __init__(self, plan: Plan) -> None:
        matrix, weights = plan.candidates.matrix, plan.candidates.weights
        self._rows, self._matrix = plan.rows, matrix
        if (bits := matrix.height().bit_length()) > _LONGEST_ENTRY:
            raise RoundingError(f"entries of {bits} bits do not fit doubles")
        self._logs = np.zeros(matrix.ncols) if weights is None else logarithms(weights)
        array = matrix.to_scipy(float)
        array.data *= np.isin(array.indices, plan.rows)
        array.eliminate_zeros()
        # Powers of two are kept apart, so that weights of any size neither overflow nor round the entries.
        powers, fractions = np.divmod(np.repeat(self._logs, np.diff(array.indptr)) / log(4), 1)
        values, exponents = np.frexp(array.data * 2**fractions)
        exponents, largest = exponents + powers.astype(int), np.full(matrix.nrows, -(2**62))
        np.maximum.at(largest, array.indices, exponents)
        shifts = (exponents - largest[array.indices]).clip(-2 * _LONGEST_ENTRY).astype(np.int32)
        self._factors = Factors(with_values(array, np.ldexp(values, shifts)), plan.root)
        diagonal = self._factors.diagonal
        if len(diagonal) < len(plan.rows) or not diagonal.min(initial=1) >= SMALLEST_PIVOT:
            raise RoundingError("the weights or the entries are too far apart for doubles")
        self._total = 2 * np.log(diagonal).sum() + log(4) * largest[plan.rows].sum()

    def draw(self, rng: Random) -> list[int]:
        """Return the columns of a random basis."""
        basis, drawn = self._factors.draw(rng)
        report("checking")
        with collector_paused():
            determinant = Elimination(self._matrix.submatrix(self._rows, basis)).determinant()
        if not determinant:
            raise RoundingError("rounding gave a set that is no forest")
        due = 2 * log(abs(determinant)) + self._logs[basis].sum() - self._total
        if not abs(drawn - due) < _LARGEST_ERROR:
            raise RoundingError("rounding changed the probability of a forest")
        return basis
