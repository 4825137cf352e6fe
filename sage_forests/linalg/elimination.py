r"""
Sparse elimination on unit pivots

Pivoting on an entry `\pm 1` changes neither the torsion of the cokernel nor the kernel lattice, and
boundary matrices are full of such entries. What is left when they run out is the *core*, usually
empty or small, and only the core is treated as dense.

EXAMPLES::

    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[1, 1, 2], [1, -1, 0]])))
    sage: E.rank, E.torsion
    (2, (2,))
    sage: E.kernel_lattice().to_sage()
    [ 1  1 -1]
"""

from collections.abc import Iterable
from functools import cached_property
from heapq import heapify, heappop, heappush
from math import prod

from gmpy2 import remove
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ..support.limits import collector_paused, require_memory
from ..support.progress import report
from . import dense, smith
from .determinants.choice import exact_determinant
from .modular import Echelon, residues_of, valuations
from .sparse import (
    BYTES_PER_ENTRY,
    SparseMatrix,
    Vector,
    complement,
    permutation_sign,
    subtract_multiple,
)

# The number of entries that an elimination may change before it checks the memory again.
UPDATES_BETWEEN_MEMORY_CHECKS = 10**6
# Sparse elimination loses to FLINT only once the row and the column of a pivot both have this number of entries.
_DENSE_LENGTH = 64
# It then stops if the pivot would also change this share of the matrix that is left.
_DENSE_SHARE = 0.04
# The number of circuits from which the size of all of them is estimated.
_SAMPLED_CIRCUITS = 12
# The default root, and so the words of a code, come from the pivots modulo this prime. It must stay.
_PRIME = 2**31 - 1


def pivots(matrix: SparseMatrix) -> tuple[list[int], list[int]]:
    """
    Return the rows and the columns of a largest nonsingular submatrix.

    A rank modulo a prime is only a lower bound. It is accepted if it is full, or if the rows that it names are seen
    to span all the others over the rationals.

    EXAMPLES::

        sage: from sage_forests.linalg.elimination import SparseMatrix, pivots
        sage: pivots(SparseMatrix.from_sage(matrix([[2, 4, 4], [-6, 6, 12], [-4, 10, 16]])))
        ([0, 1], [0, 1])
    """
    echelon = Echelon(residues_of(matrix, _PRIME), _PRIME, _PRIME)
    rows = echelon.rows
    if len(rows) == min(matrix.nrows, matrix.ncols):
        return rows, sorted(echelon.columns)
    whole = matrix.to_sage()
    solved = dense.reduced_echelon_form(whole.matrix_from_rows(rows))
    columns, scale = list(solved.pivots()), solved.denominator()
    free = complement(columns, matrix.ncols)
    coordinates = (solved.matrix_from_columns(free) * scale).change_ring(ZZ)
    if whole.matrix_from_columns(columns) * coordinates != whole.matrix_from_columns(free) * scale:
        columns = list(dense.reduced_echelon_form(whole).pivots())
        transposed = whole.matrix_from_columns(columns).transpose()
        rows = list(dense.reduced_echelon_form(transposed).pivots())
    return rows, columns


class Elimination:
    """
    The rank, torsion, determinant and kernel of an integer matrix, all exact.

    If a ``basis`` of the columns is given, these become the pivot columns.
    """

    def __init__(self, matrix: SparseMatrix, basis: Iterable[int] | None = None) -> None:
        self.matrix = matrix
        self._barred = set() if basis is None else set(complement(basis, matrix.ncols))
        self.unit_rows: list[int] = []
        self.unit_columns: list[int] = []
        self._unit_product = 1
        # For each pivot: which multiple of its column was added to which other column.
        self._additions: list[Vector] = []
        with collector_paused():
            columns = self._pivot_on_units()
        self._core_columns = [j for j, column in enumerate(columns) if column]
        left = SparseMatrix(matrix.nrows, columns)
        self._core_rows = core_rows = left.rows_met(self._core_columns)
        self._core = left.submatrix(core_rows, self._core_columns)
        self._core_pivots = self._pivot_in_core() if core_rows else ([], [])
        rows, places = self._core_pivots
        self.pivot_rows = self.unit_rows + [core_rows[i] for i in rows]
        self.pivot_columns = self.unit_columns + [self._core_columns[j] for j in places]
        self.rank = len(self.pivot_rows)
        self.corank = matrix.ncols - self.rank

    def _pivot_in_core(self) -> tuple[list[int], list[int]]:
        allowed = [k for k, j in enumerate(self._core_columns) if j not in self._barred]
        rows, columns = pivots(self._core.with_columns(allowed))
        return rows, [allowed[k] for k in columns]

    def _pivot_on_units(self) -> list[Vector]:
        """Eliminate, sparsest row first and in its shortest column; return the columns left."""
        nrows, barred = self.matrix.nrows, self._barred
        columns = [dict(column) for column in self.matrix.columns]
        rows: list[set[int]] = [set() for _ in range(nrows)]
        for j, column in enumerate(columns):
            for i in column:
                rows[i].add(j)
        # The length under which a row is queued: -1 if it is not, 0 if its pivot causes no fill.
        queued = [len(row) or -1 for row in rows]
        for column in columns:
            if len(column) == 1:
                queued[next(iter(column))] = 0
        queue = [length * nrows + i for i, length in enumerate(queued) if length >= 0]
        heapify(queue)
        updates = 0
        while queue:
            length, i = divmod(heappop(queue), nrows)
            if queued[i] != length:
                continue
            queued[i] = -1
            row = rows[i]
            units = [(len(columns[j]), j) for j in row if columns[j][i] in (1, -1)]
            units = [unit for unit in units if unit[1] not in barred] if barred else units
            if not units:
                continue
            height, j = min(units)
            if height >= _DENSE_LENGTH and len(row) >= _DENSE_LENGTH:
                area = sum(map(bool, rows)) * sum(map(bool, columns))
                if height * len(row) >= _DENSE_SHARE * area:
                    break
            updates += height * len(row)
            if updates > 10**4 or not len(self.unit_rows) % 1000:
                report("eliminating", len(self.unit_rows) / nrows)
            if updates > UPDATES_BETWEEN_MEMORY_CHECKS + len(columns):
                entries = sum(map(len, columns)) + height * len(row)
                require_memory(BYTES_PER_ENTRY * entries, "eliminating this matrix")
                updates = 0

            pivot_column = columns[j]
            unit = pivot_column.pop(i)
            row.discard(j)
            additions = {}
            for k in row:
                column = columns[k]
                additions[k] = factor = -unit * column.pop(i)
                for r, entry in pivot_column.items():
                    if r not in column:
                        column[r] = factor * entry
                        rows[r].add(k)
                    elif value := column[r] + factor * entry:
                        column[r] = value
                    else:
                        del column[r]
                        rows[r].discard(k)
                if len(column) == 1 and queued[r := next(iter(column))]:
                    queued[r] = 0
                    heappush(queue, r)
            for r in pivot_column:
                rows[r].discard(j)
                length = len(rows[r])
                if length and queued[r] not in (0, length):
                    queued[r] = length
                    heappush(queue, length * nrows + r)
            pivot_column.clear()
            row.clear()
            self.unit_rows.append(i)
            self.unit_columns.append(j)
            self._unit_product *= unit
            self._additions.append(additions)
        return columns

    @cached_property
    def torsion(self) -> tuple[int, ...]:
        """The invariant factors above 1 of the cokernel, each dividing the next."""
        if not self._core_columns:
            return ()
        return smith.invariant_factors(self._core, *self._core_pivots)

    def torsion_at(self, prime: int | None) -> tuple[int, ...]:
        """Return the invariant factors of the part whose order is a power of a prime, if one is given."""
        if prime is None or not self._core_columns:
            return self.torsion
        exponents = valuations(self._core, prime, len(self._core_pivots[0]))
        if exponents is None:
            exponents = [int(remove(d, prime)[1]) for d in self.torsion]
        return tuple(prime**k for k in exponents if k)

    @cached_property
    def core_minor(self) -> int:
        """The minor on the pivot rows and columns, up to the sign that the units give it."""
        if not self._core_columns:
            return 1
        return exact_determinant(self._core.submatrix(*self._core_pivots))

    @cached_property
    def pivot_torsion_order(self) -> int:
        """The order of the torsion of the cokernel of the pivot columns alone."""
        rows, columns = self._core_pivots
        if len(rows) == self._core.nrows:
            return abs(self.core_minor)
        block = self._core.with_columns(columns)
        return prod(smith.invariant_factors(block, rows, list(range(len(rows)))))

    def is_invertible(self) -> bool:
        """Return whether the matrix is square and invertible over the rationals."""
        return self.rank == self.matrix.nrows == self.matrix.ncols

    def determinant(self) -> int:
        """Return the determinant of a square matrix."""
        if not self.is_invertible():
            return 0
        order_sign = permutation_sign(self.pivot_rows) * permutation_sign(self.pivot_columns)
        return order_sign * self._unit_product * self.core_minor

    def core(self) -> SparseMatrix:
        """Return the columns that are left by the pivots on units, in the rows of the matrix."""
        columns = [{self._core_rows[i]: a for i, a in c.items()} for c in self._core.columns]
        return SparseMatrix(self.matrix.nrows, columns)

    def free_columns(self) -> list[int]:
        """Return the columns that are not pivots, in order."""
        return complement(self.pivot_columns, self.matrix.ncols)

    @cached_property
    def circuits(self) -> SparseMatrix:
        """Rows that span the kernel; row `k` is zero on all free columns but the `k`-th."""
        vectors = {j: {j: 1} for j in self.free_columns()}
        rows, columns = self._core_pivots
        if len(columns) < self._core.ncols:
            free = complement(columns, self._core.ncols)
            system = self._core.submatrix(rows, columns + free).to_sage()
            solved = dense.reduced_echelon_form(system)
            basis = [self._core_columns[j] for j in columns]
            for place, j in enumerate(free, len(columns)):
                coordinates = solved.column(place)
                scale = coordinates.denominator()
                vector = {k: int(-scale * a) for k, a in zip(basis, coordinates, strict=True) if a}
                vector[self._core_columns[j]] = int(scale)
                vectors[self._core_columns[j]] = vector
        return self._undo_additions(list(vectors.values()))

    def circuit_entries(self) -> int:
        """Estimate the number of entries of :attr:`circuits` from a few of them, without solving the core."""
        free, core = self.free_columns(), set(self._core_columns)
        in_core = dict.fromkeys(self.pivot_columns[len(self.unit_columns) :], 1)
        chosen = free[:: len(free) // _SAMPLED_CIRCUITS + 1]
        found = self._undo_additions([{j: 1} | (in_core if j in core else {}) for j in chosen])
        return found.entry_count() * len(free) // max(len(chosen), 1)

    def kernel_lattice(self) -> SparseMatrix:
        """Return rows that are a basis of all the integer vectors in the kernel."""
        if len(self._core_pivots[1]) == self._core.ncols:
            return self.circuits
        zero = complement(self.unit_columns + self._core_columns, self.matrix.ncols)
        kernel = dense.kernel_lattice(self._core.to_sage())
        return self._undo_additions([{j: 1} for j in zero] + self._from_core(kernel))

    def row_lattice(self, saturated: bool = False) -> SparseMatrix:
        """Return a basis of the integer combinations of the rows, or of all integer vectors they span."""
        rows = self.matrix.submatrix(self.unit_rows).rows() + self._core_row_basis(saturated)
        return SparseMatrix(self.matrix.ncols, rows).transpose()

    def reduction(self) -> tuple[SparseMatrix, SparseMatrix]:
        """
        Return rows that are a basis of the integer vectors orthogonal to the rows of the unit pivots.

        Also return a basis of the matrix's row lattice, restricted to them and in their terms.
        """
        rest = complement(self.unit_columns, self.matrix.ncols)
        restricted = SparseMatrix(self.matrix.ncols, self._core_row_basis()).submatrix(rest)
        return self._undo_additions([{j: 1} for j in rest]), restricted.transpose()

    def hermite_rows(self) -> SparseMatrix:
        """Return Hermite's form of the rows, for an order that begins with the unit pivots."""
        rest = complement(self.unit_columns, self.matrix.ncols)
        solved = self._undo_additions([{j: 1} for j in rest]).columns
        rows = [{j: 1} | {rest[k]: -a for k, a in solved[j].items()} for j in self.unit_columns]
        core_rows = self._core_row_basis()
        for core_row in core_rows:
            pivot = min(core_row)
            for k, row in enumerate(rows):
                if factor := row.get(pivot, 0) // core_row[pivot]:
                    rows[k] = subtract_multiple(row, factor, core_row)
        return SparseMatrix(self.matrix.ncols, rows + core_rows).transpose()

    def _core_row_basis(self, saturated: bool = False) -> list[Vector]:
        if not self._core_columns:
            return []
        basis = dense.hermite_form(self._core.to_sage())
        return self._from_core(dense.saturation(basis) if saturated else basis)

    def _from_core(self, vectors: Matrix) -> list[Vector]:
        rows = SparseMatrix.from_sage(vectors).rows()
        return [{self._core_columns[j]: a for j, a in row.items()} for row in rows]

    def _undo_additions(self, vectors: list[Vector]) -> SparseMatrix:
        """Turn kernel vectors of the eliminated matrix into those of the given one."""
        coordinates = SparseMatrix(self.matrix.ncols, vectors).rows()
        entries, checked = 0, UPDATES_BETWEEN_MEMORY_CHECKS
        for j, additions in zip(self.unit_columns[::-1], self._additions[::-1], strict=True):
            report()
            total: Vector = {}
            for k, factor in additions.items():
                for vector, entry in coordinates[k].items():
                    total[vector] = total.get(vector, 0) + factor * entry
            coordinates[j] = {vector: entry for vector, entry in total.items() if entry}
            entries += len(total)
            if entries > checked:
                require_memory(BYTES_PER_ENTRY * entries, "the kernel of this matrix")
                checked += UPDATES_BETWEEN_MEMORY_CHECKS
        return SparseMatrix(len(vectors), coordinates)
