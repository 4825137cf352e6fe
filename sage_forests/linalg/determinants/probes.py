r"""
Exact divisors of a determinant, and its Smith form, from random probes

Let `M` be nonsingular, and let `G` be its cokernel: the integer vectors modulo the columns of `M`. This
group has `|\det M|` elements, and a factorisation in doubles gives a narrow interval for that number.
:mod:`Refinement <sage_forests.linalg.determinants.refinement>` solves `M x = b` exactly for some random
integer vectors `b`, the *probes*.

- For two probes `b` and `c`, the denominator of `c^T M^{-1} b` divides the determinant, and is usually
  most of it. If only one of its multiples lies in the interval, that is the determinant.
- With several probes as the columns of `B` and of `C`, take the small matrix `C^T M^{-1} B` modulo 1. Its
  columns generate a group, *the part of* `G` *that has been found*: `B` picks a subgroup of `G`, and `C`
  maps that onto this group. So its order divides that of `G`, and if it is more than half, it is `G`.
  Otherwise `B` and `C` get more columns.

The small matrix is known exactly once some multiple of `M^{-1} B` turns out to be integral. Chance decides
only how much is found, never whether it is true. The caller says how many seconds the bits that are still
unknown would take by other means, and the probes go on only while they are quicker.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.enclosure import Definite
    sage: from sage_forests.linalg.determinants.probes import growing_factors
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: L = SparseMatrix.from_sage(graphs.Grid2dGraph(4, 4).laplacian_matrix()[1:, 1:])
    sage: list(growing_factors(L, Definite(L).enclosure, lambda bits: bits))[-1]
    (4, 112, 224)
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import prod
from statistics import median_low

import numpy as np
from numpy.typing import NDArray

from ...support import timing
from ...support.limits import memory_allowance
from ..modular import WORD_MODULUS, diagonal_modulo, invariant_chain
from ..sparse import SparseMatrix
from .enclosure import Enclosure
from .general import LONGEST_ENTRY, Certificate
from .refinement import LARGEST_PROBE, Solver, StalledError

# The number of probes in the first round with several of them.
_FIRST_WIDTH = 4
# The first denominator may lack a factor of the largest invariant factor. A missing factor is sought up to this size.
_LARGEST_LACK = 2**96
# The most times that such a factor is sought.
_REPAIRS = 12


def _probes(size: int, width: int, rng: np.random.RandomState) -> NDArray:
    return rng.randint(-LARGEST_PROBE, LARGEST_PROBE + 1, (size, width), dtype=np.int64)


def _pairings(
    solver: Solver, left: NDArray, right: NDArray, multiple: int
) -> tuple[NDArray, NDArray]:
    """Return `C^T x` for the integers `x` nearest to a multiple of `M^{-1} B`, and the residual."""
    total = np.zeros((left.shape[1], right.shape[1]), dtype=object)
    weights = left.T.astype(float)

    def take(shift: int, digits: NDArray) -> None:
        # Doubles hold the products with half a digit exactly.
        halves = digits >> 22, digits & 2**22 - 1
        high, low = ((weights @ half.astype(float)).astype(np.int64) for half in halves)
        total[:] = (total << shift) + ((high << 22) + low).astype(object)

    return total, solver.refine(right, multiple, take)


def smith_seconds(size: int, bits: int) -> float:
    """Estimate the time of a Smith form modulo a number of a given length in bits."""
    return timing.smith_modulo(size, bits, in_words=2**bits <= WORD_MODULUS)


def cofactor_range(proof: Certificate | Enclosure, divisor: int) -> tuple[int, int]:
    """Return the least and the greatest integer that the absolute determinant over a divisor can be."""
    low, high = (end.exact_rational() / divisor for end in proof.order.endpoints())
    return max(int(low.ceil()), 1), int(high.floor())


def growing_factors(
    matrix: SparseMatrix, proof: Certificate | Enclosure, seconds_otherwise: Callable[[int], float]
) -> Iterator[tuple[int, ...]]:
    """
    Yield the invariant factors of the part of the cokernel that has been found, after each round of probes.

    Their product divides the determinant. ``seconds_otherwise`` takes a number of unknown bits of the
    determinant, and estimates the time that they would take without probes.
    """
    size, bound = matrix.nrows, cofactor_range(proof, 1)[1]
    # The digits of the first solution are all kept.
    length = bound.bit_length() * (1 if proof.symmetric else 2)
    if matrix.height().bit_length() > LONGEST_ENTRY or size * length // 3 > memory_allowance():
        return
    solver, rng = Solver(matrix, proof), np.random.RandomState(0)
    solver.budget = seconds_otherwise(bound.bit_length())
    if solver.seconds_for(length) > solver.budget / 2:
        return
    with suppress(StalledError):
        probe = _probes(size, 1, rng)
        multiple = solver.denominator(probe, probe, bound)
        yield (factors := invariant_chain([multiple]))
        least, most = cofactor_range(proof, multiple)
        multiple *= least if least == most else 1
        width, known, budgeted, repairs = _FIRST_WIDTH, 1, 0, 0
        while repairs < _REPAIRS and width <= max(size, 4 * _FIRST_WIDTH):
            # Each new column finds one more factor, which is smaller than most of those found.
            missing = (bound // prod(factors)).bit_length()
            gain = (width - known) * median_low(factors or [bound]).bit_length()
            bits = multiple.bit_length()
            seconds = solver.seconds_for(bits, width) + smith_seconds(width, bits)
            # A round that is repeated with the same number of probes gets no new budget.
            if width != budgeted:
                still_missing = max(missing - gain, 0)
                solver.budget = seconds_otherwise(missing) - seconds_otherwise(still_missing)
                budgeted = width
            if seconds > solver.budget:
                return
            left, right = _probes(size, width, rng), _probes(size, width, rng)
            pairings, residual = _pairings(solver, left, right, multiple)
            if residual.any():
                mixed = residual.astype(object) @ _probes(width, 1, rng)
                multiple *= solver.denominator(left[:, :1], mixed, _LARGEST_LACK)
                repairs += 1
                continue
            factors = invariant_chain(multiple // d for d in diagonal_modulo(pairings, multiple))
            yield factors
            known, width = width, width * (4 if width == _FIRST_WIDTH else 2)
