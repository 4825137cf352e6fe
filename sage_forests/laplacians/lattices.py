r"""
Cut and flow lattices, and their groups

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: X = forest_complexes.Complete(5, 2)
    sage: X.critical_group(), X.cut_lattice().gram_matrix().det(), X.tree_number()
    (C5 x C5 x C5, 125, 125)
"""

from contextlib import suppress
from functools import partial
from typing import Any

from sage.modules.free_module import FreeModule, FreeModule_generic
from sage.rings.integer_ring import ZZ

from ..boundary.graphs import GraphWeights
from ..boundary.labelled import Boundary
from ..linalg.determinants.square import is_thin
from ..linalg.duality import are_few_circuits, prefers_dual
from ..linalg.elimination import Elimination
from ..linalg.products import gram_matrix, image_of
from ..linalg.smith import FLOAT_SIZE, proved_factors
from ..linalg.sparse import SparseMatrix
from ..support.arguments import quoted
from ..support.choices import chose
from ..support.limits import collector_paused
from ..weights.rings import CONVERSION_ERRORS


def lattice(basis: SparseMatrix) -> FreeModule_generic:
    """Return the Sage module that has these rows as its basis."""
    rows = basis.to_sage(sparse=None)
    ambient = FreeModule(ZZ, basis.ncols, sparse=rows.is_sparse())
    return ambient.submodule_with_basis(rows.rows(), check=False)


@collector_paused()
def _factors_by_probes(elimination: Elimination, saturated_sides: int) -> tuple[int, ...] | None:
    """
    Return the exact invariant factors from probes, or ``None`` where elimination is the engine.

    Let `C` be a basis of the cut lattice, and `S` of its saturation. The critical, the cutflow and the
    cocritical group are the cokernels of `C C^T`, `C S^T` and `S S^T`.
    """
    log = partial(chose, "group", rank=elimination.rank, corank=elimination.corank)
    if elimination.rank < FLOAT_SIZE or are_few_circuits(elimination.rank, elimination.corank):
        log("elimination, since the rank or the corank is small")
        return None
    left = elimination.row_lattice(saturated=saturated_sides > 1)
    right = elimination.row_lattice(saturated=True) if saturated_sides == 1 else left
    square = gram_matrix(left, other=right)
    if is_thin(square):
        log("elimination, since the matrix stays sparse")
        return None
    log("probes")
    return proved_factors(square)


def critical_factors(elimination: Elimination) -> tuple[int, ...]:
    """Return the invariant factors of the torsion of the cokernel of the Laplacian."""
    if (factors := _factors_by_probes(elimination, 0)) is not None:
        return factors
    if not prefers_dual(elimination.rank, elimination.corank):
        return Elimination(gram_matrix(elimination.row_lattice())).torsion
    # C C^T is a Schur complement in [[1, C^T], [C, 0]]. Pivoting on the units of C and of C^T
    # instead leaves the small matrix [[V V^T, H^T], [H, 0]].
    vectors, rows = elimination.reduction()
    shift = vectors.nrows
    pairs = zip(gram_matrix(vectors).columns, rows.columns, strict=True)
    left = [column | {shift + i: a for i, a in below.items()} for column, below in pairs]
    return Elimination(SparseMatrix(shift + rows.nrows, left + rows.rows())).torsion


def cutflow_factors(elimination: Elimination) -> tuple[int, ...]:
    """Return the invariant factors of all integer vectors, modulo the cuts and the flows."""
    # Without torsion the cuts are all that is orthogonal to the flows, and the three groups agree.
    if not elimination.torsion:
        return critical_factors(elimination)
    if (factors := _factors_by_probes(elimination, 1)) is not None:
        return factors
    rows = elimination.row_lattice().rows() + elimination.kernel_lattice().rows()
    return Elimination(SparseMatrix(elimination.matrix.ncols, rows)).torsion


def cocritical_factors(elimination: Elimination) -> tuple[int, ...]:
    """Return the invariant factors of the discriminant group of the flow lattice."""
    if not elimination.torsion:
        return critical_factors(elimination)
    if (factors := _factors_by_probes(elimination, 2)) is not None:
        return factors
    return critical_factors(Elimination(elimination.kernel_lattice()))


def _multiplicity(label: Any) -> int:
    with suppress(*CONVERSION_ERRORS):
        if (count := 1 if label is None else int(label)) > 0 and (label is None or count == label):
            return count
    cause = f"a critical group needs weights that are positive integers, not {quoted(label)}"
    raise GraphWeights([label], False).refusal(cause)


@collector_paused()
def sandpile_factors(boundary: Boundary) -> tuple[int, ...]:
    """Return the invariant factors of the critical group of a graph with weights or directions."""
    assert boundary.weights is not None
    (labels, is_directed), matrix = boundary.weights, boundary.matrix
    counts = list(map(_multiplicity, labels or [None] * matrix.ncols))
    leaving = [{i: a for i, a in c.items() if a < 0 or not is_directed} for c in matrix.columns]
    laplacian = gram_matrix(SparseMatrix(matrix.nrows, leaving), counts, matrix)
    if not is_directed or not image_of(matrix, dict(enumerate(counts))):
        # In each component, the rows add up to 0 and so do the columns, so one of each can go.
        rows = sorted(boundary.elimination.pivot_rows)
        laplacian = laplacian.submatrix(rows, rows)
    elif boundary.elimination.rank < matrix.nrows:
        cause = "its sandpile group depends on the sink, so take quotient([sink]) first"
        raise GraphWeights(None, True).refusal(cause)
    is_large = laplacian.nrows >= FLOAT_SIZE and not is_thin(laplacian)
    factors = proved_factors(laplacian) if is_large else None
    return Elimination(laplacian).torsion if factors is None else factors
