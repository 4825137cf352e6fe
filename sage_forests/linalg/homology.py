r"""
Cycles that generate a homology group

A pivot on an entry `\pm 1` pairs off two cells and leaves the homology as it is. This is algebraic Morse theory,
and the cells that stay unpaired are *critical*. They are few, and most of them are generators by themselves. Sage
finds the generators among the others, and the elimination turns each back into a cycle.

EXAMPLES::

    sage: from sage_forests.linalg.homology import generating_cycles
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: incoming, outgoing = SparseMatrix(2r, [{0r: 2r}]), SparseMatrix(1r, [{}, {}])
    sage: generating_cycles(incoming, outgoing, ZZ)
    [(C2, {0: 1}), (Z, {1: 1})]
"""

from typing import Any

from sage.homology.chain_complex import ChainComplex
from sage.homology.homology_group import HomologyGroup
from sage.rings.ring import Ring

from ..support.limits import require_memory
from .elimination import Elimination
from .products import image_of, matrix_product
from .sparse import SparseMatrix, complement

# The memory that Sage's Smith form takes for each entry, with its two transformations.
_BYTES_PER_ENTRY = 2000


def generating_cycles(incoming: SparseMatrix, outgoing: SparseMatrix, ring: Ring) -> list[Any]:
    """Return the cyclic factors of the kernel of ``outgoing`` modulo the image of ``incoming``, with their cycles."""
    above = Elimination(incoming)
    unpaired = complement(above.unit_rows, incoming.nrows)
    below = Elimination(outgoing.with_columns(unpaired))
    critical = [unpaired[k] for k in complement(below.unit_columns, len(unpaired))]
    # For each critical cell, the chain that adds paired cells to it so as to cancel the paired faces.
    chains = below.reduction()[0].transpose()
    boundaries = matrix_product(below.matrix, chains)
    relations = above.core().submatrix(critical)
    are_open = (k for k, column in enumerate(boundaries.columns) if column)
    tangled = sorted({*relations.rows_met(range(relations.ncols)), *are_open})
    found: list[tuple[Any, dict[int, Any]]] = []
    free = HomologyGroup(1, ring, [0])
    if tangled:
        rows = boundaries.rows_met(tangled)
        size = len(tangled) + max(relations.ncols, len(rows))
        require_memory(_BYTES_PER_ENTRY * size**2, f"finding generators among {len(tangled)} cells")
        maps = {2: relations.submatrix(tangled), 1: boundaries.submatrix(rows, tangled)}
        up, down = (maps[d].to_sage().change_ring(ring) for d in (2, 1))
        if ring.is_field():  # Sage 9.5 would also return some boundaries.
            rows_of = up.transpose().stack(down.right_kernel_matrix())
            pairs = [(free, rows_of[k]) for k in rows_of.pivot_rows() if k >= up.ncols()]
        else:
            given = ChainComplex({2: up, 1: down}, degree=-1).homology(1, generators=True)
            # Before Sage 10, a trivial group comes as a tuple.
            pairs = [(g, chain.vector(1)) for g, chain in given] if isinstance(given, list) else []
        found = [(group, {tangled[k]: a for k, a in own.dict().items()}) for group, own in pairs]
    found += [(free, {k: ring.one()}) for k in complement(tangled, len(critical))]
    cycles = ((group, image_of(chains, combination)) for group, combination in found)
    return [(group, {unpaired[j]: a for j, a in cycle.items()}) for group, cycle in cycles]
