r"""
Plain counts of bases and of minors

No determinant gives these counts, unless the matrix is that of a graph. So the matrix is split into
blocks, and on each the engines take :mod:`turns <sage_forests.bases.turns>`.

EXAMPLES::

    sage: from sage_forests.bases.counting import count_bases, count_minors
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[2, 0, 1], [0, 2, 2]])))
    sage: count_bases(E), sorted(count_minors(E).items())
    (3, [(0, 1), (1, 4), (2, 3)])
"""

from collections import Counter
from collections.abc import Callable, Collection
from functools import partial
from math import comb, prod
from typing import Any

from ..linalg.charpoly import gram_charpoly
from ..linalg.determinants.gram import weighted_basis_count
from ..linalg.elimination import Elimination
from ..linalg.network import is_network_matrix
from ..linalg.sparse import SparseMatrix
from ..support.progress import DAY
from .blocks import product_by_size, split, split_by_rows
from .merging import Shifts, digit_bits, digits, merged_count
from .minors import MinorSearch
from .orbits import OrbitSearch, least_seconds, plan_search
from .orderly import Search, Tally, run_to_the_end
from .planning import plan_minors
from .turns import Offer, race_engines

PROGRESS_TITLE = "plain count"


def subject_of(block: Elimination) -> str:
    """Return the words with which an error names a count that is out of reach."""
    return f"a plain count among {block.matrix.ncols} cells of rank {block.rank}"


def in_arrays(
    block: Elimination, count: Callable[[MinorSearch], Search], title: str, **options: Any
) -> Offer[Tally] | None:
    """Offer the search through arrays of minors, with one of its ways to ``count`` and the options of its plan."""
    if (found := plan_minors(block, **options)) is None:
        return None
    search = partial(MinorSearch, block.matrix, found[0], options["depth"])
    seconds, work = found[1]
    return seconds, "arrays of minors", lambda: run_to_the_end(count(search()), work, title)


def one_by_one(block: Elimination, size: int, marked: Collection[int] = ()) -> Offer[Tally] | None:
    """
    Offer the search by orbits, which counts the independent sets of one size by their number of ``marked`` columns.
    """
    if size == block.rank and least_seconds(block) > DAY:
        return None
    plan, cost = plan_search(block, size, marked)

    def search() -> Tally:
        count = partial(OrbitSearch(block, plan).by_marks, marked)
        return run_to_the_end(count, cost.work, PROGRESS_TITLE)

    return cost.seconds, "the search by orbits", search


def _bases_by_marks(block: Elimination, marked: Collection[int], depth: int | None) -> Counter[int]:
    """Count the bases by their number of ``marked`` columns. Either no column is marked, or all but the pivots are."""
    ncols, options = block.matrix.ncols, {"keep_basis": bool(marked), "depth": depth}

    def merge(effort: int) -> Tally | None:
        bits = digit_bits(comb(ncols, block.rank))
        wanted = None if depth is None else bits * (depth + 1)
        shifts = Shifts([bits * (j in marked) for j in range(ncols)], bits=wanted)
        if (total := merged_count(block, shifts, effort)) is None:
            return None
        return Tally({(k,): n for k, n in enumerate(digits(total, bits)) if n})

    arrays = partial(in_arrays, block, lambda search: search.by_size, PROGRESS_TITLE, **options)
    offers = arrays, partial(one_by_one, block, block.rank, marked)
    return Counter({k: n for (k,), n in race_engines(subject_of(block), offers, merge).items()})


def count_bases(elimination: Elimination) -> int:
    """Return the number of column bases."""

    def in_block(block: Elimination) -> int:
        if block.corank == 0 or block.rank == 0:
            return 1
        if block.corank == 1 or block.rank == 1:
            return block.matrix.ncols
        if is_network_matrix(block.matrix):
            return weighted_basis_count(block)
        return _bases_by_marks(block, (), None).total()

    if elimination.corank == 0:
        return 1
    if is_network_matrix(elimination.matrix):  # a determinant is quicker than finding the blocks
        return weighted_basis_count(elimination)
    return prod(in_block(block.elimination) ** block.copies for block in split(elimination))


def on_identity(matrix: SparseMatrix) -> Elimination:
    """Return the elimination of the matrix beside the identity, with the columns of the identity as its pivots."""
    return Elimination(matrix.beside_identity(), range(matrix.ncols, matrix.ncols + matrix.nrows))


def count_minors(elimination: Elimination, depth: int | None = None) -> Counter[int]:
    """Count the nonzero square minors by their size, up to ``depth``."""

    def in_block(matrix: SparseMatrix) -> Counter[int]:
        if is_network_matrix(matrix):
            return Counter(dict(enumerate(map(abs, gram_charpoly(matrix).reverse()))))
        matrix = matrix.submatrix(matrix.rows_met(range(matrix.ncols)))
        return _bases_by_marks(on_identity(matrix), range(matrix.ncols), depth)

    blocks = split_by_rows(elimination)
    return product_by_size(((in_block(b.elimination.matrix), b.copies) for b in blocks), depth)
