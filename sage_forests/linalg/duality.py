r"""
When to work on the dual

The *corank* of a matrix is its number of columns less its rank. The complements of the column bases are
the bases of another matrix, the *dual*, whose rank is that corank. Its rows are *circuits*: vectors in the
kernel. Every job here can be done on either matrix, and the smaller rank is the better one. But circuits
take time to find, and have far more entries than the rows of a boundary matrix. How much smaller the corank
must be therefore depends on how much the job gains from sparse rows. That is why there are three tests.

EXAMPLES::

    sage: from sage_forests.linalg.duality import are_few_circuits, prefers_dual, samples_circuits
    sage: [[test(2000, corank) for test in (prefers_dual, samples_circuits, are_few_circuits)] for corank in (900, 400)]
    [[True, False, False], [True, True, False]]
"""

# For a determinant, a corank below this counts as small, whatever the rank.
FEW_CIRCUITS = 100


def prefers_dual(rank: int, corank: int) -> bool:
    """Return whether a search, a walk or an exact solution should take the dual. These fill in the matrix anyway."""
    return corank < rank


def samples_circuits(rank: int, corank: int) -> bool:
    """Return whether the dense sampler should take the dual. It multiplies by the sparse matrix at every step."""
    return 4 * corank < rank


def are_few_circuits(rank: int, corank: int) -> bool:
    """
    Return whether a determinant, a group or a greedy basis should take the dual. These keep sparse rows
    sparse throughout.
    """
    return corank < min(rank, max(FEW_CIRCUITS, rank // 8))
