r"""
Determinants with polynomial weights, by evaluation and interpolation

The determinant is evaluated modulo a prime at one point for each exponent that it can have, and
interpolated. The primes multiply to more than twice a proved bound on the coefficients, so the result is exact.
Chance chooses only the points, and a bad point costs time and no more.

The nodes of a variable are `c, c g, c g^2, \ldots` for a random `c` and a primitive root `g`. The value of a
monomial at a point is then a constant times a power of `g`, which is looked up in a table.

EXAMPLES::

    sage: from sage_forests.laplacians.counts.interpolation import Interpolation
    sage: from sage_forests.laplacians.terms import Term
    sage: a, b = {((0r, 1r),): 1r}, {((1r, 1r),): 1r, (): -3r}
    sage: terms = [Term(a, {0: 1r}, {0: 1r}), Term(a, {1: 1r}, {1: 1r}), Term(b, *[{0: 1r, 1: 2r}] * 2)]
    sage: Interpolation(2r, terms).determinant(ZZ['a, b'])
    a^2 + 5*a*b - 15*a
"""

from collections.abc import Iterator
from functools import cached_property
from math import inf, isqrt, log2, prod
from random import Random

import numpy as np
from gmpy2 import is_prime
from numpy.typing import NDArray
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ...linalg import stacks
from ...linalg.determinants.gram import gram_determinant
from ...linalg.elimination import Elimination
from ...linalg.newton import LowerSet
from ...linalg.primes import lift_residues
from ...linalg.sparse import SparseMatrix
from ...support import timing
from ...support.arrays import from_entries
from ...support.limits import collector_paused, memory_allowance, require_memory
from ...support.progress import report
from ...support.threads import one_blas_thread
from ...weights.rings import from_exponents
from ..terms import Term
from .encoding import with_integer_weights
from .exponents import MOST_DEGREE, Exponents

# About the number of entries in one stack of matrices. Larger stacks leave the processor's cache, and
# smaller ones need more calls of NumPy.
_ENTRIES_AT_ONCE = 2**19
# The share of the time that may go into bounds on the exponents, which make the points fewer.
_SHARE_FOR_BOUNDS = 0.05
# The memory of one term of the result, in Sage's polynomial and in the dictionary from which it is built.
_BYTES_PER_TERM = 400
# The seconds that elimination may be expected to need for a polynomial that seems too large for the memory.
_LONGEST_HOPE = 120


def _primes_with_roots(largest: int) -> Iterator[tuple[int, int]]:
    """Yield the primes `p = 2q + 1` with `q` prime, downwards. For them, `-4` is a primitive root."""
    for prime in range((largest - 3) // 4 * 4 + 3, 2 * MOST_DEGREE, -4):
        if is_prime(prime) and is_prime(prime // 2):
            yield prime, prime - 4


def _powers(base: int, count: int, prime: int) -> NDArray:
    """Return the residues of the first powers of a number."""
    found = np.ones(1)
    while len(found) < count:
        factor = stacks.reduced(np.array([float(pow(base, len(found), prime))]), prime)
        found = np.append(found, stacks.reduced(found * factor, prime))
    return found[:count]


class Interpolation:
    """The determinant of some terms, whose weights map monomials to fractions. It is planned when needed."""

    def __init__(self, size: int, terms: list[Term]) -> None:
        self._size, (self._terms, self._scale) = size, with_integer_weights(terms)
        self._symmetric = all(term.left == term.right for term in terms)

    @cached_property
    def coefficient_bound(self) -> int:
        """A bound on the sum of the absolute values of the coefficients, by Cauchy-Binet and Cauchy-Schwarz."""
        norms = [sum(map(abs, term.weight.values())) for term in self._terms]

        def gram(side: int) -> int:
            vectors = SparseMatrix(self._size, [term[side] for term in self._terms])
            is_spanning = Elimination(vectors).rank == self._size
            return gram_determinant(vectors, norms) if is_spanning else 0

        return gram(1) if self._symmetric else isqrt(gram(1) * gram(2))

    @cached_property
    def exponents(self) -> Exponents:
        """The exponents that the determinant can have."""
        return Exponents(self._size, self._terms)

    @cached_property
    def _entries(self) -> tuple[NDArray, NDArray, NDArray]:
        """For each monomial in each entry of the matrix: its place, its number and its coefficient."""
        pairs = ((term, c) for term in self._terms for c in term.weight.values())
        found = [
            (i * self._size + j, number, a * b * c)
            for number, (term, c) in enumerate(pairs)
            for i, a in term.left.items()
            for j, b in term.right.items()
        ]
        places, numbers, coefficients = zip(*found, strict=True)
        return np.array(places), np.array(numbers), np.array(coefficients, object)

    @cached_property
    def _largest_prime(self) -> int:
        longest_sum = self._size + int(np.bincount(self._entries[0]).max())
        return stacks.largest_modulus(max([longest_sum, *self.exponents.degrees]) + 1)

    @property
    def _prime_count(self) -> int:
        return 1 + int(log2(2 * self.coefficient_bound + 1) / (log2(self._largest_prime) - 0.1))

    @property
    def _bytes_needed(self) -> float:
        width = 16 * len(self.exponents.variables) + 16 * self._prime_count
        degrees = self.exponents.degrees
        tables = 16 * sum(d**2 for d in degrees) + 64 * max(degrees, default=0) ** 2
        stack = 24 * self._batch * self._size**2
        return min(self.exponents.count, 1e250) * (_BYTES_PER_TERM + width) + tables + stack

    @cached_property
    def seconds(self) -> float:
        """The estimate of the time, which is infinite if the work would not fit the memory."""
        if not self.coefficient_bound:
            return 0
        # One number in a thousand is a prime of the kind that is needed, and all must be near the largest.
        if self.exponents.count == inf or self._prime_count > self._largest_prime / 20_000:
            return inf
        if self._bytes_needed > memory_allowance():
            return inf
        points, degrees = int(self.exponents.count), self.exponents.degrees
        batches = -(-points // self._batch)
        one = timing.stacked_determinants(self._size, points, batches, len(self._entries[0]))
        one = one * (2 - self._symmetric) + timing.newton(degrees, points)
        return self._prime_count * one + timing.building_a_polynomial(points)

    @property
    def _batch(self) -> int:
        """The number of points in a stack: a power of 2, since the inverses are taken in pairs."""
        fitting = _ENTRIES_AT_ONCE // max(self._size**2, len(self.exponents.monomials))
        return 1 << max(fitting.bit_length(), 4)

    def is_quicker_than(self, seconds: float) -> bool:
        """
        Return whether to interpolate, in place of an engine that still needs the given ``seconds``.

        If the possible exponents do not fit the memory, the other engine goes on, since the polynomial may have
        few terms. But a long computation is refused if the bound on the coefficients also allows that many terms.
        """
        variables = {k for term in self._terms for monomial in term.weight for k, _ in monomial}
        planning = (2 * len(variables) + 30) * timing.greedy_basis(self._size, len(self._terms))
        if seconds < 2 * planning:
            return False
        is_hopeless = self.seconds == inf and seconds > _LONGEST_HOPE
        if is_hopeless and self.exponents.count <= self.coefficient_bound:
            count = float(min(self.exponents.count, 1e250))
            require_memory(int(self._bytes_needed), f"a polynomial that can have {count:.3g} terms")
        return self.seconds < seconds

    def _values(
        self, points: NDArray, starts: list[int], root: int, prime: int
    ) -> Iterator[NDArray]:
        """Yield the determinants at the points, a batch at a time. Variables that are not free are 1."""
        monomials = self.exponents.monomials[:, self.exponents.free]
        places, numbers, coefficients = self._entries
        pairs = (zip(starts, row, strict=True) for row in monomials.tolist())
        constants = [prod(pow(c, e, prime) for c, e in own if e) for own in pairs]
        factors = (coefficients * np.array(constants, object)[numbers] % prime).astype(float)
        distinct, columns = np.unique(monomials, axis=0, return_inverse=True)
        shape = self._size**2, len(distinct)
        assembly = from_entries(factors, places, columns.ravel()[numbers], shape).tocsr()
        stacks.reduced(assembly.data, prime)
        powers = _powers(root, int((distinct @ self.exponents.degrees).max()) + 1, prime)
        for first in range(0, points.shape[1], self._batch):
            logarithms = distinct.astype(float) @ points[:, first : first + self._batch]
            stack = assembly @ powers.take(logarithms.astype(np.intp))
            stack = stack.reshape(self._size, self._size, -1)
            yield stacks.determinants(stack, prime, self._symmetric)

    def _residues(self, points: LowerSet, root: int, prime: int, done: int) -> NDArray:
        """Return the coefficients modulo a prime, after ``done`` other primes."""
        plan, rng, batches = self.exponents, Random(prime), []
        starts = [rng.randrange(1, prime) for _ in plan.free]
        for batch in self._values(points.exponents, starts, root, prime):
            batches.append(batch)
            share = len(batches) * self._batch / points.exponents.shape[1]
            report("evaluating", (done + min(share, 1)) / self._prime_count)
        values, nodes = np.concatenate(batches), []
        ways = zip(starts, plan.origin.tolist(), plan.steps.tolist(), plan.degrees, strict=True)
        # What is left after a division by the first term is a polynomial in the steps.
        for choices, (start, origin, step, degree) in zip(points.exponents, ways, strict=True):
            own = [start * pow(root, e, prime) for e in range(degree + 1)]
            divisors = np.array([pow(node, -origin, prime) for node in own], float)
            values = stacks.reduced(values * stacks.reduced(divisors, prime)[choices], prime)
            nodes.append([pow(node, step, prime) for node in own])
        return points.interpolated(values, nodes, prime)

    def determinant(self, ring: Ring) -> RingElement:
        """Return the determinant, in the polynomial ring of the weights."""
        if not self.coefficient_bound:
            return ring.zero()
        plan = self.exponents
        one_bound = timing.greedy_basis(self._size, len(self._terms))
        points = plan.lower_set(int(_SHARE_FOR_BOUNDS * min(self.seconds, 1e4) / one_bound))
        primes, residues = list[int](), list[NDArray]()
        with one_blas_thread():
            for prime, root in _primes_with_roots(self._largest_prime):
                residues.append(self._residues(points, root, prime, len(primes)))
                primes.append(prime)
                if prod(primes) > 2 * self.coefficient_bound:
                    break
        report("building the polynomial")
        coefficients = lift_residues(residues, primes)
        used = np.flatnonzero(coefficients != 0)
        exponents = np.zeros((ring.ngens(), len(used)), np.int64)
        exponents[plan.variables] = plan.of_all_variables(points.exponents[:, used])
        with collector_paused():
            numbers, divisor = coefficients[used].tolist(), self._scale**self._size
            return from_exponents(ring, exponents.tolist(), numbers, divisor)
