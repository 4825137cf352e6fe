r"""
Characteristic polynomials of Gram matrices

Small blocks go to FLINT. For a large one the minimal polynomial comes from
:mod:`~sage_forests.linalg.krylov`. Since the matrix is symmetric, only the multiplicities are then
missing, and the traces of a few powers modulo a single prime determine them.

EXAMPLES::

    sage: from sage_forests.linalg.charpoly import gram_charpoly
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(graphs.CubeGraph(7).incidence_matrix(oriented=True))
    sage: sorted(gram_charpoly(A).roots())
    [(0, 1), (2, 7), (4, 21), (6, 35), (8, 35), (10, 21), (12, 7), (14, 1)]
"""

from collections import Counter

from sage.libs.pari import pari
from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.ring import Ring

from ..support.choices import chose
from .elimination import Elimination
from .krylov import SymmetricOperator
from .products import dense_gram_matrix
from .sparse import SparseMatrix

# FLINT wins below this size.
KRYLOV_SIZE = 90
# The number of random start vectors that are tried before FLINT takes over.
_ATTEMPTS = 4


def gram_charpoly(factor: SparseMatrix) -> Polynomial:
    """Return the characteristic polynomial of `A A^T`, in the variable ``x``."""
    ring = PolynomialRing(ZZ, "x")
    parts = Counter(_block_charpoly(block, ring) for block in factor.blocks())
    product = prod((part**count for part, count in parts.items()), ring.one())
    return product.shift(factor.nrows - product.degree())


def shifted_determinant(characteristic: Polynomial) -> Polynomial:
    r"""Return `\det(L + x)`, the polynomial of Theorem 19 of [BK2016]_, given `\det(x - L)`."""
    ring, degree = characteristic.parent(), characteristic.degree()
    return ring([-a if (degree - k) % 2 else a for k, a in enumerate(characteristic)])


def _block_charpoly(block: SparseMatrix, ring: Ring) -> Polynomial:
    # The two Gram matrices have the same nonzero eigenvalues.
    if block.nrows > block.ncols:
        block = block.transpose()
    if block.nrows >= KRYLOV_SIZE and SymmetricOperator.fits(block):
        chose("characteristic polynomial", "Lanczos modulo primes", size=block.nrows)
        operator = SymmetricOperator(block)
        operator.require_room()
        for _ in range(_ATTEMPTS):
            coefficients = operator.minimal_polynomial()
            if coefficients is not None:
                return _with_multiplicities(ring(coefficients), operator, block)
    chose("characteristic polynomial", "FLINT", size=block.nrows)
    return ring(dense_gram_matrix(block).charpoly(algorithm="flint"))


def _with_multiplicities(
    minimal: Polynomial, operator: SymmetricOperator, block: SparseMatrix
) -> Polynomial:
    """Return the characteristic polynomial, given the minimal one."""
    excess = operator.size - minimal.degree()
    if minimal[0] == 0 and min(excess, minimal.degree()) > max(4, operator.size // 50):
        # The rank is cheaper than the traces that would count the zero eigenvalues.
        excess -= operator.size - Elimination(block).rank - 1
    if excess == 0:
        return minimal.shift(operator.size - minimal.degree())
    while True:
        prime = operator.primes(1)[0]
        reduced = minimal.change_ring(GF(prime))
        # Distinct eigenvalues must stay distinct, and no nonzero one may pass for 0.
        keeps_zero_apart = reduced.valuation() == minimal.valuation()
        if keeps_zero_apart and reduced.gcd(reduced.derivative()) == 1:
            break
    classes = _repeated_roots(reduced, operator, excess).squarefree_decomposition()
    factors = [factor for factor, _ in classes]
    simple = reduced // prod(factors)
    if simple.degree() > 0:
        factors.append(simple)
    lifts = _lift_factors(minimal, factors, prime)
    product = prod((lift**k for lift, (_, k) in zip(lifts, classes, strict=False)), minimal)
    return product.shift(operator.size - product.degree())


def _repeated_roots(minimal: Polynomial, operator: SymmetricOperator, excess: int) -> Polynomial:
    """Return, modulo a prime, the characteristic polynomial divided by the minimal one, without its roots at 0."""
    ring, degree = minimal.parent(), minimal.degree()
    count = min(excess + 1, degree)
    traces = ring(operator.power_sums(count, int(ring.characteristic())))
    # The minimal polynomial is a recurrence for the traces, and its derivative gives the power sums of its own roots.
    denominator = minimal.reverse(degree)
    numerator = (traces * denominator).truncate(count) - minimal.derivative().reverse(degree - 1)
    power_sums = (numerator * denominator.inverse_series_trunc(excess + 1)).truncate(excess + 1)
    logarithm = -power_sums.shift(-1).integral()
    # Newton's identities, as an exponential whose precision doubles.
    series, precision = ring.one(), 1
    while precision <= excess:
        precision = min(2 * precision, excess + 1)
        ratio = series.derivative() * series.inverse_series_trunc(precision)
        correction = 1 + logarithm - ratio.truncate(precision).integral()
        series = (series * correction).truncate(precision)
    return series.reverse()


def _lift_factors(whole: Polynomial, factors: list[Polynomial], prime: int) -> list[Polynomial]:
    """Return the integer factors of a ``whole`` polynomial that reduce to the coprime ``factors``."""
    if len(factors) == 1:
        return [whole]
    # With roots that are not negative, no factor has a coefficient above the value at -1.
    exponent = (2 * abs(whole(-1))).exact_log(prime) + 1
    modulus, ring = ZZ(prime) ** exponent, whole.parent()
    lifts = pari(whole).polhensellift([f.change_ring(ZZ) for f in factors], prime, exponent)
    return [ring([ZZ(a.Mod(modulus).centerlift()) for a in lift.Vecrev()]) for lift in lifts]
