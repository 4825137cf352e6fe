r"""
Tutte polynomials, with and without torsion

Each set `A` of columns counts `t(A)^e`, by the rank that it lacks and by its nullity. The polynomial is the
product of those of the blocks. In each, minors are merged, or one set is taken from each orbit of the symmetries.

EXAMPLES::

    sage: from sage_forests.bases.tutte import tutte_polynomial
    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: tutte_polynomial(Elimination(SparseMatrix.from_sage(matrix([[4, 6]]))), 1)
    x + 2*y + 7
"""

from collections import Counter
from math import prod

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..linalg.elimination import Elimination
from ..linalg.network import is_network_matrix
from ..support import timing
from ..support.limits import require_memory
from ..support.progress import progress_bar
from .blocks import product_by_size, split
from .lattice_merging import merged_lattices
from .merging import Shifts, digit_bits, digits, merged_count
from .orderly import Counts, Orderly, all_subsets
from .symmetry import listed_symmetries
from .turns import Offer, race_engines

# With more columns, the sets are too many to visit, even up to the largest group that is listed.
_MOST_COLUMNS = 45
# Merging with torsion costs this many times as much, for each entry, as merging without it.
_LATTICE_COST = 3


def tutte_polynomial(elimination: Elimination, power: int) -> MPolynomial:
    """Return the polynomial in `x` and `y`."""
    width = elimination.corank + 1
    bits = digit_bits(1 << elimination.matrix.ncols)
    require_memory(bits * width * (elimination.rank + 1), "this Tutte polynomial")
    # Substituting y^width for x leaves one variable, so that FLINT can multiply the polynomials of the blocks.
    blocks = ((_terms(block, power), copies) for _, block, copies in split(elimination, power > 0))
    factors = [({a * width + b: c for (a, b), c in own.items()}, copies) for own, copies in blocks]
    terms = product_by_size(factors)
    return PolynomialRing(ZZ, "x,y")({divmod(k, width): c for k, c in terms.items()})


def _terms(block: Elimination, power: int) -> dict[tuple[int, ...], int]:
    terms = dict(_by_corank_and_nullity(block, 0 if is_network_matrix(block.matrix) else power))
    line = PolynomialRing(ZZ, "z")
    # Substitute x - 1 for x and y - 1 for y: each round shifts one variable, and then exchanges the two.
    for _ in range(2):
        rows: dict[int, dict[int, int]] = {}
        for (a, b), count in terms.items():
            rows.setdefault(b, {})[a] = count
        shifted = {b: line(row)(line.gen() - 1) for b, row in rows.items()}
        terms = {(b, int(a)): c for b, row in shifted.items() for a, c in row.dict().items()}
    return terms


def _by_corank_and_nullity(block: Elimination, power: int) -> Counts:
    """Choose the engine for one block."""
    ncols = block.matrix.ncols

    def merge(effort: int) -> Counts | None:
        if power:
            return merged_lattices(block, power, effort // _LATTICE_COST)
        bits, width = digit_bits(1 << ncols), block.corank + 1
        total = merged_count(block, Shifts([0] * ncols, bits * width, bits), effort)
        if total is None:
            return None
        return Counter({divmod(k, width): n for k, n in enumerate(digits(total, bits)) if n})

    subject = f"the Tutte polynomial of {ncols} cells of rank {block.rank}"
    return race_engines(subject, [lambda: None, lambda: _by_orbits(block, power)], merge)


def _by_orbits(elimination: Elimination, power: int) -> Offer[Counts] | None:
    matrix = elimination.matrix
    if matrix.ncols > _MOST_COLUMNS:
        return None
    orderly = Orderly(listed_symmetries(matrix)[1], range(matrix.ncols))

    def search() -> Counts:
        tally: Counts = Counter()
        done = 0
        with progress_bar("Tutte polynomial") as show:
            for columns, orbit_size in all_subsets(orderly):
                chosen = Elimination(matrix.with_columns(columns))
                weight = prod(chosen.torsion) ** power if power else 1
                tally[elimination.rank - chosen.rank, chosen.corank] += orbit_size * weight
                done += orbit_size
                show(done / 2**matrix.ncols)
        return tally

    seconds = timing.ranks_of_subsets(2**matrix.ncols / orderly.group_order, matrix.ncols)
    return seconds, "one set from each orbit", search
