r"""
Cholesky's factorisation `A \approx L L^T` in double precision, with a bound on its error

Nothing is assumed of how `L` was found: each panel is multiplied out again. Let `u = 2^{-53}`, and let row
`i` of `L` have `t_i` entries. The computed residual `r_{ij}` is then `a_{ij}` less at most `t_i` products,
added in some order, and `a_{ij}` itself has been rounded at most twice. So the true `\Delta = A - L L^T` has

.. MATH::

    |\Delta_{ij}| \le |r_{ij}| + (t_i + 4) \, u \, (|A| + |L| |L^T|)_{ij},

up to terms of second order, underflow, and the rounding of the bound itself. One per cent more pays for
those, since the diagonal of `A` is scaled to about 1. By Gershgorin's theorem, the diagonal matrix `D`
of the row sums of these bounds has `-D \le \Delta \le D` as quadratic forms.

EXAMPLES::

    sage: from sage_forests.linalg.determinants.cholesky import Cholesky
    sage: from sage_forests.linalg.determinants.fronts import Fronts
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[4, 2], [2, 2]])).to_scipy(float) / 4r
    sage: found = Cholesky.of(Fronts(A), A)
    sage: found.diagonal.tolist(), bool(found.error.max() < 1e-14), found.inverse_entries().tolist()
    ([1.0, 0.5], True, [2.0, -2.0, -2.0, 4.0])
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...support.arrays import SparseArray, from_entries, row_sums, with_values
from ...support.progress import report
from ...support.threads import restart_blas_threads
from .fronts import Fronts, Stage

# The number u of the bound above.
_UNIT_ROUNDOFF = 2.0**-53
# For solving, the panels that have fewer entries in each front are pooled into sparse arrays, which saves
# calls of NumPy.
_POOLED_ENTRIES = 3000


class Panel(NamedTuple):
    """Columns of `L` from ``first`` on: the ``inverse`` of their triangle, and the part ``below`` it."""

    stage: Stage
    first: int
    inverse: NDArray
    below: NDArray

    def places(self) -> tuple[NDArray, NDArray]:
        """Return the places of the rows of the two parts."""
        end = self.first + self.inverse.shape[1]
        return self.stage.places[:, self.first : end], self.stage.places[:, end:]


def transposed(stack: NDArray) -> NDArray:
    """Return a stack of matrices with each one transposed."""
    return stack.swapaxes(-1, -2)


def _factored(panel: NDArray) -> tuple[NDArray, NDArray]:
    """Propose the columns of `L` for a panel, and the inverse of their triangle."""
    width = panel.shape[2]
    triangle = np.linalg.cholesky(panel[:, :width])
    inverse = np.linalg.inv(triangle)
    return np.concatenate([triangle, panel[:, width:] @ transposed(inverse)], axis=1), inverse


class Cholesky:
    """The ``diagonal`` of `L` and the ``error`` `D`, by place; and the ``panels`` of `L`, if it is kept."""

    def __init__(self, fronts: Fronts, matrix: SparseArray, shift: NDArray | None) -> None:
        self.fronts, self._matrix = fronts, matrix
        self.panels: list[Panel] = []
        added = fronts.padding() - (0 if shift is None else shift)
        self.diagonal = np.empty(fronts.size)
        places, sums, done = [], [], 0.0
        for stage, (stack,) in fronts.assembled(matrix.data[None], added[None]):
            # For each row: its sums in |r| and in |L| |L^T|, and its number of entries.
            own = np.zeros((3, stage.count, stage.size))
            for a, b in stage.panels():
                panel, known = stack[:, a:, a:b], min(a, stage.pivots)
                if known:
                    panel -= stack[:, a:, :known] @ transposed(stack[:, a:b, :known])
                if a < stage.pivots:
                    inverse = self._eliminate(panel, own[:, :, a:])
                    self.diagonal[stage.places[:, a:b]] = panel[:, : b - a].diagonal(0, 1, 2)
                    if shift is None:
                        self.panels.append(Panel(stage, a, inverse, panel[:, b - a :].copy()))
                done += panel.size
                report("factorising", 1.5 * done / fronts.area)
            places.append(stage.places.ravel())
            sums.append(own.reshape(3, -1))
        where = np.concatenate(places)
        totals = (np.bincount(where, part, fronts.size + 1)[:-1] for part in np.hstack(sums))
        residuals, sizes, counts = totals
        sizes += abs(added)
        sizes[fronts.places] += row_sums(abs(matrix))
        self.error = 1.01 * (residuals + (counts + 4) * _UNIT_ROUNDOFF * sizes)

    @staticmethod
    def _eliminate(panel: NDArray, sums: NDArray) -> NDArray:
        width = panel.shape[2]
        columns, inverse = _factored(panel)
        columns[:, :width] = np.tril(columns[:, :width])
        residual = abs(panel - columns @ transposed(columns[:, :width]))
        residual[:, :width] = np.tril(residual[:, :width])
        panel[:], sizes = columns, abs(columns)
        sums[0] += residual.sum(axis=2)
        sums[0, :, :width] += residual.sum(axis=1)
        sums[1] += (sizes @ sizes.sum(axis=1)[:, :, None])[:, :, 0]
        sums[2] += np.count_nonzero(columns, axis=2)
        return inverse

    @classmethod
    def of(
        cls, fronts: Fronts, matrix: SparseArray, shift: NDArray | None = None
    ) -> Cholesky | None:
        """
        Factor a matrix, or return ``None`` if that fails. If a ``shift`` is subtracted from the diagonal,
        the factor itself is not kept.
        """
        restart_blas_threads()
        try:
            with np.errstate(all="ignore"):
                found = cls(fronts, matrix, shift)
        except np.linalg.LinAlgError:
            return None
        return found if np.isfinite(found.error).all() and found.diagonal.all() else None

    def _pools(self) -> Iterator[list[Panel]]:
        """Group the panels so that none depends on another of its group."""
        for small, panels in groupby(self.panels, _is_small):
            pool: list[Panel] = []
            reached = self.fronts.size
            for panel in panels:
                if pool and (not small or panel.first or panel.stage.span.stop > reached):
                    yield pool
                    pool, reached = [], self.fronts.size
                pool.append(panel)
                reached = min(reached, int(panel.places()[1].min(initial=reached)))
            yield pool

    @cached_property
    def steps(self) -> list[tuple[Any, ...]]:
        """For each pool: the places of its pivots and of the rows below, and the two parts of `L` there."""
        steps: list[tuple[Any, ...]] = []
        for pool in self._pools():
            if not _is_small(pool[0]):
                (panel,) = pool
                steps += zip(*panel.places(), panel.inverse, panel.below, strict=True)
                continue
            pivots = np.concatenate([panel.places()[0].ravel() for panel in pool])
            parts = []
            for k in (0, 1):
                values, rows, columns = np.hstack([_entries(panel, k) for panel in pool])
                rows, columns = rows.astype(int), columns.astype(int)
                met, rows = np.unique(rows, return_inverse=True)
                columns = np.searchsorted(pivots, columns)
                parts.append(from_entries(values, rows, columns, (len(met), len(pivots))))
            steps.append((pivots, met, *parts))
        return [(*step, step[2].T, step[3].T) for step in steps]

    def solve(self, vectors: NDArray) -> NDArray:
        """Return about `A^{-1}` times some columns."""
        found = np.zeros((self.fronts.size + 1, vectors.shape[1]))
        found[self.fronts.places] = vectors
        if vectors.shape[1] == 1:
            found = found[:, 0]
        for pivots, rows, inverse, below, _, _ in self.steps:
            found[pivots] = solved = inverse @ found[pivots]
            found[rows] -= below @ solved
        for pivots, rows, _, _, inverse, below in reversed(self.steps):
            found[pivots] = inverse @ (found[pivots] - below @ found[rows])
        return found[self.fronts.places].reshape(vectors.shape)

    def inverse_entries(self) -> NDArray:
        """
        Return approximately the entries of `Z = A^{-1}` in the places where `A` is not zero.

        This is Takahashi's recurrence, from the last front back. If a panel has the triangle `T` above `B`,
        and `Y = B T^{-1}`, then `Z` has `-Z_{22} Y` below and `(T T^T)^{-1} + Y^T Z_{22} Y` above.
        """
        matrix, stages = self._matrix, self.fronts.stages
        lower, stacks = np.zeros(matrix.nnz), {}

        def stack_of(stage: Stage) -> NDArray:
            if stage.start not in stacks:
                stacks[stage.start] = np.zeros((stage.count, stage.size, stage.size))
            return stacks[stage.start]

        for number, (stage, a, inverse, below) in enumerate(reversed(self.panels)):
            stack, b, solved = stack_of(stage), a + inverse.shape[1], below @ inverse
            stack[:, b:, a:b] = side = -(stack[:, b:, b:] @ solved)
            stack[:, a:b, b:] = transposed(side)
            stack[:, a:b, a:b] = transposed(inverse) @ inverse - transposed(solved) @ side
            report("inverting", number / len(self.panels))
            if a == 0:
                lower[stage.entries] = stacks.pop(stage.start).ravel()[stage.targets]
                for child, fronts, slots, rows in stage.children:
                    k = stages[child].pivots
                    inherited = stack[slots[:, None, None], rows[:, :, None], rows[:, None, :]]
                    stack_of(stages[child])[fronts, k:, k:] = inherited
        # The fronts hold only one of the entries (i, j) and (j, i).
        mirror = with_values(matrix, np.arange(matrix.nnz)).T.tocsc().data
        return np.where(mirror == np.arange(matrix.nnz), lower, lower + lower[mirror])


def _is_small(panel: Panel) -> bool:
    return panel.stage.pivots * panel.stage.size < _POOLED_ENTRIES


def _entries(panel: Panel, part: int) -> tuple[NDArray, NDArray, NDArray]:
    """Return the nonzero values, rows and columns of the inverse triangle, or of the part below."""
    stack, places = panel.below if part else np.tril(panel.inverse), panel.places()
    front, i, j = stack.nonzero()
    return stack[front, i, j], places[part][front, i], places[0][front, j]
