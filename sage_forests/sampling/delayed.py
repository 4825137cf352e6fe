r"""
The basis-exchange walk, with delayed updates

A step changes the inverse of the basis by a matrix of rank one. Here the inverse is held as
`M - U^T V`, and many updates are folded into `M` at a time, by one matrix product. The
residues are doubles, modulo a prime so small that every sum of their products is exact.

A step needs a random column that completes the basis. A few are tried at random, and only
if none fits are all of them tested.

EXAMPLES::

    sage: from random import Random
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.delayed import DelayedWalk
    sage: walk = DelayedWalk(Elimination(SparseMatrix.from_sage(matrix([[1, 10^30]]))), None, None)
    sage: sorted({basis[0] for basis, _ in zip(walk.draws(Random('a')), range(30))})
    [0, 1]
"""

from collections.abc import Iterator
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linalg.elimination import Elimination
from ..linalg.stacks import reduced
from .exchange import BasisWalk
from .laws import Weights, logarithms

# The number of rank-one updates that are gathered before they are folded into M.
_UPDATES = 64
# The number of random columns that a step tries before it tests them all.
_TRIES = 32
# If a column has more entries than this, the table for those tries is not worth its memory.
_LONGEST_TRIED = 16
# The number of entries of the inverse that are updated and reduced at a time, so that they stay in the cache.
_BLOCK = 2**15


class _Inverse:
    """The matrix `M - U^T V` modulo a prime."""

    def __init__(self, diagonal: list[int], prime: int) -> None:
        self._prime, self._held = prime, 0
        self._folded = np.diag(reduced(np.array(diagonal, dtype=float), prime))
        self._left, self._right = np.empty((2, _UPDATES, len(diagonal)))

    def row(self, i: int) -> NDArray:
        held = self._held
        return reduced(self._folded[i] - self._left[:held, i] @ self._right[:held], self._prime)

    def exchange(self, i: int, row: NDArray, places: NDArray, entries: NDArray) -> None:
        """Put a sparse column in the place of the `i`-th, given the `i`-th row."""
        held, prime = self._held, self._prime
        overlaps = reduced(self._right[:held].take(places, axis=1) @ entries, prime)
        column = self._folded.take(places, axis=1) @ entries - overlaps @ self._left[:held]
        scale = pow(int(reduced(column, prime)[i]), -1, prime)
        column[i] -= 1
        self._left[held], self._right[held] = column, reduced(row * scale, prime)
        self._held += 1
        if self._held == _UPDATES:
            height = max(_BLOCK // len(row), 16)
            for start in range(0, len(row), height):
                block = self._folded[start : start + height]
                block -= self._left[:, start : start + height].T @ self._right
                reduced(block, prime)
            self._held = 0


class DelayedWalk(BasisWalk):
    """The walk for large ranks."""

    def __init__(self, elimination: Elimination, weights: Weights, steps: int | None) -> None:
        super().__init__(elimination, weights, steps)
        self._logs = None if weights is None else logarithms(weights) * (-1 if self._dual else 1)
        self._lengths = np.diff(self._pattern.indptr)

    def _choices(self, among: NDArray, numbers: NDArray) -> NDArray:
        """Turn uniform numbers into columns, in proportion to their weights."""
        if self._logs is None:
            return among[(numbers * len(among)).astype(int)]
        logs = self._logs[among]
        cumulative = np.exp(logs - logs.max()).cumsum()
        return among[cumulative[:-1].searchsorted(numbers * cumulative[-1], "right")]

    def _tries(self, rng: Random) -> Iterator[NDArray]:
        # This generator's stream is the same in every release of NumPy.
        source = np.random.RandomState([rng.getrandbits(32) for _ in range(8)])
        columns = np.arange(len(self._lengths))
        while True:
            yield from self._choices(columns, source.random_sample((1024, _TRIES)))

    def _walk(self, basis: list[int], rng: Random) -> Iterator[None]:
        longest = int(self._lengths.max())
        # A residue has one bit less than the prime, and a sum of their products has at most 52.
        bits = min(23, (54 - (longest + _UPDATES + 2).bit_length()) // 2)
        prime, columns, diagonal = self._modular(bits, rng)
        columns = columns.astype(float)
        starts, indices, residues = columns.indptr, columns.indices, reduced(columns.data, prime)
        inverse, tries = _Inverse(diagonal, prime), self._tries(rng)
        if longest <= _LONGEST_TRIED:
            filled = np.arange(longest) < self._lengths[:, None]
            places, entries = np.zeros(filled.shape, int), np.zeros(filled.shape)
            places[filled], entries[filled] = indices, residues
        while True:
            i = rng.randrange(len(basis))
            row = inverse.row(i)
            fitting: Any = ()
            if longest <= _LONGEST_TRIED:
                tried = next(tries)
                products = row[places.take(tried, axis=0)] * entries.take(tried, axis=0)
                fitting = tried[reduced(products.sum(axis=1), prime) != 0]
            if not len(fitting):
                cocircuit = (reduced(columns @ row, prime) != 0).nonzero()[0]
                fitting = self._choices(cocircuit, np.array([rng.random()]))
            if (j := int(fitting[0])) != basis[i]:
                basis[i] = j
                span = slice(starts[j], starts[j + 1])
                inverse.exchange(i, row, indices[span], residues[span])
            yield
