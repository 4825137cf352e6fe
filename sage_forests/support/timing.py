r"""
How long each engine is expected to take

Every estimate of time that chooses an engine, or decides whether a call is worth a fork, stands here. Each
function returns seconds on one core of the machine that the manual's page on performance describes. Only
the ratios between them matter for a choice, and no result depends on them, except which sampler draws.
A factor of two does little harm. The estimates for FLINT's determinant and for
the searches through bases are for their bad cases, and an easy input can be ten times as quick.

**To measure them again,** run ``make bench ARGS=estimates``. It runs the routine behind each function at a
small and at a large size, and prints the measured time over the estimate. If both ratios are off alike,
scale the function. If they differ, the term that dominates at that size is the one to change. Then run
``make bench ARGS=sweep``, which finds the inputs where a choice has become a bad one.

EXAMPLES::

    sage: from sage_forests.support import timing
    sage: timing.flint_determinant(20r, 3r, 400r) < 0.02 < timing.flint_determinant(200r, 3r, 40000r)
    True
"""

import numpy as np
from numpy.typing import NDArray

# Operations on doubles in a second, in LAPACK's factorisations.
_LAPACK_RATE = 2e10
# One step of a loop in Python that calls NumPy a few times.
_NUMPY_STEP = 1e-4

# Dense matrices


def lapack(size: int) -> float:
    """LAPACK's inverse of a positive definite matrix, or the inverses of the two factors of any other."""
    return size**3 / _LAPACK_RATE


def dense_enclosure(size: int) -> float:
    """The interval for a determinant from the dense factors, which are multiplied out again."""
    return 2 * lapack(size)


def dense_solve(size: int, width: int) -> float:
    """Solving with the dense factors for ``width`` columns. Reading the factors costs as much as five columns."""
    return 1e-10 * size**2 * (5 + width)


def qr(height: int, width: int) -> float:
    """LAPACK's QR factorisation, with its `Q`."""
    return 2 * height * width * min(height, width) / _LAPACK_RATE


def flint_determinant(size: int, bits: int, entries: int) -> float:
    """FLINT's determinant of a matrix with ``entries`` nonzero entries, each of ``bits`` bits."""
    # Below size 25 it eliminates in integers, which suits long entries far better than primes do.
    if size < 25:
        return 2e-11 * size**3 * (size * bits) ** 1.3
    primes = size * (1 + bits / 16)
    elimination, reducing = size**3 + 40 * size**2, bits / 4 * entries
    return 1e-10 * primes * (elimination + reducing)


def flint_solve(size: int, bits: int) -> float:
    """FLINT's solution for a few columns, given the length of the determinant in bits."""
    return 1e-9 * size**2 * bits


def ball_determinant(size: int) -> float:
    """Arb's determinant of complex balls."""
    return 1e-7 * size**3


def smith_modulo(size: int, bits: int, in_words: bool) -> float:
    """A Smith form modulo a number of a given length in bits, in machine words or in Python's integers."""
    each_entry = 5e-9 if in_words else 1.5e-7 * (1 + (bits / 500) ** 1.5)
    return size * (_NUMPY_STEP + each_entry * size * (size / 3 + 10))


def smith_at_a_prime(size: int) -> float:
    """A Smith form modulo a power of a small prime."""
    return _NUMPY_STEP * size + 3e-10 * size**3


# Sparse factorisations


def ordering(entries: int) -> float:
    """SuperLU's order of elimination."""
    return 1e-6 * entries


def planning(entries: int) -> float:
    """The fill-reducing order, with the elimination tree and the fronts that follow from it."""
    return 2e-6 * entries


def sparse_solve(stages: int, fill: float, size: int, width: int) -> float:
    """Solving with a sparse factor in doubles, for a number of columns."""
    calls, reading, each_column = 5e-6 * stages, 1e-9 * fill, 3e-10 * fill + 2e-8 * size
    return calls + reading + width * each_column


def refinement_step(entries: int, size: int, slices: int, width: int) -> float:
    """The exact residual after such a solution. With several slices it is made of Python's integers."""
    return _NUMPY_STEP + width * (1e-9 * entries + size * (2e-8 + 2e-7 * (slices - 1)))


def factors_modulo(area: float, fill: float, products: float, steps: int) -> float:
    """The fronts modulo one prime of a batch: assembling, reducing, multiplying, and inverting the pivots."""
    return 6e-9 * area + 2e-8 * fill + 1e-10 * products + 1.5e-6 * steps


def batch_of_primes(steps: int) -> float:
    """The calls of NumPy that all the primes of a batch share."""
    return _NUMPY_STEP / 2 * steps


def residues(entries: int, bits: int, in_words: bool) -> float:
    """Reducing a list of numbers modulo one prime."""
    return entries * (1e-8 if in_words else 6e-8 + 2e-10 * bits)


def chinese_remainder(bits: float) -> float:
    """Combining the residue at one more prime with a number of a given length in bits."""
    return 1e-10 * bits


def superlu(products: float, fill: float, width: int) -> float:
    """SuperLU's factorisation, and solving with it for a number of columns."""
    return 1e-9 * (products + 4 * width * fill)


def traces(count: int, size: int, products: int) -> float:
    """The traces of the first powers of a sparse matrix. Every two powers take one product with a dense matrix."""
    return count / 2 * size * (1e-9 * products + 8e-9 * size)


# Samplers


def dense_draw(size: int, columns: int, entries: int) -> float:
    """The dense sampler's first draw, given the numbers of rows, columns and entries of the matrix."""
    inverse, steps = 2 * lapack(size), _NUMPY_STEP / 2 * size
    reading = 1e-6 * (entries + 5 * columns)
    marginals = 1e-9 * size * entries + 1e-8 * entries**2 / max(columns, 1)
    return inverse + steps + reading + marginals


def confirming(entries: int) -> float:
    """The elimination that confirms a basis with this number of entries, and gives its torsion."""
    return 2e-4 + 6e-6 * entries


def exchange_walk(steps: int, size: int, entries: int) -> float:
    """The walk among bases of a given size, in a matrix with this number of entries."""
    return steps * (4e-5 + 2e-9 * entries + 2e-10 * size**2)


def cutting(entries: int) -> float:
    """Cutting the columns into a tree, for the sparse sampler."""
    return 8e-6 * entries


def sparse_part(height: int, width: int) -> float:
    """The way up and down through one part of the nested dissection, given the shape of its `Q`."""
    return 3 * _NUMPY_STEP + 3 * qr(height, width) + 3e-8 * height * width


def sparse_columns(columns: int) -> float:
    """Deciding a number of columns in the leaves of the dissection, and checking the basis."""
    return 2e-5 * columns


# Searches through bases


def listing(sets: float) -> float:
    """Listing a number of independent sets."""
    return 1e-5 * sets


def orbit_search(sets: float, group_order: int) -> float:
    """Visiting one set of each orbit, and comparing it with its images under the group."""
    return sets * (4e-5 / group_order + 4e-9)


def quickest_search(bases: float) -> float:
    """A lower bound for any search through a number of bases, even with the largest group that is listed."""
    return bases / 1e14


def minor_work(words: int, word_length: int, entries: float) -> int:
    """
    The nanoseconds for one set in the search through minors, given the words of its array and the entries of a column.

    Checkpoints count their progress in this unit, so leave it as it is, and scale :func:`minor_search`.
    """
    return int(90_000 + (3 * entries + 0.5 * word_length) * words)


def minor_search(work: float, sets: float, in_words: bool) -> float:
    """An amount of :func:`minor_work`, in machine words or in Python's integers, and finding the orbits of the sets."""
    return (1e-9 if in_words else 3e-8) * work + 1.5e-8 * sets


def minor_tables(rows: int, depth: int, words: int) -> float:
    """The tables of indices that this search needs first."""
    return 1e-8 * rows * words + 2e-6 * depth * rows**2


def permanents_in_arrays(seconds_for_minors: float) -> float:
    """The same search with the permanents beside the minors."""
    return 3 * seconds_for_minors


def ranks_of_subsets(sets: float, columns: int) -> float:
    """The ranks of a number of sets of the columns, for the Tutte polynomial."""
    return 1.5e-5 * sets * columns


def permanents(minors: float) -> float:
    """The permanents of a number of minors, one by one."""
    return 1e-3 * minors


# Determinants with polynomial weights


def stacked_determinants(size: int, points: int, batches: int, entries: int) -> float:
    """The symmetric determinants at all the points, modulo one prime. The matrix has this many summands."""
    each = 1e-10 * size**3 + 4e-9 * size**2 + 1e-9 * entries
    return points * each + 1.5 * _NUMPY_STEP * size * batches + 2e-7 * entries


def newton(degrees: list[int], points: int) -> float:
    """Newton's interpolation on a lower set with these degrees, modulo one prime."""
    return sum(4e-8 * points + 4e-8 * d**2 + _NUMPY_STEP * (d + 5) / 2 for d in degrees)


def building_a_polynomial(terms: int) -> float:
    """Making a polynomial of Sage from a dictionary."""
    return 3e-6 * terms


def greedy_basis(rank: int, columns: int) -> float:
    """The greedy algorithm on a small sparse matrix."""
    return 1e-4 + 5e-7 * rank * columns


def sparse_annihilator(operations: int) -> float:
    """The greedy algorithm in sparse vectors, for this number of operations on their entries."""
    return 3e-7 * operations


def dense_annihilator(rows: int, width: int, columns: int, bits: int) -> float:
    """The greedy algorithm modulo one prime with this number of bits, in an array that begins with this width."""
    limbs = 1 if bits <= 22 else 3 if bits <= 31 else bits / 2
    arrays = limbs * width * (3e-8 * rows + 2e-7 * width + 1e-10 * width**2)
    return 0.02 + 3e-5 * rows + 1e-6 * columns + arrays


def polynomial_products(pairs: NDArray) -> float:
    """Products in Singular, each of this many pairs of terms, with their share of the divisions."""
    return float((1e-6 + np.minimum(1e-7 * pairs, 3e-6 * pairs**0.7)).sum())


def polynomial_elimination(size: int, terms: float, in_fractions: bool) -> float:
    """Sage's determinant, given a bound on the terms of the result. Each step on fractions takes a gcd."""
    terms = min(terms, 1e50)
    return 4e-8 * size**3 * (terms**2.5 / 20 if in_fractions else terms**1.5)


def packed_determinant(size: int, bits: int) -> float:
    """A determinant whose entries are polynomials packed into integers, and whose value has this many bits."""
    return (1.5e-8 + 7e-12 * size**2) * bits**1.4


def word_of_a_code(rows: int, columns: int) -> float:
    """The simplex method that finds the forest of a word."""
    # With many columns for each row, the minors of a large matrix outgrow machine words.
    slowdown = 30 if 900 < rows < columns / 5 else 1
    return 4e-9 * rows * columns * min(columns, 30 * rows) * slowdown


# Calls that do not hear Ctrl-C, and are forked if they are long


def symmetries(vertices: int) -> float:
    """Sage's automorphism group of a graph."""
    return 1e-7 * vertices**2


def matching(rows: int, entries: int) -> float:
    """SciPy's maximum flow through a bipartite graph."""
    return 1e-8 * entries * rows**0.5


def stress_layout(vertices: int) -> float:
    """Placing vertices so that their distances are nearly those of a graph."""
    return 1e-9 * vertices**3
