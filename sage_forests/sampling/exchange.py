r"""
The basis-exchange walk

A step drops a uniformly random element of the basis and adds one of those that complete it again,
in proportion to their weights. In the limit a basis has probability proportional to the product of
its weights, whatever its determinant.

The walk works modulo a random prime. A set that is independent there is
independent over the rationals, so it never leaves the bases.

EXAMPLES::

    sage: from random import Random
    sage: from sage_forests.sampling.exchange import ExchangeWalk
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: walk = ExchangeWalk(Elimination(SparseMatrix.from_sage(matrix([[1, 10^30]]))), None, None)
    sage: sorted({next(walk.draws(Random(str(k))))[0] for k in range(30)})
    [0, 1]
"""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from itertools import accumulate, chain, islice, repeat
from math import ceil, comb, log
from random import Random

import numpy as np
from numpy.typing import NDArray

from ..bases.tableau import standard_form
from ..linalg.duality import prefers_dual
from ..linalg.elimination import Elimination
from ..linalg.primes import random_primes
from ..linalg.sparse import complement
from ..support.arrays import SparseArray, with_values
from ..support.limits import require_memory
from .laws import Weights, logarithms, proportional_integers

# The default walk ends within this total variation distance of the uniform law.
DISTANCE = 1e-3
# The default steps between two draws, for each element of a basis; the benchmark measures their effect.
THINNING = 4
# A matrix with fewer entries, zeros included, is held as a dense array.
_DENSE_ENTRIES = 5000


def mixing_steps(rank: int, ncols: int, weights: Weights) -> int:
    """Return the bound of Cryan, Guo and Mousa for total variation distance ``DISTANCE``."""
    surprise = log(comb(ncols, rank))  # at least -log of the probability of any basis
    if weights:
        surprise += rank * np.ptp(logarithms(weights))
    return ceil(rank * (log(max(surprise, 1)) + log(1 / (2 * DISTANCE**2))))


class BasisWalk:
    """A walk of ``steps`` steps with positive ``weights``, on the bases or on their complements."""

    def __init__(self, elimination: Elimination, weights: Weights, steps: int | None) -> None:
        self._dual = prefers_dual(elimination.rank, elimination.corank)
        self._rank = rank = min(elimination.rank, elimination.corank)
        require_memory(32 * rank**2, f"a walk among bases of {rank} cells")
        self._matrix, self._start = standard_form(elimination, self._dual)
        self._steps = mixing_steps(rank, self._matrix.ncols, weights) if steps is None else steps
        self._pattern = self._matrix.to_scipy(bool)
        entries = [a for column in self._matrix.columns for a in column.values()]
        self._entries = np.array(entries, dtype=object)

    def _modular(self, bits: int, rng: Random) -> tuple[int, SparseArray, list[int]]:
        """Return a prime that divides no entry, the columns as rows, and the first inverse."""
        while not (residues := self._entries % (prime := random_primes(1, bits, rng)[0])).all():
            pass
        diagonal = [pow(self._matrix.columns[j][i], -1, prime) for i, j in enumerate(self._start)]
        return prime, with_values(self._pattern, residues.astype(np.int64)).T, diagonal

    def _walk(self, basis: list[int], rng: Random) -> Iterator[None]:
        """Change ``basis`` in place, and yield after each step."""
        raise NotImplementedError

    def draws(self, rng: Random, thinning: int | None = None) -> Iterator[list[int]]:
        """Yield the columns of the basis after the first steps, and then after each ``thinning``."""
        basis = list(self._start)
        steps = self._walk(basis, rng) if basis else iter(())
        between = THINNING * self._rank if thinning is None else thinning
        for count in chain([self._steps], repeat(between)):
            deque(islice(steps, count), maxlen=0)
            yield complement(basis, self._matrix.ncols) if self._dual else sorted(basis)


class ExchangeWalk(BasisWalk):
    """The walk in 64-bit integers, one update a step. It is the quicker one for small ranks."""

    def __init__(self, elimination: Elimination, weights: Weights, steps: int | None) -> None:
        super().__init__(elimination, weights, steps)
        self._weights = None if weights is None else proportional_integers(weights, self._dual)

    def _walk(self, basis: list[int], rng: Random) -> Iterator[None]:
        # A sum of products of residues must fit 64 bits.
        bits = min(30, (63 - (len(basis) + 1).bit_length()) // 2)
        prime, columns, diagonal = self._modular(bits, rng)
        starts, indices, residues = columns.indptr, columns.indices, columns.data
        if self._matrix.nrows * self._matrix.ncols < _DENSE_ENTRIES:
            columns = columns.toarray()
        inverse = np.diag(diagonal)
        while True:
            i = rng.randrange(len(basis))
            j = self._pick((columns @ inverse[i] % prime).nonzero()[0], rng)
            if j != basis[i]:
                basis[i] = j
                span = slice(starts[j], starts[j + 1])
                coordinates = inverse[:, indices[span]] @ residues[span] % prime
                row = inverse[i] * pow(int(coordinates[i]), -1, prime) % prime
                changed = coordinates.nonzero()[0]
                inverse[changed] = (inverse[changed] - coordinates[changed, None] * row) % prime
                inverse[i] = row
            yield

    def _pick(self, candidates: NDArray, rng: Random) -> int:
        if self._weights is None:
            return int(candidates[rng.randrange(len(candidates))])
        cumulative = list(accumulate(self._weights[j] for j in candidates.tolist()))
        return int(candidates[bisect_right(cumulative, rng.randrange(cumulative[-1]))])
