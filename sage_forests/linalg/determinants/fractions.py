r"""
Matrices of rational and of Gaussian numbers

A thousand fractions can have a common denominator of a million bits. So it is used
only where it is small, and otherwise each row is cleared of its own denominators.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.fractions import rational_determinant, small_multiples
    sage: small_multiples([1/2, 2/3]), small_multiples([1/p for p in primes(100)])
    (([3, 4], 6), None)
    sage: rational_determinant(2, {(0, 0): 1/2, (0, 1): 1/3, (1, 0): 1/5, (1, 1): 1})
    13/30
"""

from collections.abc import Iterable, Mapping, Sequence
from math import lcm, log2
from random import Random
from typing import Any

from sage.arith.functions import lcm as sage_lcm
from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...support.limits import require_memory
from ...support.progress import report
from ..primes import lift_residues, random_primes
from ..sparse import SparseMatrix
from .square import determinant

# Sage's fastest matrices modulo a prime hold their entries in doubles.
_PRIME_BITS = 23


def balanced_sum(terms: Iterable[RingElement], zero: RingElement) -> RingElement:
    """Add in a binary tree, since adding to one long number or polynomial copies it each time."""
    partial: list[Any] = []
    for count, term in enumerate(terms, 1):
        while count % 2 == 0:
            term = term + partial.pop()
            count //= 2
        partial.append(term)
    return sum(reversed(partial), zero)


def small_multiples(numbers: Sequence[Rational]) -> tuple[list[int], int] | None:
    """
    Return some fractions times their common denominator, and that denominator; or ``None`` if it is far
    longer than their own.
    """
    distinct = {id(number): number for number in numbers}
    denominators = {int(number.denominator()) for number in distinct.values()}
    longest, scale = 64 + 2 * max(denominators, default=1).bit_length(), 1
    for denominator in denominators:
        scale = lcm(scale, denominator)
        if scale.bit_length() > longest:
            return None
    common = QQ(scale)
    integers = {key: int(number * common) for key, number in distinct.items()}
    return [integers[id(number)] for number in numbers], scale


def cleared(size: int, entries: Mapping[tuple[int, int], Rational]) -> tuple[SparseMatrix, Integer]:
    """Return an integer matrix, and the ratio of its determinant to that of the matrix with these rational entries."""
    rows: list[dict[int, Any]] = [{} for _ in range(size)]
    for (i, j), entry in entries.items():
        if entry:
            rows[i][j] = QQ(entry)
    scales = [sage_lcm([entry.denominator() for entry in row.values()]) for row in rows]
    digits = sum(scale.nbits() * len(row) for scale, row in zip(scales, rows, strict=True))
    require_memory(digits // 2, f"a determinant of size {size} with these fractions")
    pairs = zip(scales, rows, strict=True)
    integers = [{j: int(entry * scale) for j, entry in row.items()} for scale, row in pairs]
    return SparseMatrix(size, integers), prod(scales)


def rational_determinant(size: int, entries: Mapping[tuple[int, int], Rational]) -> Rational:
    """Return the determinant of a square matrix, given its rational entries."""
    matrix, scale = cleared(size, entries)
    return QQ(determinant(matrix)) / scale


def gaussian_determinant(real: SparseMatrix, imaginary: SparseMatrix) -> list[int]:
    """Return the two parts of `\\det(A + iB)`, from primes modulo which `-1` has a square root."""
    pairs = zip(real.columns, imaginary.columns, strict=True)
    needed = 3 + sum(log2(1 + sum(a * a for c in pair for a in c.values())) for pair in pairs) / 2
    require_memory(int(needed) ** 2 // 10, "this determinant")
    matrices = real.to_sage(), imaginary.to_sage()
    rng, taken, found, total = Random(0), list[int](), dict[int, list[int]](), needed
    while needed > 0:
        report("primes", 1 - needed / total)
        taken += random_primes(1, _PRIME_BITS, rng, taken)
        if taken[-1] % 4 == 1:
            field = GF(taken[-1])
            root = field(-1).sqrt()
            a, b = (matrix.change_ring(field) for matrix in matrices)
            plus, minus = (a + root * b).determinant(), (a - root * b).determinant()
            found[taken[-1]] = [int((plus + minus) / 2), int((plus - minus) / (2 * root))]
            needed -= log2(taken[-1])
    return lift_residues(list(found.values()), list(found)).tolist()
