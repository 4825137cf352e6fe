r"""
Elimination modulo a number

Modulo a prime power below `2^{31}` the rows go a panel at a time, through products of doubles that
are exact. Any other modulus takes Euclid's algorithm.

EXAMPLES::

    sage: from sage_forests.linalg.modular import diagonal_modulo, residues_of, valuations
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[2, 4, 4], [-6, 6, 12], [10, 4, 16]]))
    sage: valuations(A, 2r, 3r), diagonal_modulo(residues_of(A, 60r), 60r)
    ([1, 1, 2], [2, 2, 12])
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, pairwise
from math import gcd, lcm

import gmpy2
import numpy as np
from gmpy2 import invert, mpz
from numpy.typing import NDArray

from ..support.limits import require_memory
from ..support.progress import report
from .sparse import SparseMatrix

# Below this a product of two residues fits 64 bits.
WORD_MODULUS = 2**31
# The number of rows that are reduced by one matrix product.
_PANEL = 32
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


class Echelon:
    """
    The pivots that are units modulo a power of a prime: of each row in turn, the leftmost.

    The pivot ``rows`` are kept reduced, with the identity in the pivot ``columns``.
    """

    def __init__(self, residues: NDArray, prime: int, modulus: int) -> None:
        self.rows: list[int] = []
        self.columns: list[int] = []
        self._modulus, self._reduced = modulus, residues[:0]
        self._halves = _halves(self._reduced)
        for start in range(0, len(residues), _PANEL):
            if len(self.columns) < residues.shape[1]:
                report(f"eliminating modulo {prime}", start / len(residues))
                self._add(self.remainders(residues[start : start + _PANEL]), start, prime)

    def remainders(self, rows: NDArray) -> NDArray:
        """Return some rows, cleared in the pivot columns."""
        return _cleared(rows, self.columns, self._halves, self._modulus)

    def _add(self, panel: NDArray, start: int, prime: int) -> None:
        modulus, rows, columns = self._modulus, [], []
        for i, row in enumerate(panel):
            if (units := (row % prime).nonzero()[0]).size:
                j = int(units[0])
                scaled = row * pow(int(row[j]), -1, modulus) % modulus
                others = panel[:, j].nonzero()[0]
                panel[others] = (panel[others] - panel[others, j, None] * scaled) % modulus
                panel[i] = scaled
                rows.append(i)
                columns.append(j)
        if rows:
            earlier = _cleared(self._reduced, columns, _halves(panel[rows]), modulus)
            self._reduced = np.concatenate([earlier, panel[rows]])
            self._halves = _halves(self._reduced)
            self.rows += [start + i for i in rows]
            self.columns += columns


def _halves(residues: NDArray) -> tuple[NDArray, NDArray]:
    """Split into 15 and 16 bits, so that doubles hold a sum of a million products."""
    return (residues >> 16).astype(float), (residues & 0xFFFF).astype(float)


def _cleared(
    rows: NDArray, columns: list[int], pivot_rows: tuple[NDArray, NDArray], modulus: int
) -> NDArray:
    if not columns or not len(rows):
        return rows.copy()
    (a, b), (c, d) = _halves(rows[:, columns]), pivot_rows
    high = ((a @ c).astype(np.int64) % modulus << 16) + (a @ d + b @ c).astype(np.int64)
    return (rows - (high % modulus << 16) - (b @ d).astype(np.int64)) % modulus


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
