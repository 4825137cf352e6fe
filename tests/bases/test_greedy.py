"""Minimum spanning forests."""

from random import Random

import pytest
from brute import plain_set
from examples import (
    PROJECTIVE_PLANE,
    grid_surface,
    matrix_case,
    random_case,
    random_triangles,
    simplicial_case,
)
from sage.functions.log import log
from sage.matrix.constructor import matrix
from sage.rings.cc import CC
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealField
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_forests import ForestCellComplex, ForestComplex

seeds = pytest.mark.parametrize("seed", range(40))


@seeds
def test_minimum_spanning_forests(seed):
    X, brute = random_case(seed) if seed else simplicial_case([*PROJECTIVE_PLANE, (0, 1, 3)])
    rng = Random(seed)
    for _ in range(5):
        y = {f: rng.choice([-1, 0, 0, 2, QQ("1/2"), 0.5]) for f in brute.faces}
        best = min(
            brute.spanning_forests(),
            key=lambda F: (sum(map(y.get, F)), sorted((y[f], f) for f in F)),
        )
        assert plain_set(X.minimum_spanning_forest(y)) == best


@pytest.mark.parametrize("p", [2, 65521, 2**31 - 1, 10**40])
def test_independence_is_not_modulo_a_prime(p):
    X = matrix_case([[1, 1, 0], [1, 1 + p, 1]])[0]
    assert X.minimum_spanning_forest(lambda j: j) == {0, 1}


@pytest.mark.parametrize(
    "facets",
    [
        random_triangles(16, 400, 1),
        grid_surface(6, 6),
        grid_surface(6, 6) + [(0, 1, 9), (0, 9, 7), (1, 9, 7)],
    ],
    ids=["dense", "torus", "few cycles"],
)
def test_larger_minima_are_the_pivots_of_the_sorted_columns(facets):
    X = ForestComplex(facets)
    order = Random(0).sample(range(len(X.top_faces())), len(X.top_faces()))
    faces = [X.top_faces()[j] for j in order]
    pivots = X.boundary_matrix().dense_matrix()[:, order].change_ring(QQ).pivots()
    assert X.minimum_spanning_forest({f: k for k, f in enumerate(faces)}) == {
        faces[k] for k in pivots
    }


@pytest.mark.parametrize(
    ("light", "heavy"),
    [
        (QQ(1), 1 + QQ(1) / 10**400),
        (RR(0.1) - 1e-17, QQ("1/10")),
        (RealField(300)(1), RealField(300)(1) + QQ(1) / 2**290),
        (AA(2).sqrt(), AA(2).sqrt() + QQ(1) / 10**900),
        (SR(pi), SR(pi) + QQ(1) / 10**100),
        (QQbar(3).sqrt(), SR(pi)),
        (CC(-2), SR(0.5)),
    ],
    ids=lambda value: str(value)[:12],
)
def test_weights_are_compared_exactly(light, heavy):
    X = ForestCellComplex(matrix([[1, 1]]))
    assert X.minimum_spanning_forest({0: heavy, 1: light}) == {1}
    assert X.minimum_spanning_forest({0: light, 1: heavy}) == {0}


def test_equal_weights_in_different_forms_tie():
    X, four = ForestCellComplex(matrix([[1, 1]])), log(SR(4), hold=True)
    for y in ({0: four, 1: 2 * log(SR(2))}, {1: four, 0: 2 * log(SR(2))}):
        assert X.minimum_spanning_forest(y) == {0}
