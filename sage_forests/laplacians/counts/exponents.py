r"""
Which exponents a determinant with polynomial weights can have

By the Cauchy-Binet formula, each term of `\det \sum_k t_k a_k b_k^T` is the product of the weights of a
basis among the vectors `a_k`, and among the `b_k` too. So the greatest value of any linear function of the
exponents is at most the weight of a maximum basis, which the greedy algorithm finds.

Two bases differ by exchanges within the connected components of the matroid. The differences between the
exponents of the weights of each component therefore span all the differences between the exponents of the
determinant. Only as many variables are *free* as that span has dimensions, and they determine the others.
In a homogeneous polynomial, for one, the last exponent follows from the rest.

EXAMPLES:

The tree number of a triangle, `a^2 b^2 + a^2 c^2 + b^2 c^2`, has two free variables that move in steps of 2::

    sage: from sage_forests.laplacians.counts.exponents import Exponents
    sage: from sage_forests.laplacians.terms import Term
    sage: columns = [{0: 1r}, {1: 1r}, {0: 1r, 1: 1r}]
    sage: E = Exponents(2r, [Term({((k, 2r),): 1r}, c, c) for k, c in enumerate(columns)])
    sage: E.free, E.steps.tolist(), E.count, E.of_all_variables(E.lower_set(0).exponents).T.tolist()
    ([0, 1], [-2, -2], 3, [[2, 2, 0], [2, 0, 2], [0, 2, 2]])
"""

from itertools import chain, combinations, islice
from math import inf, lcm

import numpy as np
from numpy.typing import NDArray
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ...linalg import dense
from ...linalg.elimination import Elimination
from ...linalg.greedy import SparseAnnihilator
from ...linalg.newton import LowerSet, count_within
from ...linalg.sparse import SparseMatrix
from ..terms import Term

# The highest degree in one variable that is interpolated. The tables for a variable grow with its square.
MOST_DEGREE = 3000


class Exponents:
    """
    The exponents of the determinant of some terms, whose weights map monomials to integers.

    The exponent of the ``free`` variable number `k` is ``origin[k] + steps[k] * e``, for an `e` from 0 to
    ``degrees[k]``. At most ``count`` such choices occur. Variables go by their positions in ``variables``.
    """

    def __init__(self, size: int, terms: list[Term]) -> None:
        found = [monomial for term in terms for monomial in term.weight]
        self.variables = sorted({k for monomial in found for k, _ in monomial})
        # A row for each monomial of each weight.
        self.monomials = np.array([[dict(m).get(k, 0) for k in self.variables] for m in found])
        self._starts = np.cumsum([0, *(len(term.weight) for term in terms)])[:-1]
        self._sides = [SparseMatrix(size, [term.left for term in terms])]
        if any(term.left != term.right for term in terms):
            self._sides.append(SparseMatrix(size, [term.right for term in terms]))
        elimination, units = Elimination(self._sides[0]), np.eye(len(self.variables), dtype=int)
        self._member = self.monomials[self._starts[elimination.pivot_columns]].sum(axis=0)
        highs, lows = (s * np.array([self._most(s * unit) for unit in units]) for s in (1, -1))
        differences = self._differences(elimination)
        # The variables whose exponents vary least become the free ones, which makes the points fewest.
        order = np.argsort(highs - lows, kind="stable")
        echelon = dense.reduced_echelon_form(matrix(ZZ, differences[:, order].tolist()))
        rows = [row for row in echelon.rows() if row]
        self.free = [int(order[row.nonzero_positions()[0]]) for row in rows]
        self._divisor = int(echelon.denominator())
        self._relations = np.zeros((len(order), len(rows)), object)
        for k, row in enumerate(rows):
            self._relations[order, k] = list(map(int, row * self._divisor))
        steps, member = np.gcd.reduce(differences[:, self.free], axis=0), self._member[self.free]
        lows = member - (member - lows[self.free]) // steps * steps
        highs = member + (highs[self.free] - member) // steps * steps
        self.degrees = ((highs - lows) // steps).clip(0).tolist()
        self.count: float = inf
        self.origin, self.steps = lows, steps
        if highs.max(initial=0) <= MOST_DEGREE:
            # Steps may be counted up from the least exponents, or down from the greatest. Down gives fewer
            # points if the complex has few circuits.
            up, down = ((self._total(*way), way) for way in ((lows, steps), (highs, -steps)))
            total, (self.origin, self.steps) = down if down[0] < up[0] else up
            self.count = count_within(self.degrees, total)

    def _most(self, function: NDArray) -> int:
        """Return a bound on a linear function of the exponents, which has integer coefficients."""
        values = np.maximum.reduceat(self.monomials @ function, self._starts)
        order = np.argsort(-values, kind="stable").tolist()
        bases = (SparseAnnihilator(side).independent(order) for side in self._sides)
        return min(int(values[basis].sum()) for basis in bases)

    def _differences(self, elimination: Elimination) -> NDArray:
        """Return vectors that generate all the differences between exponents of the determinant."""
        first = self._starts.copy()
        for _, columns in elimination.circuits.components():
            first[columns] = self._starts[columns[0]]
        lengths = np.diff(self._starts, append=len(self.monomials))
        return np.unique(self.monomials - self.monomials[np.repeat(first, lengths)], axis=0)

    def _total(self, origin: NDArray, steps: NDArray, subset: list[int] | slice = np.s_[:]) -> int:
        """Return a bound on the sum of the numbers of steps, over some of the free variables."""
        scale, function = lcm(*steps[subset].tolist()), np.zeros(len(self.variables), object)
        factors = scale // steps[subset].astype(object)
        function[np.array(self.free, int)[subset]] = factors
        return max(int(self._most(function) - factors @ origin[subset]) // scale, 0)

    def lower_set(self, most_bounds: int) -> LowerSet:
        """
        Return a lower set that holds the numbers of steps of every term. ``most_bounds`` limits the runs of
        the greedy algorithm that tighten it.
        """
        count = len(self.free)
        # The largest subsets cut off the most.
        subsets = chain.from_iterable(combinations(range(count), k) for k in range(count, 1, -1))
        chosen = islice(subsets, 1 + most_bounds)
        bounds = {subset: self._total(self.origin, self.steps, list(subset)) for subset in chosen}
        return LowerSet(self.degrees, bounds)

    def of_all_variables(self, choices: NDArray) -> NDArray:
        """Return the exponents of all the variables. Each column is the steps of one term of the determinant."""
        moved = choices * self.steps[:, None] + (self.origin - self._member[self.free])[:, None]
        is_short = abs(self._relations).sum() * MOST_DEGREE + self._divisor < 2**62
        relations = self._relations.astype(np.int64) if is_short else self._relations
        return self._member[:, None] + relations @ moved // self._divisor
