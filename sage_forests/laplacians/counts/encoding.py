r"""
Polynomial weights as the entries of one matrix

Weights that are multiples of one monomial become integers. So do those with few possible monomials, which Kronecker's
substitution packs into the digits of an integer. All other weights become polynomials in the variables that they use.

EXAMPLES::

    sage: from sage_forests.laplacians.counts.encoding import encoding
    sage: from sage_forests.laplacians.terms import Term
    sage: weight = {(): 1r, ((0r, 1r),): 2r}
    sage: encode, decode = encoding(1r, [Term(weight, {0: 1r}, {0: 1r})], [], ZZ['q'], lambda seconds: None)
    sage: encode(weight), decode(encode(weight), 1, 1)
    (33, 2*q + 1)
"""

from collections.abc import Callable
from math import lcm, prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ...support import timing
from ...support.limits import require_memory
from ...weights.rings import Monomial, from_monomials, monomials
from ..terms import Term, with_weights

# Kronecker's substitution is used up to this number of possible monomials, and up to ten times as many for
# one variable.
_MOST_DIGITS = 4000

Lift = dict[Monomial, Any]
# A function that is told the seconds that an engine still needs. It raises an error if another engine is to take over.
Announce = Callable[[float], None]
# The map from weights to matrix entries, and the map back.
Encoding = tuple[Callable[[Lift], Any], Callable[[Any, int, int], Any]]


def with_integer_weights(terms: list[Term]) -> tuple[list[Term], int]:
    """Return the terms times the common denominator of their coefficients, and that denominator."""
    scale = lcm(*{int(QQ(c).denominator()) for term in terms for c in term.weight.values()})
    integers = ({m: int(c * scale) for m, c in term.weight.items()} for term in terms)
    return with_weights(terms, integers), scale


def encoding(
    size: int, embedded: list[Term], expanded: list[Term], ring: Ring, announce: Announce
) -> Encoding:
    """
    Return the map from embedded weights to matrix entries, and the map back into ``ring``.

    The map back takes a value that is homogeneous in the entries, its degree in them, and an integer to divide
    by. If the entries will be long integers, ``announce`` is first told the time that their determinant needs.
    """
    used = {monomial for term in embedded for monomial in term.weight}
    if len(used) <= 1:
        common = from_monomials(ring, [(m, 1) for m in used]) if any(used) else ring.one()
        powers: dict[tuple[int, int], Any] = {}

        def times_power(value: int, count: int, divisor: int) -> RingElement:
            if (value, count) not in powers:
                powers[value, count] = ring(QQ((value, divisor))) * common**count
            return powers[value, count]

        return lambda lift: sum(lift.values()), times_power

    degrees: dict[int, list[int]] = {}
    for term in embedded:
        for k in {k for monomial in term.weight for k, _ in monomial}:
            degrees.setdefault(k, []).append(max(dict(m).get(k, 0) for m in term.weight))
    # Each term of a determinant is a product of `size` different weights.
    radices = {k: 1 + sum(sorted(found)[-size:]) for k, found in degrees.items()}
    if prod(radices.values()) <= _MOST_DIGITS * (1 if len(radices) > 1 else 10):
        bound = _coefficient_bound(size, embedded, expanded)
        announce(timing.packed_determinant(size, prod(radices.values()) * bound.bit_length()))
        return _digit_encoding(radices, bound, ring)
    shared = sorted(radices)
    work = PolynomialRing(QQ, len(shared), "s")

    def to_work_ring(lift: Lift) -> RingElement:
        renamed = ((tuple((shared.index(k), e) for k, e in m), c) for m, c in lift.items())
        return from_monomials(work, renamed)

    def from_work_ring(value: RingElement, count: int, divisor: int) -> RingElement:
        found = monomials(work(value) / divisor).items()
        return from_monomials(ring, ((tuple((shared[k], e) for k, e in m), c) for m, c in found))

    return to_work_ring, from_work_ring


def _coefficient_bound(size: int, embedded: list[Term], expanded: list[Term]) -> int:
    """Bound the coefficients of the determinant by the product of the absolute row sums."""
    sums = [0] * size
    norms = [sum(map(abs, term.weight.values())) for term in embedded] + [1] * len(expanded)
    for norm, term in zip(norms, embedded + expanded, strict=True):
        row_sum = norm * sum(map(abs, term.right.values()))
        for i, entry in term.left.items():
            sums[i] += abs(entry) * row_sum
    return prod(sums)


def _digit_encoding(radices: dict[int, int], bound: int, ring: Ring) -> Encoding:
    """Kronecker's substitution: each monomial is one balanced digit of an integer."""
    bits = bound.bit_length() + 2
    strides, digit_count = {}, 1
    for k, radix in radices.items():
        strides[k], digit_count = digit_count, digit_count * radix
    half = 1 << (bits - 1)
    offset = half * ((1 << (bits * digit_count)) - 1) // ((1 << bits) - 1)
    require_memory(bits * digit_count, "this polynomial")

    def pack(lift: Lift) -> int:
        return sum(c << (bits * sum(strides[k] * e for k, e in m)) for m, c in lift.items())

    def unpack(value: int, count: int, divisor: int) -> RingElement:
        digits = enumerate(ZZ(value + offset).digits(1 << bits))
        found = {place: (digit - half) / divisor for place, digit in digits if digit != half}
        powers = (tuple((k, place // strides[k] % radices[k]) for k in radices) for place in found)
        return from_monomials(ring, zip(powers, found.values(), strict=True))

    return pack, unpack
