r"""
Determinants of weighted sums of rank-one matrices

Every Laplacian here is a sum `\sum_k t_k a_k b_k^T`, with integer vectors `a_k`, `b_k` and weights `t_k` in
some ring. A weight with an indeterminate of its own, or nearly so, is *expanded*, at a cost that follows the
size of the answer. The other weights are *embedded* in one matrix. That is quickest for small inputs, and for
polynomials that have few of the exponents that their degrees allow. But the minors swell as the elimination
goes on, so each step first estimates what is left, and gives way to interpolation as soon as that is quicker.

EXAMPLES::

    sage: from sage_forests.laplacians.counts.determinant import Term, determinant
    sage: R.<a, b> = GF(5)[]
    sage: e, f, g = {0: int(1)}, {1: int(1)}, {0: int(1), 1: int(2)}
    sage: determinant(2, [Term(a, e, e), Term(b, f, f), Term(R(1), g, g)], R)
    a*b - a + b
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from random import Random
from typing import Any

from numpy.typing import NDArray
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ...linalg import dense
from ...linalg.sparse import SparseMatrix
from ...support import timing
from ...support.choices import chose
from ...support.limits import require_memory
from ...support.progress import report
from ...support.signals import check_interrupts
from ...weights import rings
from ...weights.rings import for_each_distinct, gaussian_field, is_polynomial_ring, variables_of
from ..opaque import forked_if_long, seconds_in_ring
from ..terms import Term, entries_of, integer_matrix, with_weights
from .encoding import Announce, Lift, encoding, with_integer_weights
from .expansion import Expansion, bareiss_step, object_array, seconds_for_step
from .interpolation import Interpolation
from .numeric import over_gaussians, over_rationals, sages_determinant

# An indeterminate that occurs in at most this number of weights is private to them, and those weights are expanded.
_FEW_USES = 2
# A weight that is no polynomial with rational coefficients can only be expanded. With more such weights
# than this, another engine is sought.
_MOST_OPAQUE_WEIGHTS = 10
# The most terms of a common denominator that is cleared.
_LONGEST_DENOMINATOR = 32
# The bits of a random base point for the expansion. A nonzero polynomial of degree below 2^10 vanishes
# there with probability below 2^-104, and no machine can hold 2^40 such polynomials.
_BASE_POINT_BITS = 114
# Interpolation is not considered while the expansion needs fewer seconds than this.
_WORTH_A_PLAN = 0.01
Terms = list[Term]


class _OvertakenError(Exception):
    """The expansion was given up, since interpolation is quicker."""


def private_weights(weights: Sequence[RingElement], uses: int = _FEW_USES) -> list[bool]:
    """Return, for each weight, whether one of its indeterminates is in at most ``uses`` weights."""
    distinct = {id(weight): weight for weight in weights}
    variables = {key: variables_of(weight) for key, weight in distinct.items()}
    tally = Counter(v for weight in weights for v in variables[id(weight)])
    return [any(tally[v] <= uses for v in variables[id(weight)]) for weight in weights]


def _lift(weight: RingElement) -> Lift | None:
    lift = {monomial: rings.rational_lift(c) for monomial, c in rings.monomials(weight).items()}
    return None if any(c is None for c in lift.values()) else {m: c for m, c in lift.items() if c}


def determinant(
    size: int, terms: Sequence[Term], ring: Ring, rounded_in: Ring | None = None
) -> RingElement:
    """
    Return the determinant of the sum of the terms, whose weights are in ``ring``.

    If the caller will round the result in the floating-point field ``rounded_in``, any number that rounds
    to the same value may be returned.
    """
    if size == 0:
        return ring.one()
    lifts = {key: _lift(w) for key, w in {id(t.weight): t.weight for t in terms}.items()}
    terms = [term for term in terms if lifts[id(term.weight)] != {} and term.left]
    own_lifts = [lifts[id(term.weight)] for term in terms]
    log = partial(chose, "weighted determinant", size=size, terms=len(terms), ring=ring)
    if all(lift is not None and lift.keys() == {()} for lift in own_lifts):
        log("fractions")
        numbers = (rings.rational_lift(term.weight) for term in terms)
        return ring(over_rationals(size, with_weights(terms, numbers)))
    private = private_weights([term.weight for term in terms])
    if own_lifts.count(None) > _MOST_OPAQUE_WEIGHTS:
        if ring is gaussian_field():
            log("complex balls or primes")
            return over_gaussians(size, terms, rounded_in)
        # With one indeterminate that all share, Sage's determinant is ten times as quick.
        is_gaussian = is_polynomial_ring(ring) and ring.base_ring() is gaussian_field()
        if is_gaussian and (ring.ngens() > 1 or any(private)):
            log("a variable for i")
            return _with_a_variable_for_i(size, terms, ring)
        if (found := _without_denominators(size, terms, ring)) is not None:
            return found
        if not any(private):
            log("Sage's determinant")
            seconds = seconds_in_ring(size, [term.weight for term in terms], ring)
            return forked_if_long(lambda: sages_determinant(size, terms, ring), seconds, ring)
    expanded, embedded, lifted = [], [], with_weights(terms, own_lifts)
    for term, lift, is_private in zip(terms, lifted, private, strict=True):
        if is_private or lift.weight is None:
            expanded.append(term)
        else:
            embedded.append(lift)
    # Expanding the weights row by row keeps the number of parts small while their matrices are still large.
    expanded.sort(key=lambda term: min(term.left))
    log("expansion", expanded_weights=len(expanded))
    interpolation = cache(lambda: Interpolation(size, lifted))

    def announce(seconds: float) -> None:
        is_possible = seconds > _WORTH_A_PLAN and None not in own_lifts
        if is_possible and interpolation().is_quicker_than(seconds):
            raise _OvertakenError

    with suppress(_OvertakenError):
        return _expand(size, embedded, expanded, ring, announce)
    log("interpolation", points=interpolation().exponents.count, seconds=interpolation().seconds)
    return interpolation().determinant(ring)


def _expand(
    size: int, embedded: Terms, expanded: Terms, ring: Ring, announce: Announce
) -> RingElement:
    symmetric = all(term.left == term.right for term in embedded + expanded)
    # With symmetric terms and positive coefficients nothing cancels, so a part that vanishes at a positive
    # point is zero.
    positive = symmetric and all(c > 0 for term in embedded for c in term.weight.values())
    embedded, scale = with_integer_weights(embedded)
    encode, decode = encoding(size, embedded, expanded, ring, announce)
    rng = Random()
    base_point = [1 if positive else rng.getrandbits(_BASE_POINT_BITS) for _ in expanded]
    terms = with_weights(embedded + expanded, [*(encode(t.weight) for t in embedded), *base_point])
    if any(not isinstance(term.weight, int) for term in terms):
        # A long elimination is forked, so that Ctrl-C can end it. It may go on to plan an interpolation, which
        # calls LAPACK.
        bordering = partial(_polynomial_bordering, size, terms, expanded, announce)
        value, bordered = forked_if_long(bordering, seconds_in_ring(size, [], QQ), QQ, lapack=True)
    elif expanded:
        value, bordered = _integer_bordering(size, terms, expanded)
    else:
        value, bordered = int(over_rationals(size, terms)), object_array([], 0)
    if value == 0:
        return ring.zero()
    expansion = Expansion(value, bordered, base_point, announce)
    parts = []
    for coefficient, degree in zip(expansion.coefficients, expansion.degrees.tolist(), strict=True):
        check_interrupts()
        parts.append(decode(coefficient, size - degree, scale ** (size - degree)))
    return expansion.assemble(parts, [term.weight for term in expanded])


def _without_denominators(size: int, terms: list[Term], ring: Ring) -> RingElement | None:
    """
    Return a determinant of Laurent polynomials or of fractions from one of polynomials, which has faster
    engines. Return ``None`` if the common denominator is long, or would spoil a private indeterminate.
    """
    if isinstance(ring, LaurentPolynomialRing_generic):
        polynomials = ring.polynomial_ring()
    else:
        polynomials = ring.ring() if isinstance(ring, FractionField_generic) else ring
    if polynomials is ring or not is_polynomial_ring(polynomials):
        return None
    if not QQ.has_coerce_map_from(polynomials.base_ring()):
        return None
    fractions = for_each_distinct(polynomials.fraction_field(), [term.weight for term in terms])
    uses, common = Counter(v for w in fractions for v in variables_of(w)), polynomials.one()
    for below in dict.fromkeys(w.denominator() for w in fractions):
        common = common.lcm(below)
        is_private = any(uses[v] <= _FEW_USES for v in below.variables())
        if is_private or common.number_of_terms() > _LONGEST_DENOMINATOR:
            return None
    weights = for_each_distinct(lambda w: w.numerator() * (common // w.denominator()), fractions)
    value = determinant(size, with_weights(terms, weights), polynomials)
    in_fractions = common.number_of_terms() > 1
    seconds = timing.polynomial_elimination(1, value.number_of_terms(), in_fractions)
    return forked_if_long(lambda: ring(value) * ring(common) ** -size, seconds, ring)


def _with_a_variable_for_i(size: int, terms: list[Term], ring: Ring) -> RingElement:
    """
    Return a determinant of polynomials over the Gaussian rationals, by treating `i` as one more variable
    over the rationals, where there are fast engines.
    """
    last = ring.ngens()
    work = PolynomialRing(QQ, last + 1, "s")

    def forth(weight: RingElement) -> RingElement:
        given = rings.monomials(weight).items()
        parts = (((*m, (last, k)), c[k]) for m, c in given for k in (0, 1))
        return rings.from_monomials(work, parts)

    weights, found = for_each_distinct(forth, [term.weight for term in terms]), dict[Any, Any]()
    value = determinant(size, with_weights(terms, weights), work)
    for monomial, c in rings.monomials(value).items():
        rest = tuple(pair for pair in monomial if pair[0] != last)
        found[rest] = found.get(rest, 0) + c * gaussian_field().gen() ** dict(monomial).get(last, 0)
    return rings.from_monomials(ring, found.items())


def _integer_bordering(size: int, terms: Terms, expanded: Terms) -> tuple[int, NDArray | None]:
    r"""
    Return the determinant of the terms, and the matrix of the numbers `b_i^T \operatorname{adj} a_j` for
    the expanded terms.
    """
    require_memory(100 * len(expanded) ** 2, "this polynomial")
    matrix = integer_matrix(size, terms).to_sage()
    value = dense.determinant(matrix)
    if value == 0:
        return 0, None
    left = SparseMatrix(size, [term.left for term in expanded]).to_sage()
    right = SparseMatrix(size, [term.right for term in expanded]).to_sage()
    solved = dense.reduced_echelon_form(matrix.augment(left))[:, size:]
    products = right.transpose() * (solved * value).change_ring(ZZ)
    return value, object_array([list(map(int, row)) for row in products.rows()], len(expanded))


def _polynomial_bordering(
    size: int, terms: Terms, expanded: Terms, announce: Announce
) -> tuple[RingElement, NDArray | None]:
    """Do what :func:`_integer_bordering` does, by eliminating in the bordered matrix."""
    work = next(term.weight.parent() for term in terms if not isinstance(term.weight, int))
    entries = entries_of(size, terms)
    for k, term in enumerate(expanded, size):
        entries.update({(i, k): a for i, a in term.left.items()})
        entries.update({(k, j): -b for j, b in term.right.items()})
    places = range(size + len(expanded))
    require_memory(500 * len(places) ** 2, "this polynomial")
    rows = [[work(entries.get((i, j), 0)) for j in places] for i in places]
    block = object_array(rows, len(places))
    # A row that the pivot's column misses is only scaled. That is put off, so each row has its own divisor.
    divisors = object_array([[work.one()] * len(places)], len(places))[0]
    pivot = divisors[:1].copy()
    for remaining in range(size, 0, -1):
        lengths = [(a.number_of_terms(), i) for i, a in enumerate(block[:remaining, 0]) if a]
        if not lengths:
            return 0, None
        if row := min(lengths)[1]:
            block[0], block[row] = block[row].copy(), -block[0]
            divisors[[0, row]] = divisors[[row, 0]]
        if divisors[0] is not pivot[0]:
            block[0] = block[0] * pivot // divisors[:1]
        met = [i for i, a in enumerate(block[:, 0]) if a]
        report("eliminating", 1 - remaining / size)
        announce(seconds_for_step(block[None, met]) * (remaining + len(expanded)))
        block[met[1:], 1:] = bareiss_step(block[None, met], divisors[None, met[1:]])[0]
        pivot = divisors[met] = block[:1, 0]
        block, divisors = block[1:, 1:], divisors[1:]
    late = [i for i, divisor in enumerate(divisors) if divisor is not pivot[0]]
    block[late] = block[late] * pivot // divisors[late, None]
    return pivot[0], block
