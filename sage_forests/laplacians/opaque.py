r"""
Long steps in Sage's own arithmetic

Ctrl-C is :mod:`held back <sage_forests.support.signals>` while Singular computes, and is heard between the
steps of the package's own loops. But Sage's determinant, its solver and its powers are single steps of any
length. One that may be long is made in a forked copy of the process, which Ctrl-C can end.

EXAMPLES::

    sage: from sage_forests.laplacians.opaque import seconds_in_ring
    sage: R.<a, b, c> = QQ[]
    sage: seconds_in_ring(3r, [a, b, a + c], R) < 0.01 < seconds_in_ring(30r, [a, b, a + c], R)
    True
"""

import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import comb, inf, prod
from typing import Any

import numpy as np
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ..support import timing
from ..support.interrupts import SECONDS_WORTH_A_FORK, interruptibly
from ..support.signals import interrupts_allowed
from ..weights.floats import may_call_singular
from ..weights.rings import is_polynomial_ring

# From this size on, a matrix is taken to need long in any ring. Ctrl-C within PARI can crash Sage too.
_SIZE_WORTH_A_FORK = 14
# From this number of terms on, one product with a weight may be long.
_LONG_WEIGHT = 30


def _exponents(polynomial: RingElement) -> list[tuple[int, ...]]:
    return [tuple(e) if hasattr(e, "__len__") else (e,) for e in polynomial.exponents()]


def most_terms(factors: int, weights: Sequence[RingElement]) -> float:
    """Bound the terms of a sum of products of some weights, above and below the bar of a fraction."""
    ring, distinct = weights[0].parent(), list({id(w): w for w in weights}.values())
    below: list[RingElement] = []
    if isinstance(ring, FractionField_generic):
        below = list({w.denominator() for w in distinct} - {1})
        ring, distinct = ring.ring(), [w.numerator() for w in distinct]
    if not is_polynomial_ring(ring) and not isinstance(ring, LaurentPolynomialRing_generic):
        return inf if may_call_singular(ring) and factors > 4 else 1
    above = [e for polynomial in distinct for e in _exponents(polynomial)]
    divisors = list(map(_exponents, below))
    # A term is a choice of monomials, and is also a monomial of bounded degree.
    choices, degree = comb(len(set(above)) + factors, factors), 0
    for count, own in ((factors, above), *((1, own) for own in divisors)):
        degree += count * max((sum(map(abs, e)) for e in own), default=0)
    is_nested, choices = may_call_singular(ring.base_ring()), choices * prod(map(len, divisors))
    inner = [c for p in distinct for c in p.coefficients()] if is_nested else []
    bound = min(choices, comb(degree + ring.ngens(), degree), 10**100)
    return bound * (most_terms(factors, inner) if inner else 1)


def seconds_in_ring(size: int, weights: Sequence[RingElement], ring: Ring) -> float:
    """Estimate the time of an elimination in a ring, on a matrix whose entries are combinations of the weights."""
    if size >= _SIZE_WORTH_A_FORK:
        return inf
    terms = most_terms(size, weights) if weights else 0
    return timing.polynomial_elimination(size, terms, isinstance(ring, FractionField_generic))


def seconds_in_products(factors: int, weights: Sequence[RingElement]) -> float:
    """Estimate the longest single step in multiplying some weights. With short weights, each step is short."""
    if not weights or not may_call_singular(weights[0].parent()):
        return 0
    longest = max(most_terms(1, [weight]) for weight in {id(w): w for w in weights}.values())
    if longest < _LONG_WEIGHT:
        return 0
    return timing.polynomial_products(np.array([float(longest * most_terms(factors, weights))]))


def forked_if_long(
    compute: Callable[[], Any], seconds: float, ring: Ring, lapack: bool = False
) -> Any:
    """Return ``compute()``, which is in ``ring``, from a forked process if it may take many ``seconds``."""
    if seconds < SECONDS_WORTH_A_FORK:
        return compute()
    if is_polynomial_ring(ring) and ring.ngens() > 1 and "libsingular" not in type(ring).__name__:
        # Sage sends these polynomials to a Singular in another process. A copy must not share that process,
        # and Ctrl-C does it no harm.
        with interrupts_allowed():
            return compute()
    comes_back = False
    with suppress(Exception):
        comes_back = pickle.loads(pickle.dumps(ring.one())).parent() is ring
    return interruptibly(compute, seconds if comes_back else 0, lapack)
