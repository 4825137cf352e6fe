r"""
How many independent sets a matrix has, roughly

These figures choose between methods, drive progress bars and refuse hopeless jobs. No result depends on them.

EXAMPLES::

    sage: from sage_forests.bases.estimates import fewest_bases, level_sizes
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = SparseMatrix.from_sage(graphs.CompleteGraph(7).incidence_matrix(oriented=True))
    sage: fewest_bases(A, 6), 7^5 / 2 < level_sizes(A, 6)[6] < 7^5 * 2
    (720, True)
"""

from collections import Counter
from math import prod
from random import Random

import numpy as np

from ..linalg.sparse import SparseMatrix

# The ranks on the random paths are taken modulo this prime, whose products fit 64 bits.
_PRIME = 2**31 - 1
# The estimate averages at most this number of random paths.
_MOST_PROBES = 24
# The number of entries that all those paths may update together.
_EFFORT = 3 * 10**7
# The estimate for a job that can never be run. It is small enough not to overflow a double.
HOPELESS = 1e200


def fewest_bases(matrix: SparseMatrix, rank: int) -> int:
    """Bound the number of bases from below: columns that end in different rows are independent."""
    endings = Counter(max(column) for column in matrix.columns if column)
    return max(prod(endings.values()) >> (rank - len(endings)), 1)


def level_sizes(matrix: SparseMatrix, depth: int) -> list[float]:
    """
    Estimate the number of independent sets of each size, by Knuth's method.

    A *path* adds random independent columns one by one. The product of its numbers of choices estimates the count.
    """
    residues = np.zeros((matrix.nrows, matrix.ncols), dtype=np.int64)
    for j, column in enumerate(matrix.columns):
        residues[list(column), j] = [entry % _PRIME for entry in column.values()]
    probes = min(_MOST_PROBES, 1 + _EFFORT // (1 + depth * residues.size))
    rng, sizes = Random(0), [1.0] + [0.0] * depth
    for _ in range(probes):
        left, paths = residues.copy(), 1.0
        for k in range(1, depth + 1):
            choices = np.flatnonzero(left.any(axis=0))
            if not choices.size:
                break
            paths = min(paths * choices.size / k, HOPELESS)
            sizes[k] += paths / probes
            j = choices[rng.randrange(choices.size)]
            rows = np.flatnonzero(left[:, j])
            pivot_row = left[rows[0]] * pow(int(left[rows[0], j]), -1, _PRIME) % _PRIME
            left[rows] = (left[rows] - np.outer(left[rows, j], pivot_row)) % _PRIME
    return sizes
