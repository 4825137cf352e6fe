r"""
The first basis among some columns, and the columns that they span

Both follow from the *annihilator*: a basis of the row vectors that vanish on the columns taken so far. A column is
independent of those exactly when one of the vectors does not vanish on it. The annihilator is first kept in sparse
vectors, which suits lattices. Where they fill in, it is begun again as a dense array modulo a prime. A graph needs only
Kruskal's algorithm, and a surface only its few circuits. *Spare* rows follow from the others, and get no vectors.

**The chance of an error.** Over the rationals, the dense array is found modulo `k` random primes. A prime can only
lower a rank, so the earliest of their bases is right unless all of them divide one nonzero minor. By Hadamard's bound
that minor has at most `h` bits, and so at most `h/21` of the 140,336 primes of 22 bits divide it. The span needs one
such minor for each of the `n` columns. So `k` is chosen with `(n + 1) (h / (21 \cdot 140336))^k < 2^{-64}`, where `n`
is 0 for a basis. For a very large `h` the primes have 62 bits.

EXAMPLES::

    sage: from sage_forests.linalg.greedy import greedy_basis, spanned_columns
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[1, 2, 0, 1], [1, 2, 1, 0]]))
    sage: greedy_basis(A, [1, 0, 3, 2]), greedy_basis(A, [1, 0, 3, 2], 2r), spanned_columns(A, [1])
    ([1, 3], [0, 3], [0])
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import compress
from math import gcd, log2
from random import Random

import numpy as np
from numpy.typing import NDArray
from sage.sets.disjoint_set import DisjointSet

from ..support import timing
from ..support.arrays import with_values
from ..support.choices import chose
from ..support.limits import collector_paused, memory_allowance, require_memory
from ..support.progress import report
from .duality import are_few_circuits
from .elimination import Elimination
from .modular import LIMB_BITS, WORD_MODULUS, Echelon, limbs, product
from .network import Network, network_of
from .peeling import Peeling
from .primes import random_primes
from .sparse import BYTES_PER_ENTRY, SparseMatrix, Vector, complement

# An answer over the rationals is wrong with a probability below 2 to the minus this.
_CERTAIN_BITS = 64
# At least so many primes have each of these numbers of bits. The second is by Rosser and Schoenfeld's bound.
_PRIME_COUNTS = {LIMB_BITS: 140_336, 62: 2**54}
# Rows with at most so many entries on average, as in a surface, are eliminated without filling in.
_THIN = 2.4
# The sparse vectors are given up after this share of the time that the dense array would take.
_SPARSE_SHARE = 0.15
# The number of operations on sparse vectors between two looks at the time and the memory.
_OPERATIONS_AT_ONCE = 50_000
# The dense array is multiplied into as many columns at a time as give this number of entries.
_ENTRIES_AT_ONCE = 2**20


class SparseAnnihilator:
    """The annihilator in exact sparse vectors: of integers, or of residues if a ``prime`` is given."""

    def __init__(self, matrix: SparseMatrix, prime: int = 0, spare: Sequence[int] = ()) -> None:
        self._matrix, self._prime, self._operations = matrix, prime, 0
        self._vectors: dict[int, Vector] = {i: {i: 1} for i in complement(spare, matrix.nrows)}
        # For each row, the vectors that are not zero there.
        self._holders = [{i} if i in self._vectors else set() for i in range(matrix.nrows)]

    def _values(self, j: int) -> Vector:
        values: Vector = {}
        for i, entry in self._matrix.columns[j].items():
            self._operations += len(self._holders[i]) + 1
            for k in self._holders[i]:
                values[k] = values.get(k, 0) + entry * self._vectors[k][i]
        return {k: a for k, a in values.items() if (a % self._prime if self._prime else a)}

    @collector_paused()
    def independent(
        self, order: Sequence[int], taking: bool = True, budget: Callable[[], float] | None = None
    ) -> list[int] | None:
        """Return the columns outside the span, ``taking`` each into it; or ``None`` after the ``budget`` of seconds."""
        found, vectors, checked, weighed = [], self._vectors, self._operations, 0
        for done, j in enumerate(order):
            if not vectors:
                break
            if self._operations > checked + _OPERATIONS_AT_ONCE:
                report("sparse elimination", done / len(order))
                if budget and timing.sparse_annihilator(self._operations) > budget():
                    return None
                if (checked := self._operations) > weighed + 20 * len(self._holders):
                    entries, weighed = sum(map(len, self._holders)), checked
                    require_memory(2 * BYTES_PER_ENTRY * entries, "this greedy forest")
            if values := self._values(j):
                found.append(j)
                if taking:
                    self._take(values)
        return found

    def _take(self, values: Vector) -> None:
        """Use up the sparsest of the vectors with these values on a column, to clear the others."""
        vectors, holders, prime = self._vectors, self._holders, self._prime
        used = min(values, key=lambda k: (len(vectors[k]), abs(values[k])))
        pivot, other = values.pop(used), vectors.pop(used)
        self._operations += (len(values) + 1) * len(other)
        for i in other:
            holders[i].discard(used)
        for k, value in values.items():
            common = gcd(pivot, value) * (1 if pivot > 0 else -1)
            scale = 1 if prime else pivot // common
            factor = value * pow(pivot, -1, prime) if prime else value // common
            vector = vectors[k] if scale == 1 else {i: scale * a for i, a in vectors[k].items()}
            for i, a in other.items():
                entry = vector.get(i, 0) - factor * a
                if entry := entry % prime if prime else entry:
                    vector[i] = entry
                    holders[i].add(k)
                else:
                    del vector[i]
                    holders[i].discard(k)
            if scale != 1:
                self._operations += len(vector) * (2 + scale.bit_length() // 100)
                content = gcd(*vector.values())
                vectors[k] = {i: a // content for i, a in vector.items()}


@dataclass
class _DenseAnnihilator:
    """The annihilator of the columns in an order, as an array for each prime. Others may be tested against it."""

    _matrix: SparseMatrix
    _order: Sequence[int]
    _prime: int
    _spare: Sequence[int] = ()
    _others: Sequence[int] = ()

    @cached_property
    def _peeled(self) -> dict[int, int]:
        return Peeling.of_best_prefix(self._matrix, self._order, self._spare).removed

    @cached_property
    def _primes(self) -> list[int]:
        if self._prime:
            return [self._prime]
        matrix, longest = self._matrix, max(map(len, self._matrix.columns), default=0)
        size = min(matrix.nrows, len(self._order) + 1)
        hadamard = size * (log2(max(matrix.height(), 1)) + log2(max(longest, 1)) / 2)
        for bits, count in _PRIME_COUNTS.items():
            if (gain := log2(count * (bits - 1) / (hadamard + 1))) > 3:
                break
        needed = int((_CERTAIN_BITS + log2(len(self._others) + 1)) / gain) + 1
        return random_primes(needed, bits, Random())

    @property
    def _bytes(self) -> int:
        nrows, width = self._matrix.nrows, self._matrix.nrows - len(self._peeled)
        each = 8 * (1 if self._primes[0] < 2**LIMB_BITS else 3 + self._primes[0].bit_length() // 4)
        return each * width * (2 * nrows + 7 * width)

    def budget(self) -> float:
        """Return the seconds for which sparse vectors are worth a try."""
        if self._bytes > memory_allowance():
            return float("inf")
        nrows, columns = self._matrix.nrows, len(self._order) + len(self._others)
        bits = self._primes[0].bit_length()
        once = timing.dense_annihilator(nrows, nrows - len(self._peeled), columns, bits)
        return _SPARSE_SHARE * len(self._primes) * once

    def _products(
        self, columns: Sequence[int], vectors: Callable[[], NDArray], prime: int
    ) -> Iterator[tuple[Sequence[int], NDArray]]:
        """Yield some columns in batches, with the values on them of the vectors as they are at that time."""
        done = 0
        while done < len(columns) and (width := vectors().shape[1]):
            report(f"spanning modulo {prime}", done / len(columns))
            length = max(width + width // 16, min(done + 256, _ENTRIES_AT_ONCE // width))
            batch = columns[done : done + length]
            part, done = self._matrix.with_columns(batch), done + len(batch)
            entries = part.entries() if prime < WORD_MODULUS else part.entries().astype(object)
            pattern, residues = part.to_scipy(bool), (entries % prime).astype(vectors().dtype)
            left = [with_values(pattern, own).T for own in limbs(residues, prime)]
            yield batch, product(left, vectors(), prime)

    def _modulo(self, prime: int) -> tuple[list[int], NDArray]:
        """Return the first basis modulo a prime, and its annihilator in the columns of an array."""
        matrix, taken = self._matrix, set(self._peeled)
        free = complement([*self._peeled.values(), *self._spare], matrix.nrows)
        vectors = np.zeros((matrix.nrows, len(free)), np.int64 if prime < WORD_MODULUS else object)
        vectors[free, np.arange(len(free))] = 1
        for j, row in reversed(self._peeled.items()):
            column = matrix.columns[j]
            terms = ((a % prime if abs(a) > 1 else a, i) for i, a in column.items() if i != row)
            total = sum(a * vectors[i] % prime if a > 1 else a * vectors[i] for a, i in terms)
            vectors[row] = -column[row] * total % prime
            report()
        rest = [j for j in self._order if j not in taken]
        for batch, values in self._products(rest, lambda: vectors, prime):  # noqa: B023 (they shrink)
            if (echelon := Echelon(values, prime, prime)).rows:
                taken.update(batch[k] for k in echelon.rows)
                kept = complement(echelon.columns, vectors.shape[1])
                used, reduced = limbs(vectors[:, echelon.columns], prime), echelon.reduced[:, kept]
                vectors = (vectors[:, kept] - product(used, reduced, prime)) % prime
        return [k for k, j in enumerate(self._order) if j in taken], vectors

    def _answers(self) -> Iterator[tuple[int, list[int], NDArray]]:
        chose("greedy forest", "a dense array", peeled=len(self._peeled), primes=len(self._primes))
        return ((prime, *self._modulo(prime)) for prime in self._primes)

    def basis(self) -> list[int]:
        """Return the earliest basis."""
        places = min([*places, len(self._order)] for _, places, _ in self._answers())
        return [self._order[k] for k in places[:-1]]

    def spanned(self) -> list[int]:
        """Return the other columns that are spanned modulo each prime that gives the largest rank."""
        rank, found = -1, list(self._others)
        for prime, places, vectors in self._answers():
            if len(places) > rank:
                rank, found = len(places), list(self._others)
            # A few combinations of the vectors quickly rule out most columns that are not spanned.
            mixing = np.random.RandomState(0).randint(0, min(prime, 2**20), (vectors.shape[1], 8))
            if len(places) == rank and vectors.shape[1]:
                mixed = product(limbs(vectors, prime), mixing.astype(vectors.dtype), prime)
                found = self._annihilated(self._annihilated(found, mixed, prime), vectors, prime)
        return found

    def _annihilated(self, columns: list[int], vectors: NDArray, prime: int) -> list[int]:
        batches = self._products(columns, lambda: vectors, prime)
        return [j for own, values in batches for j in compress(own, ~(values != 0).any(axis=1))]


def _kruskal(network: Network) -> list[int]:
    trees, taken = DisjointSet(network.size), []
    for k, (u, v) in enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True)):
        if trees.find(u) != trees.find(v):
            trees.union(u, v)
            taken.append(k)
    return taken


def greedy_basis(
    matrix: SparseMatrix, order: Sequence[int], prime: int = 0, spare: Sequence[int] = ()
) -> list[int]:
    """Return those of some different columns that are independent of the earlier ones, modulo a ``prime`` if given."""
    log = partial(chose, "greedy forest", columns=len(order))
    if all(len(matrix.columns[j]) < 3 for j in order):
        if (network := network_of(matrix.with_columns(order))) is not None:
            log("Kruskal's algorithm")
            return [order[k] for k in _kruskal(network)]
    is_thin = len(order) <= _THIN * matrix.nrows
    if is_thin and matrix.with_columns(order).entry_count() <= _THIN * len(matrix.rows_met(order)):
        thin = Elimination(part := matrix.with_columns(order))
        if are_few_circuits(thin.rank, thin.corank) and (not prime or thin.core_minor % prime):
            # The other columns are the first basis of the dual, in the opposite order.
            log("sparse vectors, on the circuits")
            others = SparseAnnihilator(thin.circuits, prime).independent(range(part.ncols)[::-1])
            return [order[k] for k in complement(others or (), part.ncols)]
    log("sparse vectors")
    dense = _DenseAnnihilator(matrix, order, prime, spare)
    found = SparseAnnihilator(matrix, prime, spare).independent(order, budget=dense.budget)
    return dense.basis() if found is None else found


def spanned_columns(
    matrix: SparseMatrix, columns: Sequence[int], prime: int = 0, spare: Sequence[int] = ()
) -> list[int]:
    """Return the other columns that are combinations of some different ones, modulo a ``prime`` if given."""
    others = complement(columns, matrix.ncols)
    dense = _DenseAnnihilator(matrix, columns, prime, spare, others)
    sparse = SparseAnnihilator(matrix, prime, spare)
    chose("greedy forest", "sparse vectors", columns=len(columns))
    if sparse.independent(columns, budget=dense.budget) is not None:
        if (outside := sparse.independent(others, False, dense.budget)) is not None:
            return complement([*columns, *outside], matrix.ncols)
    del sparse
    return dense.spanned()
