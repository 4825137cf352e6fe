r"""
Wilson's algorithm, where the bases are the spanning forests of a graph

From each vertex in turn, a random walk runs until it meets the tree so far, and its path
without the loops joins the tree. The law is exact. The number of steps is that of the edges
plus the lengths of the erased loops, and these are independent of the tree that results
[Wil]_. So a run that takes too long can be given up for another sampler, without bias.

If the rows of the matrix are the edges, its bases are the complements of the spanning forests
of another graph, with reciprocal weights.

EXAMPLES::

    sage: from random import Random
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.wilson import Wilson, graph_of_bases
    sage: A = SparseMatrix.from_sage(graphs.PetersenGraph().incidence_matrix(oriented=True))
    sage: sampler = Wilson.of(graph_of_bases(A, rooted=False), None)
    sage: len(sampler.draw(Random(), 10^6)), sampler.draw(Random(), 8)
    (9, None)
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, islice, pairwise
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..linalg.network import Network, component_labels, network_of, strongest_vertices
from ..linalg.sparse import SparseMatrix
from ..support.limits import collector_paused
from .laws import Weight, logarithms

# The limit on the steps of one walk, which is about a minute and a half.
MOST_STEPS = 3 * 10**8


class GraphOfBases(NamedTuple):
    """A graph with an edge for each column. If it is ``dual``, the bases are the complements of its forests."""

    network: Network
    dual: bool


def graph_of_bases(matrix: SparseMatrix, rooted: bool) -> GraphOfBases | None:
    """Return the graph for a matrix, or for it beside the identity; ``None`` if there is none."""
    if (network := network_of(matrix)) is not None:
        return GraphOfBases(network.grounded() if rooted else network, False)
    if (network := network_of(matrix, transposed=True)) is None:
        return None
    if rooted:
        # The dual of [A | 1] is [1 | A^T].
        size, tails, heads = network.grounded()
        dual = Network(size, np.roll(tails, matrix.ncols), np.roll(heads, matrix.ncols))
    else:
        # A basis leaves out one column of each component that does not reach the ground.
        labels = component_labels(*network)
        dual = Network(network.size, labels[:-1], np.full(matrix.ncols, labels[-1]))
    return GraphOfBases(dual, True)


class Wilson:
    """Draws an arc out of each vertex but the roots, without cycles, in proportion to the weights."""

    def __init__(
        self,
        size: int,
        tails: NDArray,
        heads: NDArray,
        edges: NDArray,
        logs: NDArray | None,
        fixed: NDArray,
        dual: bool = False,
        roots: NDArray | None = None,
    ) -> None:
        """
        The arcs stand for the columns ``edges``; ``fixed`` marks those that are in every forest.

        Without ``roots``, each arc must have its reverse, and any vertex of a component may be its root.
        """
        self._fixed, self._dual = fixed, dual
        arcs = np.argsort(tails, kind="stable")
        degrees = np.bincount(tails, minlength=size)
        starts = np.append(0, np.cumsum(degrees))
        self._edges = edges[arcs]
        self._starts, self._targets = starts.tolist(), heads[arcs].tolist()
        if logs is None or not len(logs) or logs.min() == logs.max():
            even = {d: [k / d for k in range(1, d)] for d in set(degrees.tolist())}
            self._thresholds = [even[d] for d in degrees.tolist()]
            strengths = degrees
        else:
            strengths = self._weigh(tails[arcs], logs[arcs], size)
        # The root of a component is its vertex of the greatest total weight, which random walks reach soonest.
        if roots is None:
            roots = strongest_vertices(component_labels(size, tails, heads), strengths)
        self._roots = roots

    def _weigh(self, vertices: NDArray, logs: NDArray, size: int) -> NDArray:
        """Set the thresholds between the arcs at each vertex; return the logarithms of their sums."""
        largest = np.full(size, -np.inf)
        np.maximum.at(largest, vertices, logs)
        weights = np.exp(logs - largest[vertices])
        sums = np.bincount(vertices, weights, size)
        shares = (weights / sums[vertices]).tolist()
        with collector_paused():
            spans = pairwise(self._starts)
            self._thresholds = [list(accumulate(shares[a : max(a, b - 1)])) for a, b in spans]
        return largest + np.log(np.maximum(sums, 1))

    @classmethod
    def of(cls, graph: GraphOfBases, weights: Sequence[Weight] | None) -> Wilson | None:
        """Return the sampler, or ``None`` if the zero weights leave no basis."""
        size, tails, heads = graph.network
        zero = np.array([not w for w in weights], bool) if weights else np.zeros(len(tails), bool)
        if zero.any():
            # A column of weight zero is an edge that is deleted, or in the dual one that is contracted.
            kept = zero if graph.dual else ~zero
            part = Network(size, tails[kept], heads[kept])
            if part.rank() < (zero.sum() if graph.dual else graph.network.rank()):
                return None
            if graph.dual:
                labels = component_labels(*part)
                tails, heads = labels[tails], labels[heads]
        edges = np.flatnonzero(~zero & (tails != heads))
        logs = None
        if weights is not None:
            logs = logarithms([weights[j] for j in edges.tolist()]) * (-1 if graph.dual else 1)
            logs = np.tile(logs, 2)
        ends = tails[edges], heads[edges]
        arcs = np.append(*ends), np.append(*ends[::-1]), np.tile(edges, 2)
        return cls(size, *arcs, logs, zero & graph.dual, graph.dual)

    def draw(self, rng: Random, most_steps: int) -> list[int] | None:
        """Return the columns of a random basis, or ``None`` if that takes more steps."""
        starts, targets, thresholds = self._starts, self._targets, self._thresholds
        reached = [False] * len(thresholds)
        for root in self._roots.tolist():
            reached[root] = True
        # The last way out of each vertex is all that is left of the walk when its loops are erased.
        exits = [-1] * len(reached)
        numbers = islice(iter(rng.random, None), most_steps)
        for start in range(len(reached)):
            if reached[start]:
                continue
            vertex = start
            for number in numbers:
                exits[vertex] = arc = starts[vertex] + bisect_right(thresholds[vertex], number)
                vertex = targets[arc]
                if reached[vertex]:
                    break
            else:
                return None
            vertex = start
            while not reached[vertex]:
                reached[vertex] = True
                vertex = targets[exits[vertex]]
        arcs, chosen = np.array(exits, dtype=int), self._fixed.copy()
        chosen[self._edges[arcs[arcs >= 0]]] = True
        return np.flatnonzero(chosen != self._dual).tolist()
