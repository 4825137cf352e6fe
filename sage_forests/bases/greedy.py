r"""
The first basis in a given order of the columns

This keeps a basis of the integer row vectors that vanish on the columns taken so far. A column
is independent of those exactly when one of the vectors does not vanish on it, so nothing is
decided modulo a prime. The sparsest such vector is used up to clear the others. A graph needs
only Kruskal's algorithm, and no elimination.

EXAMPLES::

    sage: from sage_forests.bases.greedy import greedy_basis
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[1, 2, 0, 1], [1, 2, 1, 0]]))
    sage: greedy_basis(A, [1, 0, 3, 2], lambda: Elimination(A))
    [1, 3]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import gcd

from sage.sets.disjoint_set import DisjointSet

from ..linalg.duality import are_few_circuits
from ..linalg.elimination import UPDATES_BETWEEN_MEMORY_CHECKS, Elimination
from ..linalg.network import Network, network_of
from ..linalg.sparse import BYTES_PER_ENTRY, SparseMatrix, Vector
from ..support.choices import chose
from ..support.limits import collector_paused, require_memory


def greedy_basis(
    matrix: SparseMatrix, order: Sequence[int], eliminate: Callable[[], Elimination]
) -> list[int]:
    """Choose the engine, and return the columns that are independent of those before them."""
    if (network := network_of(matrix)) is not None:
        chose("minimum forest", "Kruskal's algorithm", columns=matrix.ncols)
        return _kruskal(network, order)
    elimination = eliminate()
    dual = are_few_circuits(elimination.rank, elimination.corank)
    engine = "elimination" + dual * " on the circuits"
    chose("minimum forest", engine, rank=elimination.rank, corank=elimination.corank)
    if dual:
        # The other columns are the first basis of the dual, in the opposite order.
        others = set(first_independent(elimination.circuits, order[::-1]))
        return [j for j in order if j not in others]
    return first_independent(elimination.matrix.submatrix(elimination.pivot_rows), order)


def _kruskal(network: Network, order: Sequence[int]) -> list[int]:
    trees, taken = DisjointSet(network.size), []
    tails, heads = network.tails.tolist(), network.heads.tolist()
    for j in order:
        if trees.find(tails[j]) != trees.find(heads[j]):
            trees.union(tails[j], heads[j])
            taken.append(j)
    return taken


def first_independent(matrix: SparseMatrix, order: Sequence[int]) -> list[int]:
    """Return the columns that are independent of those before them, by elimination."""
    vectors: dict[int, Vector] = {i: {i: 1} for i in range(matrix.nrows)}
    # For each row, the vectors that are not zero there.
    holders = [{i} for i in range(matrix.nrows)]
    taken, updates = [], 0
    with collector_paused():
        for j in order:
            values: Vector = {}
            for i, entry in matrix.columns[j].items():
                for k in holders[i]:
                    values[k] = values.get(k, 0) + entry * vectors[k][i]
            values = {k: value for k, value in values.items() if value}
            if not values:
                continue
            taken.append(j)
            used = min(values, key=lambda k: (len(vectors[k]), abs(values[k])))
            pivot, pivot_vector = values.pop(used), vectors.pop(used)
            for i in pivot_vector:
                holders[i].discard(used)
            for k, value in values.items():
                _clear(vectors, holders, k, pivot_vector, pivot, value)
            updates += len(values) * len(pivot_vector)
            if updates > UPDATES_BETWEEN_MEMORY_CHECKS:
                require_memory(2 * BYTES_PER_ENTRY * sum(map(len, holders)), "this greedy basis")
                updates = 0
            if not vectors:
                break
    return taken


def _clear(
    vectors: dict[int, Vector],
    holders: list[set[int]],
    k: int,
    other: Vector,
    pivot: int,
    value: int,
) -> None:
    """
    Replace vector ``k`` by an integer combination with ``other``, chosen so that ``value`` and ``pivot``
    cancel.
    """
    common = gcd(pivot, value) * (1 if pivot > 0 else -1)
    scale, factor = pivot // common, value // common
    vector = vectors[k] if scale == 1 else {i: scale * a for i, a in vectors[k].items()}
    for i, a in other.items():
        if i not in vector:
            vector[i] = -factor * a
            holders[i].add(k)
        elif entry := vector[i] - factor * a:
            vector[i] = entry
        else:
            del vector[i]
            holders[i].discard(k)
    if scale != 1 and (content := gcd(*vector.values())) > 1:
        vector = {i: a // content for i, a in vector.items()}
    vectors[k] = vector
