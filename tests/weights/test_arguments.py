"""The forms of an argument that gives weights."""

from fractions import Fraction

import pytest
from brute import plain
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.symbolic.ring import SR

from sage_forests import ForestCellComplex, ForestComplex


def test_the_forms_of_a_weights_argument():
    X = ForestComplex([(1, 2), (2, 3), (1, 3)])
    assert X.tree_number(face_weights=5) == X.tree_number(face_weights=lambda f: 5) == 75
    assert X.tree_number(face_weights={(2, 1): Fraction(1, 2)}) == 2
    assert (
        X.tree_number(face_weights=RR(0.5)).parent() is RR
        and X.tree_number(face_weights=0.5) == 0.75
    )
    assert X.tree_number(face_weights=GF(2)(1)).parent() is GF(2)
    q = ZZ["q"].gen()
    assert X.tree_number(face_weights=q + 1) == 3 * (q + 1) ** 2  # not taken for a function
    assert X.rooted_forest_enumerator(q) == X.rooted_forest_polynomial("q")
    assert X.rooted_forest_enumerator(q, "y").parent().variable_names() == (
        "q",
        "y_1_2",
        "y_1_3",
        "y_2_3",
    )
    assert X.rooted_forest_enumerator(SR.var("z"), "y").parent() is SR
    by_pair = X.laplacian_matrix(incidence_weights=lambda pair: plain(pair[0])[0])
    assert by_pair == X.laplacian_matrix(incidence_weights=lambda ridge, face: ridge[0])


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"face_weights": {(1, 4): 2}}, r"face_weights: \(1, 4\) is not"),
        ({"root_weights": {9: 2}}, "root_weights: 9 is not"),
        ({"incidence_weights": {((3,), (1, 2)): 2}}, "is not an incidence"),
        ({"incidence_weights": {(1, 2, 3): 2}}, "not a pair"),
        ({"face_weights": {(1, 2): 2, (2, 1): 3}}, "two different weights"),
        ({"face_weights": {(1, 2): GF(2)(1), (2, 3): GF(3)(1)}}, "no common ring"),
        ({"root_weights": QQ("1/2"), "face_weights": GF(2)(1)}, "no common ring"),
        ({"face_weights": {(1, 2): "1+1"}}, r"'1\+1' of \(1, 2\) is in no commutative ring"),
        ({"face_weights": matrix([[1, 2], [3, 4]])}, "no commutative ring"),
        ({"face_weights": lambda face: None}, "None"),
        ({"face_weights": "2*y"}, r"'2\*y'"),
        ({"face_weights": [1, 2]}, r"not \[1, 2\]"),
    ],
)
def test_bad_weights_are_named(weights, message):
    with pytest.raises(ValueError, match=message):
        ForestComplex([(1, 2), (2, 3)]).rooted_forest_enumerator(**weights)


def test_indeterminates_must_not_collide():
    with pytest.raises(ValueError, match="x_0"):
        ForestCellComplex(matrix([[2]])).rooted_forest_enumerator("x", "x")
