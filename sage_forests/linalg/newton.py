r"""
Newton's interpolation in several variables, modulo a prime

A set of exponents is a *lower set* if it holds, with each of its members, all that are smaller in one
coordinate. Give each variable different *nodes* `z_0, z_1, \ldots`, and read an exponent `e` as the point
`(z_{e_1}, z_{e_2}, \ldots)`. The values at the points of a lower set then determine a polynomial with
those exponents. Divided differences along each variable in turn give its coefficients in Newton's basis,
and a second pass turns those into the coefficients of the monomials.

EXAMPLES:

The polynomial `7 + 2 s + 3 t`, from its values at `(1, 1)`, `(1, 2)` and `(2, 1)`::

    sage: import numpy as np
    sage: from sage_forests.linalg.newton import LowerSet
    sage: S = LowerSet([1r, 1r], {(0r, 1r): 1r}); S.exponents.T.tolist()
    [[0, 0], [0, 1], [1, 0]]
    sage: S.interpolated(np.array([12, 15, 14], float), [[1r, 2r]] * 2, 101r).tolist()
    [7.0, 3.0, 2.0]
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ..support.progress import report
from .stacks import inverses, reduced


def count_within(degrees: Sequence[int], total: int) -> int:
    """Return the number of exponents with at most these degrees, and at most this total degree."""
    by_total = [1] + [0] * total
    for degree in degrees:
        sums = [0, *accumulate(by_total)]
        by_total = [sums[t + 1] - sums[max(t - degree, 0)] for t in range(total + 1)]
    return sum(by_total)


def _tables(nodes: Sequence[int], prime: int) -> tuple[NDArray, NDArray]:
    """Return the triangular matrices from values to divided differences, and from those to coefficients."""
    points, size = reduced(np.array(nodes, float), prime), len(nodes)
    # Row j holds the products of the differences between each node and the others up to node j.
    products, basis = np.ones((size, size)), np.eye(size)
    for j in range(size):
        differences = reduced(points - points[j], prime)
        differences[j] = 1
        products[j] = reduced(products[j - 1] * differences, prime) if j else differences
        if j:
            basis[j] = reduced(np.roll(basis[j - 1], 1) - points[j - 1] * basis[j - 1], prime)
    return np.tril(inverses(products.ravel(), prime).reshape(size, size)).T, basis


class LowerSet:
    """
    The ``exponents`` with at most these ``degrees``, as columns in lexicographic order.

    ``bounds`` gives, for some increasing tuples of variables, the most that their exponents add up to.
    """

    def __init__(self, degrees: Sequence[int], bounds: Mapping[tuple[int, ...], int]) -> None:
        exponents = np.zeros((0, 1), np.int16)
        for k, degree in enumerate(degrees):
            room = np.full(exponents.shape[1], degree)
            for subset, bound in bounds.items():
                if k in subset:
                    used = exponents[list(subset[: subset.index(k)])].sum(axis=0)
                    room = np.minimum(room, bound - used)
            starts = np.cumsum(room + 1) - (room + 1)
            last = np.arange((room + 1).sum()) - np.repeat(starts, room + 1)
            exponents = np.vstack([np.repeat(exponents, room + 1, axis=1), last.astype(np.int16)])
        self.exponents = exponents
        # For each variable, the lines along which only it changes. Those of one length are one array.
        self._lines: list[list[NDArray]] = []
        order = np.arange(exponents.shape[1], dtype=np.int32)
        for row in exponents[::-1]:
            report()
            along = row[order]
            starts = np.flatnonzero(along == 0)
            lengths = np.diff(starts, append=len(order))
            lines = [order[starts[lengths == n, None] + np.arange(n)] for n in np.unique(lengths)]
            self._lines.insert(0, lines)
            # The previous variable changes fastest.
            order = order[np.argsort(along, kind="stable")]

    def interpolated(self, values: NDArray, nodes: Sequence[Sequence[int]], prime: int) -> NDArray:
        """Replace the values of a polynomial at the points by its coefficients."""
        tables = [_tables(own, prime) for own in nodes]
        for stage in (0, 1):
            for lines, table in zip(self._lines, tables, strict=True):
                report()
                for places in lines:
                    n = places.shape[1]
                    values[places] = reduced(values[places] @ table[stage][:n, :n], prime)
        return values
