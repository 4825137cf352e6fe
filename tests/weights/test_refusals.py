"""Weights and cells that cannot be used get an error that names the cause."""

import pytest
from sage.rings.infinity import infinity, unsigned_infinity
from sage.rings.real_double import RDF
from sage.rings.real_mpfr import RR
from sage.symbolic.ring import SR

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.laplacians.kernels import doubles

TRIANGLE = ForestComplex([[1, 2], [2, 3], [1, 3]])


@pytest.mark.parametrize(
    "weight", [infinity, -infinity, unsigned_infinity, SR(infinity), RR(infinity), float("inf")]
)
@pytest.mark.parametrize(
    "method",
    [
        "tree_number",
        "rooted_forest_enumerator",
        "laplacian_matrix",
        "face_marginals",
        "root_kernel",
        "random_spanning_forest",
        "minimum_spanning_forest",
    ],
)
def test_an_infinite_weight(method, weight):
    for given in (weight, {(1, 2): weight}, lambda face: weight):
        with pytest.raises(ValueError, match="must be finite.*contraction.*quotient"):
            getattr(TRIANGLE, method)(face_weights=given)


def test_weights_that_are_too_far_apart_are_printed_short(monkeypatch):
    monkeypatch.setattr(doubles, "MOST_ROWS_IN_BALLS", 0)
    X = forest_complexes.Complete(5, 2)
    with pytest.raises(ValueError, match=r"from 1\.00e-200 to 1\.00e200, are too far") as refusal:
        X.face_marginals({(0, 1, 2): 1e200, (1, 2, 3): 1e-200, (0, 1, 3): 1e200}, RDF)
    assert len(str(refusal.value)) < 200


def test_a_singular_system_is_not_blamed_on_the_weights(monkeypatch):
    monkeypatch.setattr(doubles, "MOST_ROWS_IN_BALLS", 0)
    X = forest_complexes.Complete(4, 2)
    with pytest.raises(ValueError, match="^the linear system is singular"):
        X.root_kernel(lambda ridge: int(3 not in ridge and 2 not in ridge), None, RDF, 2)


def test_repeated_cells_count_for_the_memory():
    assert (
        TRIANGLE.transfer_current_matrix(faces=[(1, 2)] * 3).list()
        == [TRIANGLE.face_marginals().popitem()[1]] * 9
    )
    with pytest.raises(MemoryError, match="300000 cells"):
        TRIANGLE.transfer_current_matrix(faces=[(1, 2)] * 300_000)


def test_a_mask_is_no_list_of_positions():
    X = ForestCellComplex(TRIANGLE.boundary_matrix())
    with pytest.raises(ValueError, match="True is not the position"):
        X.transfer_current_matrix(faces=[True, False])
    with pytest.raises(ValueError, match="True is not"):
        ForestComplex([[0, 1]]).root_kernel(ridges=[True, False])
