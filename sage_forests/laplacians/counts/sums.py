r"""
The three generating functions: of the spanning forests, of the rooted ones, and of the directed trees

Each says which determinant it is, and :mod:`~sage_forests.laplacians.counts.choice` says in which arithmetic
that is taken. There are two short cuts. A symbolic tree number is summed forest by forest if the forests are few,
or if each face has its own indeterminate. An enumerator comes from the characteristic polynomial if all roots
have one weight that is no fraction, or if the eigenvalues are few.

EXAMPLES:

Example 22 of [BK2016]_::

    sage: from sage_forests import forest_complexes
    sage: X = forest_complexes.Bipyramid()
    sage: X.rooted_forest_enumerator(polygen(ZZ)).factor()
    (x + 3)^2 * (x + 5)^3 * x^4
    sage: X.tree_number()
    15
"""

from collections import Counter
from functools import cached_property
from math import comb, prod
from typing import TypeAlias

from sage.misc.misc_c import prod as balanced_product
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.element import RingElement

from ...bases.orbits import OrbitSearch, SearchPlan
from ...boundary.labelled import Boundary
from ...linalg.charpoly import gram_charpoly, shifted_determinant
from ...linalg.determinants.eigenvalues import prefers_polynomial
from ...linalg.determinants.fractions import balanced_sum, small_multiples
from ...linalg.determinants.gram import BasisSum
from ...linalg.elimination import Elimination
from ...linalg.sparse import SparseMatrix
from ...support import timing
from ...support.choices import chose
from ...support.interrupts import SECONDS_WORTH_A_FORK
from ...support.limits import collector_paused, require_memory
from ...support.signals import check_interrupts, interrupts_allowed
from ...weights import rings
from ...weights.exact import ExactWeights
from ...weights.rings import all_equal, rational_lift, rational_lifts
from ..opaque import forked_if_long, most_terms
from ..terms import Term, face_terms, integer_matrix, rooted_terms, terms_on, with_weights
from .determinant import determinant, private_weights
from .numeric import in_intervals

# The memory of one term of a polynomial, apart from its exponents.
_BYTES_PER_MONOMIAL = 300


class TreeNumber:
    """
    A ``factor`` times the sum, over the spanning forests, of the squared torsion times the weights.

    This is Corollary 21 of [BK2016]_ with the weights of Remark 20. The factor is the square that a root contributes.
    """

    def __init__(self, boundary: Boundary, factor: int) -> None:
        self._boundary, self.factor, self.bases = boundary, factor, boundary.basis_sum()
        self.degree = self.bases.rank

    def exact(self, weights: ExactWeights, rounded_in: Ring) -> RingElement:
        """Return the exact value, or a number that rounds to the same value in the ring ``rounded_in``."""
        values, ring, bases, factor = weights.faces, weights.ring, self.bases, self.factor
        rank = bases.rank
        if not values or not rank:
            return ring(factor)
        if all_equal(values):
            seconds = timing.building_a_polynomial(int(min(most_terms(rank, values[:1]), 1e100)))
            return factor * bases.plain() * forked_if_long(lambda: values[0] ** rank, seconds, ring)
        if (lifts := rational_lifts(values)) is not None:
            return factor * ring(bases.exact(lifts))
        elimination, count = self._boundary.elimination, bases.plain()
        most_bases = min(count // prod(elimination.torsion) ** 2, comb(len(values), rank))
        lists = most_bases <= rank**2 or all(private_weights(values, uses=1))
        engine = "a term for each forest" if lists else "a determinant"
        chose("tree number with symbolic weights", engine, rank=rank, most_forests=most_bases)
        if lists:
            bytes_each = _BYTES_PER_MONOMIAL + len(values)
            require_memory(bytes_each * most_bases, "a polynomial with a term for each forest")
            return factor * _sum_over_bases(elimination, values, ring)
        # The maximal minors of a basis of the row lattice are the torsion orders.
        columns = elimination.row_lattice().columns
        terms = [Term(y, c, c) for y, c in zip(values, columns, strict=True)]
        # The factor goes into the determinant, because a result that is only right after rounding must not
        # be multiplied.
        if factor > 1:
            terms.append(Term(ring(factor), {rank: 1}, {rank: 1}))
        return determinant(rank + (factor > 1), terms, ring, rounded_in)

    def enclosed(self, weights: ExactWeights, bits: int) -> RingElement:
        """
        Return an interval that is accurate to about ``bits`` bits, or the exact value. The weights are
        fractions of any sign.
        """
        if self.bases.source(weights.faces, exactly=False) == "circuits":
            return self.factor * self.bases.exact(weights.faces)
        rows, scale = self.bases.form(False)
        return self.factor * scale * in_intervals(rows.nrows, face_terms(rows, weights), bits)


class Enumerator:
    """The determinant of the weighted Laplacian plus the diagonal of root weights: Theorems 19 and 32 of [BK2016]_."""

    factor = 1

    def __init__(self, boundary: Boundary) -> None:
        self._boundary, self._matrix, self.degree = boundary, boundary.matrix, len(boundary.ridges)

    @cached_property
    def bases(self) -> BasisSum:
        """The sum over the rooted forests in Theorem 19, which equals this determinant if no incidence has a weight."""
        return self._boundary.basis_sum(rooted=True)

    def _has_few_eigenvalues(self, weights: ExactWeights) -> bool:
        """Return whether the characteristic polynomial is the cheaper way to the enumerator at one root weight."""
        alike = weights.incidences is None and all_equal(weights.faces)
        return alike and prefers_polynomial(self._matrix, self._matrix.beside_identity)

    def exact(self, weights: ExactWeights, rounded_in: Ring) -> RingElement:
        """Return the exact value, or a number that rounds to the same value in the ring ``rounded_in``."""
        roots, terms = weights.roots, rooted_terms(self._matrix, weights)
        size = len(roots)
        is_one_weight = roots and all_equal(roots)
        if is_one_weight and (
            rational_lift(roots[0]) is None or self._has_few_eigenvalues(weights)
        ):
            lifts = rational_lifts([term.weight for term in terms[size:]])
            if lifts is not None and (scaled := small_multiples(lifts)):
                chose("enumerator", "the characteristic polynomial", size=size)
                return _by_charpoly(size, terms[size:], *scaled, roots[0])
        chose("enumerator", "a determinant", size=size)
        return determinant(size, terms, weights.ring, rounded_in)

    def enclosed(self, weights: ExactWeights, bits: int) -> RingElement:
        """
        Return an interval that is accurate to about ``bits`` bits, or the exact value. The weights are
        fractions of any sign.
        """
        return in_intervals(self._matrix.nrows, rooted_terms(self._matrix, weights), bits)


class DirectedTreeNumber:
    """
    The determinant of the weighted Laplacian on the ``rows`` outside a root.

    It is the coefficient of that root in Theorem 32 of [BK2016]_, which for a digraph is Tutte's count (Remark 33).
    """

    def __init__(self, boundary: Boundary, rows: list[int]) -> None:
        self._matrix, self._rows, self.degree = boundary.matrix, rows, len(rows)

    def exact(self, weights: ExactWeights, rounded_in: Ring) -> RingElement:
        """Return the exact value, or a number that rounds to the same value in the ring ``rounded_in``."""
        terms = terms_on(self._rows, self._matrix, weights)
        return determinant(len(self._rows), terms, weights.ring, rounded_in)

    def enclosed(self, weights: ExactWeights, bits: int) -> RingElement:
        """
        Return an interval that is accurate to about ``bits`` bits, or the exact value. The weights are
        fractions of any sign.
        """
        return in_intervals(len(self._rows), terms_on(self._rows, self._matrix, weights), bits)


Count: TypeAlias = TreeNumber | Enumerator | DirectedTreeNumber


def _by_charpoly(
    size: int, terms: list[Term], integers: list[int], scale: int, root: RingElement
) -> RingElement:
    """Return the enumerator of Theorem 19 of [BK2016]_ for one root weight, from the characteristic polynomial."""
    unit = integers[0] if len(set(integers)) == 1 else 1
    bits = max(map(abs, integers), default=1).bit_length()
    seconds = timing.flint_determinant(size, bits, size**2)
    with interrupts_allowed(size * seconds > SECONDS_WORTH_A_FORK):
        if set(integers) <= {unit} and all(term.left == term.right for term in terms):
            characteristic = gram_charpoly(SparseMatrix(size, [term.left for term in terms]))
        else:
            unit, terms = 1, with_weights(terms, integers)
            characteristic = integer_matrix(size, terms).to_sage().charpoly(algorithm="flint")
    ring, factor, shifted = root.parent(), QQ((unit, scale)), shifted_determinant(characteristic)
    coefficients = [a * factor ** (size - k) for k, a in enumerate(shifted)]
    if rings.is_polynomial_ring(ring) and ring.ngens() == 1 and root == ring.gen():
        return rings.from_monomials(ring, ((((0, k),), a) for k, a in enumerate(coefficients)))
    value = ring.zero()
    for a in reversed(coefficients):
        check_interrupts()
        value = value * root + ring(a)
    return value


def _sum_over_bases(elimination: Elimination, values: list[RingElement], ring: Ring) -> RingElement:
    """Return the tree number term by term, as the right side of Corollary 21 of [BK2016]_ has it."""
    plan = SearchPlan.of(elimination, elimination.rank)
    search, dual = OrbitSearch(elimination, plan), plan.dual
    by_key = {id(value): value for value in values}
    everything = Counter(map(id, values))
    coefficients: Counter[tuple[int, ...]] = Counter()
    with collector_paused():
        for positions, order in search.torsion_orders():
            check_interrupts()
            coefficients[tuple(sorted(id(values[j]) for j in positions))] += order**2

    def product(keys: tuple[int, ...], first: RingElement) -> RingElement:
        return prod(map(by_key.__getitem__, keys), start=first)

    if dual and ring is rings.gaussian_field() and all(values):
        parts = (c / product(keys, ring.one()) for keys, c in coefficients.items())
        return balanced_sum(parts, ring.zero()) * balanced_product(values)

    def term(keys: tuple[int, ...], coefficient: int) -> RingElement:
        check_interrupts()
        if dual:
            powers = (everything - Counter(keys)).items()
            return prod((by_key[key] ** e for key, e in powers), start=ring(coefficient))
        return product(keys, ring(coefficient))

    return balanced_sum(map(term, coefficients, coefficients.values()), ring.zero())
