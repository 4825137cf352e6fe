r"""
Expanding a determinant in the weights of rank-one terms

`\det(M + \sum_k t_k a_k b_k^T)` has degree at most 1 in each `t_k`. The expansion takes the `t_k` in turn, and
splits each part into its value at `t_k = 0` and its coefficient of `t_k`. One step of Bareiss' elimination gives
both, and a part that is zero is dropped at once, so the work is proportional to the number of terms in the answer.

A part is held as its value `D` at a base point and the matrix of the numbers
`b_i^T \operatorname{adj} a_j` there. The base point must not be a zero of a nonzero part.

EXAMPLES:

The determinant `1 + 2 t` of a `1 \times 1` matrix, from the base point `t = 1`::

    sage: import numpy as np
    sage: from sage_forests.laplacians.counts.expansion import Expansion
    sage: E = Expansion(3r, np.array([[2r]], dtype=object), [1r], lambda seconds: None)
    sage: E.assemble(list(E.coefficients), [polygen(ZZ, 't')])
    2*t + 1
"""

from collections.abc import Sequence
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.structure.element import RingElement

from ...support import timing
from ...support.limits import collector_paused, require_memory
from ...support.progress import report
from ...support.signals import check_interrupts
from .encoding import Announce

# The memory of one entry with the temporary copies of one step, apart from its digits.
_BYTES_PER_ENTRY = 250


def object_array(rows: Sequence[Sequence[Any]], width: int) -> NDArray:
    """Return a NumPy array of these objects, which NumPy must not look into."""
    array = np.empty((len(rows), width), dtype=object)
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            array[i, j] = entry
    return array


def _polynomial_minor(a: Any, d: Any, b: Any, c: Any, divisor: Any) -> Any:
    check_interrupts()
    return (a * d - b * c) // divisor


def bareiss_step(matrices: NDArray, divisors: NDArray) -> NDArray:
    """Eliminate the first row and column in each of a stack of matrices. The divisors are earlier pivots."""
    if divisors.size and not isinstance(divisors.flat[0], int):
        corners, sides = matrices[:, :1, :1], (matrices[:, 1:, :1], matrices[:, :1, 1:])
        entries = corners, matrices[:, 1:, 1:], *sides, divisors[:, :, None]
        return np.frompyfunc(_polynomial_minor, 5, 1)(*entries)
    minors = matrices[:, :1, :1] * matrices[:, 1:, 1:] - matrices[:, 1:, :1] * matrices[:, :1, 1:]
    return minors // divisors[:, :, None]


def seconds_for_step(matrices: NDArray) -> float:
    """Estimate the time of a :func:`bareiss_step` on polynomials, from the numbers of their terms."""
    lengths = np.frompyfunc(methodcaller("number_of_terms"), 1, 1)(matrices).astype(float)
    scaled = lengths[:, :1, :1] * lengths[:, 1:, 1:]
    crossed = lengths[:, 1:, :1] * lengths[:, :1, 1:]
    return timing.polynomial_products(scaled) + timing.polynomial_products(crossed)


class Expansion:
    """
    The nonzero terms of the expansion.

    ``coefficients`` has their coefficients, and ``degrees`` how many `t_k` each contains.
    """

    def __init__(
        self, value: Any, bordered: NDArray, base_point: list[int], announce: Announce
    ) -> None:
        values, matrices = object_array([[value]], 1)[0], bordered[None]
        self.degrees = np.zeros(1, dtype=np.int64)
        self._splits: list[tuple[Any, Any]] = []
        entry_bytes = _BYTES_PER_ENTRY + (value.bit_length() if isinstance(value, int) else 2000)
        for done, base in enumerate(base_point):
            report("expanding", done / len(base_point))
            if not isinstance(value, int):
                announce(seconds_for_step(matrices) * (len(base_point) - done))
            require_memory(entry_bytes * (matrices.size + 4 * len(values)), "this polynomial")
            with collector_paused():
                slopes = matrices[:, 0, 0]
                at_zero = values - base * slopes
                without, with_ = np.flatnonzero(at_zero != 0), np.flatnonzero(slopes != 0)
                slope_matrices = bareiss_step(matrices[with_], values[with_, None])
                zero_matrices = matrices[without, 1:, 1:]
                _, left, right = np.intersect1d(without, with_, return_indices=True)
                zero_matrices[left] -= base * slope_matrices[right]
                matrices = np.concatenate([zero_matrices, slope_matrices])
            values = np.concatenate([at_zero[without], slopes[with_]])
            self.degrees = np.concatenate([self.degrees[without], self.degrees[with_] + 1])
            self._splits.append((without, with_))
        self.coefficients = values

    def assemble(self, parts: list[RingElement], weights: Sequence[RingElement]) -> RingElement:
        """Return the sum of ``parts``, one for each coefficient, times their weights."""
        with collector_paused():
            for (without, with_), weight in zip(self._splits[::-1], weights[::-1], strict=True):
                merged = dict(zip(without.tolist(), parts, strict=False))
                for parent, part in zip(with_.tolist(), parts[len(without) :], strict=True):
                    check_interrupts()
                    term = weight * part
                    merged[parent] = merged[parent] + term if parent in merged else term
                parts = [merged[parent] for parent in range(len(merged))]
        return parts[0]
