"""The exact transfer current matrix."""

from itertools import combinations
from math import prod
from random import Random

import pytest
from examples import random_case
from sage.graphs.graph_generators import graphs
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_forests import ForestComplex


@pytest.mark.parametrize("seed", range(30))
def test_minors_of_the_transfer_current_are_probabilities(seed):
    X, brute = random_case(seed)
    rng = Random(seed)
    y = {f: QQ(rng.choice(["1", "2", "1/3"] + ["0"] * (seed % 3))) for f in brute.faces}
    law = {F: prod(brute.torsion(F)) ** 2 * prod(map(y.get, F)) for F in brute.spanning_forests()}
    if not any(law.values()):
        with pytest.raises(ValueError, match="no spanning forest"):
            X.transfer_current_matrix(y)
        return
    kernel = X.transfer_current_matrix(y)
    assert kernel.base_ring() is QQ and kernel**2 == kernel
    for size in (1, 2, 3):
        for places in combinations(range(len(y)), size):
            faces = {brute.faces[k] for k in places}
            weight = sum(p for F, p in law.items() if faces <= set(F))
            assert kernel[places, places].det() * sum(law.values()) == weight


def test_the_transfer_current_in_indeterminates():
    X = ForestComplex(graphs.DiamondGraph())
    total, kernel = X.tree_number(face_weights="y"), X.transfer_current_matrix("y")
    assert kernel.diagonal() == [y * total.derivative(y) / total for y in total.parent().gens()]
    for weight in (SR.var("a"), SR(2).sqrt()):
        expected = kernel[0, 0](weight, 1, 1, 1, 1)
        assert bool(X.transfer_current_matrix({(0, 1): weight})[0, 0] == expected)
    with pytest.raises(ValueError, match="-1"):
        X.transfer_current_matrix({(0, 1): -1})
