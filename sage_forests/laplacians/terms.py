r"""
Sums of rank-one terms as matrices, and their determinants where nothing is expanded

EXAMPLES::

    sage: from sage_forests.laplacians.terms import Term, over_rationals, sage_matrix
    sage: terms = [Term(1/2, {0: 1r, 1: 1r}, {0: 1r, 1: 1r}), Term(3/1, {1: 1r}, {1: 1r})]
    sage: sage_matrix(2, terms, QQ).det(), over_rationals(2, terms)
    (3/2, 3/2)
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import inf, lcm
from typing import Any, NamedTuple

from sage.matrix.matrix2 import Matrix as GenericMatrix
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ..linalg.determinants.choice import enclosed_determinant
from ..linalg.determinants.fractions import cleared, gaussian_determinant, rational_determinant
from ..linalg.determinants.gram import BasisSum
from ..linalg.sparse import MOST_DENSE_ENTRIES, SparseMatrix, Vector
from ..support.interrupts import interruptibly
from ..support.limits import require_memory
from ..support.progress import report
from .balls import ball_fields, rounding_alike
from .rings import (
    gaussian_field,
    is_boolean_ring,
    is_polynomial_ring,
)
from .rounding import is_floating_field, is_interval_field, real_field

_BYTES_PER_ENTRY, _BYTES_PER_BALL = 500, 1500
_SIZE_WORTH_A_FORK = 14


class Term(NamedTuple):
    """The matrix ``weight`` times ``left`` times the transpose of ``right``."""

    weight: Any
    left: Vector
    right: Vector


def entries_of(size: int, terms: Sequence[Term]) -> dict[tuple[int, int], RingElement]:
    """Return the entries of the sum of the terms."""
    count = min(size**2, sum(len(term.left) * len(term.right) for term in terms))
    require_memory(_BYTES_PER_ENTRY * count, f"a weighted Laplacian with {count} entries")
    entries: dict[tuple[int, int], Any] = {}
    for weight, left, right in terms:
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


def apart(compute: Callable[[], Any], size: int, ring: Ring) -> Any:
    """Ctrl-C within PARI or Singular can crash Sage, so long work there is done in a copy of it."""
    # Other polynomials go to a Singular process, which the copy must not share.
    in_library = (
        not is_polynomial_ring(ring) or ring.ngens() == 1 or "libsingular" in type(ring).__name__
    )
    comes_back = False
    if size >= _SIZE_WORTH_A_FORK and in_library:
        with suppress(Exception):
            comes_back = pickle.loads(pickle.dumps(ring.one())).parent() is ring
    return interruptibly(compute, inf if comes_back else 0)


def over_rationals(size: int, terms: list[Term]) -> Rational:
    """Return the determinant for rational weights."""
    if any(term.left != term.right for term in terms):
        return rational_determinant(size, entries_of(size, terms))
    bases = BasisSum(SparseMatrix(size, [term.left for term in terms]))
    return bases.exact([QQ(term.weight) for term in terms]) if bases.rank == size else QQ.zero()


def _in_balls(size: int, terms: list[Term], field: Ring) -> list[Rational] | None:
    """Return a real and an imaginary part that round as those of the determinant do, if Arb finds them."""
    require_memory(_BYTES_PER_BALL * size**2, f"a determinant of size {size} over {field}")

    def attempt(balls: ComplexBallField) -> list[Any]:
        enclosed = [term._replace(weight=balls(*term.weight.list())) for term in terms]
        value = sage_matrix(size, enclosed, balls).dense_matrix().determinant()
        return [rounding_alike(part, real_field(field)) for part in (value.real(), value.imag())]

    for balls in ball_fields(field):
        report("in balls")
        if None not in (parts := interruptibly(partial(attempt, balls), size**3 / 10**8)):
            return parts
    return None


def over_gaussians(size: int, terms: list[Term], rounded_in: Ring | None) -> RingElement:
    """Return the determinant for Gaussian weights, or a number that is ``rounded_in`` a field alike."""
    if is_floating_field(rounded_in):
        if parts := _in_balls(size, terms, rounded_in):
            return gaussian_field()(parts)
    scale = ZZ(lcm(*{int(part.denominator()) for term in terms for part in term.weight.list()}))
    real, imaginary = (
        integer_matrix(size, [t._replace(weight=int(t.weight[k] * scale)) for t in terms])
        for k in (0, 1)
    )
    return gaussian_field()(gaussian_determinant(real, imaginary)) / scale**size


def sages_determinant(size: int, terms: list[Term], ring: Ring) -> RingElement:
    """Return the determinant in a ring of which nothing more is known."""
    require_memory(200 * size**2, f"a determinant of size {size} over {ring}")
    matrix = sage_matrix(size, terms, ring).dense_matrix()
    if is_boolean_ring(ring):  # where Sage would ask Singular, and misread its answer
        return GenericMatrix.determinant(matrix, algorithm="df")
    if not is_interval_field(ring):
        return matrix.determinant()
    # Arb's elimination keeps the intervals far narrower than Sage's generic one.
    value = matrix.change_ring(ComplexBallField(2 * ring.precision())).determinant()
    return ring(value if real_field(ring) is not ring else value.real())


def in_intervals(size: int, terms: list[Term], bits: int) -> RealIntervalFieldElement | Rational:
    """Return an interval with so many bits for the determinant with rational weights, or else its value."""
    matrix, scale = cleared(size, entries_of(size, terms))
    found = enclosed_determinant(matrix, bits)
    return over_rationals(size, terms) if found is None else found / scale
