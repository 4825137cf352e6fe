"""The exact kernel of the root of a random rooted forest."""

from itertools import combinations
from math import prod
from random import Random

import pytest
from examples import (
    random_case,
)
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.symbolic.ring import SR

from sage_forests import ForestComplex, forest_complexes


@pytest.mark.parametrize("seed", range(24))
def test_minors_of_the_root_kernel_are_probabilities(seed):
    (X, brute), rng = random_case(seed), Random(seed)
    x, y = (
        {cell: QQ(rng.choice(["1", "2", "1/3"] + ["0"] * (seed % 3))) for cell in cells}
        for cells in (brute.ridges, brute.faces)
    )
    law = {
        (F, R): w**2 * prod(map(x.get, R)) * prod(map(y.get, F))
        for (F, R), w in brute.rooted_forests().items()
    }
    if not any(law.values()):
        with pytest.raises(ValueError, match="no rooted forest"):
            X.root_kernel(x, y)
        return
    kernel = X.root_kernel(x, y)
    assert (
        X.laplacian_matrix(y) + matrix.diagonal(QQ, list(x.values()))
    ) * kernel == matrix.diagonal(QQ, list(x.values()))
    for places in (p for size in (1, 2) for p in combinations(range(len(x)), size)):
        ridges = {brute.ridges[k] for k in places}
        assert kernel[places, places].det() * sum(law.values()) == sum(
            p for (_, R), p in law.items() if ridges <= set(R)
        )


def test_known_root_kernels():
    complexes = (
        ForestComplex(graphs.PetersenGraph()),
        forest_complexes.Bipyramid(),
        forest_complexes.Complete(6, 2),
    )
    assert [X.root_kernel().trace() for X in complexes] == [QQ("10/3"), 5, QQ("45/7")]
    assert complexes[0].root_kernel(RR(0.25)) == complexes[0].root_kernel(QQ("1/4")).change_ring(RR)
    q = SR.var("q")
    assert bool(ForestComplex([(1, 2)]).root_kernel(q)[0, 1] == 1 / (q + 2))
