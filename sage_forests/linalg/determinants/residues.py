r"""
A determinant modulo primes

The fronts are eliminated modulo many primes at once, one in each layer. The primes are below `2^{23}`,
so a sum of 500 products of residues is exact in doubles, and the work is BLAS's. No leading minor of a
definite matrix is zero. A prime that divides one gives the product 0, and is passed over.

A matrix that is not symmetric takes two layers for each prime: its own and that of its transpose. The
formulas stay the same if transposing also swaps these two. Its leading minors may be zero, though those
of a directed Laplacian are not, and then no prime gives an answer.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.planned import Planned
    sage: from sage_forests.linalg.determinants.residues import cofactor_between
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: L = SparseMatrix.from_sage(graphs.CycleGraph(500).laplacian_matrix()[1:, 1:])
    sage: cofactor_between(Planned(L, symmetric=True), 4r, 1r, 10r**9r)
    125
"""

from collections.abc import Callable
from math import ceil, inf
from random import Random

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from ...support import timing
from ...support.limits import OutOfReachError, memory_allowance
from ...support.progress import report
from ..primes import random_primes, with_residue
from ..stacks import reduced
from .cholesky import transposed
from .planned import Planned

# The bits of each prime.
PRIME_BITS = 23
# A sum of this number of products of residues is exact in doubles.
_TERMS = 500
# The longest determinant that is computed. The product of all the primes of this size has about twice as many bits.
_MOST_BITS = 3 * 10**6
# If this number of primes all give 0, a leading minor is taken to be 0.
_PATIENCE = 24
# Blocks up to this size are inverted entry by entry, and larger ones by halves.
_SMALL_BLOCK = 6
# A batch has as many primes as keep its largest stack, and its copy of the matrix, within this number of entries.
_BATCH_ENTRIES = 2**22
# The most primes in one batch.
_LARGEST_BATCH = 256


class _Primes:
    """Arithmetic on arrays whose first axis runs over the primes; it gathers the product of the pivots."""

    def __init__(self, primes: list[int], paired: bool) -> None:
        self.primes, self.product = primes, np.ones(len(primes))
        self._partners = np.arange(len(primes)) ^ 1 if paired else slice(None)
        moduli = np.array(primes, float)
        self._moduli = [moduli.reshape(-1, *k * [1]) for k in range(4)]

    def reduced(self, array: NDArray, axis: int = 0) -> NDArray:
        """Bring the entries to at most about half their prime, in place."""
        return reduced(array, self._moduli[array.ndim - 1 - axis])

    def mirrored(self, stack: NDArray) -> NDArray:
        """Return the part above the diagonal that corresponds to one below it."""
        return transposed(stack[self._partners])

    def _inverses(self, pivots: NDArray) -> NDArray:
        """Invert all the pivots of a prime through their product, which is built as a tree."""
        count = pivots.shape[1]
        if count == 1:
            self.product = self.reduced(self.product * pivots[:, 0])
            pairs = zip(pivots[:, 0].astype(np.int64).tolist(), self.primes, strict=True)
            return self.reduced(np.array([[a and pow(a, -1, p)] for a, p in pairs], float))
        half = (count + 1) // 2
        pairs = np.ones((len(pivots), 2, half))
        pairs.reshape(len(pivots), -1)[:, :count] = pivots
        both = self._inverses(self.reduced(pairs[:, 0] * pairs[:, 1]))
        return self.reduced(pairs[:, ::-1] * both[:, None]).reshape(len(pivots), -1)[:, :count]

    def inverse(self, block: NDArray) -> NDArray:
        """Return the inverses of matrices, given their reduced lower triangles."""
        size = block.shape[-1]
        if size <= _SMALL_BLOCK:
            # With the small axes in front, each step is a few long loops.
            whole = np.where(np.tri(size, dtype=bool), block, self.mirrored(block))
            swept = whole.transpose(2, 3, 0, 1).copy()
            for k in range(size):
                inverses = self._inverses(swept[k, k])
                row = self.reduced(swept[k] * inverses, 1)
                swept -= swept[:, k, None] * row
                swept[k], swept[:, k], swept[k, k] = row, row[:, self._partners], -inverses
                self.reduced(swept, 2)
            return np.negative(swept.transpose(2, 3, 0, 1), order="C")
        half, result = size // 2, np.empty(block.shape)
        top, side = self.inverse(block[..., :half, :half]), block[..., half:, :half]
        solved = self.reduced(side @ top)
        bottom = self.inverse(self.reduced(block[..., half:, half:] - solved @ self.mirrored(side)))
        corner = self.reduced(-(bottom @ solved))
        result[..., :half, :half] = self.reduced(top - self.mirrored(solved) @ corner)
        result[..., half:, :half], result[..., :half, half:] = corner, self.mirrored(corner)
        result[..., half:, half:] = bottom
        return result


def _determinants(
    planned: Planned, primes: list[int], advance: Callable[[float], None]
) -> dict[int, int]:
    """Return the determinant modulo each prime that divides no pivot."""
    fronts, entries, done = planned.fronts, planned.entries, 0.0
    values = (entries % np.array(primes, entries.dtype)[:, None, None]).astype(float)
    values = values.reshape(-1, entries.shape[1])
    ring = _Primes([p for p in primes for _ in entries], paired=len(entries) == 2)
    for stage, stack in fronts.assembled(values, fronts.padding()[None]):
        for a, b in stage.panels():
            panel, known = stack[..., a:, a:b], min(a, stage.pivots)
            for c in range(0, known, _TERMS):
                if c:
                    ring.reduced(panel)
                inner = slice(c, min(c + _TERMS, known))
                panel -= stack[..., a:, inner] @ stack[..., inner, a:b]
            # Near the leaves of the tree an update is a short sum, which stays exact until the parent's front
            # is reduced.
            if a < stage.pivots or stage.depth > _TERMS:
                ring.reduced(panel)
            if a < stage.pivots:
                # The multipliers go above the diagonal.
                inverse = ring.inverse(panel[..., : b - a, :])
                stack[..., a:b, b:] = ring.reduced(inverse @ ring.mirrored(panel[..., b - a :, :]))
            done += panel[0].size
            advance(min(1.5 * done / fronts.area, 1))
    found = zip(ring.primes, ring.product.tolist(), strict=True)
    return {p: int(value) % p for p, value in found if value}


def _batch(planned: Planned) -> int:
    fronts, (layers, entries) = planned.fronts, planned.entries.shape
    size = int(min(max(_BATCH_ENTRIES // max(fronts.widest, entries), 4), _LARGEST_BATCH))
    while size > layers and fronts.bytes_needed(size) + 16 * size * entries > memory_allowance():
        size //= 2
    return max(size // layers, 1)


def seconds_for(planned: Planned, bits: float) -> float:
    """Estimate the time that primes take for a number of bits of the determinant."""
    if bits > _MOST_BITS:
        return inf
    fronts, entries = planned.fronts, planned.entries
    count = ceil(bits / (PRIME_BITS - 0.5))
    layer = timing.factors_modulo(fronts.area, fronts.fill, fronts.products, fronts.steps)
    layer += timing.residues(entries.shape[1], planned.bits, in_words=entries.dtype != object)
    each_prime = len(entries) * layer + timing.chinese_remainder(bits)
    return count * each_prime + ceil(count / _batch(planned)) * timing.batch_of_primes(fronts.steps)


def cofactor_between(planned: Planned, divisor: int, least: int, most: int) -> int | None:
    """Return the determinant over a ``divisor`` of it, given two bounds; ``None`` if a leading minor is 0."""
    needed, batch = (most - least).bit_length(), _batch(planned)
    if needed > _MOST_BITS:
        raise OutOfReachError(f"this determinant has {needed} bits, and {_MOST_BITS} is the limit")
    # The quotient is `value` plus a multiple of `modulus`.
    value, modulus, known = mpz(least), mpz(1), mpz(divisor)
    rng = Random(0)
    taken: list[int] = []
    while value + modulus <= most:
        if modulus == 1 and len(taken) >= _PATIENCE:
            return None
        have = modulus.bit_length() - 1
        count = min(batch, ceil(max(needed - have, 1) / (PRIME_BITS - 0.6)))
        primes = random_primes(count, PRIME_BITS, rng, taken)
        taken += primes

        def advance(share: float, have: int = have, count: int = count) -> None:
            report("primes", (have + share * count * (PRIME_BITS - 0.5)) / needed)

        for p, residue in _determinants(planned, primes, advance).items():
            quotient = residue * pow(int(known % p), -1, p)
            value, modulus = with_residue(value, modulus, quotient, p), modulus * p
    if value > most:
        raise ArithmeticError("the residues of a determinant contradict its bounds")
    return int(value)
