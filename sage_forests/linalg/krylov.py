r"""
Minimal polynomials of sparse positive semidefinite matrices

Lanczos' recurrence runs modulo many primes at once, one column of an array for each, so that a step
is one SciPy product. It stops after as many steps as there are distinct eigenvalues.

EXAMPLES::

    sage: from sage_forests.linalg.krylov import SymmetricOperator
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(graphs.PetersenGraph().incidence_matrix(oriented=True))
    sage: SymmetricOperator(A).minimal_polynomial()        # x (x - 2) (x - 5)
    [0, 10, -7, 1]
"""

from collections.abc import Iterator
from math import ceil, log2
from random import Random

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import row_sums
from ..support.limits import require_memory
from ..support.progress import report
from .primes import lift_residues, random_primes
from .sparse import SparseMatrix

# The operator is used only if its entries leave room for primes of this number of bits.
_SMALLEST_PRIME_BITS = 21
# Arrays of this many entries stay in the processor's cache.
_BATCH_ENTRIES = 2**16


class SymmetricOperator:
    """The matrix `A A^T`, acting on residues held in 64-bit integers."""

    def __init__(self, factor: SparseMatrix) -> None:
        self.size = factor.nrows
        self._norm = self._norm_bound(factor)
        self.prime_bits = self._prime_bits(factor.nrows, self._norm)
        self._rng = Random()  # private, so that Sage's seeded generator is not advanced
        left = factor.to_scipy()
        self._left, self._right = left.tocsr(), left.T
        self._gram = None
        if factor.product_count() < 4 * left.nnz:
            self._gram = (left @ left.T).tocsr()
        self.products = 2 * left.nnz if self._gram is None else self._gram.nnz
        self._diagonal = row_sums(left.multiply(left)).astype(float)

    @staticmethod
    def _norm_bound(factor: SparseMatrix) -> int:
        """Bound the absolute row sums, and so the eigenvalues."""
        if factor.height() >= 2**31:
            return 2**62
        sizes = abs(factor.to_scipy(float))
        return int((sizes @ (sizes.T @ np.ones(factor.nrows))).max(initial=0))

    @staticmethod
    def _prime_bits(size: int, norm: int) -> int:
        """Return a size of primes for which no dot product and no matrix product overflows."""
        for_dot_products = (63 - (size + 2).bit_length()) // 2
        return min(for_dot_products, 61 - norm.bit_length(), 30)

    @classmethod
    def fits(cls, factor: SparseMatrix) -> bool:
        """Return whether the entries are small enough for 64-bit arithmetic."""
        return cls._prime_bits(factor.nrows, cls._norm_bound(factor)) >= _SMALLEST_PRIME_BITS

    def _times(self, vectors: NDArray) -> NDArray:
        if self._gram is not None:
            return self._gram @ vectors
        return self._left @ (self._right @ vectors)

    def primes(self, count: int, taken: list[int] | None = None) -> list[int]:
        """Return random primes of the size that this operator works with."""
        return random_primes(count, self.prime_bits, self._rng, taken or ())

    def _random_vectors(self, count: int) -> NDArray:
        generator = np.random.default_rng(self._rng.getrandbits(128))
        return generator.integers(2 ** (self.prime_bits - 1), size=(self.size, count))

    def _lanczos(
        self, start: NDArray, primes: list[int], most_steps: int | None = None
    ) -> Iterator[tuple[int, NDArray]]:
        """
        Yield the primes at which the recurrence runs longest, each with the polynomial that annihilates
        ``start`` modulo that prime.
        """
        moduli = np.array(primes)
        vector = np.repeat(start, len(primes), axis=1)
        previous = np.zeros_like(vector)
        polynomial = np.zeros((self.size + 2, len(primes)), dtype=np.int64)
        polynomial[0] = 1
        previous_polynomial = np.zeros_like(polynomial)
        inverse = np.ones_like(moduli)
        degree = 0
        while (norm := np.einsum("ij,ij->j", vector, vector) % moduli * (inverse != 0)).any():
            if degree == most_steps:
                return
            report()
            beta = norm * inverse % moduli
            # A prime at which the norm vanishes too early drops out, with inverse 0.
            pairs = zip(norm.tolist(), primes, strict=True)
            inverse = np.array([n and pow(n, -1, p) for n, p in pairs])
            image = self._times(vector)
            image %= moduli
            alpha = np.einsum("ij,ij->j", image, vector) % moduli * inverse % moduli
            previous *= moduli - beta
            previous += image
            previous += (moduli - alpha) * vector
            previous %= moduli
            previous, vector = vector, previous
            degree += 1
            following = previous_polynomial[: degree + 1]
            following *= moduli - beta
            following += (moduli - alpha) * polynomial[: degree + 1]
            following[1:] += polynomial[:degree]
            following %= moduli
            previous_polynomial, polynomial = polynomial, previous_polynomial
        for k, prime in enumerate(primes):
            if inverse[k] and not vector[:, k].any():
                yield prime, polynomial[: degree + 1, k].copy()

    def eigenvalue_count(self, most: int) -> int | None:
        """Guess the number of different eigenvalues, or return ``None`` if it is above ``most``."""
        found = dict(self._lanczos(self._random_vectors(1), self.primes(1), most))
        return len(*found.values()) - 1 if found else None

    def coefficient_bits(self, degree: int) -> int:
        """Bound the bit size of a monic factor of that degree of the characteristic polynomial."""
        # The coefficients are at most the product of 1 + root, over the roots.
        by_hadamard = np.log2(1 + self._diagonal).sum()
        by_mean = degree * log2(1 + min(self._norm, self._diagonal.sum() / max(degree, 1)))
        return ceil(min(by_hadamard, by_mean)) + 3

    def minimal_polynomial(self) -> list[int] | None:
        """
        Return the coefficients of the minimal polynomial, or ``None`` after bad luck.

        The degree cannot be too high. It is too low with probability below `2^{-80}`.
        """
        start = self._random_vectors(1)
        taken = self.primes(3)
        found = dict(self._lanczos(start, taken))
        if not found:
            return None
        length = len(next(iter(found.values())))
        needed = self.coefficient_bits(length - 1)
        batch = max(8, _BATCH_ENTRIES // self.size)
        while (missing := needed - sum(map(log2, found))) > 0:
            report("minimal polynomial", 1 - missing / needed)
            primes = self.primes(min(batch, ceil(missing / (self.prime_bits - 0.6))), taken)
            taken += primes
            for prime, residues in self._lanczos(start, primes):
                if len(residues) > length:
                    return None
                if len(residues) == length:
                    found[prime] = residues
            if len(taken) > 2 * len(found) + 2 * batch:
                return None
        coefficients = lift_residues(list(found.values()), list(map(int, found))).tolist()
        return coefficients if self._vanishes(coefficients) else None

    def _vanishes(self, coefficients: list[int]) -> bool:
        """Test whether a polynomial kills the matrix, on random vectors modulo random primes."""
        # A nonzero entry of the value has few prime factors among the many primes of this size.
        entry_bits: float = max(map(abs, coefficients)).bit_length()
        entry_bits += len(coefficients) * log2(self._norm + 1)
        prime_count = 2 ** (self.prime_bits - 1) / self.prime_bits
        miss = (entry_bits / (self.prime_bits - 1) + 1) / prime_count
        if miss > 0.5:
            return False
        primes = [self.primes(1)[0] for _ in range(ceil(80 / -log2(miss)))]
        moduli = np.array(primes)
        vectors = self._random_vectors(len(primes))
        value = np.zeros_like(vectors)
        for coefficient in reversed(coefficients):
            residues = np.array([coefficient % p for p in primes])
            value = (self._times(value) + residues * vectors) % moduli
        return not value.any()

    def power_sums(self, count: int, prime: int) -> list[int]:
        """Return the traces of the first ``count`` powers, from the 0-th, modulo ``prime``."""
        traces = [0] * (count + 1)
        width = max(8, _BATCH_ENTRIES // self.size)
        for first in range(0, self.size, width):
            report("traces", first / self.size)
            power = np.eye(self.size, min(width, self.size - first), -first, dtype=np.int64)
            for k in range(0, count, 2):
                following = self._times(power)
                following %= prime
                traces[k] += int((np.einsum("ij,ij->j", power, power) % prime).sum())
                traces[k + 1] += int((np.einsum("ij,ij->j", power, following) % prime).sum())
                power = following
        return [trace % prime for trace in traces[:count]]

    def require_room(self) -> None:
        """Refuse if the characteristic polynomial would not fit the memory."""
        purpose = f"the characteristic polynomial of a {self.size} x {self.size} Laplacian"
        require_memory(16 * self.size * self.coefficient_bits(self.size), purpose)
