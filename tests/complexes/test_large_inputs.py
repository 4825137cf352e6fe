"""What the methods do where an input is too large for the memory, or for Sage's matroids."""

from itertools import combinations
from random import Random

import pytest
from examples import grid_surface, random_triangles
from sage.rings.rational_field import QQ

from sage_forests import ForestComplex, OutOfReachError


@pytest.mark.parametrize(
    "call",
    [
        lambda X: X.rooted_forest_polynomial(),
        lambda X: X.transfer_current_matrix(),
        lambda X: X.simplicial_matroid(),
        lambda X: X.root_kernel(),
    ],
)
def test_too_large_a_job_is_refused_and_the_complex_stays_usable(call, monkeypatch):
    X = ForestComplex(grid_surface(40, 40))
    assert len(X.top_faces()) == 3200
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.1")
    with pytest.raises(OutOfReachError, match="needs about .* GB"):
        call(X)
    assert X.tree_number() == 3200


def test_only_the_dense_sampler_needs_that_memory(monkeypatch):
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.1")
    T = ForestComplex(grid_surface(40, 40)).random_rooted_forest(seed=1)
    assert len(T.forest()) + len(T.root()) == 4800
    X = ForestComplex(grid_surface(40, 40, twisted=True))
    with pytest.raises(OutOfReachError, match="needs about .* GB"):
        X.random_rooted_forest(algorithm="dense")
    T = X.random_rooted_forest()
    assert len(T.forest()) + len(T.root()) == 4800


def test_a_bad_memory_setting_is_named(monkeypatch):
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "plenty")
    with pytest.raises(ValueError, match="'plenty'"):
        ForestComplex(combinations(range(4), 3)).tree_number()


@pytest.mark.parametrize("vertices", [9, 17])
def test_matroids_on_both_sides_of_their_threshold(vertices):
    X = ForestComplex(random_triangles(vertices, vertices**2 * 2 // 3, seed=1))
    M, roots, rng = X.simplicial_matroid(), X.root_matroid(), Random(0)
    assert roots.is_basis(X.rooted_forest().root()) and M.is_basis(X.random_spanning_forest())
    for _ in range(20):
        F = rng.sample(X.top_faces(), M.rank() * 4 // 5)
        assert (
            M.rank(F)
            == X.relative_chain_complex(F, []).differential(2).dense_matrix().change_ring(QQ).rank()
        )
