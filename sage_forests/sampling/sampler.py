r"""
Choosing a sampler

A graph goes to Wilson's algorithm, under either law, since it has no torsion. Otherwise the
determinantal law has its projection process, and the uniform law a walk.

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.laws import Law, generator
    sage: from sage_forests.sampling.sampler import BasisSampler
    sage: A = SparseMatrix.from_sage(matrix([[1, 1, 1]]))
    sage: BasisSampler(A, Law('uniform', weights=(0r, 5r, 0r))).draw(generator(7))
    [1]
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count
from random import Random
from typing import TypeVar

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix
from ..support.limits import OutOfReachError
from .delayed import DelayedWalk
from .determinantal import DeterminantalSampler, projection_rank
from .exchange import ExchangeWalk, Walk
from .laws import Law, Weight, generator
from .wilson import MOST_STEPS, Wilson, graph_of_bases

# Up to this rank a seed gives the draw of release 1.0, so the samplers of that release serve.
SMALL_RANK = 100
Item = TypeVar("Item")


def _wilson_if_it_suits(matrix: SparseMatrix, law: Law, rooted: bool) -> tuple[Wilson | None, int]:
    """Choose Wilson's algorithm, with the steps after which it is given up; or not."""
    # Whoever gives the length of the walk gets the walk.
    if law.steps is not None or min(matrix.nrows, matrix.ncols) <= SMALL_RANK:
        return None, 0
    graph = graph_of_bases(matrix, rooted)
    if graph is None or graph.rank <= SMALL_RANK:
        return None, 0
    ncols, rank = len(graph.network.tails), matrix.nrows if rooted else graph.rank
    # About the time of a dense draw, but the same on every machine, so that a seed keeps its draw.
    size = projection_rank(rank, ncols - rank)
    steps = min(size**3 // 2000 + 300 * size + 60 * ncols, MOST_STEPS)
    return Wilson.of(graph, law.weights), steps


def _dense_sampler(
    elimination: Elimination, weights: list[Weight] | None, law: Law, small: bool
) -> Walk | DeterminantalSampler:
    """Choose among the samplers that work on matrices, for positive weights."""
    if law.distribution != "uniform":
        return DeterminantalSampler(elimination, weights, rescale=not small)
    if small or (weights is None and elimination.corank <= SMALL_RANK):
        return ExchangeWalk(elimination, weights, law.steps)
    return DelayedWalk(elimination, weights, law.steps)


class BasisSampler:
    """
    Draws the column bases of a matrix or, if ``rooted``, of the matrix beside the identity.

    Columns of weight zero are never drawn. ``eliminate`` may give the elimination of the whole.
    """

    def __init__(
        self,
        matrix: SparseMatrix,
        law: Law,
        rooted: bool = False,
        eliminate: Callable[[], Elimination] | None = None,
    ) -> None:
        self._matrix, self._law, self._rooted, self._eliminate = matrix, law, rooted, eliminate
        self._wilson, self._most_steps = _wilson_if_it_suits(matrix, law, rooted)
        if self._wilson is None:
            _ = self._dense  # bad weights are reported at once

    @cached_property
    def _dense(self) -> tuple[Walk | DeterminantalSampler, list[int]]:
        """The sampler that works on matrices, and the columns that it sees."""
        law, matrix = self._law, self._matrix
        if self._eliminate is None:
            elimination = Elimination(matrix.beside_identity() if self._rooted else matrix)
        else:
            elimination = self._eliminate()
        small = min(elimination.rank, matrix.ncols) <= SMALL_RANK
        small = small or (self._rooted and Elimination(matrix).rank <= SMALL_RANK)
        support, weights = list(range(elimination.matrix.ncols)), None
        if law.weights is not None:
            support = [j for j, weight in enumerate(law.weights) if weight]
            weights = [law.weights[j] for j in support]
        if len(support) < elimination.matrix.ncols:
            rank = elimination.rank
            elimination = Elimination(elimination.matrix.with_columns(support))
            if elimination.rank < rank:
                raise ValueError(
                    f"the zero weights leave no {'rooted' if self._rooted else 'spanning'} forest: the "
                    f"cells of positive weight have rank {elimination.rank}, and rank {rank} is needed"
                )
        if self._wilson is not None:  # without torsion the laws agree, and this one is exact
            law = Law("determinantal")
        return _dense_sampler(elimination, weights, law, small), support

    def draw(self, rng: Random) -> list[int]:
        """Return the columns of a random basis, in order."""
        if self._wilson is not None:
            if (basis := self._wilson.draw(rng, self._most_steps)) is not None:
                return basis
        try:
            sampler, support = self._dense
        except OutOfReachError as error:
            raise OutOfReachError(
                f"bottlenecks or weights held up Wilson's walk for {self._most_steps} steps, and {error}"
            ) from None
        basis = next(sampler.draws(rng)) if isinstance(sampler, Walk) else sampler.draw(rng)
        return [support[j] for j in basis]

    def draws(self, seed: int, thinning: int | None, first: int = 0) -> Iterator[list[int]]:
        """Yield bases without end: from one walk, or else those with the numbers from ``first`` on."""
        if self._wilson is None and isinstance(walk := self._dense[0], Walk):
            support = self._dense[1]
            return (
                [support[j] for j in basis]
                for basis in walk.draws(generator(seed, first), thinning)
            )
        return (self.draw(generator(seed, index)) for index in count(first))


class Draws(Iterator[Item]):
    """An endless iterator. After Ctrl-C it goes on with fresh randomness, where a generator ends."""

    def __init__(self, start: Callable[[int], Iterator[Item]]) -> None:
        self._start, self._number = start, 0
        self._running: Iterator[Item] | None = None

    def __next__(self) -> Item:
        running, self._running = self._running or self._start(self._number), None
        self._number += 1
        result = next(running)
        self._running = running
        return result
