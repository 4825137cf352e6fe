r"""
Elimination modulo a number

Modulo a prime power, each half of the rows clears the other, through products of doubles that
are exact. Any other modulus takes Euclid's algorithm.

EXAMPLES::

    sage: from sage_forests.linalg.modular import diagonal_modulo, residues_of, valuations
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[2, 4, 4], [-6, 6, 12], [10, 4, 16]]))
    sage: valuations(A, 2r, 3r), diagonal_modulo(residues_of(A, 60r), 60r)
    ([1, 1, 2], [2, 2, 12])
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from math import gcd, lcm
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import invert, mpz
from numpy.typing import NDArray

from ..support.arrays import SparseArray
from ..support.limits import require_memory
from ..support.progress import report
from .sparse import SparseMatrix

# Below this a product of two residues fits 64 bits.
WORD_MODULUS = 2**31
# Doubles hold a sum of 512 products of numbers with this many bits.
LIMB_BITS = 22
# Up to this number of rows are reduced one at a time.
_PANEL = 8
# The memory of one residue as a Python object, apart from its digits.
_BYTES_PER_RESIDUE = 80
_as_mpz, _gcd = np.frompyfunc(mpz, 1, 1), np.frompyfunc(gmpy2.gcd, 2, 1)


def residues_of(matrix: SparseMatrix, modulus: int) -> NDArray:
    """Return a matrix as a dense array modulo a number."""
    nrows, ncols = matrix.nrows, matrix.ncols
    each = _BYTES_PER_RESIDUE + modulus.bit_length() // 2
    require_memory(each * nrows * ncols, f"eliminating a dense {nrows} x {ncols} matrix")
    residues = np.zeros((nrows, ncols), dtype=np.int64 if modulus < WORD_MODULUS else object)
    for j, column in enumerate(matrix.columns):
        residues[list(column), j] = [entry % modulus for entry in column.values()]
    return residues


def limbs(residues: NDArray, modulus: int) -> list[NDArray]:
    """Cut residues into arrays of ``LIMB_BITS`` bits each, the highest first."""
    if modulus <= 2**LIMB_BITS:
        return [residues]
    shifts = reversed(range(0, modulus.bit_length(), LIMB_BITS))
    return [(residues >> shift & 2**LIMB_BITS - 1).astype(np.int64) for shift in shifts]


def product(left: Sequence[NDArray | SparseArray], right: NDArray, modulus: int) -> NDArray:
    """Return a product modulo a number. The ``left`` factor comes as its limbs, which may be sparse."""
    kind, room = (float, 2**53) if isinstance(left[0], np.ndarray) else (np.int64, 2**62)
    step = room // min(modulus, 2**LIMB_BITS) ** 2
    parts = [part.astype(kind, copy=False) for part in limbs(right, modulus)]
    total: Any = 0
    for a in left:
        row: Any = 0
        for b in parts:
            row = row << LIMB_BITS
            for k in range(0, len(b), step):
                report()
                piece = (a[:, k : k + step].astype(kind) @ b[k : k + step]).astype(np.int64)
                row = (row + piece.astype(right.dtype, copy=False)) % modulus
        total = row if a is left[0] else ((total << LIMB_BITS) + row) % modulus
    return total


class Echelon:
    """
    The pivots that are units modulo a power of a prime: of each row in turn, the leftmost.

    The pivot ``rows`` are kept ``reduced``, with the identity in the pivot ``columns``.
    """

    def __init__(self, residues: NDArray, prime: int, modulus: int) -> None:
        self.rows: list[int] = []
        self.columns: list[int] = []
        self._prime, self._modulus, self._most = prime, modulus, min(residues.shape)
        self.reduced = self._reduce(residues, np.arange(len(residues)))

    def remainders(self, rows: NDArray) -> NDArray:
        """Return some rows, cleared in the pivot columns."""
        return self._cleared(rows, self.reduced)

    def _cleared(self, rows: NDArray, newest: NDArray) -> NDArray:
        """Clear some rows by the reduced rows of the newest pivots."""
        if not len(newest) or not len(rows):
            return rows
        factors = limbs(rows[:, self.columns[-len(newest) :]], self._modulus)
        return (rows - product(factors, newest, self._modulus)) % self._modulus

    def _reduce(self, block: NDArray, names: NDArray) -> NDArray:
        """Record the pivots of some rows that all earlier pivots have cleared, and return their reduced rows."""
        is_left = (block != 0).any(axis=1)
        block, names, modulus = block[is_left], names[is_left], self._modulus
        if len(block) > _PANEL:
            half = len(block) // 2
            upper = self._reduce(block[:half], names[:half])
            if len(self.rows) == self._most:
                return upper
            lower = self._reduce(self._cleared(block[half:], upper), names[half:])
            return np.concatenate([self._cleared(upper, lower), lower])
        report(f"eliminating modulo {self._prime}", len(self.rows) / max(self._most, 1))
        taken = []
        for i, row in enumerate(block):
            if (units := (row % self._prime).nonzero()[0]).size:
                j = int(units[0])
                scaled = row * pow(int(row[j]), -1, modulus) % modulus
                others = block[:, j].nonzero()[0]
                block[others] = (block[others] - block[others, j, None] * scaled) % modulus
                block[i] = scaled
                taken.append(i)
                self.columns.append(j)
        self.rows += names[taken].tolist()
        return block[taken]


def valuations(matrix: SparseMatrix, prime: int, rank: int) -> list[int] | None:
    """
    Return the exponents of a prime in the Smith form, or ``None`` if a power of it that fits a machine word
    cannot show them all.
    """
    modulus = 1
    while modulus * prime < WORD_MODULUS:
        modulus *= prime
    residues, exponent = residues_of(matrix, modulus), 0
    found: list[int] = []
    while modulus > 1:
        echelon = Echelon(residues, prime, modulus)
        found += [exponent] * len(echelon.rows)
        if len(found) == rank:
            return found
        # After the pivots that are units, the prime divides every entry that is left.
        others = np.delete(residues, echelon.rows, axis=0)
        panels = [echelon.remainders(others[k : k + 256]) for k in range(0, len(others), 256)]
        residues = np.delete(np.concatenate(panels), echelon.columns, axis=1) // prime
        modulus, exponent = modulus // prime, exponent + 1
    return None


def diagonal_modulo(block: NDArray, modulus: int) -> list[int]:
    """Return the gcd of ``modulus`` with each diagonal entry of the Smith form."""
    # GMP's long products and remainders are several times quicker than Python's.
    in_words = modulus < WORD_MODULUS
    block = (block % modulus).astype(np.int64) if in_words else _as_mpz(block) % mpz(modulus)
    size = min(block.shape)
    diagonal: list[int] = []
    while block.any():
        divisor = _move_pivot_to_corner(block, modulus)
        report("diagonalising", len(diagonal) / size)
        inverse = int(invert(int(block[0, 0]) // divisor, modulus // divisor))
        below = 1 + np.flatnonzero(block[1:, 0])
        factors = block[below, 0] // divisor * inverse % modulus
        block[below] = (block[below] - np.outer(factors, block[0])) % modulus
        diagonal.append(divisor)
        block = block[1:, 1:]
    chain = list(invariant_chain(diagonal))
    return [1] * (len(diagonal) - len(chain)) + chain + [modulus] * (size - len(diagonal))


def invariant_chain(orders: Iterable[int]) -> tuple[int, ...]:
    """Return the invariant factors above 1 of the sum of cyclic groups of these orders."""
    chain = sorted(d for d in orders if d > 1)
    if any(b % a for a, b in pairwise(chain)):
        for i, j in combinations(range(len(chain)), 2):
            chain[i], chain[j] = gcd(chain[i], chain[j]), lcm(chain[i], chain[j])
    return tuple(d for d in chain if d > 1)


def _move_pivot_to_corner(block: NDArray, modulus: int) -> int:
    """Make the corner divide its row and its column; return its gcd with ``modulus``."""
    i = 0 if block[0].any() else int(np.flatnonzero((block != 0).any(axis=1))[0])
    j = int(np.argmin((_gcd if block.dtype == object else np.gcd)(block[i], modulus)))
    block[[0, i]] = block[[i, 0]]
    block[:, [0, j]] = block[:, [j, 0]]
    while True:
        divisor = gcd(int(block[0, 0]), modulus)
        for view in (block, block.T):
            indivisible = np.flatnonzero(view[:, 0] % divisor)
            if indivisible.size:
                k = indivisible[0]
                while view[k, 0]:  # Euclid's algorithm, on two rows or two columns
                    view[0] = (view[0] - view[0, 0] // view[k, 0] * view[k]) % modulus
                    view[[0, k]] = view[[k, 0]]
                break
        else:
            return divisor
