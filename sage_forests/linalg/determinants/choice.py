r"""
Choosing the way to a determinant

EXAMPLES::

    sage: from sage_forests.linalg.determinants.choice import definite_determinant, general_determinant
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: L = SparseMatrix.from_sage(graphs.CubeGraph(7).laplacian_matrix()[1:, 1:])
    sage: ZZ(definite_determinant(L)).factor()
    2^218 * 3^42 * 5^21 * 7
    sage: general_determinant(L) == definite_determinant(L)
    True
"""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from math import inf, isqrt, prod

from sage.misc.misc_c import prod as balanced_product
from sage.rings.real_mpfi import RealIntervalFieldElement

from ...support.limits import OutOfReachError
from .. import dense
from ..sparse import SparseMatrix
from . import residues
from .enclosure import Definite, Enclosure
from .general import Certificate
from .planned import Planned
from .probes import cofactor_range, sections

# FLINT is asked wherever it is expected to answer within so many seconds.
FLINT_SECONDS = 0.02

Proof = Enclosure | Certificate


def flint_seconds(matrix: SparseMatrix) -> float:
    """Estimate the time of FLINT's determinant."""
    return dense.determinant_seconds(
        matrix.nrows, matrix.height().bit_length(), matrix.entry_count()
    )


def suits_flint(matrix: SparseMatrix) -> bool:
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


def factorised(matrix: SparseMatrix, proof: Proof | None, definite: Definite | None) -> int | None:
    """Return a divisor from probes times the cofactor from primes; ``None`` leaves the matrix to FLINT."""
    in_flint, divisor = flint_seconds(matrix), 1
    least, most = cofactor_range(proof, 1) if proof else _hadamard_bounds(matrix, bool(definite))

    @cache
    def planned() -> Planned | None:
        with suppress(OutOfReachError):
            if definite or all(j in column for j, column in enumerate(matrix.columns)):
                return definite or Planned(matrix, matrix.columns == matrix.rows())
        return None

    def by_primes(bits: int) -> float:
        return residues.seconds_for(plan, bits) if (plan := planned()) else inf

    def price(bits: int) -> float:
        """FLINT would start from nothing, so what is missing is worth all of its time."""
        share = in_flint * bits / most.bit_length()
        # One probe is often enough for a dense matrix, which then needs no plan.
        return min(share, by_primes(bits)) if definite or divisor > 1 else share

    if proof:
        for factors in sections(matrix, proof, price):
            least, most = cofactor_range(proof, divisor := prod(factors))
            if least == most:
                return proof.sign * divisor * least
        divisor *= proof.sign
    if by_primes((most - least).bit_length()) > in_flint or not (plan := planned()):
        return None
    cofactor = residues.cofactor_between(plan, divisor, least, most)
    return None if cofactor is None else divisor * cofactor


def definite_determinant(matrix: SparseMatrix) -> int:
    """Choose the engine for a matrix that is known to be positive definite."""
    if suits_flint(matrix):
        return dense.determinant(matrix.to_sage())
    definite = Definite(matrix)
    return factorised(matrix, definite.enclosure, definite) or dense.determinant(matrix.to_sage())


def proof_for(matrix: SparseMatrix) -> Proof | None:
    """Return what a factorisation in doubles proves of any square matrix."""
    try:
        proof = Definite(matrix).enclosure if _may_be_definite(matrix) else None
    except OutOfReachError:  # unit pivots may still get through
        return None
    return proof or Certificate.of(matrix)


def probed_determinant(matrix: SparseMatrix, unproved: bool = False) -> int | None:
    """Return any determinant, or ``None``. One that doubles prove nothing of is tried only if ``unproved``."""
    if suits_flint(matrix) or not ((proof := proof_for(matrix)) or unproved):
        return None
    return factorised(matrix, proof, proof.definite if isinstance(proof, Enclosure) else None)


def general_determinant(matrix: SparseMatrix) -> int:
    """Choose the engine for any square matrix."""
    return probed_determinant(matrix, unproved=True) or dense.determinant(matrix.to_sage())


def enclosed_determinant(
    matrix: SparseMatrix, bits: int, definite: bool = False
) -> RealIntervalFieldElement | None:
    """Return an interval with about so many bits, or ``None`` if FLINT is quicker or doubles give none."""
    if suits_flint(matrix):
        return None
    proof = Definite(matrix).enclosure if definite else proof_for(matrix)
    if proof is None:
        return None
    if proof.order.relative_diameter() <= 2.0 ** (1 - bits):
        return proof.sign * proof.order
    return proof.narrowed(bits) if isinstance(proof, Enclosure) else None
