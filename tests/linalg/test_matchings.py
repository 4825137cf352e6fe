"""Maximum matchings in bipartite graphs."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_forests.linalg import matchings
from sage_forests.linalg.sparse import SparseMatrix


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("size", [50, 70, 1000])
def test_matchings_in_long_shuffled_bands(size, closed):
    rng = Random(size)
    rows, columns = rng.sample(range(size), size), rng.sample(range(size), size)
    band = [{rows[i % size]: 1 for i in range(j, j + 5) if closed or i < size} for j in columns]
    found = matchings.maximum_matching(SparseMatrix(size, band))
    assert sorted(found) == list(range(size)) and all(i in band[j] for i, j in enumerate(found))


@pytest.mark.parametrize("seed", range(12))
def test_matchings_are_maximum(seed):
    rng = Random(seed)
    nrows = 20 if seed % 2 else 200
    columns = [
        dict.fromkeys(rng.sample(range(nrows), rng.randint(0, 5)), 1) for _ in range(nrows + 5)
    ]
    found = matchings.maximum_matching(SparseMatrix(nrows, columns))
    pairs = [(i, j) for i, j in enumerate(found) if j >= 0]
    generic = matrix(QQ, nrows, nrows + 5, lambda i, j: rng.getrandbits(20) * (i in columns[j]))
    assert len({j for i, j in pairs if i in columns[j]}) == len(pairs) == generic.rank()
