r"""
Laplacians and their generating functions

EXAMPLES:

Example 22 of [BK2016]_::

    sage: from sage_forests import forest_complexes
    sage: X = forest_complexes.Bipyramid()
    sage: X.rooted_forest_polynomial().factor()
    (x + 3)^2 * (x + 5)^3 * x^4
    sage: X.tree_number()
    15
"""

from __future__ import annotations

from collections import Counter
from functools import partial, reduce
from math import comb, prod

from sage.misc.misc_c import prod as balanced_product
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ..bases.orbits import OrbitSearch, SearchPlan
from ..boundary.labelled import Boundary
from ..linalg.charpoly import gram_charpoly
from ..linalg.determinants.eigenvalues import prefers_polynomial
from ..linalg.determinants.fractions import balanced_sum, small_multiples
from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix, Vector
from ..support.limits import collector_paused, require_memory
from .determinant import determinant, private_weights
from .real_determinants import rounded_sum
from .rings import (
    all_equal,
    from_monomials,
    gaussian_field,
    is_polynomial_ring,
    rational_lift,
    rational_lifts,
)
from .terms import Term, integer_matrix, sage_matrix
from .weights import ExactWeights, WeightTable

_BYTES_PER_MONOMIAL = 300


def face_terms(matrix: SparseMatrix, weights: ExactWeights) -> list[Term]:
    """Return the weighted Laplacian as a sum of rank-one terms."""
    faces = zip(weights.faces, matrix.columns, strict=True)
    if weights.incidences is None:
        return [Term(weight, column, column) for weight, column in faces]
    terms = []
    incidences = iter(weights.incidences)
    for face_weight, column in faces:
        # Integer weights stay in the vector, so that the face's own weight is in one term.
        scaled: Vector = {}
        for (i, entry), weight in zip(column.items(), incidences, strict=False):
            lift = rational_lift(weight)
            if lift is None or lift not in ZZ:
                terms.append(Term(face_weight * weight, {i: entry}, column))
            elif lift:
                scaled[i] = entry * int(lift)
        if scaled:
            terms.append(Term(face_weight, scaled, column))
    return terms


def laplacian(boundary: Boundary, table: WeightTable) -> Matrix:
    """Return the weighted Laplacian as a Sage matrix."""
    size, matrix = len(boundary.ridges), boundary.matrix
    return table.exactly(
        lambda weights: sage_matrix(size, face_terms(matrix, weights), weights.ring)
    )


def shifted_determinant(characteristic: Polynomial) -> Polynomial:
    """Return `\\det(L + x)`, given `\\det(x - L)`."""
    degree = characteristic.degree()
    return characteristic.parent()(
        [-a if (degree - k) % 2 else a for k, a in enumerate(characteristic)]
    )


def rooted_terms(matrix: SparseMatrix, weights: ExactWeights) -> list[Term]:
    """Return the weighted Laplacian plus the diagonal of root weights."""
    diagonal = [Term(x, {i: 1}, {i: 1}) for i, x in enumerate(weights.roots)]
    return diagonal + face_terms(matrix, weights)


def enumerator(boundary: Boundary, table: WeightTable) -> RingElement:
    """Return the determinant of the weighted Laplacian plus the diagonal of root weights."""
    matrix, size = boundary.matrix, len(boundary.ridges)
    if not table.has_incidences:
        bases = partial(boundary.basis_sum, rooted=True)
        if (found := rounded_sum(bases, table.faces + table.roots, table.ring)) is not None:
            return found

    def compute(weights: ExactWeights) -> RingElement:
        roots, terms = weights.roots, rooted_terms(matrix, weights)
        if (
            roots
            and all_equal(roots)
            and (rational_lift(roots[0]) is None or has_few_eigenvalues(weights))
        ):
            lifts = rational_lifts([term.weight for term in terms[size:]])
            if lifts is not None and (scaled := small_multiples(lifts)):
                return _by_charpoly(size, terms[size:], *scaled, roots[0])
        return determinant(size, terms, weights.ring, table.ring)

    def has_few_eigenvalues(weights: ExactWeights) -> bool:
        """Return whether the polynomial is the cheaper way to its value at one number."""
        alike = weights.incidences is None and all_equal(weights.faces)
        return alike and prefers_polynomial(matrix, matrix.beside_identity)

    return table.polynomial(compute)


def terms_on(rows: list[int], matrix: SparseMatrix, weights: ExactWeights) -> list[Term]:
    """Return the part of the weighted Laplacian on some rows, and on the same columns."""
    place = {i: k for k, i in enumerate(rows)}
    kept = (
        Term(weight, *({place[i]: a for i, a in side.items() if i in place} for side in sides))
        for weight, *sides in face_terms(matrix, weights)
    )
    return [term for term in kept if term.left]


def directed_tree_number(boundary: Boundary, table: WeightTable, rows: list[int]) -> RingElement:
    """Return the determinant of that part."""
    return table.polynomial(
        lambda w: determinant(len(rows), terms_on(rows, boundary.matrix, w), w.ring, table.ring)
    )


def _by_charpoly(
    size: int, terms: list[Term], integers: list[int], scale: int, root: RingElement
) -> RingElement:
    unit = integers[0] if len(set(integers)) == 1 else 1
    if set(integers) <= {unit} and all(term.left == term.right for term in terms):
        characteristic = gram_charpoly(SparseMatrix(size, [term.left for term in terms]))
    else:
        unit, terms = 1, [t._replace(weight=w) for t, w in zip(terms, integers, strict=True)]
        characteristic = integer_matrix(size, terms).to_sage().charpoly(algorithm="flint")
    ring = root.parent()
    factor = QQ((unit, scale))
    coefficients = [
        a * factor ** (size - k) for k, a in enumerate(shifted_determinant(characteristic))
    ]
    if is_polynomial_ring(ring) and ring.ngens() == 1 and root == ring.gen():
        return from_monomials(ring, ((((0, k),), a) for k, a in enumerate(coefficients)))
    return reduce(lambda value, a: value * root + ring(a), reversed(coefficients), ring.zero())


def weighted_tree_number(boundary: Boundary, table: WeightTable, factor: int) -> RingElement:
    """Return the sum, over the spanning forests, of the squared torsion times the face weights."""
    bases = boundary.basis_sum()
    rank = bases.rank
    if (found := rounded_sum(lambda: bases, table.faces, table.ring, factor)) is not None:
        return found

    def compute(weights: ExactWeights) -> RingElement:
        values, ring = weights.faces, weights.ring
        if not values or not rank:
            return ring(factor)
        if all_equal(values):
            return factor * bases.plain() * values[0] ** rank
        if (lifts := rational_lifts(values)) is not None:
            return factor * ring(bases.exact(lifts))
        elimination, count = boundary.elimination, bases.plain()
        most_bases = min(count // prod(elimination.torsion) ** 2, comb(len(values), rank))
        if most_bases <= rank**2 or all(private_weights(values, uses=1)):
            bytes_each = _BYTES_PER_MONOMIAL + len(values)
            require_memory(bytes_each * most_bases, "a polynomial with a term for each forest")
            return factor * _sum_over_bases(elimination, values, ring)
        # The maximal minors of a basis of the row lattice are the torsion orders.
        columns = elimination.row_lattice().columns
        terms = [Term(y, c, c) for y, c in zip(values, columns, strict=True)]
        if factor > 1:  # within the determinant, since nothing may follow its rounding
            terms.append(Term(ring(factor), {rank: 1}, {rank: 1}))
        return determinant(rank + (factor > 1), terms, ring, table.ring)

    return table.polynomial(compute)


def _sum_over_bases(elimination: Elimination, values: list[RingElement], ring: Ring) -> RingElement:
    plan = SearchPlan.of(elimination, elimination.rank)
    search, dual = OrbitSearch(elimination, plan), plan.dual
    by_key = {id(value): value for value in values}
    everything = Counter(map(id, values))
    coefficients: Counter[tuple[int, ...]] = Counter()
    with collector_paused():
        for positions, order in search.torsion_orders():
            coefficients[tuple(sorted(id(values[j]) for j in positions))] += order**2

    if dual and ring is gaussian_field() and all(values):
        parts = (
            c / prod(map(by_key.__getitem__, keys), start=ring.one())
            for keys, c in coefficients.items()
        )
        return balanced_sum(parts, ring.zero()) * balanced_product(values)

    def term(keys: tuple[int, ...], coefficient: int) -> RingElement:
        if dual:
            powers = (everything - Counter(keys)).items()
            return prod((by_key[key] ** e for key, e in powers), start=ring(coefficient))
        return prod(map(by_key.__getitem__, keys), start=ring(coefficient))

    return balanced_sum(map(term, coefficients, coefficients.values()), ring.zero())
