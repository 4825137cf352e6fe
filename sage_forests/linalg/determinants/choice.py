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

from math import prod

from sage.misc.misc_c import prod as balanced_product
from sage.rings.real_mpfi import RealIntervalFieldElement

from ...support.limits import OutOfReachError
from .. import dense
from ..sparse import SparseMatrix
from . import residues
from .enclosure import Definite, Enclosure
from .general import Certificate
from .probes import cofactor_range, sections

# FLINT is asked wherever it is expected to answer within so many seconds.
FLINT_SECONDS = 0.02


def flint_seconds(matrix: SparseMatrix) -> float:
    """Estimate the time of FLINT's determinant."""
    return dense.determinant_seconds(matrix.nrows, matrix.height().bit_length())


def suits_flint(matrix: SparseMatrix) -> bool:
    """Return whether a matrix is so small that nothing else is tried."""
    return flint_seconds(matrix) < FLINT_SECONDS


def _may_be_definite(matrix: SparseMatrix) -> bool:
    """Return whether a square matrix is symmetric, with a positive diagonal."""
    positive = all(column.get(j, 0) > 0 for j, column in enumerate(matrix.columns))
    return positive and matrix.columns == matrix.rows()


def factorised(definite: Definite) -> int:
    """Return a positive definite determinant: a divisor from probes, and the cofactor from primes."""
    matrix, divisor, in_flint = definite.matrix, 1, flint_seconds(definite.matrix)

    def price(bits: int) -> float:
        return residues.seconds_for(definite, bits)

    if (proof := definite.enclosure) is None:  # Hadamard's bound remains
        least, most = 1, balanced_product([column[j] for j, column in enumerate(matrix.columns)])
    else:
        least, most = cofactor_range(proof, 1)
        for factors in sections(matrix, proof, price):
            least, most = cofactor_range(proof, divisor := prod(factors))
            if least == most:
                break
    if price((most - least).bit_length()) > in_flint:  # a small matrix with long entries
        return dense.determinant(matrix.to_sage())
    return divisor * residues.cofactor_between(definite, divisor, least, most)


def definite_determinant(matrix: SparseMatrix) -> int:
    """Choose the engine for a matrix that is known to be positive definite."""
    return (
        dense.determinant(matrix.to_sage()) if suits_flint(matrix) else factorised(Definite(matrix))
    )


def proof_for(matrix: SparseMatrix) -> Enclosure | Certificate | None:
    """Return what a factorisation in doubles proves of any square matrix."""
    try:
        proof = Definite(matrix).enclosure if _may_be_definite(matrix) else None
    except OutOfReachError:  # unit pivots may still get through
        return None
    return proof or Certificate.of(matrix)


def probed_determinant(matrix: SparseMatrix) -> int | None:
    """Return any determinant from floating point, or ``None`` where FLINT is expected to be quicker."""
    proof = None if suits_flint(matrix) else proof_for(matrix)
    if isinstance(proof, Enclosure):
        return factorised(proof.definite)
    if proof is not None:
        rate = flint_seconds(matrix) / cofactor_range(proof, 1)[1].bit_length()
        for factors in sections(matrix, proof, lambda bits: rate * bits):
            least, most = cofactor_range(proof, prod(factors))
            if least == most:
                return proof.sign * prod(factors) * least
    return None


def general_determinant(matrix: SparseMatrix) -> int:
    """Choose the engine for any square matrix."""
    found = probed_determinant(matrix)
    return dense.determinant(matrix.to_sage()) if found is None else found


def enclosed_determinant(
    matrix: SparseMatrix, bits: int, definite: bool = False
) -> RealIntervalFieldElement | None:
    """Return an interval with about so many bits, or ``None`` if floating point gives none."""
    proof = Definite(matrix).enclosure if definite else proof_for(matrix)
    if proof is None:
        return None
    if proof.order.relative_diameter() <= 2.0 ** (1 - bits):
        return proof.sign * proof.order
    return proof.narrowed(bits) if isinstance(proof, Enclosure) else None
