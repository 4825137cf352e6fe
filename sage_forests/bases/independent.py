r"""
Plain counts of independent sets

Each block is counted by size, for the sizes that can contribute, and the counts are multiplied.

EXAMPLES::

    sage: from sage_forests.bases.independent import count_independent_sets
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = graphs.PetersenGraph().incidence_matrix(oriented=True)
    sage: E = Elimination(SparseMatrix.from_sage(A))
    sage: count_independent_sets(E, None), count_independent_sets(E, 5), binomial(15, 5) - 12
    (22292, 2991, 2991)
"""

from collections import Counter
from functools import partial
from math import comb, prod

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix
from ..support import timing
from .blocks import product_by_size, split
from .counting import PROGRESS_TITLE, count_bases, in_arrays, one_by_one, subject_of
from .listing import count_by_listing
from .merging import Shifts, digit_bits, digits, merged_count
from .turns import Offer, race_engines

# Independent sets are counted by listing them only if there can be at most this number.
FEW_SETS = 10**5
# A listing that takes fewer seconds is run at once, since planning a search in arrays would take as long.
_SHORT_LISTING = 0.1


def count_independent_sets(elimination: Elimination, size: int | None) -> int:
    """Return the number of independent sets of ``size`` columns, or of any size."""
    matrix, rank = elimination.matrix, elimination.rank
    if size is None:
        blocks = split(elimination)
        return prod(_by_size(b.elimination, None).total() ** b.copies for b in blocks)
    if size >= rank:
        return count_bases(elimination) if size == rank else 0
    if elimination.corank == 0 or size <= _surely_independent(matrix):
        return comb(matrix.ncols, size)
    factors = []
    for _, block, copies in split(elimination):
        sizes = range(max(size - (rank - block.rank), 0), min(size, block.rank) + 1)
        factors.append((_by_size(block, sizes), copies))
    return product_by_size(factors, size)[size]


def _surely_independent(matrix: SparseMatrix) -> int:
    """
    Return a size up to which all sets of columns are independent. In a dependent set, each entry of a column
    must share its row with another column, and that takes enough columns.
    """
    shortest = min(map(len, matrix.columns))
    if shortest == 0 or sum(len(row) ** 2 for row in matrix.rows()) > 10**7:
        return min(shortest, 1)
    support = matrix.to_scipy(bool).astype(int)
    shared = (support.T @ support).tocoo()
    return -(-shortest // int(shared.data[shared.row != shared.col].max(initial=1)))


def _by_size(block: Elimination, sizes: range | None) -> Counter[int]:
    """
    Choose the engine for one block.

    Without ``sizes``, the counts may all stand under one size, so only their total has a meaning.
    """
    wanted = range(block.rank + 1) if sizes is None else sizes
    # In a block with at most one circuit, every smaller set is independent.
    if block.corank <= 1:
        return Counter({k: comb(block.matrix.ncols, k) for k in wanted})
    if wanted[0] == block.rank:
        return Counter({block.rank: count_bases(block)})
    offers = [partial(_listed_or_in_arrays, block, wanted), partial(_one_by_one, block, wanted)]
    return race_engines(subject_of(block), offers, partial(_merged, block, sizes))


def _in_arrays(block: Elimination, sizes: range) -> Offer[Counter[int]] | None:
    offer = in_arrays(
        block,
        lambda search: search.independent_sets,
        PROGRESS_TITLE,
        all_levels=True,
        depth=sizes[-1],
    )
    if offer is None:
        return None

    def search() -> Counter[int]:
        return Counter({k: n for (k,), n in offer[2]().items() if k in sizes})

    return offer[0] * block.rank, offer[1], search


def _listed_or_in_arrays(block: Elimination, sizes: range) -> Offer[Counter[int]] | None:
    """Offer a listing or the arrays of minors, whichever is expected to be quicker."""
    ncols, largest = block.matrix.ncols, sizes[-1]
    if 2 * largest > ncols or (sets := comb(ncols, largest - 1)) > FEW_SETS:
        return _in_arrays(block, sizes)
    seconds = timing.listing(sets)
    rival = _in_arrays(block, sizes) if seconds > _SHORT_LISTING else None
    if rival is not None and rival[0] < seconds:
        return rival
    return seconds, "listing", lambda: Counter({k: count_by_listing(block, k) for k in sizes})


def _one_by_one(block: Elimination, sizes: range) -> Offer[Counter[int]] | None:
    offers = {}
    for size in reversed(sizes):
        if (offer := one_by_one(block, size)) is None:
            return None
        offers[size] = offer

    def search() -> Counter[int]:
        return Counter({size: count().total() for size, (_, _, count) in offers.items()})

    return sum(seconds for seconds, _, _ in offers.values()), "the search by orbits", search


def _merged(block: Elimination, sizes: range | None, effort: int) -> Counter[int] | None:
    ncols, rank = block.matrix.ncols, block.rank
    if sizes is None:
        total = merged_count(block, Shifts([0] * ncols, lack=0), effort)
        return None if total is None else Counter({0: total})
    # The counts are packed into digits. The place of a digit is either the number of columns taken or the
    # rank that is still lacking, whichever needs fewer digits.
    from_below = sizes[-1] <= rank - sizes[0]
    places = range(sizes[-1] + 1) if from_below else range(rank, sizes[0] - 1, -1)
    bits = digit_bits(max(comb(ncols, k) for k in places))
    shifts = Shifts([bits * from_below] * ncols, bits * (not from_below), bits=bits * len(places))
    total = merged_count(block, shifts, effort)
    if total is None:
        return None
    return Counter({k: n for k, n in zip(places, digits(total, bits), strict=False) if k in sizes})
