r"""
Counting the nonzero minors by their value and their number of terms

The terms of a minor are the fitting orientations of a rooted forest, and its absolute value is the
homological weight. Over blocks that share no row, both multiply.

EXAMPLES::

    sage: from sage_forests.bases.permanents import minors_by_terms
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[1, 1], [1, -1]])))
    sage: sorted(minors_by_terms(E, None).items())
    [((1, 1), 5), ((2, 2), 1)]
"""

from collections import Counter
from functools import partial
from math import comb

from ..linalg.charpoly import gram_charpoly
from ..linalg.elimination import Elimination
from ..linalg.matchings import count_matchings
from ..linalg.network import is_network_matrix
from ..support import timing
from ..support.progress import progress_bar
from .blocks import product, split_by_rows
from .counting import count_minors, in_arrays, on_identity
from .estimates import HOPELESS
from .listing import nonzero_minors
from .orderly import Counts
from .turns import Offer, race_engines

_TITLE = "orientation census"


def minors_by_terms(elimination: Elimination, size: int | None) -> Counts:
    """Count the nonzero minors of one size, or of all, by absolute value and number of terms."""
    rank = elimination.rank
    if size is not None and size > rank:
        return Counter()
    factors = []
    for _, block, copies in split_by_rows(elimination):
        least = 0 if size is None else max(size - (rank - block.rank), 0)
        sizes = range(least, 1 + (block.rank if size is None else min(size, block.rank)))
        # If the size does not matter, it is left out of the keys, which keeps them few.
        counts: Counts = Counter()
        for (k, value, terms), count in _in_block(block, sizes).items():
            counts[0 if size is None else k, value, terms] += count
        factors.append((counts, copies))

    def join(a: tuple[int, ...], b: tuple[int, ...]) -> tuple[int, ...] | None:
        return (a[0] + b[0], a[1] * b[1], a[2] * b[2]) if a[0] + b[0] <= (size or 0) else None

    total = product(factors, (0, 1, 1), join)
    return Counter({key[1:]: count for key, count in total.items() if key[0] == (size or 0)})


def _in_block(block: Elimination, sizes: range) -> Counts:
    """Count by size, absolute value and number of terms: in arrays if they fit, or else minor by minor."""
    # In a network matrix every cycle is an oriented strip, and no rooted forest has one.
    if is_network_matrix(block.matrix):
        return Counter({(k, 1, 1): n for k, n in count_minors(block, sizes[-1]).items()})
    offers = partial(_in_arrays, block, sizes), partial(_one_by_one, block, sizes)
    subject = f"a census of the orientations among {block.matrix.ncols} top faces"
    return race_engines(subject, offers, lambda effort: None)


def _in_arrays(block: Elimination, sizes: range) -> Offer[Counts] | None:
    rooted = on_identity(block.matrix)
    offer = in_arrays(
        rooted, lambda search: search.by_permanent, _TITLE, keep_basis=True, depth=sizes[-1]
    )
    return offer and (timing.permanents_in_arrays(offer[0]), "arrays of permanents", offer[2])


def _one_by_one(block: Elimination, sizes: range) -> Offer[Counts]:
    matrix = block.matrix
    # The sum of the squared minors and the number of all square submatrices both bound the number of
    # nonzero minors, and need no search.
    squares, (m, n) = gram_charpoly(matrix).reverse(), (matrix.nrows, matrix.ncols)
    count = sum(min(abs(int(squares[k])), comb(m, k) * comb(n, k)) for k in sizes)

    def search() -> Counts:
        tally: Counts = Counter()
        with progress_bar(_TITLE) as show:
            for size in sizes:
                for rows, columns in nonzero_minors(block, size):
                    minor = matrix.submatrix(rows, columns)
                    tally[size, abs(Elimination(minor).determinant()), count_matchings(minor)] += 1
                    show(tally.total() / count)
        return tally

    return timing.permanents(min(count, HOPELESS)), "minor by minor", search
