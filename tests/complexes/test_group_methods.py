"""Torsion groups, and the groups of cuts and flows."""

from collections import Counter
from math import gcd

import pytest
from brute import smith_factors, subsets
from examples import (
    PROJECTIVE_PLANE,
    random_case,
    rooted_hypertree,
)
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RIF
from sage.symbolic.ring import SR
from sage.topology import simplicial_complex_catalog as catalog

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

seeds = pytest.mark.parametrize("seed", range(40))


def part(factors, p):
    return tuple(gcd(d, p**50) for d in factors if d % p == 0)


@seeds
def test_torsion_groups(seed):
    X, brute = random_case(seed)
    assert X.torsion_group().invariants() == brute.torsion(brute.faces)
    for F in subsets(brute.faces):
        assert X.torsion_group(F).invariants() == brute.torsion(F)
        for p in (2, 3):
            assert X.torsion_group(F, p).invariants() == part(brute.torsion(F), p)


def test_known_torsion_groups():
    assert [catalog.SumComplex(n, [0, 1, 3]).torsion_group().invariants() for n in (11, 13)] == [
        (23,),
        (159,),
    ]
    assert rooted_hypertree(40).complex().torsion_group().invariants() == (2094466914,)


def test_statistics_by_primary_parts():
    X = ForestCellComplex(matrix([[12, 0, 2, 9], [0, 18, 4, 6]]))
    for p in (2, 3, 5):
        expected = Counter()
        for group, count in X.torsion_statistics(60, seed=1).items():
            expected[part(group, p)] += count
        assert X.torsion_statistics(60, seed=1, prime=p) == expected


@seeds
def test_cutflow_and_cocritical_groups(seed):
    X = (
        random_case(seed)[0]
        if seed
        else ForestComplex([*PROJECTIVE_PLANE, (0, 1, 6), (0, 2, 6), (1, 2, 6)])
    )
    boundary = X.boundary_matrix().dense_matrix()
    flows = boundary.right_kernel_matrix()
    assert X.cutflow_group().invariants() == smith_factors(boundary.stack(flows).rows())
    assert X.cocritical_group().invariants() == smith_factors((flows * flows.transpose()).rows())
    t = X.torsion_group().order()
    assert X.tree_number() == t * X.cutflow_group().order() == t * t * X.cocritical_group().order()


@pytest.mark.parametrize(
    ("X", "groups"),
    [
        (ForestCellComplex(matrix([[6, 2]])), [(40,), (20,), (10,)]),
        (ForestComplex(PROJECTIVE_PLANE), [(2, 2), (2,), ()]),
        (forest_complexes.Bipyramid(), [(15,)] * 3),
    ],
)
def test_known_groups(X, groups):
    assert [
        G.invariants() for G in (X.critical_group(), X.cutflow_group(), X.cocritical_group())
    ] == groups


@pytest.mark.parametrize(
    ("call", "message"),
    [
        *(
            (lambda X, p=p: X.torsion_group(prime=p), f"prime number, not {p!r}")
            for p in (6, 1, -2, 2.0, "2")
        ),
        (lambda X: X.torsion_statistics(1, prime=9), "prime number, not 9"),
        (lambda X: X.torsion_group([(1, 2, 5)]), r"\(1, 2, 5\) is not"),
        (lambda X: X.minimum_spanning_forest({(1, 2, 5): 1}), r"\(1, 2, 5\) is not"),
        *(
            (
                lambda X, w=w: X.minimum_spanning_forest({(2, 3, 4): w}),
                r"real weights, but \(2, 3, 4\) has|\(2, 3, 4\) must be finite",
            )
            for w in (
                1j,
                float("nan"),
                float("inf"),
                GF(5)(1),
                SR.var("t"),
                QQbar(-1).sqrt(),
                SR(-1).sqrt(),
                RIF(1, 2),
                QQ["q"].gen(),
            )
        ),
        (lambda X: X.minimum_spanning_forest("y"), "y_1_2_3"),
        (lambda X: X.root_kernel(-1), "root_weights.*-1"),
        (lambda X: X.tutte_polynomial(-1), "torsion_power.*-1"),
        (lambda X: X.orientation_census(0.5), "size.*0.5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(forest_complexes.Bipyramid())
