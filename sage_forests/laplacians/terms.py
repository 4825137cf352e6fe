r"""
A weighted Laplacian as a sum of terms of rank one

Each top face contributes its weight times the product of its column with itself, and each root weight
one entry on the diagonal. The engines work on these terms, and build the matrix only when they must.

EXAMPLES::

    sage: from sage_forests.laplacians.terms import Term, sage_matrix
    sage: sage_matrix(2, [Term(1/2, {0: 1r, 1: 1r}, {0: 1r, 1: 1r}), Term(3/1, {1: 1r}, {1: 1r})], QQ)
    [1/2 1/2]
    [1/2 7/2]
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ..linalg.sparse import MOST_DENSE_ENTRIES, SparseMatrix, Vector
from ..support.limits import collector_paused, require_memory
from ..support.signals import check_interrupts
from ..weights.exact import ExactWeights, WeightTable
from ..weights.results import rounded
from ..weights.rings import rational_lift

# The memory of one entry of a weighted Laplacian, as a ring element in a dictionary.
_BYTES_PER_ENTRY = 500


class Term(NamedTuple):
    """The matrix ``weight`` times ``left`` times the transpose of ``right``."""

    weight: Any
    left: Vector
    right: Vector


def with_weights(terms: Sequence[Term], weights: Iterable[Any]) -> list[Term]:
    """Return the same terms with other weights."""
    return [Term(weight, *term[1:]) for term, weight in zip(terms, weights, strict=True)]


@collector_paused()
def entries_of(size: int, terms: Sequence[Term]) -> dict[tuple[int, int], RingElement]:
    """Return the entries of the sum of the terms."""
    count = min(size**2, sum(len(term.left) * len(term.right) for term in terms))
    require_memory(_BYTES_PER_ENTRY * count, f"a weighted Laplacian with {count} entries")
    entries: dict[tuple[int, int], Any] = {}
    for weight, left, right in terms:
        check_interrupts()
        for i, a in left.items():
            for j, b in right.items():
                entries[i, j] = entries.get((i, j), 0) + weight * (a * b)
    return entries


def sage_matrix(size: int, terms: Sequence[Term], ring: Ring) -> Matrix:
    """Return the sum of the terms as a Sage matrix."""
    space = MatrixSpace(ring, size, size, sparse=size**2 > MOST_DENSE_ENTRIES)
    return space(entries_of(size, terms))


def integer_matrix(size: int, terms: Sequence[Term]) -> SparseMatrix:
    """Return the sum of terms whose weights are Python integers."""
    columns: list[Vector] = [{} for _ in range(size)]
    for (i, j), entry in entries_of(size, terms).items():
        if entry:
            columns[j][i] = entry
    return SparseMatrix(size, columns)


def face_terms(matrix: SparseMatrix, weights: ExactWeights) -> list[Term]:
    """Return the weighted Laplacian of Remark 20 and Theorem 32 of [BK2016]_ as a sum of rank-one terms."""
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


def rooted_terms(matrix: SparseMatrix, weights: ExactWeights) -> list[Term]:
    """
    Return the matrix `L_w + X` of Theorems 19 and 32 of [BK2016]_: the weighted Laplacian plus the diagonal
    of root weights.
    """
    diagonal = [Term(x, {i: 1}, {i: 1}) for i, x in enumerate(weights.roots)]
    return diagonal + face_terms(matrix, weights)


@collector_paused()
def terms_on(rows: list[int], matrix: SparseMatrix, weights: ExactWeights) -> list[Term]:
    """
    Return the weighted Laplacian on some rows and the same columns, which is the reduced Laplacian of
    Corollary 21 of [BK2016]_.
    """
    place = {i: k for k, i in enumerate(rows)}
    kept = (
        Term(weight, *({place[i]: a for i, a in side.items() if i in place} for side in sides))
        for weight, *sides in face_terms(matrix, weights)
    )
    return [term for term in kept if term.left]


def laplacian(matrix: SparseMatrix, rows: list[int] | None, table: WeightTable) -> Matrix:
    """Return the weighted Laplacian of Theorem 32 of [BK2016]_, or its part on some rows and those columns."""

    def exact(weights: ExactWeights) -> Matrix:
        if rows is None:
            return sage_matrix(matrix.nrows, face_terms(matrix, weights), weights.ring)
        return sage_matrix(len(rows), terms_on(rows, matrix, weights), weights.ring)

    with table.guarded():
        return rounded(table.evaluated(exact), table)
