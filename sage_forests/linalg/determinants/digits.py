r"""
Cholesky's factorisation to any precision, in digits that doubles multiply exactly

The diagonal of `A` is below 1, and so are all the entries of `L`. They are therefore held in fixed
point, as `s` digits to the base `\beta = 2^{20}`, one in each layer of the fronts. Sums of products of
digits are exact. Doubles propose each panel, and Newton's method corrects it against its residual.

**The bound.** The fronts keep `s + 1` digits. A product of two entries of `L` drops the products of digits
beyond that, which are less than `s \beta^{-s}` together, and rounding an entry of `A` costs less still. An
entry of `L` meets each one of its column once, and the *reach* of a row is the total length of its columns. So
row `i` of `|A - L L^T|` adds up to at most that of the last residuals, plus `2 s \beta^{-s}` times its reach.

EXAMPLES::

    sage: import numpy as np
    sage: from sage_forests.linalg.determinants.digits import factored
    sage: from sage_forests.linalg.determinants.fronts import Fronts
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(matrix([[2]]))
    sage: found = factored(Fronts(A.to_scipy(bool)), A.entries(), np.array([2r]), 150r)
    sage: RealField(150)(found.diagonal[0] / 2^found.bits) == sqrt(RealField(150)(1/2))
    True
"""

from math import ceil, log2
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...support.progress import report
from .cholesky import transposed
from .fronts import Fronts

# The bits of one digit.
_BITS = 20
_BASE = 2.0**_BITS
# A sum of this number of products of two digits is exact in doubles.
_TERMS = 2**12
# The most digits of a number. With more, a residual in units of the last digit would overflow a double.
_MOST_DIGITS = 48


class Factor(NamedTuple):
    """The ``diagonal`` of `L` and the row sums of the ``error``, by place, in units of `2^{-bits}`."""

    diagonal: list[int]
    error: NDArray
    bits: int


def reach(fronts: Fronts) -> NDArray:
    """Bound the reach of each place."""
    places = np.concatenate([stage.places.ravel() for stage in fronts.stages])
    areas = [np.full(stage.places.size, stage.pivots * stage.size) for stage in fronts.stages]
    return np.bincount(places, np.concatenate(areas), fronts.size + 1)[:-1]


def _carry(number: NDArray) -> None:
    """Bring all digits but the first to at most half the base."""
    for k in range(len(number) - 1, 0, -1):
        carried = np.rint(number[k] * (1 / _BASE))
        number[k - 1] += carried
        carried *= _BASE
        number[k] -= carried


def _subtract_product(target: NDArray, left: NDArray, right: NDArray) -> None:
    """Take ``left`` times the transpose of ``right`` from a number with one more digit than they have."""
    count, step = len(target) - 1, _TERMS // len(target)
    for a in range(0, left.shape[-1], step):
        for k, digit in enumerate(left):
            others = right[: count - k, ..., a : a + step]
            target[k + 1 : k + 1 + len(others)] -= digit[..., a : a + step] @ transposed(others)
        _carry(target)


def _as_floats(number: NDArray) -> NDArray:
    return np.tensordot(_BASE ** -np.arange(1.0, len(number) + 1), number, 1)


def _add_floats(number: NDArray, values: NDArray) -> None:
    for digit in number:
        values *= _BASE
        whole = np.rint(values)
        digit += whole
        values -= whole
    _carry(number)


def _eliminate(panel: NDArray) -> NDArray:
    """Replace a panel by its columns of `L`, and bound the absolute values of what they leave of it."""
    count, width = len(panel) - 1, panel.shape[-1]
    lower = np.tri(panel.shape[-2], width)
    panel *= lower
    floats = _as_floats(panel)
    triangle = np.linalg.cholesky(floats[:, :width])
    inverse = np.linalg.inv(triangle)
    below = floats[:, width:] @ transposed(inverse)
    columns, change = np.zeros_like(panel[1:]), np.concatenate([triangle, below], axis=1)
    # Each round gains about two digits, so the first rounds need few.
    used, before = 0, np.inf
    while True:
        used = min(used + 2, count)
        _add_floats(columns[:used], change * lower)
        if not abs(columns[0]).max() <= _BASE:  # This also catches NaN.
            raise np.linalg.LinAlgError
        residual = panel[: used + 3].copy()
        factor = columns[: len(residual) - 1]
        _subtract_product(residual, factor[:used], factor[:used, :, :width])
        residual *= lower
        floats = _as_floats(residual)
        largest = abs(floats).max()
        if used == count and not width * count * _BASE**-count < largest < before / 16:
            panel[:-1], panel[-1] = columns, 0
            return _as_floats(abs(residual))
        before, top = largest, floats[:, :width]
        inner = inverse @ (top + transposed(np.tril(top, -1))) @ transposed(inverse)
        above = triangle @ (inner * (lower[:width] - np.eye(width) / 2))
        side = (floats[:, width:] - below @ transposed(above)) @ transposed(inverse)
        change = np.concatenate([above, side], axis=1)


def factored(fronts: Fronts, entries: NDArray, shifts: NDArray, bits: float) -> Factor | None:
    """
    Factor the matrix whose entries are ``entries`` divided by 2 to the power ``shifts``. The error is about
    `2^{-bits}` times the reach.
    """
    count = max(ceil((bits + log2(max(bits, 16) / 8)) / _BITS), 2)
    if count > _MOST_DIGITS:
        return None
    fronts.require_room(count + 2)
    fixed = (entries.astype(object) << _BITS * (count + 1)) >> shifts.astype(object)
    values, padding = np.empty((count + 1, len(fixed))), np.zeros((count + 1, fronts.size))
    for k in range(count, 0, -1):
        values[k], fixed = fixed & 2**_BITS - 1, fixed >> _BITS
    values[0], padding[0] = fixed, _BASE * fronts.padding()
    diagonal, error, done = np.empty((count, fronts.size)), np.zeros(fronts.size + 1), 0.0
    for stage, stack in fronts.assembled(values, padding):
        sums = np.zeros((stage.count, stage.size))
        for a, b in stage.panels():
            panel, known = stack[:, :, a:, a:b], stack[:-1, :, a:, : min(a, stage.pivots)]
            if a:
                _subtract_product(panel, known, known[:, :, : b - a])
            else:
                _carry(panel)
            if a < stage.pivots:
                try:
                    residual = _eliminate(panel)
                except np.linalg.LinAlgError:
                    return None
                sums[:, a:] += residual.sum(axis=2)
                sums[:, a:b] += residual.sum(axis=1)
                diagonal[:, stage.places[:, a:b]] = panel[:-1, :, : b - a].diagonal(0, 2, 3)
            done += panel[0].size
            report("rounding", 1.5 * done / fronts.area)
        np.add.at(error, stage.places, sums)
    total = np.zeros(fronts.size, dtype=object)
    for digit in diagonal.astype(np.int64):
        total = (total << _BITS) + digit.astype(object)
    error = error[:-1] * _BASE**count + 2 * count * reach(fronts)
    return Factor(total.tolist(), error, _BITS * count)
