r"""
Kernels in plain floating point, from sparse factors

Let `C` be the columns, each times the square root of its weight, and let `A = C C^T`. A column of the kernel
takes one solution of a system with `A`. The diagonal needs the inverse of `A` only where `A` has entries,
and Takahashi's recurrence gives those at the cost of a second factorisation.

**The digits that are left.** Most are lost when a small weight is added to large ones in `A`. So a few
random vectors are projected with the factors, and the residual is taken from `C` itself, where the
weights are still apart. The correction that this residual asks for is about as large as the error.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(graphs.Grid2dGraph(40, 40))
    sage: sum(X.face_marginals(base_ring=RDF).values())  # abs tol 1e-9
    1599.0
"""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sage.matrix.constructor import matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.structure.element import Matrix
from scipy.sparse.linalg import splu

from ...linalg.determinants.cholesky import Cholesky
from ...linalg.determinants.fronts import Fronts
from ...linalg.determinants.ordering import elimination_tree
from ...linalg.doubles import quadratic_forms
from ...linalg.sparse import SparseMatrix
from ...sampling.laws import Weight
from ...support import arrays, timing
from ...support.arrays import SparseArray, diagonal_array, with_values
from ...support.interrupts import interruptibly, shared_array
from ...support.limits import require_memory
from ...support.progress import report
from ...weights.rings import for_each_distinct
from .directed import DirectedProcess
from .process import Process

# A result with a larger relative error is not returned.
_DOUBTFUL = 1e-6
# Up to this number of rows, such a result is found again in balls, which takes cubic time.
MOST_ROWS_IN_BALLS = 500
# The unit roundoff of a double.
_ROUNDOFF = 2.0**-53
# The number of random vectors with which the error is estimated.
_PROBES = 3
# The number of entries of the solutions that are computed in one batch.
_ENTRIES_AT_ONCE = 2**20
# The memory that SuperLU takes for each entry of fill-in. It holds both triangles with their indices, and
# copies them as they grow.
_BYTES_PER_FILL = 50


def kernel_in_doubles(process: Process, weights: Sequence[Weight]) -> Matrix | None:
    """Return the kernel in plain floating point. If fewer than six digits are left, return ``None`` or refuse."""
    require_memory(32 * process.shape[0] * process.shape[1], "this kernel")
    process.require_forest(weights)
    if not process.rows.nrows or not process.shown:
        return MatrixSpace(RDF, *process.shape)(0)
    found, error = None, inf
    with suppress(OverflowError), np.errstate(all="ignore"):
        if isinstance(process, DirectedProcess):
            found, error = _directed(process, weights)
        else:
            found, error = _symmetric(process, weights)
    if error <= _DOUBTFUL:
        return matrix(np.ascontiguousarray(found))
    if process.rows.nrows > MOST_ROWS_IN_BALLS:
        raise ValueError(_refusal(weights, process.rows.height()))
    return None


def _refusal(weights: Sequence[Weight], largest_entry: int) -> str:
    """Say why too few digits are left. The weights or the entries are blamed only if they are far apart."""
    positive = [QQ((w.numerator, w.denominator)) for w in set(weights) if w] or [QQ.one()]
    low, high = min(positive), max(positive)
    cause = "the linear system is singular, or too nearly singular"
    if high > round(1 / _DOUBTFUL) * low or not 1e-300 < low <= high < 1e300:
        cause = f"the weights, from {low.n(digits=3)} to {high.n(digits=3)}, are too far apart"
    elif largest_entry > round(1 / _DOUBTFUL):
        size = QQ(largest_entry).n(digits=3)
        cause = f"the entries of the boundary matrix, up to {size}, are too far apart"
    advice = "base_ring=RR gives them all, and takes longer"
    return f"{cause} for base_ring=RDF, which would leave fewer than six digits; {advice}"


def _by_columns(
    found: NDArray, length: int, columns: Callable[[slice], NDArray], diagonal: bool = False
) -> None:
    """
    Fill in a kernel or its diagonal in batches. ``columns`` returns some of its columns, by solving systems
    of the given ``length``.
    """
    count, step = found.shape[1], max(_ENTRIES_AT_ONCE // length, 1)
    for a in range(0, count, step):
        report("solving", a / count)
        part = slice(a, a + step)
        found[:, part] = columns(part)[part].diagonal() if diagonal else columns(part)


class _Factors(NamedTuple):
    """The ``columns`` with the ``scales`` on their rows and the ``roots`` of their weights, and the factor of `A`."""

    roots: NDArray
    scales: SparseArray
    columns: SparseArray
    pattern: SparseArray
    factor: Cholesky


def _factorised(basis: SparseArray, weights: Sequence[Weight]) -> _Factors | None:
    largest = max(weights)
    roots = np.sqrt(for_each_distinct(lambda weight: float(weight / largest), weights))
    columns = basis @ diagonal_array(roots)
    scales = diagonal_array(1 / np.sqrt(arrays.row_sums(columns.multiply(columns))))
    if not np.isfinite(scales.data).all():
        return None
    columns = (scales @ columns).tocsc()
    # Entries that cancel must keep their places.
    support = with_values(columns, np.ones(columns.nnz))
    pattern = (support @ support.T).tocsc()
    fronts = Fronts(pattern)  # which sorts the pattern's entries
    gram = with_values(pattern, arrays.entries_at(columns @ columns.T, *arrays.places_of(pattern)))
    factor = Cholesky.of(fronts, gram)
    return _Factors(roots, scales, columns, pattern, factor) if factor else None


def filling_in_doubles(
    rows: SparseMatrix, cycle: Sequence[Any], weights: Sequence[Weight]
) -> tuple[NDArray, float] | None:
    """Return the filling of least energy, and that energy. If too few digits are left, return ``None`` or refuse."""
    with suppress(OverflowError, ZeroDivisionError), np.errstate(all="ignore"):
        if factors := _factorised(rows.to_scipy(float), weights):
            roots, scales, columns, _, factor = factors
            right = scales @ np.array(cycle, float)[:, None]
            found = columns.T @ factor.solve(right)
            correction = (columns.T @ factor.solve(right - columns @ found))[:, 0]
            found, norm = found[:, 0] + correction, np.linalg.norm
            errors = [norm(own * correction) / norm(own * found) for own in (1, roots)]
            energy = float(found @ found) / float(max(weights))
            if max(errors) <= _DOUBTFUL and sys.float_info.min < energy < inf:
                # A coefficient that is below the rounding errors counts as zero.
                noise = abs(correction).max() + 8 * _ROUNDOFF * abs(found).max()
                return np.where(abs(found) > noise, roots * found, 0), energy
    if rows.nrows > MOST_ROWS_IN_BALLS:
        raise ValueError(_refusal(weights, rows.height()))
    return None


def _symmetric(process: Process, weights: Sequence[Weight]) -> tuple[NDArray | None, float]:
    """Return the kernel, and an estimate of its relative error."""
    basis, shown = process.rows.to_scipy(float), np.array(process.shown)
    if (factors := _factorised(basis, weights)) is None:
        return None, inf
    roots, scales, columns, pattern, factor = factors
    cancelled = np.zeros(len(shown))
    if process.diagonal:
        inverse, vectors = with_values(pattern, factor.inverse_entries()), columns[:, shown].T
        marginals = quadratic_forms(inverse, vectors).clip(0, 1)
        found, cancelled = marginals[None], vectors.multiply(vectors) @ inverse.diagonal()
        # The trace bounds the norm of the inverse, and is nearly always enough.
        if (error := _ROUNDOFF * inverse.diagonal().sum()) < _DOUBTFUL / 100:
            return found, error
    else:
        seen, size = (scales @ basis).tocsc()[:, shown], basis.shape[0]
        if len(shown) > size:  # the whole inverse takes fewer solutions
            inverse, units = np.empty((size, size)), diagonal_array(np.ones(size)).tocsc()
            _by_columns(inverse, size, lambda part: factor.solve(units[:, part].toarray()))
            found, vectors = seen.T @ (seen.T @ inverse).T, columns[:, shown].T
            cancelled = vectors.multiply(vectors) @ inverse.diagonal()
        else:
            found = np.empty(process.shape)
            _by_columns(found, size, lambda part: seen.T @ factor.solve(seen[:, part].toarray()))
        if roots.min() < 1:
            found *= roots[shown, None] ** 2
        marginals = found.diagonal()
    probes = np.random.RandomState(0).standard_normal((columns.shape[1], _PROBES))
    projected = columns.T @ factor.solve(columns @ probes)
    correction = (columns.T @ factor.solve(columns @ (probes - projected)))[shown]
    # The length of a row of the projection is the square root of its marginal.
    errors = np.sqrt((correction**2).mean(axis=1) / marginals) + _ROUNDOFF * cancelled / marginals
    is_zero = (np.diff(columns.indptr)[shown] == 0) | (roots[shown] ** 2 == 0)
    return found, errors[~is_zero].max(initial=0)


def _directed(process: DirectedProcess, weights: Sequence[Weight]) -> tuple[NDArray | None, float]:
    """Return the kernel under weights on the incidences, and an estimate of its relative error."""
    left, right, roots = process.factors(np.array(for_each_distinct(float, weights)))
    square = left @ right.T + diagonal_array(roots)
    size, scales = len(roots), 1 / square.diagonal()
    shown, found = np.array(process.shown) - process.first, shared_array(*process.shape)
    if not np.isfinite(scales).all():
        return found, inf
    borders = np.array(elimination_tree(arrays.symmetric_pattern(square)).borders, float)
    fill = borders.sum() + size
    require_memory(int(_BYTES_PER_FILL * fill), "the fill-in of this factorisation")

    def solve_all() -> float:
        report("factorising")
        try:
            factors = _lu(diagonal_array(scales) @ square)
        except RuntimeError:  # it is singular
            return inf

        def columns(part: slice) -> NDArray:
            """The kernel is the transpose of the inverse, so its columns solve the transposed system."""
            units = np.zeros((size, len(shown[part])), order="F")
            units[shown[part], np.arange(units.shape[1])] = 1
            return (factors.solve(units, "T") * (scales * roots)[:, None])[shown]

        signal = np.random.RandomState(0).uniform(1, 2, (size, _PROBES)) * roots[:, None]
        solved = factors.solve(scales[:, None] * signal)
        residual = signal - roots[:, None] * solved - left @ (right.T @ solved)
        correction = factors.solve(scales[:, None] * residual)
        error = float(abs(correction).max() / abs(solved).max())
        if error <= _DOUBTFUL:
            _by_columns(found, size, columns, process.diagonal)
        return error

    seconds = timing.superlu(borders @ borders, fill, len(shown))
    return found, interruptibly(solve_all, seconds, lapack=True)


def _lu(square: SparseArray) -> SparseArray:
    """
    Return SuperLU's factors, in the order of :func:`elimination_tree`. A pivot is taken off the diagonal
    only if the diagonal entry is tiny.
    """
    return splu(square.tocsc(), "MMD_AT_PLUS_A", 0.1, options={"SymmetricMode": True})
