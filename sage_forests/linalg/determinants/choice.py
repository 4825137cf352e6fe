r"""
Choosing the way to a determinant

EXAMPLES::

    sage: from sage_forests.linalg.determinants.choice import exact_determinant
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: L = SparseMatrix.from_sage(graphs.CubeGraph(7).laplacian_matrix()[1:, 1:])
    sage: ZZ(exact_determinant(L, definite=True)).factor()
    2^218 * 3^42 * 5^21 * 7
    sage: exact_determinant(L) == L.to_sage().det(algorithm='flint')
    True
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from math import inf, isqrt, prod

from sage.misc.misc_c import prod as balanced_product
from sage.rings.real_mpfi import RealIntervalFieldElement

from ...support import timing
from ...support.choices import chose
from ...support.limits import OutOfReachError
from .. import dense
from ..sparse import SparseMatrix
from . import residues
from .enclosure import Definite, Enclosure
from .general import Certificate
from .planned import Planned
from .probes import cofactor_range, growing_factors

# FLINT takes every determinant for which it is expected to need fewer seconds than this.
FLINT_SECONDS = 0.02

# An interval for a determinant and a way to solve, from a sparse factorisation or from a dense one.
Proof = Enclosure | Certificate
# An estimate of the time that a number of bits of a determinant take.
Seconds = Callable[[int], float]


def flint_seconds(matrix: SparseMatrix) -> float:
    """Estimate the time of FLINT's determinant."""
    bits = matrix.height().bit_length()
    return timing.flint_determinant(matrix.nrows, bits, matrix.entry_count())


def is_small_for_flint(matrix: SparseMatrix) -> bool:
    """Return whether a matrix is so small that nothing else is tried."""
    return flint_seconds(matrix) < FLINT_SECONDS


def _may_be_definite(matrix: SparseMatrix) -> bool:
    """Return whether a square matrix is symmetric, with a positive diagonal."""
    positive = all(column.get(j, 0) > 0 for j, column in enumerate(matrix.columns))
    return positive and matrix.columns == matrix.rows()


def _hadamard_bounds(matrix: SparseMatrix, definite: bool) -> tuple[int, int]:
    if definite:
        return 1, balanced_product([column[j] for j, column in enumerate(matrix.columns)])
    squares = [sum(a * a for a in column.values()) for column in matrix.columns]
    most = isqrt(balanced_product(squares))
    return -most, most


def _plan(matrix: SparseMatrix) -> Planned | None:
    with suppress(OutOfReachError):
        if all(j in column for j, column in enumerate(matrix.columns)):
            return Planned(matrix, matrix.columns == matrix.rows())
    return None


def _probed(matrix: SparseMatrix, proof: Proof, by_primes: Seconds) -> tuple[int, int, int]:
    """Return a divisor of the determinant, with its sign, and two bounds on the quotient."""
    in_flint, divisor = flint_seconds(matrix), 1
    least, most = cofactor_range(proof, 1)

    def cost_without_probes(bits: int) -> float:
        """
        Estimate the time that a number of the unknown bits of the determinant would take without probes.

        Primes take time in proportion to the bits. FLINT cannot use a divisor, so it takes its whole time
        however few bits are still unknown, and that time is shared out among them.
        """
        share = in_flint * bits / most.bit_length()
        # One probe is often enough for a dense matrix, which then needs no plan.
        return min(share, by_primes(bits)) if proof.symmetric or divisor > 1 else share

    for factors in growing_factors(matrix, proof, cost_without_probes):
        least, most = cofactor_range(proof, divisor := prod(factors))
        if least == most:
            break
    return proof.sign * divisor, least, most


def determinant_by_factors(matrix: SparseMatrix, definite: bool = False) -> int | None:
    """
    Choose the engines for a determinant, and return it; or return ``None`` if FLINT alone is quicker.

    A factorisation in doubles gives an interval, probes give a divisor, and primes give the quotient.
    Each of the three is left out where the rest is quicker without it.
    """
    size, in_flint = matrix.nrows, flint_seconds(matrix)
    log = partial(chose, "determinant", size=size, seconds_in_FLINT=in_flint)
    if in_flint < FLINT_SECONDS:
        log("FLINT")
        return None
    try:
        symmetric = Definite(matrix) if definite or _may_be_definite(matrix) else None
    except OutOfReachError:
        if definite:
            raise
        log("FLINT, since the sparse factors would not fit")
        return None
    plan = cache(lambda: symmetric or _plan(matrix))

    def by_primes(bits: int) -> float:
        return residues.seconds_for(planned, bits) if (planned := plan()) else inf

    proof: Proof | None = symmetric.enclosure if symmetric else None
    if proof is None:
        divisor, (least, most) = 1, _hadamard_bounds(matrix, definite)
        in_lapack = timing.dense_enclosure(size)
        is_quick = in_lapack < timing.planning(matrix.entry_count())
        if not definite and (is_quick or in_lapack < by_primes(most.bit_length())):
            proof = Certificate.of(matrix)
    if proof is not None:
        divisor, least, most = _probed(matrix, proof, by_primes)
    bits = (most - least).bit_length()
    kind = "none" if proof is None else "sparse" if proof.symmetric else "dense"
    log = partial(log, interval=kind)
    if not bits:
        log("probes")
        return divisor * least
    seconds, planned = by_primes(bits), plan()
    if seconds > in_flint or planned is None:
        log("FLINT", bits_after_probes=bits, seconds_in_primes=seconds)
        return None
    log("primes", bits_after_probes=bits, seconds_in_primes=seconds)
    cofactor = residues.cofactor_between(planned, divisor, least, most)
    return None if cofactor is None else divisor * cofactor


def exact_determinant(matrix: SparseMatrix, definite: bool = False) -> int:
    """Return the determinant of a square matrix, which may be known to be positive ``definite``."""
    found = determinant_by_factors(matrix, definite)
    return dense.determinant(matrix.to_sage()) if found is None else found


def proof_for(matrix: SparseMatrix) -> Proof | None:
    """Factor any square matrix in doubles, or return ``None`` if that bounds no determinant."""
    try:
        proof = Definite(matrix).enclosure if _may_be_definite(matrix) else None
    except OutOfReachError:  # the caller's elimination may need less memory
        return None
    return proof or Certificate.of(matrix)


def enclosed_determinant(
    matrix: SparseMatrix, bits: int, definite: bool = False
) -> RealIntervalFieldElement | None:
    """
    Return an interval that is accurate to about ``bits`` bits, or ``None`` if FLINT is quicker or doubles
    give no interval.
    """
    log = partial(chose, "interval for a determinant", size=matrix.nrows, bits=bits)
    if is_small_for_flint(matrix):
        log("the exact value, which FLINT has at once")
        return None
    proof = Definite(matrix).enclosure if definite else proof_for(matrix)
    if proof is None:
        log("the exact value, since doubles cannot factor the matrix")
        return None
    if proof.order.relative_diameter() <= 2.0 ** (1 - bits):
        log(f"the {'sparse' if proof.symmetric else 'dense'} factorisation in doubles")
        return proof.sign * proof.order
    log("longer digits" if proof.symmetric else "the exact value, since doubles give too few bits")
    return proof.narrowed(bits) if isinstance(proof, Enclosure) else None
