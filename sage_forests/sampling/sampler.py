r"""
Choosing a sampler

Where the bases are the spanning forests of a graph, or their complements, all have the same torsion, and Wilson's
algorithm draws under either law. Otherwise the determinantal law has a dense sampler and a sparse one, and the one
with the smaller estimate of time is taken.

The uniform law keeps a determinantal draw `F` with the probability `(t / t(F))^2`. Here `t(F)` is the order of its
torsion, and `t` is that of the whole matrix, which divides it. What is kept is exactly uniform. When the tries have
taken about as long as the basis-exchange walk would, that walk draws instead.

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.laws import Law, generator
    sage: from sage_forests.sampling.sampler import BasisSampler
    sage: A = SparseMatrix.from_sage(matrix([[1, 1, 1]]))
    sage: BasisSampler(A, Law('uniform', weights=(0r, 5r, 0r))).draw(generator(7))
    [1]
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import count
from math import inf, log2, prod
from random import Random
from typing import TypeVar

from ..linalg.duality import samples_circuits
from ..linalg.elimination import Elimination
from ..linalg.network import Network
from ..linalg.sparse import SparseMatrix
from ..support import timing
from ..support.choices import chose
from ..support.limits import OutOfReachError, memory_allowance
from ..support.progress import watched
from .candidates import Candidates
from .delayed import DelayedWalk
from .determinantal import DeterminantalSampler, dense_bytes, require_room
from .exchange import BasisWalk, ExchangeWalk, mixing_steps
from .laws import FASTEST, Law, generator
from .multifrontal import RoundingError
from .sparse import Lower, Plan, SparseSampler, TooSlowError
from .wilson import MOST_STEPS, GraphOfBases, Wilson, graph_of_bases

# Up to this rank the walk without delayed updates is the quicker one.
PLAIN_WALK_RANK = 100
# The uniform law may spend this number of seconds on tries, however short the walk.
_SPARE_SECONDS = 0.025
# Few draws need all their tries, so beyond that these may take this multiple of the time of the walk.
_PATIENCE = 3.5
# A rejected draw whose torsion has this number of bits counts as two tries, and one with twice as many as 17.
_DISCOURAGING_BITS = 5
Item = TypeVar("Item")


def _dense_size(rank: int, ncols: int) -> int:
    """Return the size of the dense sampler's matrices."""
    return ncols - rank if samples_circuits(rank, ncols - rank) else rank


class BasisSampler:
    """
    Draws the column bases of a matrix or, if ``rooted``, of the matrix beside the identity.

    Columns of weight zero are never drawn. ``eliminate`` may give the elimination of the whole, ``lower`` the
    boundary map below the matrix, and ``dual_graph`` a graph whose spanning forests the bases leave out.
    """

    def __init__(
        self,
        matrix: SparseMatrix,
        law: Law,
        rooted: bool = False,
        eliminate: Callable[[], Elimination] | None = None,
        lower: Lower = lambda: None,
        dual_graph: Callable[[], Network | None] = lambda: None,
    ) -> None:
        self._matrix, self._law, self._rooted = matrix, law, rooted
        self._eliminate, self._lower = eliminate, lower
        self._plan: Plan | None = None
        graph = None
        if not law.walks and law.algorithm == FASTEST:
            graph = graph_of_bases(matrix, rooted)
            if graph is None and (network := dual_graph()):
                graph = GraphOfBases(network, dual=True)
        self._wilson = graph and Wilson.of(graph, law.weights)
        # Without torsion the laws agree.
        self._rejects = law.distribution == "uniform" and graph is None
        # Bad weights, and a draw that cannot fit, are reported at once.
        if graph and self._wilson:
            # Wilson's walk is given up after about the time of a dense draw.
            ncols, rank = len(graph.network.tails), graph.network.rank()
            size = _dense_size(ncols - rank if graph.dual else rank, ncols)
            self._most_steps = min(size**3 // 2000 + 300 * size + 60 * ncols, MOST_STEPS)
            chose("sampler", "Wilson's algorithm", columns=ncols, most_steps=self._most_steps)
        elif law.walks:
            _ = self._walk
        else:
            _ = self._engines

    @cached_property
    def _candidates(self) -> Candidates:
        return Candidates(self._matrix, self._law.weights, self._rooted, self._eliminate)

    @cached_property
    def _walk(self) -> BasisWalk:
        """Choose the walk for the uniform law."""
        elimination, weights = self._candidates.elimination, self._candidates.weights
        is_plain = PLAIN_WALK_RANK >= min(elimination.rank, inf if weights else elimination.corank)
        engine = "the exchange walk" + (not is_plain) * ", with delayed updates"
        chose("sampler", engine, rank=elimination.rank, corank=elimination.corank)
        return (ExchangeWalk if is_plain else DelayedWalk)(elimination, weights, self._law.steps)

    @cached_property
    def _dense(self) -> DeterminantalSampler:
        candidates = self._candidates
        return DeterminantalSampler(candidates.elimination, candidates.weights)

    @cached_property
    def _sparse(self) -> SparseSampler | RoundingError:
        """The sparse sampler, or why rounding rules it out."""
        try:
            return SparseSampler(self._planned())
        except RoundingError as error:
            return error

    def _planned(self, most_seconds: float = inf) -> Plan:
        if self._plan is None:
            self._plan = Plan(self._candidates, self._lower, most_seconds)
        return self._plan

    @cached_property
    def _dense_seconds(self) -> float:
        rank, matrix = self._candidates.rank, self._candidates.matrix
        if (size := _dense_size(rank, matrix.ncols)) == rank:
            return timing.dense_draw(size, matrix.ncols, matrix.entry_count())
        return timing.dense_draw(size, matrix.ncols, self._candidates.elimination.circuit_entries())

    @cached_property
    def _sparse_seconds(self) -> float:
        """The estimate for a sparse draw, which is infinite if that cannot be the quicker one."""
        matrix = self._candidates.matrix
        least = timing.sparse_columns(matrix.ncols) + timing.cutting(matrix.entry_count())
        if self._dense_seconds > least:
            with suppress(TooSlowError, OutOfReachError):
                return self._planned(self._dense_seconds).seconds
        return inf

    @cached_property
    def _engines(self) -> tuple[str, ...]:
        """Choose the sampler for the determinantal law, and the one that takes over if that fails."""
        candidates, asked = self._candidates, self._law.algorithm
        ncols, most = candidates.matrix.ncols, min(candidates.matrix.nrows, candidates.matrix.ncols)
        size = _dense_size(most, ncols)
        # Finding the rank takes an elimination. That is skipped if a lower bound already shows that the
        # dense sampler does not fit.
        if dense_bytes(size) > memory_allowance():
            size = min(size, _dense_size(candidates.close_rank, ncols))
        if asked != "sparse" and dense_bytes(size) <= memory_allowance():
            size = _dense_size(candidates.rank, ncols)
        log = partial(chose, "sampler", columns=ncols, dense_size=size)
        if asked == "dense":
            log("dense, as asked")
            require_room(size)
            return ("dense",)
        if asked == "sparse" or dense_bytes(size) > memory_allowance():
            log("sparse, as asked" if asked == "sparse" else "sparse, since dense would not fit")
            self._planned()
            return "sparse", "dense"
        dense, sparse = self._dense_seconds, self._sparse_seconds
        engines = ("sparse", "dense") if sparse < dense else ("dense", "sparse")
        log(engines[0], seconds_if_dense=dense, seconds_if_sparse=sparse)
        return engines

    def _draw_determinantal(self, rng: Random) -> tuple[list[int], Elimination | None]:
        causes = []
        for engine in self._engines:
            try:
                if engine == "dense":
                    require_room(_dense_size(self._candidates.rank, self._candidates.matrix.ncols))
                    return self._dense.draw(rng)
                if isinstance(self._sparse, SparseSampler):
                    return self._sparse.draw(rng), None
                causes.append(f"for the sparse sampler, {self._sparse}")
            except RoundingError as error:
                causes.append(f"for the sparse sampler, {error}")
            except OutOfReachError as error:
                causes.append(str(error))
            chose("sampler", f"not {engine} after all", cause=causes[-1])
        raise OutOfReachError("; and ".join(causes))

    @cached_property
    def _most_tries(self) -> float:
        """The number of determinantal draws that take about as long as one walk."""
        elimination, matrix = self._candidates.elimination, self._candidates.matrix
        size, entries = min(elimination.rank, elimination.corank), matrix.entry_count()
        steps = mixing_steps(size, matrix.ncols, self._candidates.weights)
        draw = self._planned().seconds if self._engines[0] == "sparse" else self._dense_seconds
        one_try = draw / 2 + timing.confirming(entries * elimination.rank // max(matrix.ncols, 1))
        return (_PATIENCE * timing.exchange_walk(steps, size, entries) + _SPARE_SECONDS) / one_try

    def _draw_uniform(self, rng: Random) -> list[int]:
        matrix, least = self._candidates.matrix, prod(self._candidates.elimination.torsion)
        spent = 0.0
        while not spent or spent < self._most_tries:
            basis, check = self._draw_determinantal(rng)
            excess = (check or Elimination(matrix.with_columns(basis))).pivot_torsion_order // least
            if rng.randrange(excess**2) == 0:
                return basis
            # Going on may depend on a draw that was not kept. Where its torsion is large, hardly any will be.
            spent += 1 + (log2(excess) / _DISCOURAGING_BITS) ** 4
        chose("sampler", "the walk after all, since no draw was kept", tries=self._most_tries)
        return next(self._walk.draws(rng))

    def draw(self, rng: Random) -> list[int]:
        """Return the columns of a random basis, in order."""
        if self._wilson is not None:
            if (basis := self._wilson.draw(rng, self._most_steps)) is not None:
                return basis
            chose("sampler", "not Wilson's algorithm after all", steps=self._most_steps)
        try:
            if self._law.walks:
                basis = next(self._walk.draws(rng))
            elif self._rejects:
                basis = self._draw_uniform(rng)
            else:
                basis = self._draw_determinantal(rng)[0]
        except OutOfReachError as error:
            if self._wilson is None:
                raise
            cause = f"bottlenecks or weights held up Wilson's walk for {self._most_steps} steps"
            raise OutOfReachError(f"{cause}, and {error}") from None
        return [self._candidates.positions[j] for j in basis]

    def draws(self, seed: int, thinning: int | None, first: int = 0) -> Iterator[list[int]]:
        """Yield bases without end: from one walk, or else the independent ones with the numbers from ``first`` on."""
        if self._law.walks:
            bases = self._walk.draws(generator(seed, first), thinning)
            return ([self._candidates.positions[j] for j in basis] for basis in bases)
        return (self.draw(generator(seed, index)) for index in count(first))


class Draws(Iterator[Item]):
    """An endless iterator of draws. Unlike a generator, it goes on after Ctrl-C, with fresh randomness."""

    def __init__(self, start: Callable[[int], Iterator[Item]], title: str) -> None:
        self._start, self._title, self._number = start, title, 0
        self._running: Iterator[Item] | None = None

    def __next__(self) -> Item:
        running, self._running = self._running or self._start(self._number), None
        self._number += 1
        with watched(self._title):
            result = next(running)
        self._running = running
        return result
