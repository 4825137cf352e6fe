r"""
Solving to any precision with one floating-point factorisation

This is numerical refinement against exact residuals, as in [Wan2006]_. A step takes some forty more
binary digits of `x` from floating point, and updates `r = t b - M x` in integers. The residual stays
small because the digits are nearly right, and it stays true whatever they are.

EXAMPLES::

    sage: import numpy as np
    sage: from sage_forests.linalg.determinants.general import Certificate
    sage: from sage_forests.linalg.determinants.refinement import Solver
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: M = SparseMatrix.from_sage(matrix([[2, 1], [1, 10^20]]))
    sage: solver = Solver(M, Certificate.of(M))
    sage: b = np.array([[1r], [0r]])
    sage: solver.denominator(b, b, 10r**21r)
    199999999999999999999
"""

from collections.abc import Callable
from math import frexp, inf

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray
from sage.rings.real_mpfi import RIF

from ...support import timing
from ...support.arguments import counted
from ...support.arrays import with_values
from ...support.progress import report
from ..sparse import SparseMatrix
from .enclosure import Enclosure
from .general import Certificate

# The most bits that one step of refinement gains. A sum of products of such digits and the entries of a
# probe must fit 62 bits.
DIGIT_BITS = 44
# The largest absolute value of an entry of a probe.
LARGEST_PROBE = 7
# The bits that are left for the length of such a sum. A larger matrix gets shorter digits.
_SIZE_BITS = 15
# The digits are shortened to make room for long entries of the matrix, but not below this number of bits.
_FEWEST_DIGIT_BITS = 32
# Refinement that gains fewer bits a step is given up.
_SLOWEST = 4
# The steps that refinement may take beyond those that the slowest allowed rate needs.
_SPARE_STEPS = 12


class StalledError(ArithmeticError):
    """The matrix is too ill-conditioned for refinement to advance, or to do so within its budget."""


class Solver:
    """A nonsingular integer matrix `M`, with its factors in doubles and their bound on the inverse."""

    def __init__(self, matrix: SparseMatrix, certificate: Certificate | Enclosure) -> None:
        self.size, self.certificate = matrix.nrows, certificate
        # The estimated seconds after which solving is given up.
        self.budget = inf
        pattern, height = matrix.to_scipy(bool), matrix.height().bit_length()
        room = 62 - int(np.bincount(pattern.indices).max()).bit_length()
        longest = DIGIT_BITS - max(self.size.bit_length() - _SIZE_BITS, 0)
        self._digit_bits = min(max(room - height, _FEWEST_DIGIT_BITS), longest)
        # M is cut into slices of so few bits that no product with digits overflows.
        self._slice_bits = bits = room - self._digit_bits
        entries = matrix.entries()
        signs, sizes = np.sign(entries).astype(np.int64), np.abs(entries)
        slices = (sizes >> k & (1 << bits) - 1 for k in range(0, height, bits))
        self._slices = [with_values(pattern, signs * part.astype(np.int64)) for part in slices]

    def _step_seconds(self, width: int) -> float:
        entries = sum(part.nnz for part in self._slices)
        residual = timing.refinement_step(entries, self.size, len(self._slices), width)
        return self.certificate.solve_seconds(width) + residual

    def seconds_for(self, bits: int, width: int = 1) -> float:
        """Estimate the time of solving for a number of columns, to a number of bits."""
        return (bits / (self._digit_bits - 10) + 3) * self._step_seconds(width)

    def _following(self, residual: NDArray, shift: int, fed: NDArray, digits: NDArray) -> NDArray:
        """Return the shifted residual, plus what is fed in, less `M` times the digits."""
        products = [part @ digits for part in self._slices]
        largest = (int(np.abs(residual).max()) << shift) + int(np.abs(fed).max())
        if len(products) == 1 and largest < 2**62:
            return (residual.astype(np.int64) << shift) + fed.astype(np.int64) - products[0]
        total = (residual.astype(object) << shift) + fed.astype(object)
        for k, product in enumerate(products):
            total -= product.astype(object) << (k * self._slice_bits)
        return total

    def refine(
        self, right: NDArray, multiple: int, take: Callable[[int, NDArray], None]
    ) -> NDArray:
        """
        Find integers `x` near to `M^{-1}` times a ``multiple`` of ``right``; return the residual.

        The digits of `x` come highest first. Each call ``take(shift, digits)`` says that `x` so far is to be
        multiplied by ``2**shift``, and the digits added.
        """
        solve, unread = self.certificate.solve, multiple.bit_length()
        length, step_seconds = max(unread, 1), self._step_seconds(right.shape[1])
        once, residual = solve(right), np.zeros(right.shape, dtype=np.int64)
        if np.abs(right).max() > LARGEST_PROBE:
            right = right.astype(object)
        for _ in range(_SPARE_STEPS + unread // _SLOWEST):
            report(f"solving for {counted(right.shape[1], 'probe')}", 1 - unread / length)
            solved = solve(residual)
            # If the last step was inaccurate, the residual's solution is large, and this step gains fewer bits.
            largest = np.abs(solved).max() + (np.abs(once).max() if multiple else 0)
            room = self._digit_bits - frexp(max(largest, 0.5))[1]
            self.budget -= step_seconds
            if room < 0 or self.budget < 0 or not np.isfinite(largest):
                break
            shift = min(room, unread)
            unread -= shift
            top, multiple = multiple >> unread, multiple & (1 << unread) - 1
            digits = np.rint(np.ldexp(solved, shift) + top * once).astype(np.int64)
            residual = self._following(residual, shift, top * right, digits)
            take(shift, digits)
            if not unread and not shift and largest < 1:
                return residual
        raise StalledError

    def denominator(self, left: NDArray, right: NDArray, bound: int) -> int:
        """
        Return the denominator of `c^T M^{-1} b`, for a probe `c`, given that it is at most ``bound``.

        If `M x = 2^k b - r`, then `2^{-k} c^T x` misses that number by `2^{-k} c^T M^{-1} r`. If `M` is
        symmetric and `c = b`, then `2^{-k} b^T x + 4^{-k} x^T r` misses it by `4^{-k} r^T M^{-1} r`, which
        takes half the digits. An error below half the reciprocal square of the bound makes the
        number the last convergent whose denominator is within the bound.
        """
        norm = self.certificate.inverse_norm
        symmetric = self.certificate.symmetric and left is right
        expected_residual = self._slice_bits * len(self._slices) + 2 * self.size.bit_length() + 16
        spare = expected_residual + max(int(norm.log2().upper()), 0)
        bits = (1 if symmetric else 2) * bound.bit_length() + spare
        steps: list[tuple[int, NDArray]] = []
        residual = self.refine(right, 1 << bits, lambda *step: steps.append(step)).astype(object)

        def times_x(vector: NDArray) -> mpz:
            total = mpz(0)
            if int(np.abs(vector).max()) <= LARGEST_PROBE:
                vector = vector.astype(np.int64)
            for shift, digits in steps:
                report()
                total = (total << shift) + int(np.dot(vector[:, 0], digits[:, 0]))
            return total

        length = RIF(int((residual**2).sum())).sqrt()
        if symmetric:
            value, places, error = (times_x(left) << bits) + times_x(residual), 2 * bits, length**2
        else:
            value, places, error = times_x(left), bits, length * LARGEST_PROBE * self.size
        if not 2 * norm * error * RIF(bound) ** 2 < RIF(2) ** places:
            raise StalledError
        return _last_denominator(value, mpz(1) << places, bound)


def _last_denominator(numerator: mpz, denominator: mpz, bound: int) -> int:
    """Return the largest denominator of a convergent that is within a bound."""
    before, last, limit = mpz(0), mpz(1), mpz(bound)
    numerator %= denominator
    while numerator:
        (quotient, numerator), denominator = divmod(denominator, numerator), numerator
        if (following := quotient * last + before) > limit:
            break
        before, last = last, following
    return int(last)
