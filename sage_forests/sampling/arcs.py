r"""
Random forests of a directed graph, whose arcs lead to the roots

A root is a vertex whose arc leads to one more vertex, the ground. So each vertex chooses one arc, and
the choices must close no cycle. :mod:`Wilson's algorithm <sage_forests.sampling.wilson>` draws them.

A walk that drifts away from the ground can take exponential time. It is then given up, which causes no
bias, for a draw by elimination. Remove a vertex `z`, and let each arc into it continue as one of its own
arcs, in proportion to their weights. By the matrix-tree theorem, the other vertices choose their arcs
in the smaller graph as they do in the whole one. Afterwards `z` chooses among its arcs that close no
cycle. Nothing is subtracted, and the weights are held as logarithms, so none are too far apart.

EXAMPLES::

    sage: import numpy as np
    sage: from random import Random
    sage: from sage_forests.sampling.arcs import ArcSampler
    sage: sampler = ArcSampler(3r, np.array([0, 0, 1]), np.array([1, 2, 0]), [10r**90r, 1r, 1r], str)
    sage: sampler.draw(Random())
    [1, 2]
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from random import Random

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order

from ..linalg.determinants.ordering import elimination_tree
from ..support.arrays import from_entries, symmetric_pattern
from ..support.choices import chose
from ..support.limits import require_memory
from ..support.progress import report, watched
from .laws import Weight, logarithms
from .wilson import MOST_STEPS, Wilson


def _pick(logs: NDArray, rng: Random) -> int:
    """Return an index in proportion to the weights with these logarithms."""
    cumulative = np.exp(logs - logs.max()).cumsum()
    return int(cumulative[:-1].searchsorted(rng.random() * cumulative[-1], "right"))


class ArcSampler:
    """Draws an arc for each vertex but the last, the ground. ``name`` describes a vertex in an error."""

    def __init__(
        self,
        size: int,
        tails: NDArray,
        heads: NDArray,
        weights: Sequence[Weight],
        name: Callable[[int], str],
    ) -> None:
        self._size, self._arcs = size, np.flatnonzero([bool(weight) for weight in weights])
        self._tails, self._heads = tails[self._arcs], heads[self._arcs]
        self._logs = logarithms([weights[k] for k in self._arcs.tolist()])
        ones = np.ones(len(self._arcs))
        self._backwards = from_entries(ones, self._heads, self._tails, (size, size))
        led = breadth_first_order(self._backwards, size - 1, return_predecessors=False)
        if len(led) < size:
            vertex = name(int(np.setdiff1d(np.arange(size), led)[0]))
            cause = f"no arcs of positive weight lead from {vertex} to a root of positive weight"
            raise ValueError(f"the zero weights leave no rooted forest: {cause}")
        arcs = self._tails, self._heads, self._arcs, self._logs
        self._wilson = Wilson(size, *arcs, np.zeros(len(weights), bool), roots=np.array([size - 1]))
        # This is about the time of an elimination.
        self.most_steps = min(size**2 // 4 + 300 * size + 60 * len(self._arcs), MOST_STEPS)

    def draw(self, rng: Random) -> list[int]:
        """Return the numbers of the chosen arcs, in order."""
        log = partial(chose, "directed forest", vertices=self._size - 1, most_steps=self.most_steps)
        log("Wilson's algorithm")
        if (found := self._wilson.draw(rng, self.most_steps)) is not None:
            return found
        log("elimination, since the walk was given up")
        return self._by_elimination(rng)

    @cached_property
    @watched("directed forest")
    def _eliminated(self) -> tuple[NDArray, NDArray]:
        """
        The place of each vertex in the order of elimination, and a table of logarithms by place.

        Right of the diagonal are the chances of a vertex's arcs when it is removed. Below the diagonal
        are the weights of the arcs into it at that time.
        """
        size, cause = self._size, f"the weights held up Wilson's walk for {self.most_steps} steps"
        require_memory(12 * size**2, f"{cause}, and a draw without it")
        order = elimination_tree(symmetric_pattern(self._backwards[:-1, :-1])).order
        place = np.append(np.argsort(order), size - 1)
        table = np.full((size, size), -np.inf)
        np.logaddexp.at(table, (place[self._tails], place[self._heads]), self._logs)
        for z in range(size - 1):
            report("eliminating", z / size)
            into = z + 1 + np.flatnonzero(table[z + 1 :, z] > -np.inf)
            out = z + 1 + np.flatnonzero(table[z, z + 1 :] > -np.inf)
            table[z, out] -= np.logaddexp.reduce(table[z, out])
            block = np.ix_(into, out)
            table[block] = np.logaddexp(table[block], table[into, z, None] + table[z, out])
        return place, table

    def _by_elimination(self, rng: Random) -> list[int]:
        place, table = self._eliminated
        size, tails, heads = self._size, place[self._tails], place[self._heads]
        cuts = np.cumsum(np.bincount(tails, minlength=size))
        own = np.split(np.argsort(tails, kind="stable"), cuts)
        targets, chosen = np.arange(size), []
        # For each vertex, those whose arc turns out to pass through it.
        through: list[list[int]] = [[] for _ in range(size)]

        def resolve(vertex: int, removed: int) -> None:
            """
            Decide whether an arc of the reduced graph is one of the original graph, or passes through a vertex
            that was removed earlier.
            """
            target = targets[vertex]
            given = own[vertex][heads[own[vertex]] == target]
            passing = table[vertex, :removed] + table[:removed, target]
            if (k := _pick(np.append(passing, self._logs[given]), rng)) < removed:
                through[k].append(vertex)
            else:
                chosen.append(given[k - removed])

        for z in reversed(range(size - 1)):
            targets[through[z]] = z
            ends = targets
            while ((further := ends[ends]) != ends).any():
                ends = further
            allowed = np.where(ends[z + 1 :] == z, -np.inf, table[z, z + 1 :])
            targets[z] = z + 1 + _pick(allowed, rng)
            for vertex in (*through[z], z):
                resolve(vertex, z)
        return sorted(self._arcs[chosen].tolist())
