r"""
Smith forms of what the unit pivots leave

Small matrices go to PARI. A large square one shows its largest factors to
:mod:`probes <sage_forests.linalg.determinants.probes>`. What is left is diagonalised modulo a number
that the wanted factors divide. Random choices only make that number small.

EXAMPLES::

    sage: from sage_forests.linalg.smith import invariant_factors
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[2, 4, 4], [-6, 6, 12], [-4, 10, 16]]))
    sage: invariant_factors(A, [0, 1], [0, 1])
    (2, 6)
"""

from functools import cache, partial
from itertools import takewhile, zip_longest
from math import gcd, lcm, prod
from operator import mul
from random import Random

from gmpy2 import is_prime, mpz, primorial, remove
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ..support import timing
from ..support.choices import chose
from ..support.interrupts import interruptibly
from ..support.progress import report
from ..support.threads import in_main_thread
from . import dense
from .determinants.choice import exact_determinant, proof_for
from .determinants.probes import cofactor_range, growing_factors, smith_seconds
from .modular import diagonal_modulo, invariant_chain, residues_of, valuations
from .sparse import SparseMatrix

# Up to this many rows and columns, PARI's Smith form wins.
_PARI_SIZE = 24
# From this size on, probes in floating point are quicker than elimination.
FLOAT_SIZE = 100
# Primes below this get an elimination of their own, in machine words.
_SMALL_PRIME = 2**15


def invariant_factors(matrix: SparseMatrix, rows: list[int], columns: list[int]) -> tuple[int, ...]:
    """Choose the engine for the invariant factors above 1 of a matrix with these pivots."""
    rank = len(rows)
    if rank == 0:
        return ()
    log = partial(chose, "torsion", rows=matrix.nrows, columns=matrix.ncols, rank=rank)
    if max(matrix.nrows, matrix.ncols) <= _PARI_SIZE and in_main_thread():
        log("PARI")
        factors = list(map(int, matrix.to_sage().elementary_divisors(algorithm="pari")))
    elif rank < max(matrix.nrows, matrix.ncols):
        log("elimination modulo the gcd of some minors")
        factors = _factors_modulo(matrix, _multiple_of_the_order(matrix, rows, columns), rank)
    elif rank >= FLOAT_SIZE and (proved := proved_factors(matrix)) is not None:
        return proved
    else:
        log("elimination modulo a divisor of the determinant")
        factors = _nonsingular_factors(matrix)
    return tuple(d for d in factors if d > 1)


def _random_matrix(nrows: int, ncols: int, number: int) -> Matrix:
    return MatrixSpace(ZZ, nrows, ncols)(Random(number).choices(range(-8, 9), k=nrows * ncols))


def _multiple_of_the_order(matrix: SparseMatrix, rows: list[int], columns: list[int]) -> int:
    """
    Return a multiple of the order of the torsion. By Cauchy-Binet, the minors of a random product are
    combinations of the maximal minors.
    """
    rank, modulus = len(rows), abs(exact_determinant(matrix.submatrix(rows, columns)))
    if modulus > 1:
        left = _random_matrix(rank + 1, matrix.nrows, 0)
        right = _random_matrix(matrix.ncols, rank + 1, 1)
        mixed = SparseMatrix.from_sage(left * matrix.to_sage() * right)
        for places in (range(rank), range(1, rank + 1)):
            modulus = gcd(modulus, exact_determinant(mixed.submatrix(places, places)))
    return modulus


def _nonsingular_factors(matrix: SparseMatrix) -> list[int]:
    size, entries = matrix.nrows, matrix.to_sage()
    order = abs(exact_determinant(matrix))
    system = entries.augment(_random_matrix(size, 4, 0))
    report("in FLINT")
    # This divides the last factor, and nearly always equals it.
    seconds = timing.flint_solve(size, order.bit_length())
    exponent = interruptibly(lambda: int(dense.reduced_echelon_form(system).denominator()), seconds)
    if exponent**2 < order:
        factors = _factors_modulo(matrix, exponent, size)
        if prod(factors) == order:
            return factors
    factors = _factors_modulo(matrix, order // exponent, size)[:-1]
    return [*factors, order // prod(factors)]


def _part_on(number: int, other: int) -> int:
    """Return the largest divisor of a number whose primes all divide the other."""
    return int(gcd(number, pow(mpz(other), number.bit_length(), number)))


def _completed(matrix: SparseMatrix, factors: tuple[int, ...], missing: int) -> tuple[int, ...]:
    """Correct the factors that probes have found, by elimination at the primes that divide ``missing``."""
    modulus = missing * _part_on(factors[-1], missing) if factors else missing
    others = [d // _part_on(d, missing) for d in factors][::-1]
    found = _factors_modulo(matrix, modulus, matrix.nrows)[::-1]
    return invariant_chain(a * b for a, b in zip_longest(found, others, fillvalue=1))


def _completion_seconds(size: int, missing: int) -> float:
    primes = _small_divisors(missing)
    rest = missing // _part_on(missing, prod(primes))
    each = timing.smith_at_a_prime(size)
    return len(primes) * each + (smith_seconds(size, rest.bit_length()) if rest > 1 else 0)


def _likely_missing(factors: tuple[int, ...]) -> int:
    """
    Guess a multiple of the invariant factors that the probes have not found.

    These divide the least factor found, except for small primes that were missed by chance.
    """
    return lcm(factors[0], gcd(factors[-1], 2 * 3 * 5 * 7))


def proved_factors(matrix: SparseMatrix) -> tuple[int, ...] | None:
    """
    Return the invariant factors above 1 of a square matrix, or ``None`` if floating point proves none.

    The probes find the large factors. They stop when their product is the determinant, or when
    elimination is the quicker way to the rest.
    """
    if (proof := proof_for(matrix)) is None:
        return None
    factors: tuple[int, ...] = ()
    most = cofactor_range(proof, 1)[1]
    chose("torsion", "probes", size=matrix.nrows, bits=most.bit_length())

    def seconds_in_elimination(bits: int) -> float:
        missing = most // prod(factors)
        known = cofactor_range(proof, prod(factors))[0] == missing
        modulus = missing if known or len(factors) < 2 else _likely_missing(factors)
        return bits / missing.bit_length() * _completion_seconds(matrix.nrows, modulus)

    for factors in growing_factors(matrix, proof, seconds_in_elimination):
        if cofactor_range(proof, prod(factors))[1] == 1:
            return factors
    if not factors:
        return None
    least, missing = cofactor_range(proof, prod(factors))
    if least < missing:
        factors = _completed(matrix, factors, _likely_missing(factors))
        least, missing = cofactor_range(proof, prod(factors))
    if least < missing:
        missing = abs(exact_determinant(matrix)) // prod(factors)
    return _completed(matrix, factors, missing) if missing > 1 else factors


@cache
def _small_primes() -> list[int]:
    return list(filter(is_prime, range(_SMALL_PRIME)))


def _small_divisors(number: int) -> list[int]:
    common = int(gcd(primorial(_SMALL_PRIME), number))
    return [p for p in takewhile(lambda p: p <= common, _small_primes()) if common % p == 0]


def _factors_modulo(matrix: SparseMatrix, modulus: int, rank: int) -> list[int]:
    """Return the gcd of ``modulus`` with each nonzero diagonal entry of the Smith form."""
    factors = [1] * rank
    for prime in _small_divisors(modulus):
        if (exponents := valuations(matrix, prime, rank)) is not None:
            rest, most = map(int, remove(modulus, prime))
            modulus = rest
            factors = [d * prime ** min(k, most) for d, k in zip(factors, exponents, strict=True)]
    if modulus == 1:
        return factors
    return list(map(mul, factors, diagonal_modulo(residues_of(matrix, modulus), modulus)))
