r"""
The determinantal law of a large sparse matrix, from a tree of dense blocks

Let `B` have independent rows, and each column be multiplied by the square root of its weight. The kernel of the
law is the projection onto the row space of `B`. It is never formed. The columns are
:mod:`cut into a tree <sage_forests.sampling.dissection>`, and the work goes up that tree and down again.

**Up**, once for all draws, is a QR factorisation of `B^T`. A leaf has a *coordinate* for each of its
columns, and any other part has those that its halves pass up. Its block has a line for each coordinate, and
a column for each of its pivots and then for each row of its border. Of `Q = [Q_p \mid Q_b]`, the part
`Q_p` spans the pivots. The columns of `Q_b` are the coordinates that are passed up, with their part of `R`.

**Down**, for each draw. A part receives a matrix `G`, which is the kernel on the coordinates that it has
passed up, given all the decisions so far. On its own coordinates the kernel is then
`Z = Q_p Q_p^T + Q_b G Q_b^T`. The part decides its columns, and returns a matrix `M` that says what this has
changed: a kernel `Z'` outside loses `C M C^T`, where `C` is its block towards those coordinates.

- A leaf factors `Z` as `L D L^T`. It takes each column with its entry of `D` as the probability, and lowers
  that entry by 1 if the column is left out [Pou2020]_. It returns `Q_b^T (L D L^T)^{-1} Q_b`.
- Any other part gives `Z_{ll}` to its left half, and gets `M_l` back. The right half is given
  `Z_{rr} - Z_{rl} M_l Z_{lr}`, and returns `M_r`. With `V = Q_b^T` and `W = V_r - V_l M_l Z_{lr}`, the
  part returns `V_l M_l V_l^T + W M_r W^T`.

EXAMPLES::

    sage: from random import Random
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.dissection import dissected
    sage: from sage_forests.sampling.multifrontal import Factors
    sage: B = SparseMatrix.from_sage(matrix([[3, 4]])).to_scipy(float)
    sage: columns, logarithm = Factors(B, dissected(B, lambda part: None)).draw(Random(2r))
    sage: columns, exp(logarithm)  # abs tol 1e-12
    ([1], 0.64)
"""

from __future__ import annotations

from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from ..support import timing
from ..support.arrays import SparseArray, places_of
from ..support.interrupts import interruptibly
from ..support.progress import report
from ..support.threads import one_blas_thread, restart_blas_threads
from .dissection import Part

# A computed probability may lie outside [0, 1] by at most this amount.
_TOLERANCE = 1e-6
# A matrix product with more operations is made in pieces, so that Ctrl-C is heard between them.
_OPERATIONS_AT_ONCE = 2 * 10**10
# A factorisation is forked only if it takes this multiple of the usual time for a fork, since the large
# result must be sent back.
_PATIENCE = 5
# Only a block with more entries is worth several threads.
_THREADED_ENTRIES = 2 * 10**6


class RoundingError(ArithmeticError):
    """Rounding has changed the law."""


class Shape(NamedTuple):
    """The numbers of a part's ``coordinates``, ``pivots`` and ``border`` rows."""

    coordinates: int
    pivots: int
    border: int

    @property
    def passed(self) -> int:
        """The number of coordinates that are passed up."""
        return min(self.coordinates - self.pivots, self.border)


def shapes(part: Part, is_kept: NDArray) -> list[Shape]:
    """Return the shape of each part when only some rows are kept. That of the whole comes last."""
    below = [shapes(half, is_kept) for half in part.halves]
    count = sum(own[-1].passed for own in below) if below else len(part.columns)
    own = Shape(count, int(is_kept[part.pivots].sum()), int(is_kept[part.border].sum()))
    return [shape for half in below for shape in half] + [own]


class _Front(NamedTuple):
    """`Q` for one part: its first columns are for the ``pivots``, and its first lines for the left half."""

    q: NDArray
    pivots: int
    columns: NDArray
    halves: list[_Front]

    @property
    def passed(self) -> int:
        return self.q.shape[1] - self.pivots


def _qr(block: NDArray) -> tuple[NDArray, NDArray]:
    """Return `Q`, and `R` with arbitrary entries below its diagonal."""
    size = min(block.shape)
    if not size:
        return block[:, :0], block[:0]
    work = 64 * max(block.shape)
    packed, scales, _, _ = lapack.dgeqrf(block, lwork=work, overwrite_a=True)
    r = packed[:size].copy()
    return lapack.dorgqr(packed[:, :size], scales, lwork=work, overwrite_a=True)[0], r


def _times(left: NDArray, right: NDArray) -> NDArray:
    """Return a product. A large one is made in pieces, between which Ctrl-C is heard."""
    step = _OPERATIONS_AT_ONCE // max(2 * right.size, 1) + 1
    if step >= len(left):
        return left @ right
    found = np.empty((len(left), right.shape[1]))
    for a in range(0, len(left), step):
        report()
        np.matmul(left[a : a + step], right, out=found[a : a + step])
    return found


class Factors:
    """
    The way up, for an array in compressed columns and its tree. Rows without entries are left out.

    ``diagonal`` has the absolute values of the diagonal of `R`. Their squares multiply to `\\det B B^T`.
    """

    def __init__(self, array: SparseArray, root: Part) -> None:
        self._array, self._count = array, len(root.columns)
        self._is_kept = np.bincount(array.indices, minlength=array.shape[0]) > 0
        self._place = np.empty(array.shape[0], int)
        self._diagonals: list[NDArray] = []
        self._done = 0
        self._root = self._up(root)[0]
        self.diagonal = np.abs(np.concatenate(self._diagonals))

    def _up(self, part: Part) -> tuple[_Front, NDArray, NDArray]:
        """Return the front of a part, the rows of its border, and the lines that it passes up."""
        halves = [self._up(half) for half in part.halves]
        pivots, border = (rows[self._is_kept[rows]] for rows in (part.pivots, part.border))
        place, width = self._place, len(pivots) + len(border)
        place[np.append(pivots, border)] = np.arange(width)
        if halves:
            (_, left_rows, left), (_, right_rows, right) = halves
            block = np.zeros((len(left) + len(right), width), order="F")
            block[: len(left), place[left_rows]] = left
            block[len(left) :, place[right_rows]] = right
        else:
            own = self._array[:, part.columns]
            block = np.zeros((len(part.columns), width), order="F")
            rows, lines = places_of(own)
            block[lines, place[rows]] = own.data
            self._done += len(part.columns)
        report("factorising", self._done / max(self._count, 1))
        seconds = timing.qr(*block.shape) / _PATIENCE
        with one_blas_thread(block.size < _THREADED_ENTRIES):
            q, r = interruptibly(partial(_qr, block), seconds, lapack=True)
        self._diagonals.append(r.diagonal()[: len(pivots)].copy())
        front = _Front(q, len(pivots), part.columns, [half[0] for half in halves])
        return front, border, np.triu(r[len(pivots) :, len(pivots) :])

    def draw(self, rng: Random) -> tuple[list[int], float]:
        """Return random columns, and the logarithm of the probability with which they were drawn."""
        restart_blas_threads()
        draw = _Draw(rng, self._count)
        with np.errstate(all="ignore"):
            draw.down(self._root, np.empty((0, 0)), is_last=True)
        return sorted(draw.chosen), draw.logarithm


class _Draw:
    """The way down."""

    def __init__(self, rng: Random, count: int) -> None:
        self._random, self._count, self._done = rng.random, count, 0
        self.chosen: list[int] = []
        self.logarithm = 0.0

    def down(self, front: _Front, given: NDArray, is_last: bool) -> NDArray:
        """
        Decide the columns of a part, and return its matrix `M`. The part that is decided last need not return one.
        """
        with one_blas_thread(front.q.size < _THREADED_ENTRIES / 2):
            return self._down(front, given, is_last)

    def _down(self, front: _Front, given: NDArray, is_last: bool) -> NDArray:
        q, passed = front.q, front.q[:, front.pivots :]
        weighted = np.concatenate([q[:, : front.pivots], _times(passed, given)], axis=1)
        if not front.halves:
            kernel = weighted @ q.T
            self._decide(kernel, front.columns)
            return given if is_last else passed.T @ np.linalg.solve(kernel, passed)
        left, right = front.halves
        k = left.passed
        beside = _times(weighted[:k], q[k:].T)
        from_left = self.down(left, _times(weighted[:k], q[:k].T), False)
        solved = _times(from_left, beside)
        conditioned = _times(weighted[k:], q[k:].T)
        conditioned -= _times(beside.T, solved)
        del weighted, beside
        from_right = self.down(right, conditioned, is_last)
        if is_last:
            return given
        through = passed[k:] - _times(solved.T, passed[:k])
        found = _times(passed[:k].T, _times(from_left, passed[:k]))
        found += _times(through.T, _times(from_right, through))
        return found

    def _decide(self, kernel: NDArray, columns: NDArray) -> None:
        """Draw the columns of a leaf, and lower the diagonal of the kernel for those that are left out."""
        size, random = len(kernel), self._random
        # Row j of these is column j of L, and that times its entry of D.
        lower, scaled = np.zeros((2, size, size))
        chances, taken = [], []
        for j in range(size):
            scaled[j, j:] = line = kernel[j, j:] - lower[:j, j] @ scaled[:j, j:]
            chances.append(chance := line.item(0))
            taken.append(takes := random() < chance)
            np.divide(line, chance if takes else chance - 1, out=lower[j, j:])
        found, is_taken = np.array(chances), np.array(taken, bool)
        if not (abs(found - 0.5) <= 0.5 + _TOLERANCE).all():
            raise RoundingError("rounding gave a probability outside 0 and 1")
        kernel[np.diag_indices(size)] -= ~is_taken
        self.chosen += columns[is_taken].tolist()
        self.logarithm += float(np.log(np.where(is_taken, found, 1 - found)).sum())
        self._done += size
        report("drawing", self._done / max(self._count, 1))
